// Random convex models, each stated twice: by name, and by hand as dense textbook epigraphs.
import { Random } from "../../bench/families/random.ts";
import * as M from "../../src/model/index.ts";

/** A form is [constant, ...coefficients], and may be shorter than the variables are many. */
function mix(forms, weights) {
  const mixed = new Array(Math.max(...forms.map((form) => form.length))).fill(0);
  for (const [k, form] of forms.entries()) for (const [j, value] of form.entries()) mixed[j] += weights[k] * value;
  return mixed;
}
const less = (a, b) => mix([a, b], [1, -1]);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

class ByHand {
  n = 0;
  rows = [];
  cones = [];

  variable() {
    return [...new Array(++this.n).fill(0), 1];
  }

  /** Returns the row. */
  limit(form, lower, upper) {
    return this.rows.push({ form, lower: lower - form[0], upper: upper - form[0] }) - 1;
  }

  above(forms) {
    const t = this.variable();
    for (const form of forms) this.limit(less(t, form), 0, Infinity);
    return t;
  }

  norm(forms) {
    const t = this.variable();
    this.cones.push([t, ...forms]);
    return t;
  }

  squares(forms) {
    const t = this.variable();
    this.cones.push([less(t, [-0.25]), less(t, [0.25]), ...forms]);
    return t;
  }

  problem(objective, sense) {
    const dense = (form) => Array.from({ length: this.n }, (_, j) => form[j + 1] ?? 0);
    const { rows, cones } = this;
    const blocks = { G: cones.flat().map(dense), h: cones.flat().map(([h]) => h), sizes: cones.map((c) => c.length) };
    const [rowLower, rowUpper] = ["lower", "upper"].map((side) => rows.map((row) => row[side]));
    const A = rows.map(({ form }) => dense(form));
    return {
      c: dense(objective),
      offset: objective[0],
      sense,
      A,
      rowLower,
      rowUpper,
      ...(cones.length && { cones: blocks }),
    };
  }
}

/** Each term is { named, forms, at }: an expression, its rows by hand, and its values at a point. */
class Generator {
  model = new M.Model();
  hand = new ByHand();
  seen = [];

  constructor(seed, kinds) {
    this.random = new Random(seed);
    this.kinds = kinds;
    this.n = this.random.pick([3, 5, 8, 40]);
    const forms = Array.from({ length: this.n }, () => this.hand.variable());
    for (const form of forms) this.hand.limit(form, -3, 3);
    this.x = { named: this.model.variables("x", this.n, { lower: -3, upper: 3 }), forms, at: (x) => [...x] };
  }

  /** Plain numbers, or a parameter that was first given others of the same signs. */
  data(values) {
    if (this.random.chance(0.6)) return values;
    const parameter = this.model.parameter(
      `p${this.random.uniform()}`,
      values.map((value) => 2 * value),
    );
    parameter.set(values);
    return parameter;
  }

  numbers(size) {
    return [...this.random.normals(size)];
  }

  mapped(named, term, rows) {
    const at = (x) => {
      const values = term.at(x);
      return rows.map((row) => total(row.map((weight, k) => weight * values[k])));
    };
    return { named, forms: rows.map((row) => mix(term.forms, row)), at };
  }

  plus(a, b) {
    const spread = (list, i) => list[Math.min(i, list.length - 1)];
    const forms = a.forms.map((form, i) => mix([form, spread(b.forms, i)], [1, 1]));
    const at = (x) => {
      const others = b.at(x);
      return a.at(x).map((value, i) => value + spread(others, i));
    };
    return { named: this.random.chance(0.5) ? a.named.plus(b.named) : a.named.minus(b.named.negated()), forms, at };
  }

  times(term, factors) {
    const rows = factors.map((factor, i) => factors.map((_, k) => (i === k ? factor : 0)));
    return this.mapped(term.named.times(this.data(factors)), term, rows);
  }

  sum(term) {
    return this.mapped(M.sum(term.named), term, [term.forms.map(() => 1)]);
  }

