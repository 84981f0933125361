export const values: Record<string, number> = Object.fromEntries(
  (globalThis.process?.env.T ?? "").split(",").map((pair) => [pair.split("=")[0], Number(pair.split("=")[1])]),
);
export const T = (name: string, fallback: number): number => values[name] ?? fallback;
