// The data that the loops work on. A record holds only integers, arrays and other records, all on one heap.
import type { Doubles, Ints, int, List } from "../scalar/arrays.ts";

/** Compressed sparse columns. */
export interface Columns {
  cols: int;
  colPtr: Ints;
  rowIdx: Ints;
  values: Doubles;
}

/**
 * LDLᵀ of a permuted matrix, in panels: runs of columns that share their rows, stored densely by rows. A panel begins
 * with its square diagonal block, whose diagonal holds 1/D. The matrix is M − B·W·Bᵀ, for a diagonal W. Panels from
 * `count` on are blocks of B's long columns: they have no diagonal block, their D is W, and their L·D·Lᵀ is subtracted
 * like any other panel's.
 */
export interface Panels {
  size: int;
  count: int;
  blockCount: int;
  firstColumn: Ints;
  panelOf: Ints;
  rowStart: Ints;
  rows: Ints;
  valueStart: Ints;
  values: Doubles;
  /** D, by column. */
  pivots: Doubles;
  /** The panels that update each panel, and where in `rows` each first meets it. */
  updateStart: Ints;
  updateSource: Ints;
  updateRow: Ints;
  /** The matrix's diagonal, and the numbers that the rest of it is made from. */
  diagonal: Doubles;
  sourceValues: Doubles;
  /**
   * By panel, two cells for each entry: its place in `values`, and in `sourceValues`. Entries that are consecutive in
   * both may be listed as one pair, after a pair that begins with minus their number.
   */
  entryStart: Ints;
  entries: Ints;
  /** By panel, four cells for each product from a short column of B: its place, its two sources, and its weight's. */
  productStart: Ints;
  products: Ints;
  weights: Doubles;
  /** The sign that each pivot must have, times the least magnitude that it may have. */
  floors: Doubles;
  /** Indexed by NOISE and NOISE_REPLACEMENT. */
  pivotRule: Doubles;
  /** One for each thread. */
  threads: int;
  scratches: List<Scratch>;
}

/** One thread's working space for a factorization. */
export interface Scratch {
  /** For each row of the current panel, where it begins in `values`. */
  rowOffset: Ints;
  targetRows: Ints;
  targetColumns: Ints;
  packed: Doubles;
  /** For each column of the current panel, the sum of the magnitudes of the terms of its pivot. */
  magnitude: Doubles;
  /** In its one cell, the first column whose pivot had the wrong sign, or the size. */
  breakdown: Ints;
}

/** A factorization that threads share, as ranges of panels that they claim in turn. A task depends on earlier ones only. */
export interface Schedule {
  panels: Panels;
  taskCount: int;
  taskFrom: Ints;
  taskTo: Ints;
  /** For each panel, the round in which it was last finished. */
  finished: Ints;
  /** How long the caller may wait in one round, in units of POLLS_PER_WAIT. */
  patience: int;
  /** Indexed by the constants of factorize.ts. */
  control: Ints;
}
