import { type Axis, fitScale, formatValue, type Scale } from "./axis.ts";
import { drawNames, type NamedPoint } from "./names.ts";
import { drawSeries, isShown, type Position, RING_RADIUS, type Series } from "./series.ts";
import { element, FONT_SIZE, rounded, type Size, text, textWidth } from "./svg.ts";

export type { Axis, Series, Size };

export interface Panel {
  title?: string;
  x?: Axis;
  y?: Axis;
  series: readonly Series[];
}

interface Drawing extends Size {
  markup: string;
}

/** Okabe and Ito's colours, which stay distinct under colour blindness, without their yellow. */
const PALETTE: readonly string[] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
const TOP_MARGIN: number = 36;
const RIGHT_MARGIN: number = 28;
const AXIS_HEIGHT: number = 48;
const LINE_HEIGHT: number = 20;

/** How far a mark on the frame may reach outside it. */
const OVERHANG: number = RING_RADIUS;

/**
 * An SVG document of panels side by side. `area` is the size of each, before its axes, title and legend. All text is
 * escaped, and there are no ids, so it can also go into a page.
 */
export function chart(panels: readonly Panel[], area: Size = { width: 440, height: 300 }): string {
  let width = 0;
  let height = 0;
  const groups = panels.map((panel) => {
    const drawing = drawPanel(panel, area);
    const group = moved(width, 0, [drawing.markup]);
    width += drawing.width;
    height = Math.max(height, drawing.height);
    return group;
  });
  const frame = { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` };
  const font = { "font-family": "Helvetica, Arial, sans-serif", "font-size": FONT_SIZE, fill: "#222" };
  const strokes = { "stroke-linecap": "round", "stroke-linejoin": "round" };
  const background = element("rect", { width, height, fill: "#fff" });
  return element("svg", { ...frame, ...font, ...strokes }, [background, ...groups]);
}

function drawPanel(panel: Panel, area: Size): Drawing {
  const { width, height } = area;
  const series = panel.series.map((it, i) => ({ ...it, color: it.color ?? PALETTE[i % PALETTE.length] }));
  const [x, y] = (["x", "y"] as const).map((axis) =>
    fitScale(
      panel[axis] ?? {},
      series.map((it) => it[axis]),
    ),
  );
  const left = 40 + Math.ceil(Math.max(0, ...y.ticks.map((tick) => textWidth(tick.label))));
  const positions = series.map((it) =>
    Array.from(it.x, (value, i): Position => [width * x.fraction(value), height * (1 - y.fraction(it.y[i]))]),
  );
  const names = drawNames(namedPoints(panel, positions), series, positions, area);
  const legend = drawLegend([...series, ...names.unplaced], width);
  const centred = { "text-anchor": "middle" };
  const markup = moved(left, TOP_MARGIN, [
    text(panel.title ?? "", { x: width / 2, y: -14, ...centred, "font-size": FONT_SIZE + 2, "font-weight": "bold" }),
    text(panel.x?.label ?? "", { x: width / 2, y: height + AXIS_HEIGHT - 10, ...centred }),
    text(panel.y?.label ?? "", { x: -height / 2, y: 20 - left, ...centred, transform: "rotate(-90)" }),
    drawGrid(x, y, area),
    names.markup,
    drawData(series, positions, area),
    moved(0, height + AXIS_HEIGHT, [legend.markup]),
  ]);
  return {
    markup,
    width: left + Math.max(width, legend.width) + RIGHT_MARGIN,
    height: TOP_MARGIN + height + AXIS_HEIGHT + legend.height,
  };
}

function drawGrid(x: Scale, y: Scale, { width, height }: Size): string {
  const stroke = "#e4e4e4";
  const widestLabel = Math.max(...x.ticks.map((tick) => textWidth(tick.label)));
  const labelStride = Math.ceil(((x.ticks.length - 1) * (widestLabel + 4)) / width) || 1;
  const vertical = x.ticks.flatMap(({ value, label }, i) => {
    const at = width * x.fraction(value);
    const caption = text(i % labelStride === 0 ? label : "", { x: at, y: height + 18, "text-anchor": "middle" });
    return [element("line", { x1: at, x2: at, y2: height, stroke }), caption];
  });
  const horizontal = y.ticks.flatMap(({ value, label }) => {
    const at = height * (1 - y.fraction(value));
    const caption = text(label, { x: -8, y: at + 4, "text-anchor": "end" });
    return [element("line", { y1: at, y2: at, x2: width, stroke }), caption];
  });
  return [...vertical, ...horizontal, element("rect", { width, height, fill: "none", stroke: "#888" })].join("");
}

/** Each has a `label` for the legend, in case there is no room for its name. */
function namedPoints({ series, x = {}, y = {} }: Panel, positions: Position[][]): (NamedPoint & { label: string })[] {
  const points = series.flatMap((it, k) =>
    (it.names ?? []).slice(0, it.x.length).map((name, i) => {
      const label = `${name} (${formatValue(it.x[i], x, 3)}, ${formatValue(it.y[i], y, 3)})`;
      return { name, label, position: positions[k][i] };
    }),
  );
  return points.filter(({ name, position }) => name && isShown(position));
}

function drawData(series: readonly Series[], positions: Position[][], { width, height }: Size): string {
  const marks = series.map((it, k) => drawSeries(it, positions[k]));
  // An inner <svg> clips what lies past an axis's given ends, and unlike a clipPath it needs no id.
  const clip = { x: -OVERHANG, y: -OVERHANG, width: width + 2 * OVERHANG, height: height + 2 * OVERHANG };
  return element("svg", clip, [moved(OVERHANG, OVERHANG, marks)]);
}

function drawSample(series: Series): string {
  const positions = (series.style === "points" || series.style === "rings" ? [10] : [1, 19]).map(
    (at): Position => [at, -4],
  );
  return drawSeries(series, positions);
}

/** Entries run left to right under the panel, and wrap at its width. */
function drawLegend(entries: readonly (Series | { label: string })[], lineWidth: number): Drawing {
  const legend: Drawing = { markup: "", width: 0, height: 0 };
  let cursor = Infinity;
  for (const it of entries) {
    if (!it.label) continue;
    const indent = "x" in it ? 26 : 0;
    const entryWidth = indent + Math.ceil(textWidth(it.label));
    if (cursor + entryWidth > lineWidth) {
      cursor = 0;
      legend.height += LINE_HEIGHT;
    }
    const sample = "x" in it ? drawSample(it) : "";
    legend.markup += moved(cursor, legend.height - 8, [sample, text(it.label, { x: indent })]);
    legend.width = Math.max(legend.width, cursor + entryWidth);
    cursor += entryWidth + 14;
  }
  return legend;
}

function moved(x: number, y: number, children: readonly string[]): string {
  return element("g", { transform: `translate(${rounded(x)} ${rounded(y)})` }, children);
}
