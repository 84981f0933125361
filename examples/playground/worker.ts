// Reads and solves off the page's thread, so that even a huge file leaves the page free. A worker serves one source.
import { InputError, type IterationReport, type Problem, type Settings } from "../../src/index.ts";
import { formatProblem, type PriceOptions, parseProblem } from "../../src/io/index.ts";
import { assetNameOf, joinPriceFiles, type PriceFile, type Reading, readPriceFile } from "../../src/io/prices/read.ts";
import { decodeText } from "../../src/io/text.ts";
import { answerModel, type Outcome } from "./answers.ts";
import type { Notice, Order, Request } from "./messages.ts";
import { answerPrices, inPageWords } from "./prices.ts";
import { SAMPLES } from "./samples.ts";

const PRICE_FILE: RegExp = /\.[ct]sv(\.gz)?$/i;

/** More than this makes a text box slow. */
const MOST_EDITED_CHARACTERS: number = 200_000;
const MOST_EDITED_VARIABLES: number = 500;

let reading: Reading | undefined;
let latest: Outcome | undefined;

function send(notice: Notice): void {
  self.postMessage(notice);
}

async function readPrices(files: File[], { returns, layout, gaps }: Order): Promise<Reading> {
  const read = async (options: PriceOptions): Promise<Reading> => {
    const readOne = async (file: File): Promise<PriceFile> => {
      try {
        return readPriceFile(await file.arrayBuffer(), { ...options, name: assetNameOf(file.name) });
      } catch (error) {
        throw error instanceof InputError && files.length > 1
          ? new InputError(`${file.name}: ${error.message}`)
          : error;
      }
    };
    return joinPriceFiles(await Promise.all(files.map(readOne)), options);
  };
  const whole = await read({ returns, layout, gaps: gaps === "keep" ? "keep" : "drop" });
  return gaps === "exclude" ? read({ returns, layout, exclude: whole.remedy?.exclude }) : whole;
}

/** The text is offered before it is parsed, so that a slip in it can be mended on the page. */
async function readModel(file: File): Promise<Problem> {
  const text = decodeText(await file.arrayBuffer());
  if (text.length <= MOST_EDITED_CHARACTERS) send({ text });
  return parseProblem(text);
}

/** Of a search's reports, the page needs only those with a better point or with 2% more nodes. */
function reporter(): Settings["onIteration"] {
  let sent: IterationReport["search"];
  return (report) => {
    const { search } = report;
    if (search && sent && search.nodes > 1 && search.best === sent.best && search.nodes < 1.02 * sent.nodes) return;
    sent = search;
    send({ report });
  };
}

async function outcomeOf(order: Order): Promise<Outcome> {
  const { source, method } = order;
  const settings: Settings = { method, onIteration: reporter() };
  const input = typeof source === "string" ? SAMPLES[source]() : source;
  if (!Array.isArray(input)) {
    if (input.c && input.c.length <= MOST_EDITED_VARIABLES) send({ text: formatProblem(input, "lp") });
    return answerModel(input, settings);
  }
  if (input.every(({ name }) => PRICE_FILE.test(name))) {
    reading ??= await readPrices(input, order);
    return answerPrices(reading, order, settings);
  }
  if (input.length > 1) throw new InputError("Choose one model, or any number of CSV files of prices.");
  return answerModel(await readModel(input[0]), settings);
}

function refusal(error: Error): Outcome {
  return { answer: { status: error instanceof InputError ? "refused" : "error", message: inPageWords(error.message) } };
}

self.onmessage = async ({ data }: MessageEvent<Request>): Promise<void> => {
  if ("order" in data) {
    latest = await outcomeOf(data.order).catch(refusal);
    // Gaps may also be the cause of a refusal.
    const gaps = reading?.history.gaps.length ? { exclude: reading.remedy?.exclude ?? [] } : undefined;
    send({ answer: { ...latest.answer, gaps, canDownload: latest.write !== undefined } });
  } else if (latest?.write) {
    const type = data.download === "csv" ? "text/csv" : "application/json";
    send({ file: new File([latest.write(data.download)], `result.${data.download}`, { type }) });
  }
};
