// Places a name by each point, clear of every mark and of the other names. Where points crowd, a name stands further
// off, and a thin line leads to it.
import { isShown, type Position, RING_RADIUS, type Series } from "./series.ts";
import { element, FONT_SIZE, type Size, text, textWidth } from "./svg.ts";

interface Box extends Size {
  left: number;
  top: number;
}

/** A name's box, and the point of its edge that faces what it names. */
interface Spot extends Box {
  anchor: Position;
  isLed: boolean;
}

export interface NamedPoint {
  name: string;
  position: Position;
}

/** What a pixel holds. A leading line may cross a line, a dot if it must, and never a name. */
const [CLEAR, LINE, DOT, NAME]: number[] = [0, 1, 2, 3];

/** Half the side of the square that a dot keeps to itself. */
const DOT_REACH: number = 4;

/** From a point to its name, in the order of trial. Only the first needs no leading line. */
const DISTANCES: readonly number[] = [6, 16, 26, 38, 52, 68, 86, 110, 140];

/** In turns: beside the point, then over and under it, and then ever more finely in between. */
const BEARINGS: readonly number[] = [2, 4, 8, 16, 32, 64].flatMap((parts) =>
  Array.from({ length: parts }, (_, k) => k)
    .filter((k) => parts === 2 || k % 2 === 1)
    .map((k) => 1 - k / parts),
);

/** The side of the squares in which crowding is counted. */
const CROWD_SIDE: number = 40;

/** Names that found no room choose first in the next round, if they are few. */
const MOST_ROUNDS: number = 8;
const MOST_RETRIED: number = 10;

/** A point for each pixel on the way. */
function pointsBetween([x0, y0]: Position, [x1, y1]: Position): Position[] {
  const steps = Math.ceil(Math.hypot(x1 - x0, y1 - y0)) || 1;
  return Array.from({ length: steps + 1 }, (_, k) => [x0 + ((x1 - x0) * k) / steps, y0 + ((y1 - y0) * k) / steps]);
}

function squareAbout([x, y]: Position, reach: number): Box {
  return { left: x - reach, top: y - reach, width: 2 * reach, height: 2 * reach };
}

/** What has been drawn on the plotting area, pixel by pixel, so that a trial costs the same however much that is. */
class Ink {
  private readonly area: Size;
  private readonly pixels: Uint8Array;

  constructor({ width, height }: Size) {
    this.area = { width: Math.floor(width), height: Math.floor(height) };
    this.pixels = new Uint8Array(this.area.width * this.area.height);
  }

  fill(box: Box, kind: number): void {
    this.some(box, (at) => {
      this.pixels[at] = Math.max(this.pixels[at], kind);
      return false;
    });
  }

  /** A line that runs far outside the area is halved until its parts are short or wholly outside. */
  stroke(from: Position, to: Position): void {
    const { width, height } = this.area;
    const parts = [[from, to]];
    for (const [a, b] of parts) {
      const misses = (axis: number, end: number): boolean =>
        Math.max(a[axis], b[axis]) < 0 || Math.min(a[axis], b[axis]) > end;
      if (misses(0, width) || misses(1, height)) continue;
      const middle: Position = [a[0] / 2 + b[0] / 2, a[1] / 2 + b[1] / 2];
      if (Math.hypot(a[0] - b[0], a[1] - b[1]) > width + height) parts.push([a, middle], [middle, b]);
      else for (const point of pointsBetween(a, b)) this.fill(squareAbout(point, 1.5), LINE);
    }
  }

  hasRoomFor(box: Box): boolean {
    const { left, top, width, height } = box;
    const isInside = left > 0 && top > 0 && left + width < this.area.width && top + height < this.area.height;
    return isInside && !this.some(box, (at) => this.pixels[at] !== CLEAR);
  }

  blocks(point: Position, barrier: number): boolean {
    return this.some(squareAbout(point, 0.5), (at) => this.pixels[at] >= barrier);
  }

  private some({ left, top, width, height }: Box, holds: (pixel: number) => boolean): boolean {
    const [right, bottom] = [Math.min(left + width, this.area.width), Math.min(top + height, this.area.height)];
    for (let y = Math.max(0, Math.floor(top)); y < bottom; y++) {
      for (let x = Math.max(0, Math.floor(left)); x < right; x++) if (holds(y * this.area.width + x)) return true;
    }
    return false;
  }
}

function inkOf(series: readonly Series[], positions: readonly Position[][], area: Size): Ink {
  const ink = new Ink(area);
  for (const [k, { style }] of series.entries()) {
    for (const [i, to] of positions[k].entries()) {
      if (!isShown(to)) continue;
      const from = i > 0 && isShown(positions[k][i - 1]) ? positions[k][i - 1] : to;
      const corner: Position = style === "steps" ? [to[0], from[1]] : from;
      if (style === "points") ink.fill(squareAbout(to, DOT_REACH), DOT);
      else if (style === "rings") ink.fill(squareAbout(to, RING_RADIUS), DOT);
      else for (const end of [from, to]) ink.stroke(corner, end);
    }
  }
  return ink;
}

