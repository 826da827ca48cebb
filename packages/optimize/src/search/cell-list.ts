/** Which open box comes next: the newest, or the one with the least bound. */
export type Order = "depth-first" | "best-first";

/** A box of the search, with what it inherits from its parent. */
export interface Cell {
  /** `lo, hi` for each variable. */
  readonly box: Float64Array;
  /** A lower bound on the objective at the feasible points of the box. */
  bound: number;
  /** The number of splits that led to it. */
  depth: number;
  /** The problem's own numbers, such as flags. */
  readonly data: Float64Array;
}

interface Shape {
  readonly dimension: number;
  readonly stride: number;
}

export function emptyCell({ dimension, stride }: Shape): Cell {
  const data = new Float64Array(stride - 2 * dimension - 2);
  return { box: new Float64Array(2 * dimension), bound: -Infinity, depth: 0, data };
}

/** The cells of one of a state's lists. They are views, not copies. */
export function* cellsOf({ dimension, stride }: Shape, list: Float64Array): Generator<Cell> {
  for (let at = 0, end = 2 * dimension; at < list.length; at += stride, end += stride) {
    const data = list.subarray(end + 2, at + stride);
    yield { box: list.subarray(at, end), bound: list[end], depth: list[end + 1], data };
  }
}

/** Buffers made here. Past the end of a list, any other buffer may hold someone else's data. */
const roomy = /* @__PURE__ */ new WeakSet<ArrayBufferLike>();

/** Records in one flat array, kept in place as a stack or as a binary heap. */
export class CellList {
  count: number;
  private store: Float64Array;
  private readonly stride: number;
  private readonly boundAt: number;
  private readonly isHeap: boolean;
  private readonly held: Float64Array;

  constructor(shape: Shape, records: Float64Array, order: Order) {
    this.stride = shape.stride;
    this.boundAt = 2 * shape.dimension;
    this.isHeap = order === "best-first";
    this.count = records.length / shape.stride;
    const reusable = roomy.has(records.buffer) && records.byteOffset === 0;
    this.store = reusable ? new Float64Array(records.buffer) : records;
    this.held = new Float64Array(shape.stride);
  }

  /** The list as it stands. It is a view, which the next change invalidates. */
  records(): Float64Array {
    return this.store.subarray(0, this.count * this.stride);
  }

  push({ box, bound, depth, data }: Cell): void {
    const { held, boundAt } = this;
    for (let k = 0; k < boundAt; k++) held[k] = box[k];
    held[boundAt] = bound;
    held[boundAt + 1] = depth;
    for (let k = 0; k < data.length; k++) held[boundAt + 2 + k] = data[k];
    this.insertHeld();
  }

  addRecords(records: Float64Array): void {
    for (let at = 0; at < records.length; at += this.stride) {
      this.held.set(records.subarray(at, at + this.stride));
      this.insertHeld();
    }
  }

  /** Moves the next record into `cell`. Requires: the list is not empty. */
  pop(cell: Cell): void {
    const { store, boundAt } = this;
    const at = this.isHeap ? 0 : (this.count - 1) * this.stride;
    for (let k = 0; k < boundAt; k++) cell.box[k] = store[at + k];
    cell.bound = store[at + boundAt];
    cell.depth = store[at + boundAt + 1];
    for (let k = 0; k < cell.data.length; k++) cell.data[k] = store[at + boundAt + 2 + k];
    if (this.isHeap) this.removeTop();
    else this.count--;
  }

  /** Removes records from the top of a heap, in order, or from the bottom of a stack. */
  takeFirst(count: number): Float64Array {
    const { store, stride } = this;
    const taken = store.slice(0, count * stride);
    if (this.isHeap) {
      for (let at = 0; at < taken.length; at += stride) {
        taken.set(store.subarray(0, stride), at);
        this.removeTop();
      }
    } else {
      store.copyWithin(0, taken.length, this.count * stride);
      this.count -= count;
    }
    return taken;
  }

  /**
   * Among equal bounds the shallower box goes first, so that a plateau is refined evenly. Among boxes
   * with no bound the deeper one does, so that a pole is soon reached and set aside.
   */
  private precedes(a: Float64Array, aAt: number, b: Float64Array, bAt: number): boolean {
    const p = aAt + this.boundAt;
    const q = bAt + this.boundAt;
    if (a[p] !== b[q]) return a[p] < b[q];
    return a[p] === -Infinity ? a[p + 1] > b[q + 1] : a[p + 1] < b[q + 1];
  }

  private copy(from: Float64Array, at: number, index: number): void {
    const { store, stride } = this;
    for (let k = 0, to = index * stride; k < stride; k++) store[to + k] = from[at + k];
  }

  private insertHeld(): void {
    const { held, stride } = this;
    if ((this.count + 1) * stride > this.store.length) {
      // Growing by a quarter keeps the peak, with both copies alive, at 2.25 times the list.
      const larger = new Float64Array((this.count + (this.count >> 2) + 16) * stride);
      larger.set(this.records());
      roomy.add(larger.buffer);
      this.store = larger;
    }
    let hole = this.count++;
    while (this.isHeap && hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!this.precedes(held, 0, this.store, parent * stride)) break;
      this.copy(this.store, parent * stride, hole);
      hole = parent;
    }
    this.copy(held, 0, hole);
  }

  private removeTop(): void {
    const { store, stride } = this;
    const last = --this.count * stride;
    let hole = 0;
    for (let child = 1; child < this.count; child = 2 * hole + 1) {
      const next = (child + 1) * stride;
      if (child + 1 < this.count && this.precedes(store, next, store, child * stride)) child++;
      if (!this.precedes(store, child * stride, store, last)) break;
      this.copy(store, child * stride, hole);
      hole = child;
    }
    this.copy(store, last, hole);
  }
}
