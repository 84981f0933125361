// Connects the controls to a worker. Each source gets its own, so that stopping is only a matter of ending it.
import type { IterationReport } from "../../src/index.ts";
import type { Answer, Notice, Order, Request, Source } from "./messages.ts";
import { SAMPLES } from "./samples.ts";
import { byId, make, redraw, save, showAnswer, showConvergence, showStatus } from "./view.ts";
import { form, hideWishes, labelWishes, readWishes, showWishes } from "./wishes.ts";

const picker: HTMLInputElement = byId("file");
const method: HTMLSelectElement = byId("method");
const periods: HTMLSelectElement = byId("periods");
const numbers: HTMLSelectElement = byId("numbers");
const layout: HTMLSelectElement = byId("layout");
const gaps: HTMLSelectElement = byId("gaps");
const editor: HTMLTextAreaElement = byId("model");

let worker: Worker | undefined;
let latest: Source;
/** While the worker is busy, moves of the controls add up to one more solve. */
let progress: "idle" | "solving" | "outdated" = "idle";
let reports: IterationReport[] = [];
let frame: number = 0;
/** The text of the latest model, and whether the box holds typing that it would overwrite. */
let offered: string = "";
let isTyped: boolean = false;

function abandon(answer: Answer): void {
  worker?.terminate();
  worker = undefined;
  progress = "idle";
  showAnswer(answer);
  showConvergence(reports);
}

function finish(answer: Answer): void {
  const isOutdated = progress === "outdated";
  progress = "idle";
  if (answer.reach) showWishes(answer.reach);
  showAnswer(answer);
  showConvergence(reports);
  if (isOutdated) solveLatest();
}

function offer(text: string): void {
  offered = text;
  if (!isTyped) editor.value = text;
  byId("edit").hidden = false;
}

function onNotice({ data }: MessageEvent<Notice>): void {
  if ("answer" in data) finish(data.answer);
  else if ("text" in data) offer(data.text);
  else if ("file" in data) save(data.file);
  else {
    reports.push(data.report);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => showConvergence(reports));
  }
}

function send(request: Request): void {
  if (!worker) {
    worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = onNotice;
    worker.onerror = ({ message }) => abandon({ status: "error", message: message ?? "The worker could not start." });
  }
  worker.postMessage(request);
}

/** The last answer stays in view until the next one is there. */
function solveLatest(): void {
  if (progress !== "idle") {
    progress = "outdated";
    return;
  }
  progress = "solving";
  reports = [];
  cancelAnimationFrame(frame);
  showStatus("solving");
  const choices = { method: method.value, periodsPerYear: Number(periods.value) || undefined };
  const reading = { returns: numbers.value || undefined, layout: layout.value || undefined, gaps: gaps.value };
  send({ order: { source: latest, ...choices, ...reading, wishes: readWishes() } as Order });
}

function restart(): void {
  reports = [];
  abandon({ status: "solving", message: "" });
  solveLatest();
}

function load(source: Source): void {
  latest = source;
  byId("name").textContent = typeof source === "string" ? source : source.map(({ name }) => name).join(", ");
  byId("edit").hidden = byId("remedy").hidden = true;
  gaps.value = "drop";
  hideWishes();
  restart();
}

function open(source: Source): void {
  if (source.length === 0) return;
  load(source);
  scrollTo(0, 0);
}

function solveTyped(): void {
  open([new File([editor.value], "Typed model")]);
}

for (const name of Object.keys(SAMPLES)) {
  byId("samples").appendChild(make("button", name)).onclick = () => open(name);
}
for (const download of ["csv", "json"] as const) byId(download).onclick = () => send({ download });
byId("stop").onclick = () => abandon({ status: "stopped", message: `Iterations so far: ${reports.length}.` });
byId("choices").onchange = ({ target }) => {
  // The figures of the assets change with these, and so must the sliders.
  if (target !== method) hideWishes();
  restart();
  scrollTo(0, 0);
};
gaps.onchange = () => {
  hideWishes();
  restart();
};
form.oninput = () => {
  labelWishes();
  solveLatest();
};
byId("solve").onclick = solveTyped;
byId("edit").onclick = () => {
  editor.value = offered;
  editor.focus();
};
editor.oninput = () => {
  isTyped = true;
};
editor.onkeydown = ({ key, ctrlKey, metaKey }) => {
  if (key === "Enter" && (ctrlKey || metaKey)) solveTyped();
};
picker.onchange = () => {
  open(Array.from(picker.files ?? []));
  // Or else choosing the same file again, after editing it, would do nothing.
  picker.value = "";
};
document.ondragover = (event) => {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  document.body.classList.remove("dragging");
  open(Array.from(event.dataTransfer.files));
};
window.onresize = redraw;
load(Object.keys(SAMPLES)[0]);
