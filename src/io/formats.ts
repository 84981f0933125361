import { InputError } from "../input-error.ts";
import type { Model } from "../problem/model.ts";
import type { ProblemInput } from "../problem/problem.ts";
import { toModel } from "../problem/validate.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkChoice, checkFields } from "../sparse/options.ts";
import { readCbf } from "./cbf/read.ts";
import { writeCbf } from "./cbf/write.ts";
import { MAX_NAMES } from "./file-limits.ts";
import { readJson, writeJson } from "./json.ts";
import { Lines } from "./lines.ts";
import { readLp } from "./lp/read.ts";
import { writeLp } from "./lp/write.ts";
import { readMps } from "./mps/read.ts";
import { isKeyword } from "./mps/sections.ts";
import { writeMps } from "./mps/write.ts";
import type { ModelFile } from "./quadratic/read.ts";
import { withoutStandIns } from "./quadratic/stand-ins.ts";
import { quote } from "./syntax-error.ts";
import { decodeText, type FileContent, withComposedAccents } from "./text.ts";
import { joinRows } from "./twin-rows.ts";

/** "qps" is another name for "mps". */
export type ProblemFormat = "mps" | "qps" | "lp" | "cbf" | "json";

export interface ParseOptions {
  /** Recognised from the content when absent. */
  format?: ProblemFormat | undefined;
  /** Of bytes, such as "shift_jis" or "windows-1251". Detected when absent. */
  encoding?: string | undefined;
}

interface Codec {
  read(text: string): ModelFile;
  write(model: Model): string;
}

const CODECS: Readonly<Record<ProblemFormat, Codec>> = {
  mps: textCodec(readMps, writeMps),
  qps: textCodec(readMps, writeMps),
  lp: textCodec(readLp, writeLp),
  cbf: { read: (text: string): ModelFile => ({ model: readCbf(text) }), write: writeCbf },
  json: { read: (text: string): ModelFile => ({ model: readJson(text) }), write: writeJson },
};

export const PROBLEM_FORMATS: readonly ProblemFormat[] = Object.keys(CODECS) as ProblemFormat[];

/** Reads a problem from the text or bytes of an MPS, QPS, LP, CBF or JSON file, gzipped or not. */
export function parseProblem(content: FileContent, options: ParseOptions = {}): Model {
  return readModelFile(content, options).model;
}

export function readModelFile(content: FileContent, options: ParseOptions): ModelFile {
  checkFields(options, ["format", "encoding"], "the options", "option");
  const text = decodeText(content, options.encoding);
  return codecOf(options.format ?? recognise(text)).read(text);
}

/** Writes a problem as the text of a file. */
export function formatProblem(problem: ProblemInput, format: ProblemFormat, ...extra: []): string {
  refuseExtra("formatProblem", format, extra);
  return codecOf(format).write(toModel(problem));
}

function codecOf(format: ProblemFormat): Codec {
  checkChoice(format ?? null, PROBLEM_FORMATS, "format");
  return CODECS[format];
}

/** What MPS and LP share: twin rows, stand-ins for the members of cones, and a name for each row and variable. */
function textCodec(read: Codec["read"], write: Codec["write"]): Codec {
  return {
    read: (text: string): ModelFile => {
      const file = read(withComposedAccents(text));
      return { ...file, model: joinRows(withoutStandIns(file.model)) };
    },
    write: (model: Model): string => {
      const { rows, cols } = model.A;
      if (cols > 0 && Math.max(rows, cols) <= MAX_NAMES) return write(model);
      throw new InputError(`MPS and LP hold 1 to ${MAX_NAMES} variables and as many rows, not ${cols} and ${rows}`);
    },
  };
}

/** Goes by the first word that is no comment. */
function recognise(text: string): ProblemFormat {
  const lines = new Lines(text);
  while (lines.advance()) {
    const [word] = lines.words;
    if (/^[*#$]/.test(word)) continue;
    if (word[0] === "{") return "json";
    if (/^\/[*/]/.test(word) && text.trimEnd().endsWith("}")) throw lines.error("invalid JSON: it allows no comments");
    if (/^ver$/i.test(word)) return "cbf";
    if (/^(\\|\/[*/]|min|max)/i.test(word)) return "lp";
    if (isKeyword(word.toUpperCase())) return "mps";
    if (/^%+matrixmarket/i.test(word)) throw lines.error("no model found: this is a Matrix Market matrix");
    throw lines.error(`no model found: expected MPS, LP, CBF or JSON, but found ${quote(lines.raw.trim())}`);
  }
  throw lines.error("no model found: the file is empty");
}
