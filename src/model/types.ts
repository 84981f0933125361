import type { Vector } from "../problem/problem.ts";
import type { Info, Search, Status } from "../problem/result.ts";

/** A key in types alone, by which they tell scalars, vectors and matrices apart. */
declare const evaluatesTo: unique symbol;

/** What a scalar or a vector evaluates to. */
export type Value = number | Float64Array;

/** What a matrix evaluates to. */
export type Rows = Float64Array[];

export type AnyValue = Value | Rows;

export type DenseRows = readonly Vector[];

type List = Vector | ReadonlyArray<Expression<number> | number>;

/** Whatever may stand where a scalar or a vector does. A list of scalars is a vector. */
export type Operand = Expression | number | List;

/** The same, or a matrix. A list of lists is one, by rows. */
export type AnyOperand = Operand | Expression<AnyValue> | readonly List[];

/** The first test holds for `any` alone, which is not taken for a matrix. */
export type ValueOf<Given> = 0 extends 1 & Given ? Value : KnownValueOf<Given>;

type KnownValueOf<Given> =
  Given extends Expression<infer Own> ? Own : Given extends number ? number : Given extends List ? Float64Array : Rows;

/** A scalar beside a vector or a matrix stands for each of its entries. */
export type Joined<Own extends AnyValue, Other> = Own extends number
  ? ValueOf<Other>
  : Own extends Rows
    ? Rows
    : Float64Array;

/** A name, or an index. A negative index counts from the end. */
type Entry = number | string;

type LineMap<Result> = (line: Expression<Float64Array>, index: number) => Result;

/** A scalar, a vector or a matrix that is affine, convex or concave in the variables. It never changes. */
export interface Expression<Own extends AnyValue = Value> {
  readonly [evaluatesTo]: Own;
  /** The number of entries. */
  readonly size: number;
  plus<Other extends AnyOperand>(other: Other): Expression<Joined<Own, Other>>;
  minus<Other extends AnyOperand>(other: Other): Expression<Joined<Own, Other>>;
  /** Entry by entry. One of the two must be free of variables. */
  times<Other extends AnyOperand>(other: Other): Expression<Joined<Own, Other>>;
  negated(): Expression<Own>;
  /** One entry, by its name or its index. A negative index counts from the end. */
  at(this: Expression<Rows>, row: Entry, column: Entry): Expression<number>;
  at(entry: Entry): Expression<number>;
  at(entries: ArrayLike<Entry>): Expression<Float64Array>;
  /** The entries, or a matrix's rows, from `start` to before `end`. A negative index counts from the end. */
  slice(start?: number, end?: number): Expression<Own extends Rows ? Rows : Float64Array>;
  row(this: Expression<Rows>, row: Entry): Expression<Float64Array>;
  column(this: Expression<Rows>, column: Entry): Expression<Float64Array>;
  /** What a function makes of each row: a vector of its scalars, or a matrix whose rows are its vectors. */
  mapRows(this: Expression<Rows>, map: LineMap<Expression<number> | number>): Expression<Float64Array>;
  mapRows(this: Expression<Rows>, map: LineMap<Expression<Float64Array> | List>): Expression<Rows>;
  /** The same for each column. Vectors become columns. */
  mapColumns(this: Expression<Rows>, map: LineMap<Expression<number> | number>): Expression<Float64Array>;
  mapColumns(this: Expression<Rows>, map: LineMap<Expression<Float64Array> | List>): Expression<Rows>;
  equals<Other extends AnyOperand>(other: Other): Constraint<Joined<Own, Other>>;
  atLeast<Other extends AnyOperand>(other: Other): Constraint<Joined<Own, Other>>;
  atMost<Other extends AnyOperand>(other: Other): Constraint<Joined<Own, Other>>;
}

/** Data that may change between solves. */
export interface Parameter<Own extends AnyValue = Value> extends Expression<Own> {
  set(value: Own extends number ? number : Own extends Rows ? DenseRows : Vector): void;
}

/** A comparison, which binds once it is given to `require`. */
export interface Constraint<Own extends AnyValue = Value> {
  /** The left side less the right. */
  readonly difference: Expression<Own>;
  readonly relation: "equals" | "atLeast" | "atMost";
}

type ByName<Item> = Readonly<Record<string, Item>>;

/** A bound is one number for all entries, a list, numbers by the entries' names, or an expression of parameters. */
export interface Bounds<Bound = Operand | ByName<number>> {
  lower?: Bound | undefined;
  upper?: Bound | undefined;
  /** Every entry must be a whole number. */
  integer?: boolean | undefined;
}

/** By name, a bound goes by the row, and then perhaps by the column. */
export type MatrixBounds = Bounds<AnyOperand | ByName<number | Vector | ByName<number>>>;

/** One entry of a constraint, or a bound that a variable was declared with. */
export interface Culprit {
  kind: "constraint" | "lower" | "upper";
  /** Of the constraint or the variable. */
  name: string;
  /** In a vector: the entry's name, or else its index. In a matrix: the row's. */
  entry?: Entry | undefined;
  /** In a matrix: the column's. */
  column?: Entry | undefined;
}

/** What one solve found. Later changes to the model leave it as it is. */
export interface Answer {
  status: Status;
  message: string;
  /** NaN when `infeasible` or `unbounded`, or when a search has found no point, as all values and duals then are. */
  objective: number;
  iterations: number;
  /** When `infeasible`, what cannot all hold. Absent if it could hold in fractions of the integers. */
  conflict?: Culprit[] | undefined;
  /** Only for a model with integers. */
  search?: Search | undefined;
  info: Info;
  /** Of any expression, or of the variable with this name. Only an expression has its shape in its type. */
  value<Own extends AnyValue>(expression: Expression<Own>): Own;
  value(name: string): Value;
  /** The same, where the entries have names. A matrix goes by the row, and then by the column. */
  valueByName(expression: Expression<Rows>): Record<string, Record<string, number>>;
  valueByName(expression: Expression<Float64Array> | string): Record<string, number>;
  /** The rate at which the objective changes with the constraint's right side, while any integers keep their values. */
  dual<Own extends AnyValue>(constraint: Constraint<Own>): Own;
  dual(name: string): Value;
}
