import { clearLine, cursorTo } from "node:readline";

const SECONDS_BETWEEN_REDRAWS: number = 0.1;

/** Writes a line to standard output. */
export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printError(message: string): void {
  process.stderr.write(`sparse-qp: ${message.split("\n").map(printable).join("\n")}\n`);
}

/** Text from a file with its control characters replaced, since a terminal would obey them. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "\uFFFD");
}

/** A reader that stops early, as `head` does, is no failure. A full disk behind a redirection is one. */
export function survivePipeErrors(): void {
  process.stderr.on("error", (): void => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException): void => {
    if (error.code === "EPIPE" || error.code === "ERR_STREAM_DESTROYED") return;
    printError(`cannot write to standard output: ${error.message}`);
    process.exitCode = 2;
  });
}

/** One line on standard error that is redrawn in place. It shows only on a terminal. */
export class ProgressLine {
  private readonly isShown: boolean;
  private lastDrawn: number = -Infinity;

  constructor(isWanted: boolean) {
    this.isShown = isWanted && process.stderr.isTTY === true;
  }

  update(text: string): void {
    const now = performance.now() / 1000;
    if (!this.isShown || now - this.lastDrawn < SECONDS_BETWEEN_REDRAWS) return;
    this.clear();
    process.stderr.write(printable(text).slice(0, (process.stderr.columns || 80) - 1));
    this.lastDrawn = now;
  }

  clear(): void {
    if (!this.isShown) return;
    cursorTo(process.stderr, 0);
    clearLine(process.stderr, 0);
    this.lastDrawn = -Infinity;
  }
}
