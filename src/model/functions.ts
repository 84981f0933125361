// The functions of expressions. A composition is taken if the rules of disciplined convex programming prove it convex.
import { POSITIVE, readSymmetric } from "../builders/values.ts";
import { InputError } from "../input-error.ts";
import { scale as scaleMatrix, transpose } from "../sparse/algebra.ts";
import { isList } from "../sparse/checks.ts";
import { toCsc } from "../sparse/construct.ts";
import type { Matrix } from "../sparse/csc.ts";
import { isCallback, refuseExtra, refuseSecond } from "../sparse/extra-arguments.ts";
import { isSemidefinite } from "../sparse/square-root.ts";
import { describe, describeCurvature, describeSize } from "./describe.ts";
import { Expander } from "./expander.ts";
import { combine, concatenate, create, isNode, product, scale, toNode } from "./expression.ts";
import type { Node } from "./node.ts";
import { alike, allJoined, chained, checkCurvature, joined, stacked } from "./outline.ts";
import {
  ANY_SIGN,
  CONTENTS,
  CURVES,
  CURVES_DOWN,
  CURVES_UP,
  HAS_VARIABLES,
  IS_VECTOR,
  MAY_BE_NEGATIVE,
  MAY_BE_POSITIVE,
  scaledTraits,
  signsOf,
  type Traits,
} from "./traits.ts";
import type { AnyOperand, AnyValue, Expression, Joined, Operand, Rows, ValueOf } from "./types.ts";

type Scalar = Expression<number>;

export function published<Own extends AnyValue>(node: Node): Expression<Own> {
  return node as unknown as Expression<Own>;
}

/** The argument of a function that takes one. After a matrix even a 0 is refused, as it would be meant for an axis. */
function readSole(name: string, x: unknown, extra: readonly unknown[]): Node {
  const node = toNode(x, `the argument of ${name}`);
  if (node.grid) refuseExtra(name, x, extra, "for each row or column, use mapRows or mapColumns");
  else refuseSecond(name, x, extra, "to take several, join them with concat");
  return node;
}

/** The arguments of a function that takes any number. A callback's index and list are not among them. */
function readAll(name: string, given: readonly unknown[]): Node[] {
  const [first] = given;
  const isVector = isList(first) || (isNode(first) && (first.traits & IS_VECTOR) !== 0);
  const operands = isVector && isCallback(first, given.slice(1)) ? [first] : given;
  return operands.map((operand, k) => toNode(operand, `argument ${k + 1} of ${name}`));
}

function readVector(x: unknown, place: string): Node {
  const node = toNode(x, place);
  if (node.grid)
    throw new InputError(`${place} must be a vector, but ${describeSize(node)}: use mapRows or mapColumns`);
  return node;
}

function called(name: string, operands: readonly Node[], node: Node): Node {
  return create("call", { name, operands }, alike(node, node.traits), node);
}

function total(node: Node): Node {
  return create("sum", undefined, { traits: node.traits & ~IS_VECTOR, size: 1, scope: node.scope }, node);
}

/** The sum of the entries. */
export function sum(x: AnyOperand, ...extra: []): Scalar {
  return published(total(readSole("sum", x, extra)));
}

/** Σaᵢbᵢ, where one of the two is free of variables. */
export function dot(a: AnyOperand, b: AnyOperand, ...extra: []): Scalar {
  refuseExtra("dot", b, extra);
  const [first, second] = [toNode(a, "the first argument of dot"), toNode(b, "the second argument of dot")];
  if (first.size === second.size) return published(total(product(first, second)));
  throw new InputError(`dot needs sizes that agree, but ${describeSize(first)} and ${describeSize(second)}`);
}

