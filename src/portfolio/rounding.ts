/** To so many significant digits, up or down. A value within `noise` of such a number, relative, becomes that number. */
export function roundedToward(value: number, digits: number, direction: "up" | "down", noise: number = 0): number {
  const nearest = Number(value.toPrecision(digits));
  const sign = direction === "up" ? 1 : -1;
  if (sign * (value - nearest) <= noise * Math.abs(value)) return nearest;
  const lastDigit = 10 ** (Math.floor(Math.log10(Math.abs(value))) + 1 - digits);
  return Number((nearest + sign * lastDigit).toPrecision(digits));
}