  picked(term, size) {
    const count = term.forms.length;
    const start = size <= count && this.random.chance(0.5) ? this.random.integer(0, count - size) : undefined;
    const picks = Array.from({ length: size }, (_, k) =>
      start === undefined ? this.random.integer(0, count - 1) : start + k,
    );
    const gathered = () =>
      this.random.chance(0.5)
        ? term.named.at(picks)
        : this.x.named
            .at(0)
            .times(0)
            .plus(picks.map((k) => term.named.at(k - count)));
    const named = start === undefined ? gathered() : term.named.slice(start, start + size);
    return this.mapped(
      named,
      term,
      picks.map((pick) => term.forms.map((_, k) => +(k === pick))),
    );
  }

  affine(size, depth) {
    const { random } = this;
    const inner = (count) => this.affine(count, depth - 1);
    const choices = [
      () => this.picked(random.pick([this.x, ...this.seen]), size),
      () => this.plus(inner(size), inner(size)),
      () => this.plus(inner(size), this.sum(this.times(this.x, this.numbers(this.n)))),
      () => this.times(inner(size), this.numbers(size)),
      () => {
        const values = this.numbers(size);
        const [term, data] = [inner(size), this.data(values)];
        const at = (x) => term.at(x).map((value, i) => value - values[i]);
        return { named: term.named.minus(data), forms: term.forms.map((form, i) => less(form, [values[i]])), at };
      },
      () => {
        const term = random.chance(0.5) ? this.x : inner(random.integer(1, 4));
        const rows = Array.from({ length: size }, () => this.numbers(term.forms.length));
        return this.mapped(M.multiply(rows, term.named), term, rows);
      },
    ];
    const term = depth <= 0 ? this.picked(this.x, size) : random.pick(choices)();
    this.seen.push(term);
    return term;
  }

  /** A vector that is convex and nonnegative. */
  kinked(size, depth) {
    const { random, hand } = this;
    const term = this.affine(size, depth);
    if (random.chance(0.5)) {
      const forms = term.forms.map((form) => hand.above([form, mix([form], [-1])]));
      return { named: M.abs(term.named), forms, at: (x) => term.at(x).map(Math.abs) };
    }
    const other = depth > 0 && random.chance(0.3) ? this.kinked(size, depth - 1) : this.affine(size, depth - 1);
    const forms = term.forms.map((form, i) => hand.above([form, other.forms[i], [0]]));
    const at = (x) => {
      const others = other.at(x);
      return term.at(x).map((value, i) => Math.max(value, others[i], 0));
    };
    return { named: M.max(term.named, other.named, 0), forms, at };
  }

