// The public face of the modelling layer.
import { solveFiner, TO_ROUNDING } from "../builders/finer.ts";
import { ReusedSolver } from "../builders/reused-solver.ts";
import { solve } from "../index.ts";
import { InputError } from "../input-error.ts";
import type { Model as PlainModel } from "../problem/model.ts";
import type { Problem, Vector } from "../problem/problem.ts";
import { resolveSettings } from "../problem/resolve-settings.ts";
import type { Result } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import { checkDimension, wrongValue } from "../sparse/checks.ts";
import { refuseExtra } from "../sparse/extra-arguments.ts";
import { checkFields } from "../sparse/options.ts";
import { answerOf } from "./answer.ts";
import { compile } from "./compile.ts";
import { matrixOutline, parameterReader, readBound } from "./declarations.ts";
import { describeCurvature, describeSize } from "./describe.ts";
import { readAxis } from "./entries.ts";
import { Comparison, create, toNode } from "./expression.ts";
import { describeConflict, describeDirection, findConflict } from "./failure.ts";
import { published } from "./functions.ts";
import type { Ledger } from "./ledger.ts";
import type { Node, NodeOf, Outline } from "./node.ts";
import { checkScope } from "./outline.ts";
import { Statement } from "./statement.ts";
import { ANY_SIGN, CURVES_DOWN, CURVES_UP, HAS_PARAMETERS, HAS_VARIABLES, IS_VECTOR } from "./traits.ts";
import type {
  Answer,
  AnyValue,
  Bounds,
  Constraint,
  DenseRows,
  Expression,
  MatrixBounds,
  Operand,
  Parameter,
  Rows,
} from "./types.ts";

type Entries = number | readonly string[];

const ONE_AT_A_TIME: string = "call it once for each constraint";

function checkName(name: unknown, taken: ReadonlyMap<string, unknown>, noun: string): void {
  if (typeof name !== "string" || name === "")
    throw wrongValue(`the name of a ${noun}`, "a string that is not empty", name);
  if (taken.has(name)) throw new InputError(`the model already has a ${noun} named ${JSON.stringify(name)}`);
}

/** Squared residuals under no limits but equations. One step meets the usual tolerances, even if x is far off. */
function isPlainFit(
  { c, lower, upper, rowLower, rowUpper, cones, quadraticRows }: PlainModel,
  columns: number,
): boolean {
  return (
    c.length > columns &&
    !(cones || quadraticRows) &&
    lower.every((limit, j) => limit === -Infinity && upper[j] === Infinity) &&
    rowLower.every((limit, i) => limit === rowUpper[i])
  );
}

function solveWithIntegers(problem: PlainModel, integers: Int32Array, settings: Settings | undefined): Result {
  if (typeof resolveSettings(settings).warmStart === "object")
    throw new InputError("warmStart must be true or false here");
  const result = solve(problem, settings);
  // These are the prices of holding each integer at its value, and belong to no constraint that became its bound.
  if (!result.certificate) for (const column of integers) result.boundDuals[column] = 0;
  return result;
}

/** A convex problem, stated by name. A call that throws leaves it as it was. */
export class Model {
  readonly #statement: Statement = new Statement();
  readonly #solver: ReusedSolver = new ReusedSolver(undefined, "the matrix of each quadForm");
  /** Until anything changes. */
  #compiled: { problem: PlainModel; ledger: Ledger } | undefined;

  constructor(...extra: []) {
    refuseExtra("new Model", undefined, extra, "settings go to solve");
  }

