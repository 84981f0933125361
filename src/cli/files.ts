import { randomUUID } from "node:crypto";
import { constants, createReadStream, rmSync, type Stats, statSync } from "node:fs";
import { access, open, realpath, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { InputError } from "../input-error.ts";
import { checkFileSize } from "../io/file-limits.ts";
import { decodeText } from "../io/text.ts";

/** The path that stands for standard input or standard output. */
export const STANDARD_STREAM: string = "-";

const ENDING_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

/** Runs `work`, turning a refusal of the input or by the system into an `InputError` that starts with `subject`. */
export async function about<T>(subject: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const cause =
      error instanceof InputError ? error.message : getSystemErrorMap().get((error as { errno: number }).errno)?.[1];
    if (cause === undefined) throw error;
    throw new InputError(`${subject === STANDARD_STREAM ? "standard input" : subject}: ${cause}`);
  }
}

/** The text of a file, inflated and decoded. Call it within `about`. */
export async function readText(path: string, encoding?: string): Promise<string> {
  if (path !== STANDARD_STREAM) {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new InputError("this is a folder, not a file");
    checkFileSize(stats.size);
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of path === STANDARD_STREAM ? process.stdin : createReadStream(path)) {
    size += chunk.length;
    checkFileSize(size);
    chunks.push(chunk);
  }
  return decodeText(Buffer.concat(chunks), encoding);
}

/** Finds out before any long work whether its output could be written, and would spare the input. */
export function checkOutput(path: string, inputPath: string): Promise<void> {
  return about(`cannot write ${path}`, async (): Promise<void> => {
    const existing = statIfPresent(path);
    const input = statIfPresent(inputPath);
    if (existing?.isDirectory()) throw new InputError("it is a folder");
    if (existing?.isFile() && existing.ino === input?.ino && existing.dev === input.dev) {
      throw new InputError("it is the input file");
    }
    await access(existing ? path : dirname(path), constants.W_OK);
  });
}

/** Leaves the file as it was or wholly written, whatever fails or interrupts. Links and permissions are kept. */
export function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  return about(`cannot write ${path}`, async (): Promise<void> => {
    const existing = statIfPresent(path);
    if (existing && !existing.isFile()) return writeFile(path, content);
    const target = existing ? await realpath(path) : path;
    const draft = join(dirname(target), `.sparse-qp-${randomUUID()}.tmp`);
    await withCleanup(
      (): void => rmSync(draft, { force: true }),
      async (): Promise<void> => {
        await writeDurably(draft, content, existing?.mode);
        await rename(draft, target);
      },
    );
  });
}

function statIfPresent(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

async function writeDurably(path: string, content: string | Uint8Array, mode: number | undefined): Promise<void> {
  const file = await open(path, "wx", mode);
  try {
    if (mode !== undefined) await file.chmod(mode);
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/**
 * Cleans up after `work`, also when a signal ends the process. Listeners exist only meanwhile: with one in place
 * a signal waits for the event loop, and Ctrl-C could not end a solve.
 */
async function withCleanup(cleanUp: () => void, work: () => Promise<void>): Promise<void> {
  const finish = (): void => {
    for (const signal of ENDING_SIGNALS) process.off(signal, onSignal);
    cleanUp();
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    finish();
    process.kill(process.pid, signal);
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, onSignal);
  try {
    await work();
  } finally {
    finish();
  }
}
