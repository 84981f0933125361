import { test } from "uvu";
import * as assert from "uvu/assert";
import { denseUpdate } from "../../bench/measures/dense-update.ts";
import { InputError } from "../../src/input-error.ts";
import { allocate } from "../../src/kernels/heap.ts";
import { distance, forSeeds, range } from "../support/planted.ts";

test("both twins of the dense update compute C − A·Bᵀ, for every shape of tile", () => {
  forSeeds(200, (dice) => {
    const columns = dice.integer(1, 13);
    const shape = { columns, rows: columns + dice.integer(0, 9), depth: dice.integer(1, 9) };
    for (const kernel of ["simd", "js"]) {
      const { run, values, packed } = denseUpdate(kernel, shape);
      const before = values.slice();
      run();
      for (let i = 0; i < shape.rows; i++) {
        for (let j = 0; j <= Math.min(i, columns - 1); j++) {
          const terms = range(
            shape.depth,
            (k) => before[i * shape.depth + k] * packed[(j & ~3) * shape.depth + 4 * k + (j & 3)],
          );
          const at = shape.rows * shape.depth + i * columns + j;
          assert.ok(Math.abs(terms.reduce((sum, term) => sum - term, before[at]) - values[at]) < 1e-13);
        }
      }
    }
  });
});

test("the twins agree on vectors of every length", () => {
  forSeeds(50, (dice) => {
    const [x, y] = [dice.normals(12), dice.normals(12)];
    const [from, length] = [dice.integer(0, 2), dice.integer(0, 9)];
    const [simd, js] = ["simd", "js"].map((kernel) => {
      const { kernels, contents } = allocate(kernel, 1, (heap) => [heap.doubles(12), heap.doubles(12)]);
      contents[0].set(x);
      contents[1].set(y);
      kernels.addScaled(contents[1], 1, -3, contents[0], from, length);
      return [...contents[1], kernels.largestOf(contents[0], from, from + length)];
    });
    assert.is(distance(simd, js), 0);
  });
});

test("a heap larger than the free memory is refused, on both kernels", () => {
  const { availableMemory } = process;
  process.availableMemory = () => 5e8;
  try {
    for (const kernel of ["simd", "js"]) {
      const isRefusal = (error) => error instanceof InputError && /1\.5 GB of memory/.test(error.message);
      assert.throws(() => allocate(kernel, 1, (heap) => heap.workDoubles(1.5e9 / 8)), isRefusal);
      assert.is(allocate(kernel, 1, (heap) => heap.workDoubles(4e8 / 8)).kernel, kernel);
    }
  } finally {
    process.availableMemory = availableMemory;
  }
});

test("no free memory is believed within a limit, but not where Node cannot read the limit", () => {
  const { availableMemory, constrainedMemory } = process;
  const large = () => allocate("js", 1, (heap) => heap.workDoubles(6e8 / 8));
  try {
    Object.assign(process, { availableMemory: () => 0, constrainedMemory: () => 2e9 });
    assert.throws(large, /0\.6 GB of memory/);
    process.constrainedMemory = () => 0;
    assert.is(large().kernel, "js");
  } finally {
    Object.assign(process, { availableMemory, constrainedMemory });
  }
});

test("a heap too large for WebAssembly runs on the TypeScript kernels", () => {
  const { kernel, kernels, contents } = allocate("auto", 1, (heap) => heap.doubles(2 ** 29 + 8));
  contents[2 ** 29 + 7] = -3;
  assert.equal([kernel, kernels.largestOf(contents, 2 ** 29, 2 ** 29 + 8)], ["js", 3]);
});

test.run();
