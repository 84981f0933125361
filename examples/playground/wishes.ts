// The controls of a portfolio. Sliders are in percent unless marked data-count, and one marked data-none sets no limit at its right end.
import type { Goal } from "../../src/portfolio/index.ts";
import type { Answer, Wishes } from "./messages.ts";
import { byId } from "./view.ts";

export const form: HTMLFormElement = byId("wishes");
const goal: HTMLSelectElement = byId("goal");
const sliders: HTMLInputElement[] = ["cap", "lower", "upper", "most", "least", "target"].map(byId<HTMLInputElement>);
const [cap, lower, upper, most, least, target] = sliders;

function limitOf(slider: HTMLInputElement): number | undefined {
  if (slider.disabled || ("none" in slider.dataset && slider.value === slider.max)) return undefined;
  return slider.valueAsNumber / ("count" in slider.dataset ? 1 : 100);
}

export function labelWishes(): void {
  // Risk parity holds every asset.
  most.disabled = least.disabled = goal.value === "risk-parity";
  for (const slider of sliders) {
    const unit = "count" in slider.dataset ? "" : "%";
    const text = limitOf(slider) === undefined ? "none" : slider.value.replace("-", "−") + unit;
    slider.ariaValueText = text;
    form.querySelector(`output[for="${slider.id}"]`)?.replaceChildren(text);
  }
  (target.parentElement as HTMLElement).hidden = goal.value !== "target-return";
}

export function readWishes(): Wishes {
  const targetReturn = goal.value === "target-return" ? { targetReturn: limitOf(target) } : {};
  return {
    goal: { objective: goal.value, ...targetReturn } as Goal,
    lower: lower.valueAsNumber / 100,
    upper: limitOf(upper) ?? Infinity,
    maxVolatility: limitOf(cap),
    maxAssets: limitOf(most),
    minPosition: limitOf(least) || undefined,
  };
}

/** Other prices start with no limits, since the last ones may be impossible for them. */
export function hideWishes(): void {
  form.reset();
  for (const slider of [cap, most]) slider.value = slider.max;
  form.hidden = true;
}

/** Shows the controls, with sliders that span what the assets offer. */
export function showWishes({ volatility, expectedReturn, assets }: NonNullable<Answer["reach"]>): void {
  if (!form.hidden) return;
  const past = (share: number): string => String(5 * Math.floor(20 * share + 1));
  cap.max = past(volatility);
  most.max = String(assets);
  for (const slider of [cap, most]) slider.value = slider.max;
  target.max = past(expectedReturn);
  target.value = String(Number(target.max) / 2);
  form.hidden = false;
  labelWishes();
}