/** The product of a matrix, dense by rows or sparse, and a vector. */
export function multiply(matrix: Matrix, x: Operand, ...extra: []): Expression<Float64Array> {
  refuseExtra("multiply", x, extra);
  if (isNode(matrix))
    throw new InputError(`multiply takes a matrix of numbers, not ${describe(matrix)}: use mapRows and dot`);
  const node = readVector(x, "the second argument of multiply");
  const A = toCsc(matrix, "the matrix of multiply");
  if (A.cols !== node.size && A.rows > 0) {
    throw new InputError(`multiply was given a ${A.rows} × ${A.cols} matrix, but ${describeSize(node)}`);
  }
  const outline = { traits: scaledTraits(node.traits, signsOf(A.values)) | IS_VECTOR, size: A.rows, scope: node.scope };
  return published(
    checkCurvature(create("multiply", transpose(A), outline, node), "the matrix has entries of both signs"),
  );
}

/** The entries of scalars and vectors, in turn. With a matrix among them: their rows, where a vector is one row. */
export function concat(...parts: Operand[]): Expression<Float64Array>;
export function concat(...parts: AnyOperand[]): Expression<Rows>;
export function concat(...given: AnyOperand[]): Expression<AnyValue> {
  const parts = readAll("concat", given);
  return published(concatenate(parts, parts.some(({ grid }) => grid) ? stacked(parts) : chained(parts)));
}

/** Of a convex function of arguments with these traits. */
function convexTraits(traits: Traits, signs: Traits = MAY_BE_POSITIVE): Traits {
  return (traits & CONTENTS) | (traits & HAS_VARIABLES ? CURVES_UP : 0) | signs;
}

/** For a function that grows with the magnitudes of the entries, which must therefore be convex. */
function checkMagnitudes(name: string, node: Node): Node {
  const { traits } = node;
  if (!(traits & CURVES) || !(traits & (traits & CURVES_UP ? MAY_BE_NEGATIVE : MAY_BE_POSITIVE))) return node;
  const sign = traits & CURVES_UP ? "negative" : "positive";
  throw new InputError(
    `${name}(${describe(node)}) is not known to be convex: ${describeCurvature(node)}, and may be ${sign}`,
  );
}

function magnitudes(node: Node): Node {
  const { traits } = node;
  if (traits & CURVES) return traits & CURVES_UP ? node : scale(node, -1);
  return create("abs", undefined, alike(node, convexTraits(traits)), node);
}

function measure(kind: "norm2" | "normInf" | "sumSquares", x: AnyOperand, extra: []): Scalar {
  const node = checkMagnitudes(kind, readSole(kind, x, extra));
  if (kind !== "sumSquares" && node.size <= 1) return published(total(magnitudes(node)));
  return published(create(kind, undefined, { traits: convexTraits(node.traits), size: 1, scope: node.scope }, node));
}

/** The absolute value of each entry. */
export function abs<Given extends AnyOperand>(x: Given, ...extra: []): Expression<ValueOf<Given>> {
  return published(magnitudes(checkMagnitudes("abs", readSole("abs", x, extra))));
}

/** Σ|xᵢ| */
export function norm1(x: AnyOperand, ...extra: []): Scalar {
  return published(total(magnitudes(checkMagnitudes("norm1", readSole("norm1", x, extra)))));
}

/** √Σxᵢ² */
export function norm2(x: AnyOperand, ...extra: []): Scalar {
  return measure("norm2", x, extra);
}

/** The largest |xᵢ|. */
export function normInf(x: AnyOperand, ...extra: []): Scalar {
  return measure("normInf", x, extra);
}

/** Σxᵢ² */
export function sumSquares(x: AnyOperand, ...extra: []): Scalar {
  return measure("sumSquares", x, extra);
}

/** xᵀPx, for a P that is semidefinite one way or the other, given whole or by one triangle. */
export function quadForm(x: Operand, matrix: Matrix, ...extra: []): Scalar {
  refuseExtra("quadForm", matrix, extra);
  const node = readVector(x, "the first argument of quadForm");
  const call = `quadForm(${describe(node)}, …)`;
  if (node.traits & CURVES) throw new InputError(`${call} is not known to be convex: ${describeCurvature(node)}`);
  const P = readSymmetric(matrix, node.size, `the matrix of ${call}`);
  const outline = { traits: convexTraits(node.traits), size: 1, scope: node.scope };
  if (isSemidefinite(P)) return published(create("quadForm", P, outline, node));
  const opposite = scaleMatrix(P, -1);
  if (isSemidefinite(opposite)) return published(scale(create("quadForm", opposite, outline, node), -1));
  throw new InputError(`${call} is neither convex nor concave: its matrix is not semidefinite`);
}

