// The pieces that need no Redis.

import { deepStrictEqual } from "node:assert";
import { createHash } from "node:crypto";
import { setImmediate as turn } from "node:timers/promises";
import fc from "fast-check";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { mpc } from "../../bench/families/mpc.ts";
import { factorPortfolio } from "../../bench/families/portfolio.ts";
import { readAddress } from "../../src/cluster/address.ts";
import { decode, encode } from "../../src/cluster/codec.ts";
import { Gate } from "../../src/cluster/gate.ts";
import { Packer } from "../../src/cluster/packer.ts";
import { PartLedger } from "../../src/cluster/part-ledger.ts";
import { fromPart } from "../../src/cluster/parts.ts";
import { WIRE_FORMAT } from "../../src/cluster/protocol.ts";
import { readGroupAnswer } from "../../src/cluster/readers.ts";
import { InputError } from "../../src/index.ts";
import { copySettings } from "../../src/parallel/task.ts";
import { range } from "../support/planted.ts";

const isInputError = (error) => error instanceof InputError;
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(fc.double(), fc.integer(), fc.string({ unit: "binary" }), fc.constantFrom(undefined, null, true, -0)),
    fc.oneof(fc.float64Array(), fc.int32Array(), fc.array(fc.double())),
    fc.array(tie("data"), { maxLength: 3 }),
    fc.dictionary(fc.string(), tie("data"), { maxKeys: 3, noNullPrototype: true }),
  ),
}));

test("any plain data comes back exactly, whatever its fields", () => {
  fc.assert(
    fc.property(data, (value) => deepStrictEqual(decode(encode(value)), value)),
    { seed: 1, numRuns: 500 },
  );
});

