/** An operation on one interval that writes its result to `out[at]` and `out[at + 1]`. */
export type UnaryInto = (out: Float64Array, at: number, lo: number, hi: number) => void;

/** An operation on two intervals that writes its result to `out[at]` and `out[at + 1]`. */
export type BinaryInto = (
  out: Float64Array,
  at: number,
  xLo: number,
  xHi: number,
  yLo: number,
  yHi: number,
) => void;

export function store(out: Float64Array, at: number, lo: number, hi: number): void {
  out[at] = lo;
  out[at + 1] = hi;
}

export function storeEmpty(out: Float64Array, at: number): void {
  store(out, at, Infinity, -Infinity);
}

export function storeEntire(out: Float64Array, at: number): void {
  store(out, at, -Infinity, Infinity);
}
