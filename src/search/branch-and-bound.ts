// Branch and bound (Land and Doig, 1960; Dakin, 1965). From the open node with the best bound it dives towards a whole
// point, and now and then it rounds. Bounds are those of a minimization.
import { senseSign } from "../problem/model.ts";
import type { Result, Status } from "../problem/result.ts";
import type { Settings } from "../problem/settings.ts";
import type { Budget, Standing } from "./budget.ts";
import { Incumbent } from "./incumbent.ts";
import { OpenNodes } from "./open-nodes.ts";
import { type Branch, Pseudocosts } from "./pseudocosts.ts";
import { type Box, NEARLY_WHOLE, type Relaxed, type Subproblems } from "./subproblems.ts";

interface Node<Solution> {
  box: Box;
  bound: number;
  /** How many relaxations in a row have failed above it. */
  failures: number;
  parent?: Solution;
  branch?: Branch;
}

/** In bytes. Each open node holds a box and its parent's solution, in records of some size themselves. */
const MEMORY: number = 2 ** 26;
const NODE_OVERHEAD: number = 2000;
/** A node that fails to solve is split all the same, since its parts may be easier, but only this many times over. */
const MOST_FAILURES: number = 3;

const ENDINGS: Partial<Record<Status, string>> = {
  "iteration-limit": "The search reached its limit on nodes, iterations or memory",
  "time-limit": "The time limit was reached",
  stopped: "onIteration stopped the search",
};

function messageOf(status: Status, hasPoint: boolean, gap: number): string {
  if (status === "optimal") return "The search has closed the gap.";
  if (status === "infeasible") return "The search has ruled out every choice of whole numbers.";
  const found = hasPoint ? `The best point has a gap of ${gap.toPrecision(2)}` : "No point has been found";
  return `${ENDINGS[status] ?? "Some nodes of the search could not be solved"}. ${found}.`;
}

function narrowed({ lower, upper }: Box, { decision, below, isUp }: Branch): Box {
  return isUp ? { lower: lower.with(decision, below + 1), upper } : { lower, upper: upper.with(decision, below) };
}

export class BranchAndBound<Solution extends Relaxed> {
  readonly #problem: Subproblems<Solution>;
  readonly #budget: Budget;
  readonly #gapTolerance: number;
  readonly #incumbent: Incumbent;
  readonly #pseudocosts: Pseudocosts;
  readonly #open: OpenNodes<Node<Solution>>;
  #current: Node<Solution> | undefined;
  /** The least bound of the nodes that were dropped: within the gap, or unsolved. */
  #droppedBound: number = Infinity;
  #hasRunOutOfIterations: boolean = false;
  /** The root's solve. */
  #first: Result | undefined;
  /** Each rounding that finds nothing better lengthens the wait for the next by a node. */
  #rounding = { due: 0, wait: 0 };
  #diveLength: number = 0;

  constructor(problem: Subproblems<Solution>, budget: Budget, gapTolerance: number = budget.settings.gapTolerance) {
    const { model, root } = problem;
    const doubles = 2 * model.A.cols + model.A.rows + (model.cones?.h.length ?? 0) + 4 * root.lower.length;
    this.#problem = problem;
    this.#budget = budget;
    this.#gapTolerance = gapTolerance;
    this.#incumbent = new Incumbent(model, budget.settings.absoluteTolerance);
    this.#pseudocosts = new Pseudocosts(root.lower.length);
    // A dive through binary decisions always fits.
    this.#open = new OpenNodes(Math.max(MEMORY / (8 * doubles + NODE_OVERHEAD), root.lower.length));
    this.#current = { box: root, bound: -Infinity, failures: 0 };
  }

