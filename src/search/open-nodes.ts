// The nodes that wait: best bound first while they fit in memory, and beyond that depth first, which adds few.

export class OpenNodes<Node extends { bound: number }> {
  private readonly capacity: number;
  /** By descending bound, and the newest last among equals. */
  private readonly sorted: Node[] = [];
  private readonly stack: Node[] = [];

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  /** A bound only rises with depth, so the stack's least is at its bottom. */
  get leastBound(): number {
    return Math.min(this.sorted.at(-1)?.bound ?? Infinity, this.stack[0]?.bound ?? Infinity);
  }

  /** Whether a descent has outgrown the memory too, as it can where decisions have no limits. */
  get isFull(): boolean {
    return this.stack.length > this.capacity;
  }

  add(node: Node): void {
    const { sorted, stack } = this;
    if (stack.length > 0 || sorted.length >= this.capacity) {
      stack.push(node);
      return;
    }
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle].bound >= node.bound) low = middle + 1;
      else high = middle;
    }
    sorted.splice(low, 0, node);
  }

  take(): Node | undefined {
    return this.stack.pop() ?? this.sorted.pop();
  }
}
