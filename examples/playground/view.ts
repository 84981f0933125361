// Draws the output. Whatever came from a file goes into the page as text.
import type { IterationReport, Residuals } from "../../src/index.ts";
import { chart, type Series } from "../../src/plot/chart.ts";
import type { Answer, Table } from "./messages.ts";

const CURVES: Readonly<Record<keyof Residuals, string>> = {
  primal: "primal residual",
  dual: "dual residual",
  gap: "duality gap",
};
/** An exact zero has no place on a log axis, so it is drawn here. */
const FLOOR: number = 1e-16;

export function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function make(tag: string, ...children: Array<Node | string>): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

function makeTable({ caption, headings, rows }: Table): HTMLElement {
  const row = (tag: string, cells: string[]): HTMLElement => make("tr", ...cells.map((cell) => make(tag, cell)));
  const body = make("tbody");
  for (const cells of rows) body.append(row("td", cells));
  return make("table", make("caption", caption), make("thead", row("th", headings)), body);
}

export function showConvergence(reports: readonly IterationReport[]): void {
  const x = reports.map(({ iteration }) => iteration);
  const series = Object.entries(CURVES).map(([name, label]): Series => {
    const y = reports.map(({ residuals }) => Math.max(FLOOR, residuals[name as keyof Residuals]));
    return { x, y, label, style: reports.length === 1 ? "points" : "line" };
  });
  const axis = { label: "iteration", min: 0, max: reports.length < 5 ? 5 : undefined };
  const panel = { title: "Convergence", x: axis, y: { log: true }, series };
  byId("convergence").innerHTML = reports.length > 0 ? chart([panel], { width: 640, height: 320 }) : "";
}

export function showAnswer({ status, message, facts = {}, table, frontier = "" }: Answer): void {
  byId("output").hidden = false;
  byId("status").textContent = status;
  byId("status").dataset.status = status;
  byId("stop").hidden = status !== "solving";
  byId("message").textContent = message;
  const pairs = Object.entries(facts).map(([name, value]) => make("div", make("dt", name), make("dd", value)));
  byId("facts").replaceChildren(...pairs);
  byId("solution").replaceChildren(table ? makeTable(table) : "");
  byId("frontier").innerHTML = frontier;
}
