// What passes between the page and its worker.
import type { IterationReport, Settings } from "../../src/index.ts";

/** A file, or the name of a sample. */
export type Source = File | string;

export interface Order {
  source: Source;
  method: Settings["method"];
  periodsPerYear: number;
}

export interface Table {
  caption: string;
  headings: string[];
  rows: string[][];
}

/** Ready to be shown. All of it is plain text but `frontier`, which is SVG with its text escaped. */
export interface Answer {
  status: string;
  message: string;
  facts?: Record<string, string>;
  table?: Table;
  frontier?: string;
}

export type Notice = { report: IterationReport } | { answer: Answer };