test("damaged bytes give data or an InputError, and a cut or a tail is always noticed", () => {
  const property = fc.property(data, fc.nat(), fc.nat(255), (value, place, byte) => {
    const bytes = encode(value);
    assert.throws(() => decode(bytes.subarray(0, place % bytes.length)), isInputError);
    assert.throws(() => decode(Buffer.concat([bytes, Buffer.of(byte)])), isInputError);
    bytes[place % bytes.length] = byte;
    try {
      decode(bytes);
    } catch (error) {
      assert.instance(error, InputError);
    }
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
  const nested = Array.from({ length: 50 }).reduce((inner) => ({ inner }), {});
  assert.throws(() => decode(encode(nested)), isInputError);
});

test("a reply must answer every problem of its group", () => {
  const answer = { reports: [], log: [], result: { status: "optimal" } };
  assert.equal(readGroupAnswer(encode({ answers: [answer], seconds: 1 }), 1).answers, [answer]);
  for (const answers of [[], [answer, answer], [null], [{ ...answer, result: null }], [{ ...answer, log: 5 }]]) {
    assert.throws(() => readGroupAnswer(encode({ answers, seconds: 1 }), 1), isInputError);
  }
});

test("the large arrays of cones and quadratic rows become parts, and equal ones the same part", () => {
  const { Q, A, c } = factorPortfolio(300, 3, 2);
  const problem = { cones: { G: A, sizes: [A.rows] }, quadraticRows: [{ Q, a: c, upper: 0.1, name: "risk" }] };
  const packer = new Packer();
  const { value, parts } = packer.packProblem(problem);
  const decoded = new Map([...parts].map(([name, part]) => [name, fromPart(part)]));
  deepStrictEqual(decode(encode(value), decoded), problem);
  assert.ok(encode(value).length < 1000);
  assert.equal([...packer.packProblem(structuredClone(problem)).parts.keys()], [...parts.keys()]);
});

test("arrays that differ in any one entry are different parts", () => {
  const [packer, zeros] = [new Packer(), new Float64Array(1000)];
  for (const at of zeros.keys()) assert.is(packer.pack({ lower: zeros.slice(), c: zeros.with(at, -0) }).parts.size, 2);
});

function sent(values) {
  const [part] = new Packer().pack({ values }).parts.values();
  return { back: fromPart(part), share: part.bytes.length / values.byteLength };
}

const bitsOf = ({ buffer }) => new Int32Array(buffer);

test("small integers travel in one byte or two, and the stages of a controller once", () => {
  for (const [largest, share] of [
    [255, 0.25],
    [256, 0.5],
    [65535, 0.5],
    [65536, 1],
    [-1, 1],
  ]) {
    const values = Int32Array.from({ length: 200 }, (_, at) => at).with(77, largest);
    deepStrictEqual(sent(values), { back: values, share });
  }
  const { values } = mpc(12, 4, 100).A;
  deepStrictEqual(sent(values).back, values);
  assert.ok(sent(values).share < 0.1);
});

test("arrays with repeating stretches come back bit for bit", () => {
  const stretch = fc.tuple(fc.float64Array({ minLength: 1, maxLength: 30 }), fc.integer({ min: 1, max: 3000 }));
  let shortened = 0;
  const property = fc.property(fc.array(stretch, { maxLength: 4 }), fc.boolean(), (stretches, isInts) => {
    const repeated = stretches.flatMap(([block, length]) => range(length, (at) => block[at % block.length]));
    const doubles = Float64Array.from([...range(128), ...repeated]);
    const values = isInts ? bitsOf(doubles) : doubles;
    const { back, share } = sent(values);
    deepStrictEqual([back.constructor, bitsOf(back)], [values.constructor, bitsOf(values)]);
    if (share < 0.5) shortened++;
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
  assert.ok(shortened > 50);
});

test("repeats that make no array are an InputError", () => {
  const read = (repeats, rest = Int32Array.of(7, 8)) =>
    fromPart({ name: "r0", bytes: encode({ kind: "i", repeats, rest }) });
  deepStrictEqual(read([[2, 7, 2]]), Int32Array.of(7, 8, 7, 8, 7, 8, 7));
  const wrong = [null, [[1, 2]], [[1, 2.5, 1]], [[1, 3, 0]], [[1, 3, 2]], [[2, 1, 1]], [[3, 5, 1]], [[1, 2 ** 30, 1]]];
  for (const repeats of [
    ...wrong,
    [
      [1, 4, 1],
      [2, 5, 1],
    ],
  ])
    assert.throws(() => read(repeats), isInputError);
  assert.throws(() => read([], [7, 8]), isInputError);
});

test("a part goes when its problems are done, unless it was shared and there is room", () => {
  const ledger = new PartLedger();
  const part = (name, length) => ({ name, bytes: { length } });
  const [own, shared, huge] = [part("own", 10), part("shared", 10), part("huge", 1e9)];
  const uses = [own, huge, huge, shared, shared];
  assert.equal(
    uses.map((each) => ledger.hold(each)),
    [true, true, false, true, false],
  );
  assert.equal(ledger.sweep(), []);
  for (const each of uses) ledger.release(each);
  assert.equal(ledger.sweep(), ["own", "huge"]);
  assert.equal([ledger.hold(shared), ledger.hold(own)], [false, true]);
});

test("a part stays for as long as any problem holds it", () => {
  const ledger = new PartLedger();
  const [small, huge] = [10, 1e9].map((length) => ({ name: `d${length}`, bytes: { length } }));
  const cases = [
    ["hold", "release", "hold"],
    ["hold", "hold", "release"],
    ["hold", "hold", "release", "release", "hold"],
  ];
  for (const steps of cases) {
    for (const part of [small, huge]) for (const step of steps) ledger[step](part);
    assert.equal(ledger.sweep(), [], steps.join());
    for (const part of [small, huge]) ledger.release(part);
    assert.ok(ledger.sweep().includes(huge.name));
  }
});

test("what travels is that of the wire format's number: a new digest needs a new number", () => {
  const ints = [1, 300, 70_000].map((step) => Int32Array.from(range(200), (at) => at * step));
  const doubles = [2000, 7].map((period) => Float64Array.from(range(2000), (at) => (at % period) / 3));
  const sample = { ints, doubles, list: range(200), names: range(200, String), small: [0.5, undefined, -0, true] };
  const { value, parts } = new Packer().pack({ ...sample, short: [Int32Array.of(1), Float64Array.of(1), [1]] });
  const hash = createHash("sha256").update(encode(value));
  hash.update(Object.keys(copySettings({})).sort().join());
  for (const { bytes } of parts.values()) hash.update(bytes);
  assert.equal([WIRE_FORMAT, hash.digest("hex").slice(0, 16)], [2, "9103338afb0ee304"]);
});

test("work that must be alone waits for what came before, and holds up what comes after", async () => {
  const [gate, events] = [new Gate(), []];
  const work = (name) => async () => {
    events.push(name);
    await turn();
    events.push(name.toUpperCase());
    if (name === "b") throw new Error("failed");
  };
  await Promise.allSettled([..."abxcd"].map((name) => gate.run(name === "x", work(name))));
  assert.is(events.join(""), "abABxXcdCD");
});

test("a URL gives its parts, and a bad one is not repeated", () => {
  const address = { host: "::1", port: 7000, db: 2, username: "me", password: "p/w", tls: { servername: undefined } };
  assert.equal(readAddress("rediss://me:p%2Fw@[::1]:7000/2"), { ...address, label: "rediss://[::1]:7000/2" });
  assert.is(readAddress("redis://localhost").port, 6379);
  for (const url of [
    "me:123@host",
    "http://:123@host",
    "redis://me:123/4@host",
    "redis://me:123#@h",
    "redis://:123%@h",
  ]) {
    assert.throws(
      () => readAddress(url),
      (error) => isInputError(error) && !error.message.includes("123"),
    );
  }
});

test.run();