  /** A scalar. It is free unless it is given bounds. */
  variable(name: string, bounds: Bounds = {}, ...extra: []): Expression<number> {
    refuseExtra("variable", bounds, extra);
    return published(this.#declare(name, { traits: 0, size: 1 }, bounds));
  }

  /** A vector with so many entries, or with an entry for each name. */
  variables(name: string, entries: Entries, bounds: Bounds = {}, ...extra: []): Expression<Float64Array> {
    refuseExtra("variables", bounds, extra);
    const axis = readAxis(entries, `the entries of ${name}`, `the size of ${name}`);
    return published(this.#declare(name, { traits: IS_VECTOR, ...axis }, bounds));
  }

  /** A matrix. Its rows and its columns are each a count or a list of names. */
  matrix(name: string, rows: Entries, columns: Entries, bounds: MatrixBounds = {}, ...extra: []): Expression<Rows> {
    refuseExtra("matrix", bounds, extra);
    const outline = matrixOutline(
      readAxis(rows, `the rows of ${name}`, `the number of rows of ${name}`),
      readAxis(columns, `the columns of ${name}`, `the number of columns of ${name}`),
    );
    return published(this.#declare(name, outline, bounds));
  }

  /** Data that `set` can change, after which `solve` updates the problem and starts from the last solution. */
  parameter(name: string, value: number): Parameter<number>;
  parameter(name: string, value: Vector): Parameter<Float64Array>;
  parameter(name: string, value: DenseRows): Parameter<Rows>;
  parameter(name: string, value: unknown, ...extra: []): Parameter<AnyValue> {
    refuseExtra("parameter", value, extra);
    const { parameters, declared } = this.#statement;
    checkName(name, declared, "variable or parameter");
    const [shape, read] = parameterReader(name, value);
    const index = parameters.push(read(value)) - 1;
    const outline = { ...shape, traits: shape.traits | HAS_PARAMETERS | ANY_SIGN, scope: this.#statement };
    const node = create("parameter", { name, index }, outline);
    declared.set(name, node);
    const set = (given: unknown, ...more: []): void => {
      refuseExtra("set", given, more);
      parameters[index] = read(given);
      this.#compiled = undefined;
    };
    return Object.assign(published(node), { set });
  }

  /** Adds a constraint, and returns it. Its dual and its part in a conflict come back under the name. */
  require<Own extends AnyValue>(name: string, constraint: Constraint<Own>): Constraint<Own>;
  require<Own extends AnyValue>(constraint: Constraint<Own>): Constraint<Own>;
  require(first: string | Constraint, second?: Constraint, ...extra: []): Constraint {
    if (first instanceof Comparison && second !== undefined)
      refuseExtra("require", undefined, [second, ...extra], ONE_AT_A_TIME);
    refuseExtra("require", second, extra, ONE_AT_A_TIME);
    const statement = this.#statement;
    const isNamed = typeof first === "string" || second !== undefined;
    const constraint: unknown = isNamed ? second : first;
    if (isNamed) checkName(first, statement.constraints.indices, "constraint");
    if (!(constraint instanceof Comparison)) {
      throw wrongValue(
        isNamed ? `the constraint "${first}"` : "a constraint",
        "what equals, atLeast or atMost returns",
        constraint,
      );
    }
    checkScope(statement, constraint.difference, constraint);
    if (!constraint.difference.scope) throw new InputError(`${constraint.toString()} holds no variable or parameter`);
    if (constraint.index >= 0) throw new InputError(`${constraint.toString()} is already required`);
    constraint.index = statement.constraints.add(isNamed ? (first as string) : undefined, constraint);
    this.#compiled = undefined;
    return constraint as unknown as Constraint;
  }

  /** Replaces any earlier objective. Without one, any feasible point is a solution. */
  minimize(objective: Operand, ...extra: []): void {
    refuseExtra("minimize", objective, extra, "add the terms with plus");
    this.#aim("minimize", objective);
  }

  maximize(objective: Operand, ...extra: []): void {
    refuseExtra("maximize", objective, extra, "add the terms with plus");
    this.#aim("maximize", objective);
  }

  /** The plain problem at the parameters' present values, which the caller owns. The model's variables come first. */
  problem(...extra: []): Problem {
    refuseExtra("problem", undefined, extra);
    return compile(this.#statement).draft.toModel();
  }

  solve(settings?: Settings, ...extra: []): Answer {
    refuseExtra("solve", settings, extra);
    const statement = this.#statement;
    if (!this.#compiled) {
      const { draft, ledger } = compile(statement);
      // Without a certificate the solver's own message stands, so a search needs the names.
      this.#compiled = { problem: draft.integers.length > 0 ? draft.toModel() : draft.toNamelessModel(), ledger };
    }
    const { problem, ledger } = this.#compiled;
    const result = this.#run(problem, settings);
    const answer = answerOf(statement, ledger, result);
    const { status, certificate } = result;
    if (certificate?.direction) return { ...answer, message: describeDirection(statement, certificate.direction) };
    const conflict = status === "infeasible" && findConflict(statement, ledger, problem, certificate, settings);
    return conflict ? { ...answer, message: describeConflict(conflict), conflict } : answer;
  }

  #run(problem: PlainModel, settings: Settings | undefined): Result {
    if (problem.integers) return solveWithIntegers(problem, problem.integers, settings);
    const run = (given?: Settings): Result => this.#solver.solve(problem, undefined, given);
    return isPlainFit(problem, this.#statement.columns) ? solveFiner(run, TO_ROUNDING, settings) : run(settings);
  }

  #declare(name: string, { traits, size, labels, grid }: Outline, bounds: MatrixBounds): Node {
    const statement = this.#statement;
    checkName(name, statement.declared, "variable or parameter");
    checkFields(bounds, ["lower", "upper", "integer"], `the bounds of ${name}`, "bound");
    const { integer: isInteger = false } = bounds;
    if (typeof isInteger !== "boolean")
      throw wrongValue(`integer in the bounds of ${name}`, "true or false", isInteger);
    checkDimension(statement.columns + size, "the number of variables");
    const outline = { traits: traits | HAS_VARIABLES | ANY_SIGN, size, scope: statement, labels, grid };
    const node = create("variable", { name, index: statement.columns }, outline) as NodeOf<"variable">;
    statement.variables.push({
      node,
      lower: readBound(node, "lower", bounds.lower),
      upper: readBound(node, "upper", bounds.upper),
      isInteger,
    });
    statement.declared.set(name, node);
    statement.columns += size;
    this.#compiled = undefined;
    return node;
  }

  #aim(sense: Statement["sense"], given: Operand): void {
    const objective = toNode(given, "the objective");
    checkScope(this.#statement, objective, objective);
    if (objective.size !== 1) throw new InputError(`the objective must be a scalar, but ${describeSize(objective)}`);
    if (objective.traits & (sense === "minimize" ? CURVES_DOWN : CURVES_UP)) {
      const shape = sense === "minimize" ? "convex" : "concave";
      throw new InputError(`an objective to ${sense} must be ${shape}, but ${describeCurvature(objective)}`);
    }
    this.#statement.objective = objective;
    this.#statement.sense = sense;
    this.#compiled = undefined;
  }
}
