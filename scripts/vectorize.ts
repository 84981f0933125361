// Rewrites each loop of the kernels that is marked `// @simd` to work on two doubles at a time, so that the source
// states the formula once, in plain arithmetic. An odd entry takes the same code, which then stores one lane only.
//
// simd-safety.ts proves that the iterations are independent. The body may hold constants, stores to arrays of doubles, and
// the reductions `sum += …`, `sum -= …`, `most = larger(most, …)` and `least = smaller(least, …)`. Anything else is refused.
import { parse } from "@babel/parser";
import {
  type AssignmentExpression,
  type ForStatement,
  isIdentifier,
  type Node,
  type Statement,
  traverseFast,
} from "@babel/types";
import { FUNCTIONS, SafeLoop } from "./simd-safety.ts";

const ARITHMETIC: ReadonlyMap<string, string> = new Map([
  ["+", "f64x2.add"],
  ["-", "f64x2.sub"],
  ["*", "f64x2.mul"],
  ["/", "f64x2.div"],
  ["Math.abs", "f64x2.abs"],
  ["Math.sqrt", "f64x2.sqrt"],
  ["larger", "f64x2.pmax"],
  ["smaller", "f64x2.pmin"],
]);

/** These give masks, in which a lane is all ones for true. */
const CONDITIONS: ReadonlyMap<string, string> = new Map([
  ["<", "f64x2.lt"],
  ["<=", "f64x2.le"],
  [">", "f64x2.gt"],
  [">=", "f64x2.ge"],
  ["===", "f64x2.eq"],
  ["!==", "f64x2.ne"],
  ["&&", "v128.and"],
  ["||", "v128.or"],
]);

class LoopVectorizer {
  private readonly loop: SafeLoop;
  /** The constants of the body that are conditions. The others are numbers. */
  private readonly masks: Set<string> = new Set();
  /** How each accumulator is reduced. */
  private readonly reductions: Map<string, string> = new Map();
  /** The statements before the loop, and those that fold the lanes after it. */
  private readonly prologue: Set<string> = new Set();
  private readonly epilogue: Set<string> = new Set();

  constructor(loop: SafeLoop) {
    this.loop = loop;
  }

  rewrite(): string {
    const { loop } = this;
    const {
      index,
      init,
      node: { body },
    } = loop;
    const statements = body.type === "BlockStatement" ? body.body : [body];
    const lanes = statements.map((statement) => this.statement(statement)).join(" ");
    const end = `(${loop.text(loop.end)})`;
    const sums = [...this.reductions.keys()].map((name) => `$${name}`);
    const each = (write: (sum: string) => string): string => sums.map(write).join(" ");
    // The second lanes of the accumulators are taken before an odd entry spoils them.
    return `{ ${loop.text(init)}; ${[...this.prologue].join(" ")} ${each((sum) => `let ${sum}$second: f64 = 0;`)}
      for (let $isOdd = 0, $last = ${end} - 1; ; $isOdd = 1, $last++) {
        for (; ${index} < $last; ${index} += 2) { ${lanes} }
        if ($isOdd) break;
        ${each((sum) => `${sum}$second = f64x2.extract_lane(${sum}, 1);`)}
      }
      ${[...this.epilogue].join(" ")} }`;
  }

  private statement(node: Statement): string {
    if (node.type === "ExpressionStatement" && node.expression.type === "AssignmentExpression") {
      const { left } = node.expression;
      return isIdentifier(left) ? this.reduction(left.name, node.expression) : this.store(node.expression);
    }
    const isConstant = node.type === "VariableDeclaration" && node.kind === "const" && node.declarations.length === 1;
    const { id, init } = isConstant ? node.declarations[0] : {};
    if (!isIdentifier(id) || id.typeAnnotation || !init)
      return this.loop.refuse(node, "a statement must be one constant with no annotation, a store or a reduction");
    if (!this.isCondition(init)) return `const ${id.name} = ${this.value(init)};`;
    this.masks.add(id.name);
    return `const ${id.name} = ${this.mask(init)};`;
  }

  private store(node: AssignmentExpression): string {
    const { left, operator, right } = node;
    const value = this.value(right);
    if (operator === "=") return `$store(${this.address(left)}, ${value}, $isOdd);`;
    const operation =
      ARITHMETIC.get(operator.slice(0, -1)) ?? this.loop.refuse(node, `${operator} has no twin for vectors`);
    return `$store(${this.address(left)}, ${operation}(${this.value(left)}, ${value}), $isOdd);`;
  }

