import { type Attributes, element, rounded } from "./svg.ts";

export interface Series {
  /** A point that is not finite, or not positive on a log axis, leaves a gap. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** A series without one stays out of the legend. */
  label?: string;
  /** `steps` holds each y until the next x, and `rings` are points that stand out. The default is `line`. */
  style?: "line" | "steps" | "points" | "rings";
  dashed?: boolean;
  /** A CSS colour, in place of the palette's next. */
  color?: string;
  /** Of a line, in pixels. */
  thickness?: number;
  /** A name for each point: beside it, or where there is no room, listed under the panel with its coordinates. */
  names?: readonly string[];
}

/** In pixels from the top left of the plotting area. */
export type Position = readonly [x: number, y: number];

/** To the outer edge, in pixels. */
export const RING_RADIUS: number = 10;

export function isShown([x, y]: Position): boolean {
  return Number.isFinite(x) && Number.isFinite(y);
}

export function drawSeries({ style, dashed, color, thickness = 2 }: Series, positions: readonly Position[]): string {
  if (style === "points") {
    const dots = positions.filter(isShown).map(([cx, cy]) => element("circle", { cx, cy, r: 3.5 }));
    return element("g", { fill: color }, dots);
  }
  if (style === "rings") {
    const rings = positions
      .filter(isShown)
      .flatMap(([cx, cy]) => [
        element("circle", { cx, cy, r: RING_RADIUS - 1, "fill-opacity": 0.2, stroke: color, "stroke-width": 2 }),
        element("circle", { cx, cy, r: 4.5 }),
      ]);
    return element("g", { fill: color }, rings);
  }
  const commands = positions.map((position, i) => {
    if (!isShown(position)) return "";
    const [x, y] = position.map(rounded);
    // The empty stroke after a move shows a point that has no neighbours.
    if (i === 0 || !isShown(positions[i - 1])) return `M${x} ${y}h0`;
    return style === "steps" ? `H${x}V${y}` : `L${x} ${y}`;
  });
  const stroke: Attributes = {
    stroke: color,
    "stroke-width": thickness,
    "stroke-dasharray": dashed ? "5 6" : undefined,
  };
  return element("path", { d: commands.join(""), fill: "none", ...stroke });
}
