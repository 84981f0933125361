import { type Attributes, element, FONT_SIZE, rounded, text, textWidth } from "./svg.ts";

export interface Series {
  /** A point that is not finite, or not positive on a log axis, leaves a gap. */
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  /** A series without one stays out of the legend. */
  label?: string;
  /** `steps` holds each y until the next x. The default is `line`. */
  style?: "line" | "steps" | "points";
  dashed?: boolean;
  /** A CSS colour, in place of the palette's next. */
  color?: string;
  /** A name beside each point. */
  names?: readonly string[];
}

/** In pixels from the top left of the plotting area. */
export type Position = readonly [x: number, y: number];

export function isShown([x, y]: Position): boolean {
  return Number.isFinite(x) && Number.isFinite(y);
}

export function drawSeries({ style, dashed, color }: Series, positions: readonly Position[]): string {
  if (style === "points") {
    const dots = positions.filter(isShown).map(([cx, cy]) => element("circle", { cx, cy, r: 3.5 }));
    return element("g", { fill: color }, dots);
  }
  const commands = positions.map((position, i) => {
    if (!isShown(position)) return "";
    const [x, y] = position.map(rounded);
    // The empty stroke after a move shows a point that has no neighbours.
    if (i === 0 || !isShown(positions[i - 1])) return `M${x} ${y}h0`;
    return style === "steps" ? `H${x}V${y}` : `L${x} ${y}`;
  });
  const stroke: Attributes = { stroke: color, "stroke-width": 2, "stroke-dasharray": dashed ? "5 6" : undefined };
  return element("path", { d: commands.join(""), fill: "none", ...stroke });
}

interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

export interface NamedPoint {
  name: string;
  position: Position;
}

/** Puts each name on the first side of its point that is inside the area and clear. A name with no room is left out. */
export function drawNames(points: readonly NamedPoint[], width: number, height: number): string {
  const gap = 5;
  const taken = points.map(({ position: [x, y] }) => boxAt(x - 3, y - 3, 6, 6));
  const isFree = (box: Box): boolean =>
    box.left >= 0 &&
    box.top >= 0 &&
    box.right <= width &&
    box.bottom <= height &&
    !taken.some((it) => overlap(box, it));
  const names = points.map(({ name, position: [x, y] }) => {
    const length = textWidth(name);
    const lefts = [x + gap, x - gap - length, x - length / 2];
    const tops = [y - FONT_SIZE / 2, y - gap - FONT_SIZE, y + gap];
    const box = tops.flatMap((top) => lefts.map((left) => boxAt(left, top, length, FONT_SIZE))).find(isFree);
    if (!box) return "";
    taken.push(box);
    return text(name, { x: box.left + length / 2, y: box.bottom - 2, "text-anchor": "middle" });
  });
  return names.join("");
}

function boxAt(left: number, top: number, width: number, height: number): Box {
  return { left, top, right: left + width, bottom: top + height };
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}
