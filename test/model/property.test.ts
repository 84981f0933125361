import { test } from "uvu";
import * as assert from "uvu/assert";
import { solve } from "../../src/index.ts";
import { randomModel } from "./random-models.ts";

const MODELS = Number(process.env.MODELS ?? 120);
const PIECEWISE = ["max", "norm1", "normInf"];

function assertNear(actual, expected, tolerance, label) {
  assert.ok(
    Math.abs(actual - expected) <= tolerance * (1 + Math.abs(expected)),
    `${label}: ${actual} is not ${expected}`,
  );
}

function assertAgreement(kinds) {
  let binding = 0;
  for (let seed = 1; seed <= MODELS; seed++) {
    const { model, x, constraints, problem } = randomModel(seed, kinds);
    const [answer, byHand, plain] = [model.solve(), solve(problem), solve(model.problem())];
    assert.equal(
      [answer.status, byHand.status],
      ["optimal", "optimal"],
      `seed ${seed}: ${answer.status}, ${byHand.status}`,
    );
    for (const { objective } of [answer, plain]) assertNear(objective, byHand.objective, 1e-6, `seed ${seed}`);
    for (const { name, sign, rows, term } of constraints) {
      const values = [answer.value(term.named)].flatMap((value) => (typeof value === "number" ? value : [...value]));
      const [expected, duals] = [term.at(answer.value(x)), answer.dual(name)];
      for (const [i, row] of rows.entries()) {
        assertNear(values[i], expected[i], 1e-10, `seed ${seed}, value of ${name}`);
        assertNear(duals[i], sign * byHand.rowDuals[row], 1e-3, `seed ${seed}, dual of ${name}`);
        if (Math.abs(duals[i]) > 0.01) binding++;
      }
    }
  }
  assert.ok(binding > MODELS, `only ${binding} limits bind`);
}

test("random piecewise linear models agree with their epigraphs by hand, duals included", () =>
  assertAgreement(PIECEWISE));

test("so do those with squares and norms", () => assertAgreement([...PIECEWISE, "norm2", "sumSquares", "quadForm"]));

test("and those with Huber losses and minima", () => assertAgreement(["huber", "min"]));

test.run();