function spotFor([x, y]: Position, width: number, distance: number, bearing: number): Spot {
  const [across, down] = [Math.cos(2 * Math.PI * bearing), Math.sin(2 * Math.PI * bearing)];
  const height = FONT_SIZE + 1;
  const anchor: Position = [x + distance * across, y + distance * down];
  // A box off to one side faces the point with the middle of its edge, and otherwise with a corner.
  const left = anchor[0] + (((Math.abs(across) < 0.2 ? 0 : Math.sign(across)) - 1) * width) / 2;
  const top = anchor[1] + (((Math.abs(down) < 0.5 ? 0 : Math.sign(down)) - 1) * height) / 2;
  return { left, top, width, height, anchor, isLed: distance > DISTANCES[0] };
}

/** Whether the way to a name, from outside the point's own dot, meets anything from `barrier` up. */
function isBarred(ink: Ink, [x, y]: Position, { anchor }: Spot, barrier: number): boolean {
  const length = Math.hypot(anchor[0] - x, anchor[1] - y);
  for (let gone = 2 * DOT_REACH; gone < length; gone++) {
    const share = gone / length;
    if (ink.blocks([x + share * (anchor[0] - x), y + share * (anchor[1] - y)], barrier)) return true;
  }
  return false;
}

function drawName({ name, position }: NamedPoint, { left, top, width, height, anchor, isLed }: Spot): string {
  const ends = { x1: position[0], y1: position[1], x2: anchor[0], y2: anchor[1] };
  // The box is wider than the text, which keeps to the side of the point.
  const side = Math.sign(Math.round(left + width / 2 - anchor[0]));
  const place = { x: anchor[0] + side, y: top + height - 3, "text-anchor": ["end", "middle", "start"][side + 1] };
  return [
    element("rect", { x: left, y: top, width, height, fill: "#fff" }),
    isLed ? element("line", { ...ends, stroke: "#888", "stroke-width": 0.7 }) : "",
    text(name, place),
  ].join("");
}

function mostCrowdedFirst(points: readonly NamedPoint[]): NamedPoint[] {
  const cellOf = ({ position }: NamedPoint): string => position.map((at) => Math.floor(at / CROWD_SIDE)).join();
  const counts = new Map<string, number>();
  for (const point of points) counts.set(cellOf(point), (counts.get(cellOf(point)) ?? 0) + 1);
  return points.toSorted((a, b) => (counts.get(cellOf(b)) ?? 0) - (counts.get(cellOf(a)) ?? 0));
}

/** The nearest spot with room and a way to it. */
function findSpot({ name, position }: NamedPoint, ink: Ink, barrier: number): Spot | undefined {
  const width = textWidth(name);
  for (const distance of DISTANCES) {
    for (const bearing of BEARINGS) {
      const spot = spotFor(position, width, distance, bearing);
      if (ink.hasRoomFor(spot) && !isBarred(ink, position, spot, barrier)) return spot;
    }
  }
  return undefined;
}

/** The markup of each name that finds room, when they choose in this order. */
function placeInOrder(points: readonly NamedPoint[], ink: Ink): Map<NamedPoint, string> {
  const drawn = new Map<NamedPoint, string>();
  for (const point of points) {
    const spot = findSpot(point, ink, DOT) ?? findSpot(point, ink, NAME);
    if (!spot) continue;
    if (spot.isLed) ink.stroke(point.position, spot.anchor);
    ink.fill(spot, NAME);
    drawn.set(point, drawName(point, spot));
  }
  return drawn;
}

/** The names of `points`, around the series as drawn at `positions`, and the points for which there was no room. */
export function drawNames<Point extends NamedPoint>(
  points: readonly Point[],
  series: readonly Series[],
  positions: readonly Position[][],
  area: Size,
): { markup: string; unplaced: Point[] } {
  let order = mostCrowdedFirst(points);
  let best = new Map<NamedPoint, string>();
  for (let round = 0; round < MOST_ROUNDS && best.size < points.length; round++) {
    const drawn = placeInOrder(order, inkOf(series, positions, area));
    if (drawn.size > best.size) best = drawn;
    if (points.length - drawn.size > MOST_RETRIED) break;
    order = order.toSorted((a, b) => Number(drawn.has(a)) - Number(drawn.has(b)));
  }
  return { markup: [...best.values()].join(""), unplaced: points.filter((point) => !best.has(point)) };
}
