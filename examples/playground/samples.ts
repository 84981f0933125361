// Synthetic samples, made when they are picked.
import { mpc } from "../../bench/families/mpc.ts";
import { denseCovariance, factorPortfolio } from "../../bench/families/portfolio.ts";
import { Random } from "../../bench/families/random.ts";
import type { Problem } from "../../src/index.ts";

const DAY_MILLISECONDS: number = 86_400_000;

/** Three years of weekdays, for assets that follow one market, each more boldly than the last. */
function priceFiles(listingDays: Record<string, number> = {}): File[] {
  const random = new Random(4);
  const assets = ["Bonds", "Utilities", "Food", "Health", "Property", "Banks", "Energy", "Software"];
  let prices = assets.map(() => 100);
  const lines = [["date", ...assets].join()];
  for (let day = 0; day < 3 * 365; day++) {
    const date = new Date(Date.UTC(2021, 0, 4) + day * DAY_MILLISECONDS);
    if (date.getUTCDay() % 6 === 0) continue;
    const market = 0.0004 + 0.007 * random.normal();
    prices = prices.map((price, j) => price * (1.0001 + 0.2 * j * market + (0.004 + 0.0012 * j) * random.normal()));
    const cells = prices.map((price, j) => (day < listingDays[assets[j]] ? "" : price.toFixed(2)));
    lines.push([date.toISOString().slice(0, 10), ...cells].join());
  }
  return [new File([lines.join("\n")], "prices.csv")];
}

export const SAMPLES: Readonly<Record<string, () => Problem | File[]>> = {
  "Prices of 8 assets": priceFiles,
  "Prices with late listings": () => priceFiles({ Health: 200, Software: 900 }),
  "Portfolio of 100 assets": () => factorPortfolio(100, 5, 3),
  "Portfolio of 50,000 assets": () => factorPortfolio(50_000, 100, 10),
  "Dense covariance, 1,000 assets": () => denseCovariance(1000),
  "Control over 500 steps": () => mpc(40, 12, 500),
};