/** For each entry, x² where |x| ≤ M and 2M·|x| − M² beyond, for the threshold M. */
export function huber<Given extends AnyOperand, Threshold extends AnyOperand = number>(
  x: Given,
  threshold?: Threshold,
  ...extra: []
): Expression<Joined<ValueOf<Given>, Threshold>> {
  if (isCallback(x, [threshold, ...extra])) return huber<Given, Threshold>(x);
  refuseExtra("huber", threshold, extra);
  const node = checkMagnitudes("huber", toNode(x, "the first argument of huber"));
  const M = toNode(threshold === undefined ? 1 : threshold, "the threshold of huber", POSITIVE);
  if (M.traits & HAS_VARIABLES || signsOf(new Expander(M.scope?.parameters ?? [], 0).evaluate(M)) & MAY_BE_NEGATIVE)
    throw new InputError(`the threshold of huber must be free of variables and not negative, but is ${describe(M)}`);
  // It is the least of u² + 2M·|x − u| over u.
  const inlier = create("inlier", [node, M], joined(node, M, ((node.traits | M.traits) & CONTENTS) | ANY_SIGN));
  const convex = alike(inlier, convexTraits(inlier.traits));
  const excess = called("huber", [node], create("abs", undefined, convex, combine("minus", node, inlier)));
  const loss = combine("plus", create("square", undefined, convex, inlier), scale(product(excess, M), 2));
  return published(called("huber", [node, M], loss));
}

function largest(nodes: Node[]): Node {
  const [first] = nodes;
  if (nodes.length === 1) {
    const traits = convexTraits(first.traits, first.traits & ANY_SIGN);
    return create("largest", undefined, { traits, size: 1, scope: first.scope }, first);
  }
  const any = nodes.reduce((traits, node) => traits | node.traits, 0);
  const all = nodes.reduce((traits, node) => traits & node.traits, ANY_SIGN);
  return create("max", nodes, allJoined(nodes, convexTraits(any, (any & MAY_BE_POSITIVE) | (all & MAY_BE_NEGATIVE))));
}

function readCandidates(name: "max" | "min", given: readonly unknown[]): Node[] {
  const nodes = readAll(name, given);
  const [shape, barred] = name === "max" ? ["convex", CURVES_DOWN] : ["concave", CURVES_UP];
  const wrong = nodes.find(({ traits }) => traits & barred);
  if (wrong) throw new InputError(`${name} is not known to be ${shape} here, since ${describeCurvature(wrong)}`);
  if (nodes.length <= 1 && !nodes[0]?.size) throw new InputError(`${name} needs at least one entry`);
  return nodes;
}

/** The largest entry of one argument, or of several the largest at each entry. */
export function max(x: AnyOperand): Scalar;
export function max(...scalars: (Scalar | number)[]): Scalar;
export function max(first: Operand, second: Operand, ...others: Operand[]): Expression<Float64Array>;
export function max(first: AnyOperand, second: AnyOperand, ...others: AnyOperand[]): Expression<Rows>;
export function max(...given: AnyOperand[]): Expression<AnyValue> {
  return published(largest(readCandidates("max", given)));
}

/** The smallest entry of one argument, or of several the smallest at each entry. */
export function min(x: AnyOperand): Scalar;
export function min(...scalars: (Scalar | number)[]): Scalar;
export function min(first: Operand, second: Operand, ...others: Operand[]): Expression<Float64Array>;
export function min(first: AnyOperand, second: AnyOperand, ...others: AnyOperand[]): Expression<Rows>;
export function min(...given: AnyOperand[]): Expression<AnyValue> {
  const nodes = readCandidates("min", given);
  return published(called("min", nodes, scale(largest(nodes.map((node) => scale(node, -1))), -1)));
}
