import type { Vector } from "../problem/problem.ts";
import type { Info, Status } from "../problem/result.ts";

/** A key in types alone, by which they tell a scalar from a vector. */
declare const evaluatesTo: unique symbol;

/** What a scalar or a vector evaluates to. */
export type Value = number | Float64Array;

/** Whatever may stand where an expression does. A list of scalars is a vector. */
export type Operand = Expression | number | Vector | ReadonlyArray<Expression<number> | number>;

export type ValueOf<Given> = Given extends Expression<infer Own> ? Own : Given extends number ? number : Float64Array;

/** A scalar beside a vector stands for each of its entries. */
export type Joined<Own extends Value, Other> = Own extends number ? ValueOf<Other> : Float64Array;

/** A scalar or a vector that is affine, convex or concave in the variables. It never changes. */
export interface Expression<Own extends Value = Value> {
  readonly [evaluatesTo]: Own;
  /** The number of entries. */
  readonly size: number;
  plus<Other extends Operand>(other: Other): Expression<Joined<Own, Other>>;
  minus<Other extends Operand>(other: Other): Expression<Joined<Own, Other>>;
  /** Entry by entry. One of the two must be free of variables. */
  times<Other extends Operand>(other: Other): Expression<Joined<Own, Other>>;
  negated(): Expression<Own>;
  /** One entry, by its name or its index. A negative index counts from the end. */
  at(entry: number | string): Expression<number>;
  at(entries: ArrayLike<number | string>): Expression<Float64Array>;
  /** The entries from `start` to before `end`. A negative index counts from the end. */
  slice(start?: number, end?: number): Expression<Float64Array>;
  equals<Other extends Operand>(other: Other): Constraint<Joined<Own, Other>>;
  atLeast<Other extends Operand>(other: Other): Constraint<Joined<Own, Other>>;
  atMost<Other extends Operand>(other: Other): Constraint<Joined<Own, Other>>;
}

/** Data that may change between solves. */
export interface Parameter<Own extends Value = Value> extends Expression<Own> {
  set(value: Own extends number ? number : Vector): void;
}

/** A comparison, which binds once it is given to `require`. */
export interface Constraint<Own extends Value = Value> {
  /** The left side less the right. */
  readonly difference: Expression<Own>;
  readonly relation: "equals" | "atLeast" | "atMost";
}

/** One number for all entries, a list, numbers by the entries' names, or an expression of parameters. */
export type Bound = Operand | Readonly<Record<string, number>>;

export interface Bounds {
  lower?: Bound | undefined;
  upper?: Bound | undefined;
}

/** One entry of a constraint, or a bound that a variable was declared with. */
export interface Culprit {
  kind: "constraint" | "lower" | "upper";
  /** Of the constraint or the variable. */
  name: string;
  /** In a vector: the entry's name, or else its index. */
  entry?: number | string | undefined;
}

/** What one solve found. Later changes to the model leave it as it is. */
export interface Answer {
  status: Status;
  message: string;
  /** NaN when `infeasible` or `unbounded`, as all values and duals then are. */
  objective: number;
  iterations: number;
  /** When `infeasible`, what cannot all hold. */
  conflict?: Culprit[] | undefined;
  info: Info;
  /** Of any expression, or of the variable with this name. */
  value<Own extends Value>(expression: Expression<Own>): Own;
  value(name: string): Value;
  /** The same, for a vector whose entries have names. */
  valueByName(expression: Expression<Float64Array> | string): Record<string, number>;
  /** The rate at which the objective changes with the constraint's right side. */
  dual<Own extends Value>(constraint: Constraint<Own>): Own;
  dual(name: string): Value;
}
