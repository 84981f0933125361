// Draws the output. Whatever came from a file goes into the page as text.
import type { IterationReport, Residuals } from "../../src/index.ts";
import { chart, type Panel, type Series } from "../../src/plot/chart.ts";
import type { Answer, Table } from "./messages.ts";

const CURVES: Readonly<Record<keyof Residuals, string>> = {
  primal: "primal residual",
  dual: "dual residual",
  gap: "duality gap",
};
/** An exact zero has no place on a log axis, so it is drawn here. */
const FLOOR: number = 1e-16;

const MOST_NAMED: number = 3;

/** What a chart's axes take beside its plotting area, in pixels. */
const AXES_WIDTH: number = 104;

/** What each figure shows, for when its width changes. */
const pictures: Map<HTMLElement, readonly Panel[]> = new Map();

export function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function make(tag: string, ...children: Array<Node | string>): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** Bars on one scale, from a common zero, so that those of short sales point left. */
function makeBars(lengths: number[]): HTMLElement[] {
  const [low, high] = [Math.min, Math.max].map((pick) => lengths.reduce((end, length) => pick(end, length), 0));
  const percent = (length: number): string => `${(100 * length) / (high - low)}%`;
  return lengths.map((length) => {
    const bar = Object.assign(make("div"), { className: length < 0 ? "bar short" : "bar" });
    Object.assign(bar.style, { marginLeft: percent(Math.min(length, 0) - low), width: percent(Math.abs(length)) });
    return Object.assign(make("div", bar), { className: "track" });
  });
}

function makeTable({ caption, headings, rows, bars, note }: Table): HTMLElement {
  const row = (tag: string, cells: string[]): HTMLElement => make("tr", ...cells.map((cell) => make(tag, cell)));
  const body = make("tbody");
  for (const cells of rows) body.append(row("td", cells));
  for (const [k, bar] of makeBars(bars ?? []).entries()) body.children[k].lastElementChild?.prepend(bar);
  const table = make("table", make("caption", caption), make("thead", row("th", headings)), body);
  table.classList.toggle("bars", bars !== undefined);
  return make("div", table, note ? make("p", note) : "");
}

/** Each panel is drawn at the width that it has on the page, so that its text keeps its size on a phone. */
function draw(figure: HTMLElement, panels: readonly Panel[]): void {
  pictures.set(figure, panels);
  figure.hidden = panels.length === 0;
  const width = Math.max(160, figure.clientWidth - AXES_WIDTH);
  figure.innerHTML = panels
    .map((panel) => chart([panel], { width, height: figure.id === "frontier" ? Math.min(340, width) : 220 }))
    .join("");
}

export function redraw(): void {
  for (const [figure, panels] of pictures) draw(figure, panels);
}

function searchPanel(reports: readonly IterationReport[]): Panel {
  const searches = reports.flatMap(({ search }) => search ?? []);
  const x = searches.map(({ nodes }) => nodes);
  const series = (["best", "bound"] as const).map(
    (figure): Series => ({ x, y: searches.map((it) => it[figure]), label: figure, style: "steps" }),
  );
  return { title: "Branch and bound", x: { label: "nodes", min: 0 }, series };
}

/** A goal may take several solves, so the iterations are counted through. */
function residualPanel(reports: readonly IterationReport[]): Panel {
  const x = reports.map((_, k) => k + 1);
  const series = Object.entries(CURVES).map(([name, label]): Series => {
    const y = reports.map(({ residuals }) => Math.max(FLOOR, residuals[name as keyof Residuals]));
    return { x, y, label, style: reports.length === 1 ? "points" : "line" };
  });
  const axis = { label: "iteration", min: 0, max: reports.length < 5 ? 5 : undefined };
  return { title: "Convergence", x: axis, y: { log: true }, series };
}

export function showConvergence(reports: readonly IterationReport[]): void {
  const hasBranched = reports.some(({ search }) => search && search.nodes > 1);
  draw(byId("convergence"), reports.length > 0 ? [(hasBranched ? searchPanel : residualPanel)(reports)] : []);
}

export function showStatus(status: string): void {
  byId("status").textContent = status;
  byId("status").dataset.status = status;
  byId("stop").hidden = status !== "solving";
}

/** Once shown, the control stays until other files are opened, so that a choice can be taken back. */
function offerRemedies({ exclude }: NonNullable<Answer["gaps"]>): void {
  if (!byId("remedy").hidden) return;
  byId("remedy").hidden = false;
  const option = byId<HTMLSelectElement>("gaps").options[2];
  option.hidden = option.disabled = exclude.length === 0;
  option.text = `leave out ${exclude.length > MOST_NAMED ? `${exclude.length} assets` : exclude.join(", ")}`;
}

export function showAnswer(answer: Answer): void {
  const { status, message, facts = {}, table, details = [], canDownload, gaps, frontier = [] } = answer;
  showStatus(status);
  byId("output").classList.toggle("portfolio", frontier.length > 0);
  byId("message").textContent = message;
  if (gaps) offerRemedies(gaps);
  byId("details").replaceChildren(...details.map(makeTable));
  const pairs = Object.entries(facts).map(([name, value]) => make("div", make("dt", name), make("dd", value)));
  byId("facts").replaceChildren(...pairs);
  byId("solution").replaceChildren(table ? makeTable(table) : "");
  for (const format of ["csv", "json"]) byId(format).hidden = !canDownload;
  draw(byId("frontier"), frontier);
}

export function save(file: File): void {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name });
  link.click();
  URL.revokeObjectURL(link.href);
}
