import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatProblem } from "../../src/io/index.ts";
import { printFigure, startTable } from "../harness/report.ts";
import { describeTrial, GRADES, type Grade, type Trial } from "./trials.ts";

export interface Reporting {
  /** How many failures to print for each kind and grade. */
  list: number;
  /** A folder for the listed failures, as problem files. */
  dump?: string;
  /** The share of trials that may end without a claim, in percent. */
  unclaimedPercent: number;
}

export type Tally = Record<Grade, number>;

/** Prints failures as they come, and then the count of each grade by kind. */
export function reportTrials(
  trials: Iterable<Trial>,
  { list, dump, unclaimedPercent }: Reporting,
): Record<string, Tally> {
  const emptyTally = (): Tally => Object.fromEntries(GRADES.map((grade) => [grade, 0])) as Tally;
  const byKind: Record<string, Tally> = {};
  const all = emptyTally();
  if (dump) mkdirSync(dump, { recursive: true });
  for (const trial of trials) {
    const { name, kind, grade, model } = trial;
    byKind[kind] ??= emptyTally();
    all[grade]++;
    if (++byKind[kind][grade] > list || grade === "right") continue;
    console.log(describeTrial(trial));
    if (dump) writeFileSync(join(dump, `${name}.${kind}.json`), formatProblem(model, "json"));
  }
  console.log();
  const printRow = startTable({
    kind: -16,
    ...Object.fromEntries(GRADES.map((grade) => [grade, Math.max(6, grade.length)])),
  });
  for (const [kind, tally] of Object.entries({ ...byKind, all }))
    printRow(kind, ...GRADES.map((grade) => tally[grade]));
  const total = GRADES.reduce((sum, grade) => sum + all[grade], 0);
  printFigure(`faults in ${total} trials`, total - all.right - all["not whole"] - all["no claim"], { atMost: 0 });
  printFigure("percent not whole", (100 * all["not whole"]) / total, { atMost: 0.5, aim: 0 });
  printFigure("percent without a claim", (100 * all["no claim"]) / total, { atMost: unclaimedPercent, aim: 0 });
  return byKind;
}
