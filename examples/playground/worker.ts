// Reads and solves off the page's thread, so that even a huge file leaves the page free.
import { InputError, type Settings } from "../../src/index.ts";
import { parsePrices, parseProblem } from "../../src/io/index.ts";
import { answerModel, answerPrices } from "./answers.ts";
import type { Answer, Notice, Order } from "./messages.ts";
import { SAMPLES } from "./samples.ts";

const PRICE_FILE: RegExp = /\.[ct]sv(\.gz)?$/i;

function send(notice: Notice): void {
  self.postMessage(notice);
}

async function answer({ source, method, periodsPerYear }: Order): Promise<Answer> {
  const settings: Settings = { method, onIteration: (report) => send({ report }) };
  try {
    const input = typeof source === "string" ? SAMPLES[source]() : source;
    if (!(input instanceof File)) return answerModel(input, settings);
    const bytes = await input.arrayBuffer();
    if (PRICE_FILE.test(input.name)) return answerPrices(parsePrices(bytes), periodsPerYear, settings);
    return answerModel(parseProblem(bytes), settings);
  } catch (error) {
    return { status: error instanceof InputError ? "refused" : "error", message: (error as Error).message };
  }
}

self.onmessage = async ({ data }: MessageEvent<Order>): Promise<void> => send({ answer: await answer(data) });