  /** Each lane has an accumulator of its own, so nothing else in the body may read the name, or reduce it another way. */
  private reduction(name: string, node: AssignmentExpression): string {
    const { loop } = this;
    const { operator, right } = node;
    const [first, second] = [`f64x2.extract_lane($${name}, 0)`, `$${name}$second`];
    const isSum = operator === "+=" || operator === "-=";
    const [own, term, ...further] = operator === "=" && right.type === "CallExpression" ? right.arguments : [];
    const way = right.type === "CallExpression" && !isSum ? loop.text(right.callee) : "+";
    const isChoice = FUNCTIONS.get(way) === 2 && isIdentifier(own, { name }) && term && further.length === 0;
    if (!(isSum || isChoice) || (this.reductions.get(name) ?? way) !== way)
      loop.refuse(node, "a name may only be summed, or only be made larger or smaller");
    this.reductions.set(name, way);
    this.prologue.add(`let $${name} = f64x2.splat(${isSum ? 0 : name});`);
    this.epilogue.add(isSum ? `${name} += ${first} + ${second};` : `${name} = ${way}(${first}, ${second});`);
    return `$${name} = ${ARITHMETIC.get(isSum ? operator[0] : way)}($${name}, ${this.value(isSum ? right : term)});`;
  }

  /** Only the compiler knows the type of an array. The cast makes it refuse one of integers. */
  private address(node: Node): string {
    if (node.type !== "MemberExpression" || !node.computed) return this.loop.refuse(node, "it is no entry of an array");
    return `changetype<usize>(<$Doubles>(${this.loop.text(node.object)})) + (usize(${this.loop.text(node.property)}) << 3)`;
  }

  /** A value that is the same in every iteration is spread over the lanes once. */
  private invariant(node: Node): string {
    const text = this.loop.text(node);
    const name = `$${text.replace(/\W/g, (character) => `$${character.charCodeAt(0)}`)}$`;
    this.prologue.add(`const ${name} = f64x2.splat(${text});`);
    return name;
  }

  private isCondition(node: Node): boolean {
    if (isIdentifier(node)) return this.masks.has(node.name);
    return (node.type === "BinaryExpression" || node.type === "LogicalExpression") && CONDITIONS.has(node.operator);
  }

  private mask(node: Node): string {
    if (!this.isCondition(node)) return this.loop.refuse(node, "a condition must be made of comparisons");
    if (node.type !== "BinaryExpression" && node.type !== "LogicalExpression") return this.loop.text(node);
    const operands = [node.left, node.right].map((operand) =>
      node.type === "LogicalExpression" ? this.mask(operand) : this.value(operand),
    );
    return `${CONDITIONS.get(node.operator)}(${operands.join(", ")})`;
  }

  private value(node: Node): string {
    const { loop } = this;
    if (this.isCondition(node)) loop.refuse(node, "a condition is no number");
    if (loop.isInvariant(node)) return this.invariant(node);
    const refuse = (): never => loop.refuse(node, "it has no twin for vectors");
    const apply = (name: string, operands: Node[]): string =>
      `${ARITHMETIC.get(name) ?? refuse()}(${operands.map((operand) => this.value(operand)).join(", ")})`;
    switch (node.type) {
      case "Identifier":
        return loop.constants.has(node.name) ? node.name : loop.refuse(node, "it changes between iterations");
      case "MemberExpression":
        return `v128.load(${this.address(node)})`;
      case "UnaryExpression":
        return node.operator === "-" ? `f64x2.neg(${this.value(node.argument)})` : refuse();
      case "BinaryExpression":
        return apply(node.operator, [node.left, node.right]);
      case "CallExpression": {
        const name = loop.text(node.callee);
        return FUNCTIONS.get(name) === node.arguments.length ? apply(name, node.arguments) : refuse();
      }
      case "ConditionalExpression": {
        const [mask, chosen] = [this.mask(node.test), this.value(node.consequent)];
        if (loop.text(node.alternate) === "0") return `v128.and(${chosen}, ${mask})`;
        return `v128.bitselect(${chosen}, ${this.value(node.alternate)}, ${mask})`;
      }
      default:
        return refuse();
    }
  }
}

export function vectorize(source: string): string {
  if (!source.includes("// @simd")) return source;
  const file = parse(source, { sourceType: "module", plugins: ["typescript"] });
  const loops: ForStatement[] = [];
  traverseFast(file, (node) => {
    if (node.type === "ForStatement" && node.leadingComments?.at(-1)?.value === " @simd") loops.push(node);
  });
  const marks = file.comments?.filter(({ value }) => value.startsWith(" @simd")) ?? [];
  const stray = marks.find((mark) => !loops.some((loop) => loop.leadingComments?.at(-1) === mark));
  if (stray)
    throw new Error(
      `cannot vectorize line ${stray.loc?.start.line}, since // @simd must stand alone before a for loop`,
    );
  // All are rewritten from the source as it was, so that a marked loop within another is refused.
  const rewritten = loops.map((loop) => new LoopVectorizer(new SafeLoop(source, file.program, loop)).rewrite());
  return loops.reduceRight(
    (text, { start, end }, k) => text.slice(0, start ?? 0) + rewritten[k] + text.slice(end ?? 0),
    `${source}\nimport { Doubles as $Doubles, storeLanes as $store } from "../simd/arrays";\n`,
  );
}
