import asc from "assemblyscript/asc";
import { transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { vectorize } from "../../scripts/vectorize.ts";
import { larger, smaller } from "../../src/kernels/scalar/arrays.ts";
import { readProjectFile } from "../support/project.ts";

const HEADER = "for (let i = 0; i < n; i++)";

function kernel(loop, before = "", name = "run") {
  return `export function ${name}(x: Doubles, y: Doubles, start: Ints, n: int, k: int): number {
  let sum: number = 1; ${before}
  // @simd
  ${loop.startsWith("for") ? loop : `${HEADER} { ${loop} }`}
  return sum;
}`;
}

async function compile(source) {
  const imports = 'import { Doubles, Ints, int, larger, smaller } from "../simd/arrays";\n';
  const files = {
    "loops/main.ts": imports + vectorize(source),
    "simd/arrays.ts": readProjectFile("src/kernels/simd/arrays.ts"),
  };
  const flags = "loops/main.ts --outFile out --runtime stub --enable simd,threads --use abort= --initialMemory 1";
  const { stderr } = await asc.main(flags.split(" "), {
    readFile: (name) => files[name] ?? null,
    writeFile: (name, contents) => (files[name] = contents),
    listFiles: () => [],
  });
  return { binary: files.out, errors: String(stderr) };
}

const SAFE = [
  ["y[i] = -x[i] / 4 + Math.abs(y[i]) * Math.sqrt(16);"],
  ["y[k + i] -= x[start[0] + i] * x[1]; y[k + i] *= 2;"],
  [
    "const isInside = x[i] > -2 && (x[i] <= 3 || y[i] === 0); y[i] = isInside ? x[i] : 0; sum += isInside ? 1.0 : y[i];",
  ],
  ["const gap = x[i] - y[i]; sum = larger(sum, gap); sum = larger(sum, smaller(-gap, 3));"],
  ["sum -= x[i]; sum += y[i];"],
  ["for (let i = k; i < n >> 1; i++) y[i] = x[i];"],
  ["y[i] += y[ahead + i];", "const ahead = 1;"],
  [
    "for (let i = 0; i < size; i++) { y[u + i] = x[i]; y[v + i] = 2 * y[u + i]; }",
    "const u = k; const v = k + n; const size = v - u;",
  ],
];

test("a loop that is accepted computes what it says, at every length", async () => {
  const source = SAFE.map(([loop, before], at) => kernel(loop, before, `run${at}`)).join("\n");
  const { binary, errors } = await compile(source);
  assert.ok(binary, errors);
  const { memory, ...vectorized } = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;
  const { code } = transformSync(source.replaceAll("export ", ""), { loader: "ts" });
  const plain = new Function("larger", "smaller", `${code}; return [${SAFE.map((_, at) => `run${at}`)}]`)(
    larger,
    smaller,
  );
  const [x, y] = [1024, 2048].map((address) => new Float64Array(memory.buffer, address, 24));
  const start = new Int32Array(memory.buffer, 3072, 1).fill(3);
  for (const [at, [loop]] of SAFE.entries()) {
    for (let n = 0; n <= 9; n++) {
      x.set(x.map((_, i) => ((7 * i) % 11) - 5));
      y.set(y.map((_, i) => ((5 * i) % 7) - 3));
      const expected = y.slice();
      const sum = plain[at](x, expected, start, n, 1);
      assert.is(vectorized[`run${at}`](x.byteOffset, y.byteOffset, start.byteOffset, n, 1), sum, `${loop} to ${n}`);
      assert.equal(y, expected, `${loop} to ${n}`);
    }
  }
});

test("the compiler refuses an array of integers", async () => {
  assert.match((await compile(kernel("y[i] = start[i];"))).errors, /Ints' is not assignable to type '.*Doubles'/);
});

const UNSAFE = {
  "its step must be i++": ["i += 2", "i--", "k++", "i++, k++", ""].map(
    (step) => `for (let i = 0; i < n; ${step}) y[i] = 0;`,
  ),
  "its test must be i < to": ["i <= n", "k < n", "2 * i < n", ""].map(
    (test) => `for (let i = 0; ${test}; i++) y[i] = 0;`,
  ),
  "it must declare one index": ["k = 0", "let i = 0, j = 0", ""].map((init) => `for (${init}; i < n; i++) y[i] = 0;`),
  "its end must be invariant": ["n - i", "y[0]", "next()", "sum"].map(
    (end) => `for (let i = 0; i < ${end}; i++) { y[i] = 0; sum += 1; }`,
  ),
  "leave the index alone": ["i += 1;", "y[i++] = 0;", "const i = 2; y[i] = 0;"],
  "a subscript must be": [
    "y[i] = x[start[i] + i];",
    "y[i] = x[i + i];",
    "y[i] = x[2 * i];",
    "y[i] = x[n - i];",
    "y[i] = x[k << 1 + i];",
    "y[i] = x[k > 0 ? 0 : 1 + i];",
    "y[i] = lists[i][i];",
    "y[i] = x[k + i]; k += 1;",
    "const j = k; y[i] = x[j + i];",
    "y[i] = y[0] + x[i];",
    "y[0] += x[i];",
  ],
  "another iteration may store to it": [
    "y[1 + i] = y[i] + x[i];",
    "y[i] = y[k + i];",
    "y[i] = y[-1 + i];",
    "y[i] = 0; y[1 + i] = 1;",
    "y[i] = 0; x[i] = y[1 + i];",
    ["y[i] = y[back + i];", "let back = 1; back -= 2;"],
    ["z[1 + i] = y[i];", "const z = y;"],
    ["z[1 + i] = y[i];", "const z = k > 0 ? x : y;"],
    ["slack[1 + i] = side.slack[i];", "const { slack } = side;"],
    ["for (let i = 0; i < size; i++) y[v + i] = y[u + i];", "const u = k; let v = n; const size = v - u; v = 1;"],
    ["for (let i = -5; i < size; i++) y[v + i] = y[u + i];", "const u = k; const v = n; const size = v - u;"],
  ],
  "it changes between iterations": [
    "y[i] = i;",
    "sum += x[i]; y[i] = sum;",
    "sum += sum * x[i];",
    "sum = larger(sum, sum + x[i]);",
  ],
  "may only be summed": [
    "sum = x[i];",
    "sum *= x[i];",
    "sum = other(sum, x[i]);",
    "sum += x[i]; sum = larger(sum, y[i]);",
  ],
  "no twin for vectors": [
    "y[i] **= 2;",
    "y[i] = x[i] % 2;",
    "y[i] = next();",
    "y[i] = Math.abs(x[i], 1);",
    "y[i] = k++;",
  ],
  "a condition": ["y[i] = x[i] ? 1 : 0;", "y[i] = x[i] > 0;", "y[i] = isOn && x[i] > 0 ? 1 : 0;", "y[i] = x[i] || 1;"],
  "a statement must be": [
    "if (x[i] > 0) y[i] = 0;",
    "const a = x[i], b = y[i];",
    "let a = x[i];",
    "const a: int = x[i];",
    "break;",
  ],
  "only a name or an entry": ["side.total += x[i];"],
};

for (const [reason, loops] of Object.entries(UNSAFE)) {
  test(`refused, with its line: ${reason}`, () => {
    for (const given of loops) {
      const isExplained = ({ message }) => message.startsWith("cannot vectorize line 4") && message.includes(reason);
      assert.throws(() => vectorize(kernel(...[given].flat())), isExplained, String(given));
    }
  });
}

test("a mark that is not before a for loop is refused", () => {
  assert.throws(() => vectorize("// @simd\nwhile (i < n) y[i++] = 0;"), /line 1, since \/\/ @simd must stand alone/);
});

test.run();