  /** A convex scalar. */
  convex(depth) {
    const { random, hand } = this;
    const kind = random.pick(this.kinds);
    const size = random.integer(1, 4);
    let term = kind !== "quadForm" && random.chance(0.2) ? this.kinked(size, depth - 1) : this.affine(size, depth);
    const opposites = term.forms.map((form) => mix([form], [-1]));
    const scalar = (named, form, of) => ({ named, forms: [form], at: (x) => [of(term.at(x))] });
    const squared = (values) => total(values.map((value) => value ** 2));
    if (kind === "max") return scalar(M.max(term.named), hand.above(term.forms), (values) => Math.max(...values));
    if (kind === "norm2") return scalar(M.norm2(term.named), hand.norm(term.forms), (values) => Math.hypot(...values));
    if (kind === "sumSquares") return scalar(M.sumSquares(term.named), hand.squares(term.forms), squared);
    if (kind === "huber") {
      // The least w² + 2M·v with |a| ≤ w + v and v ≥ 0: another form than the model's.
      const limit = random.uniform(0.2, 2);
      const [inner, outer] = [term.forms.map(() => hand.variable()), term.forms.map(() => hand.above([[0]]))];
      for (const [i, form] of term.forms.entries()) {
        for (const sign of [1, -1]) hand.limit(mix([inner[i], outer[i], form], [1, 1, sign]), 0, Infinity);
      }
      const form = mix([hand.squares(inner), ...outer], [1, ...outer.map(() => 2 * limit)]);
      const loss = (a) => (Math.abs(a) <= limit ? a * a : limit * (2 * Math.abs(a) - limit));
      return scalar(M.sum(M.huber(term.named, limit)), form, (values) => total(values.map(loss)));
    }
    if (kind === "min") {
      const named = M.min(M.concat(term.named, 1).negated()).negated();
      return scalar(named, hand.above([...term.forms, [1]]), (values) => Math.max(...values, 1));
    }
    if (kind === "normInf") {
      const form = hand.above([...term.forms, ...opposites]);
      return scalar(M.normInf(term.named), form, (values) => Math.max(...values.map(Math.abs)));
    }
    if (kind === "norm1") {
      const parts = term.forms.map((form, i) => hand.above([form, opposites[i]]));
      return scalar(
        M.norm1(term.named),
        mix(
          parts,
          parts.map(() => 1),
        ),
        (values) => total(values.map(Math.abs)),
      );
    }
    const root = Array.from({ length: random.integer(1, size) }, () => this.numbers(size));
    const P = root[0].map((_, i) => root[0].map((_, j) => total(root.map((row) => row[i] * row[j]))));
    const named = M.quadForm(term.named, P);
    term = this.mapped(undefined, term, root);
    return scalar(named, hand.squares(term.forms), squared);
  }

  /** A sum of convex scalars, some under a further maximum, and perhaps an affine one. */
  convexSum() {
    const { random } = this;
    let term = this.convex(2);
    while (random.chance(0.4)) {
      const [first, second] = [term, this.sum(this.times(this.convex(1), [random.uniform(0.1, 2)]))];
      const at = (x) => [Math.max(...first.at(x), ...second.at(x))];
      term = random.chance(0.7)
        ? this.plus(first, second)
        : { named: M.max(first.named, second.named), forms: [this.hand.above([...first.forms, ...second.forms])], at };
    }
    return random.chance(0.4) ? this.plus(term, this.sum(this.affine(1, random.integer(0, 2)))) : term;
  }

  /** It holds at `inside`. Returns the rows by hand, and the sign that turns their duals into its own. */
  require(name, inside, mayBeEquation) {
    const { random, model, hand } = this;
    const size = random.integer(1, 3);
    const isAffine = random.chance(0.4);
    const term = isAffine
      ? this.affine(size, random.integer(0, 2))
      : random.chance(0.3)
        ? this.kinked(size, 1)
        : this.convexSum();
    const isEquation = isAffine && mayBeEquation && size === 1;
    const limits = term.at(inside).map((value) => value + (isEquation ? 0 : random.uniform(0.1, 1)));
    const sign = random.pick([1, -1]);
    const [left, right] = [term.named.times(sign), this.data(limits.map((limit) => sign * limit))];
    model.require(name, left[isEquation ? "equals" : sign > 0 ? "atMost" : "atLeast"](right));
    return {
      name,
      sign,
      rows: term.forms.map((form, i) => hand.limit(form, isEquation ? limits[i] : -Infinity, limits[i])),
      term,
    };
  }
}

/** `kinds` names the convex functions to draw from. */
export function randomModel(seed, kinds) {
  const generator = new Generator(seed, kinds);
  const { random, model, hand, x, n } = generator;
  const inside = Array.from({ length: n }, () => random.uniform(-1, 1));
  const constraints = Array.from({ length: random.integer(1, 4) }, (_, k) =>
    generator.require(`c${k}`, inside, k === 0),
  );
  const cost = generator.plus(generator.convexSum(), generator.sum(generator.times(x, generator.numbers(n))));
  const [sense, sign] = random.pick([
    ["minimize", 1],
    ["maximize", -1],
  ]);
  model[sense](cost.named.times(sign));
  return { model, x: x.named, constraints, problem: hand.problem(mix(cost.forms, [sign]), sense) };
}