  /** `guess` holds whole decisions to try first. */
  run(guess?: Float64Array): Result {
    if (guess) this.#attempt(guess);
    while (this.#current && !this.#isClosed(this.#bound)) {
      const isSpent = this.#budget.nodes >= this.#budget.settings.maxNodes || this.#open.isFull;
      const interruption = this.#budget.interruption() ?? (isSpent ? "iteration-limit" : undefined);
      if (interruption) return this.#conclude(interruption);
      this.#budget.log(this.#standing());
      const ray = this.#visit(this.#current);
      if (ray) return { ...this.#conclude("unbounded"), message: ray.message, certificate: ray.certificate };
    }
    if (this.#isClosed(this.#bound)) return this.#conclude("optimal");
    if (this.#bound === Infinity) return this.#conclude("infeasible");
    if (this.#hasRunOutOfIterations) return this.#conclude("iteration-limit");
    return this.#conclude(this.#incumbent.result ? "inaccurate" : "numerical-error");
  }

  get #bound(): number {
    return Math.min(this.#current?.bound ?? Infinity, this.#open.leastBound, this.#droppedBound, this.#incumbent.value);
  }

  #isClosed(bound: number): boolean {
    return this.#incumbent.gapTo(bound) <= this.#gapTolerance;
  }

  #standing(): Standing {
    const bound = this.#bound;
    const sign = senseSign(this.#problem.model);
    return {
      bound: sign * bound,
      gap: this.#incumbent.gapTo(bound),
      nodes: this.#budget.nodes,
      best: sign * this.#incumbent.value,
    };
  }

  #settings(): Settings {
    return this.#budget.nextSettings(() => this.#standing());
  }

  /** Solves the node, and moves on to the next. Returns a solve that shows the problem to be unbounded. */
  #visit(node: Node<Solution>): Result | undefined {
    const { box } = node;
    const isLeaf = box.lower.every((limit, k) => limit === box.upper[k]);
    const relaxed = isLeaf ? undefined : this.#problem.relax(box, node.parent, this.#settings());
    const result = relaxed?.result ?? this.#problem.complete(box.lower, this.#settings());
    const { status } = result;
    this.#budget.charge(result);
    this.#first ??= result;
    if (status === "time-limit" || status === "stopped") return undefined;
    this.#budget.nodes++;
    if (status === "unbounded" && (isLeaf || this.#problem.sharesRays)) return result;
    this.#learn(node, result, isLeaf);
    if (isLeaf) this.#incumbent.offer(result);
    else if (relaxed && status === "optimal") this.#roundIfDue(node, relaxed);
    const isSettled = status === "infeasible" || this.#isClosed(node.bound) || node.failures > MOST_FAILURES;
    if (!relaxed || isSettled) this.#drop(node);
    else if (relaxed.isProvisional) node.parent = relaxed;
    else this.#split(node, relaxed);
    return undefined;
  }

  /** Only an optimum or a certificate raises a node's bound above its parent's. */
  #learn(node: Node<Solution>, { status, objective, residuals }: Result, isLeaf: boolean): void {
    if (status === "infeasible") node.bound = Infinity;
    else if (status === "optimal") {
      // The dual objective is the bound. A gap within the absolute tolerance is noise, which would keep ties open.
      const doubt = isLeaf ? 0 : Math.max(0, residuals.gap - this.#budget.settings.absoluteTolerance);
      const bound = Math.max(node.bound, senseSign(this.#problem.model) * objective - doubt);
      if (node.branch) this.#pseudocosts.learn(node.branch, bound - node.bound);
      node.bound = bound;
      node.failures = 0;
    } else if (status !== "unbounded") {
      node.failures++;
      this.#hasRunOutOfIterations ||= status === "iteration-limit";
    }
  }

  #roundIfDue({ box, bound }: Node<Solution>, solution: Solution): void {
    const isDue = this.#budget.nodes >= this.#rounding.due;
    const isWhole = solution.decisions.every((value) => Math.abs(value - Math.round(value)) <= NEARLY_WHOLE);
    if (!(isDue || isWhole) || this.#isClosed(bound) || this.#budget.interruption()) return;
    if (this.#attempt(this.#problem.round(solution, box))) this.#rounding.wait = 0;
    else if (isDue) this.#rounding.wait++;
    this.#rounding.due = this.#budget.nodes + this.#rounding.wait;
  }

  #attempt(decisions: Float64Array): boolean {
    const result = this.#problem.complete(decisions, this.#settings());
    this.#budget.charge(result);
    return this.#incumbent.offer(result);
  }

  /** A dive ends once it could have made every decision, since one without limits would let it go on for ever. */
  #split({ box, bound, failures }: Node<Solution>, parent: Solution): void {
    const [near, far] = this.#pseudocosts
      .split(parent.decisions, box)
      .map((branch): Node<Solution> => ({ box: narrowed(box, branch), bound, failures, parent, branch }));
    this.#open.add(far);
    this.#current = near;
    if (++this.#diveLength <= 2 * box.lower.length) return;
    this.#open.add(near);
    this.#backtrack();
  }

  #drop({ bound }: Node<Solution>): void {
    this.#droppedBound = Math.min(this.#droppedBound, bound);
    this.#backtrack();
  }

  #backtrack(): void {
    this.#diveLength = 0;
    for (this.#current = this.#open.take(); this.#current; this.#current = this.#open.take()) {
      if (!this.#isClosed(this.#current.bound)) return;
      this.#droppedBound = Math.min(this.#droppedBound, this.#current.bound);
    }
  }

  #conclude(status: Status): Result {
    const first = this.#first ?? this.#problem.relax(this.#problem.root, undefined, { maxIterations: 0 }).result;
    const { certificate, ...point } = this.#incumbent.result ?? first;
    const { best, ...search } = this.#standing();
    this.#budget.log({ best, ...search }, true);
    const isProved = status === "infeasible" && point.status === status;
    return {
      ...point,
      status,
      message: isProved ? point.message : messageOf(status, this.#incumbent.result !== undefined, search.gap),
      ...(isProved && { certificate }),
      objective: best,
      iterations: this.#budget.iterations,
      search,
      info: this.#budget.totalInfo(first.info),
    };
  }
}
