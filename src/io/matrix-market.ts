import { MAX_DIMENSION, MAX_NONZEROS } from "../size-limits.ts";
import { toCsc } from "../sparse/construct.ts";
import type { CscMatrix, Matrix } from "../sparse/csc.ts";
import { refuseSecond } from "../sparse/extra-arguments.ts";
import { joinLines } from "./join-lines.ts";
import { Lines } from "./lines.ts";
import { quote } from "./syntax-error.ts";
import { decodeText, type FileContent } from "./text.ts";
import { Triplets } from "./triplets.ts";

interface Header {
  isDense: boolean;
  isPattern: boolean;
  /** The factor that gives the entry across the diagonal: 1, −1, or 0 where the file lists every entry. */
  mirror: number;
}

interface Size {
  rows: number;
  cols: number;
  entries: number;
}

type Position = [row: number, column: number];

const MIRRORS: ReadonlyMap<string, number> = new Map([
  ["general", 0],
  ["symmetric", 1],
  ["hermitian", 1],
  ["skew-symmetric", -1],
]);

/** Reads a real Matrix Market matrix. A symmetric one comes back whole, and a pattern as ones. */
export function parseMatrixMarket(content: FileContent, ...extra: []): CscMatrix {
  refuseSecond("parseMatrixMarket", content, extra);
  const lines = new Lines(decodeText(content));
  const header = readHeader(lines);
  const size = readSize(lines, header);
  const positions = header.isDense ? densePositions(size, header) : listedPositions(lines, size, header);
  const wordCount = (header.isDense ? 0 : 2) + (header.isPattern ? 0 : 1);
  const triplets = new Triplets();
  for (let k = 0; k < size.entries; k++) {
    const words = nextData(lines);
    if (!words) throw lines.error(`the file is truncated: it has ${k} of its ${size.entries} entries`);
    if (words.length !== wordCount) throw lines.error(`expected ${wordCount} numbers, but found ${quote(lines.raw)}`);
    const [i, j] = positions(words);
    const value = header.isPattern ? 1 : lines.finiteNumber(words[wordCount - 1]);
    if (header.isDense && value === 0) continue;
    triplets.add(i, j, value);
    if (header.mirror !== 0 && i !== j) triplets.add(j, i, header.mirror * value);
  }
  if (nextData(lines)) throw lines.error(`the file has more than the ${size.entries} entries that it declares`);
  return triplets.toMatrix(size.rows, size.cols);
}

/** Writes a matrix as Matrix Market text, in the general coordinate layout. */
export function formatMatrixMarket(matrix: Matrix, ...extra: []): string {
  refuseSecond("formatMatrixMarket", matrix, extra);
  return joinLines(matrixLines(toCsc(matrix)));
}

function* matrixLines({ rows, cols, colPtr, rowIdx, values }: CscMatrix): Generator<string> {
  yield* ["%%MatrixMarket matrix coordinate real general", `${rows} ${cols} ${values.length}`];
  for (let j = 0; j < cols; j++) {
    for (let p = colPtr[j]; p < colPtr[j + 1]; p++) yield `${rowIdx[p] + 1} ${j + 1} ${values[p]}`;
  }
}

function readHeader(lines: Lines): Header {
  lines.advance();
  const [banner = "", object, layout, field = "", symmetry = ""] = lines.words.map((word) => word.toLowerCase());
  if (!/^%%?matrixmarket$/.test(banner) || object !== "matrix" || (layout !== "coordinate" && layout !== "array")) {
    throw lines.error(`expected "%%MatrixMarket matrix", then "coordinate" or "array", but found ${quote(lines.raw)}`);
  }
  const isDense = layout === "array";
  const isPattern = field === "pattern" && !isDense;
  if (!isPattern && !["real", "double", "integer"].includes(field)) {
    throw lines.error(`${quote(field)} entries are not supported; expected real, integer or a coordinate pattern`);
  }
  const mirror = MIRRORS.get(symmetry);
  if (mirror === undefined) {
    throw lines.error(`expected general, symmetric or skew-symmetric, but found ${quote(symmetry)}`);
  }
  return { isDense, isPattern, mirror };
}

function readSize(lines: Lines, { isDense, mirror }: Header): Size {
  const words = nextData(lines);
  const expected = isDense ? "the numbers of rows and columns" : "the numbers of rows, columns and entries";
  if (!words) throw lines.error(`the file is truncated: expected ${expected}`);
  if (words.length !== (isDense ? 2 : 3) || !words.every((word: string): boolean => /^\d+$/.test(word))) {
    throw lines.error(`expected ${expected}, but found ${quote(lines.raw)}`);
  }
  const [rows, cols, listed] = words.map(Number);
  if (Math.max(rows, cols) > MAX_DIMENSION) {
    throw lines.error(`the matrix is too large: it is ${rows} by ${cols}, and the limit of each is ${MAX_DIMENSION}`);
  }
  if (mirror !== 0 && rows !== cols) throw lines.error(`a symmetric matrix must be square, not ${rows} by ${cols}`);
  const entries = listed ?? (mirror === 0 ? rows * cols : (rows * (rows + mirror)) / 2);
  if (entries > MAX_NONZEROS) {
    throw lines.error(`the matrix is too large: it has ${entries} entries, and the limit is ${MAX_NONZEROS}`);
  }
  return { rows, cols, entries };
}

/** The words of the next line that is no comment. */
function nextData(lines: Lines): string[] | undefined {
  while (lines.advance()) {
    const comment = lines.words.findIndex((word: string): boolean => word[0] === "%");
    if (comment !== 0) return comment < 0 ? lines.words : lines.words.slice(0, comment);
  }
  return undefined;
}

/** Steps down each column in turn: from its top, its diagonal (symmetric) or just below that (skew-symmetric). */
function densePositions({ rows }: Size, { mirror }: Header): () => Position {
  const firstRow = (column: number): number => (mirror === 0 ? 0 : column + (mirror < 0 ? 1 : 0));
  let j = 0;
  let i = firstRow(0);
  return (): Position => {
    if (i === rows) i = firstRow(++j);
    return [i++, j];
  };
}

/** A symmetric file may use either triangle, but one that used both would have its entries doubled. */
function listedPositions(lines: Lines, size: Size, { mirror }: Header): (words: string[]) => Position {
  let triangle = 0;
  return (words: string[]): Position => {
    const i = readIndex(lines, words[0], size.rows, "row");
    const j = readIndex(lines, words[1], size.cols, "column");
    triangle ||= Math.sign(i - j);
    if (mirror !== 0 && triangle * (i - j) < 0) throw lines.error("a symmetric file must list one triangle only");
    if (mirror < 0 && i === j) throw lines.error("a skew-symmetric matrix has no entries on its diagonal");
    return [i, j];
  };
}

function readIndex(lines: Lines, word: string, count: number, kind: string): number {
  const index = /^\d+$/.test(word) ? Number(word) : 0;
  if (index < 1 || index > count) throw lines.error(`expected a ${kind} from 1 to ${count}, but found ${quote(word)}`);
  return index - 1;
}
