// The nodes that wait: best bound first while they fit in memory, and beyond that depth first, which adds few.

export class OpenNodes<Node extends { bound: number }> {
  readonly #capacity: number;
  /** By descending bound, and the newest last among equals. */
  readonly #sorted: Node[] = [];
  readonly #stack: Node[] = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** A bound only rises with depth, so the stack's least is at its bottom. */
  get leastBound(): number {
    return Math.min(this.#sorted.at(-1)?.bound ?? Infinity, this.#stack[0]?.bound ?? Infinity);
  }

  /** Whether a descent has outgrown the memory too, as it can where decisions have no limits. */
  get isFull(): boolean {
    return this.#stack.length > this.#capacity;
  }

  add(node: Node): void {
    if (this.#stack.length > 0 || this.#sorted.length >= this.#capacity) {
      this.#stack.push(node);
      return;
    }
    let [low, high] = [0, this.#sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.#sorted[middle].bound >= node.bound) low = middle + 1;
      else high = middle;
    }
    this.#sorted.splice(low, 0, node);
  }

  take(): Node | undefined {
    return this.#stack.pop() ?? this.#sorted.pop();
  }
}
