// Making a typed array costs more than a tiny solve does with it, and so does asking one for its offset or its buffer.

/** What lies in a WebAssembly memory knows where: a record, a list, or an array. */
export interface Placed {
  address: number;
  home: ArrayBufferLike;
}

export function placed<View extends object>(view: View, home: ArrayBufferLike, address: number): View {
  const marked = view as View & Placed;
  marked.address = address;
  marked.home = home;
  return marked;
}

/** Of anything in such a memory, a part of one of its arrays included. */
export function addressOf(item: object): number {
  return (item as Partial<Placed>).address ?? (item as Float64Array).byteOffset;
}

const MOST_KEPT: number = 256;

/** The views that the last work made of a buffer, in their order. Work of the same sizes gets the same ones. */
export class RecentViews<View> {
  private readonly views: View[] = [];
  private readonly bounds: number[] = [];
  private readonly create: (start: number, length: number) => View;
  private next: number = 0;

  constructor(create: (start: number, length: number) => View) {
    this.create = create;
  }

  rewind(): void {
    this.next = 0;
  }

  view(start: number, length: number): View {
    const { views, bounds } = this;
    const k = this.next++;
    return k < views.length && bounds[2 * k] === start && bounds[2 * k + 1] === length
      ? views[k]
      : this.replace(k, start, length);
  }

  private replace(k: number, start: number, length: number): View {
    const view = this.create(start, length);
    if (k >= MOST_KEPT) return view;
    this.views[k] = view;
    this.bounds[2 * k] = start;
    this.bounds[2 * k + 1] = length;
    return view;
  }
}
