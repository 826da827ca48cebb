import { UNIT_ROUNDOFF } from "@enclose/eft";
import { type Kernel, kernel } from "@enclose/wasm";
import { fusedProduct, plainProduct } from "../generated/product.js";
import { advance } from "../work.js";
import {
  A_AT,
  A_STRIDE,
  B_AT,
  C_AT,
  C_STRIDE,
  TILE_COLUMNS,
  TILE_DEPTH,
  TILE_ROWS,
} from "./layout.js";

/** A block of a row-major array: entry (i, j) is `data[at + i·stride + j]`. */
export interface Block {
  readonly data: Float64Array;
  readonly at: number;
  readonly stride: number;
}

export function block(data: Float64Array, stride: number, row = 0, column = 0): Block {
  return { data, stride, at: row * stride + column };
}

const inner = ({ data, at, stride }: Block, row: number, column: number): Block => ({
  data,
  stride,
  at: at + row * stride + column,
});

interface Exports {
  readonly memory: WebAssembly.Memory;
  multiply(m: number, k: number, n: number): void;
}

const productKernel: Kernel<Exports> = /* @__PURE__ */ kernel(plainProduct, fusedProduct);

function copy(to: Block, from: Block, rows: number, columns: number): void {
  const source = from.data;
  const target = to.data;
  for (let i = 0, p = from.at, q = to.at; i < rows; i++, p += from.stride, q += to.stride) {
    if (columns > 32) target.set(source.subarray(p, p + columns), q);
    else for (let j = 0; j < columns; j++) target[q + j] = source[p + j];
  }
}

/** Packs ±B. Lanes and rows past the edges reach only entries of C that are never read. */
function pack(heap: Float64Array, b: Block, k: number, n: number, sign: number): void {
  const { data, at, stride } = b;
  for (let j = 0; j < n; j += 4) {
    const left = n - j;
    for (let p = at + j, q = B_AT + j * k, end = q + 4 * k; q < end; p += stride, q += 4) {
      heap[q] = sign * data[p];
      heap[q + 1] = left > 1 ? sign * data[p + 1] : 0;
      heap[q + 2] = left > 2 ? sign * data[p + 2] : 0;
      heap[q + 3] = left > 3 ? sign * data[p + 3] : 0;
    }
  }
}

type Panel = (c: Block, a: Block, b: Block, m: number, k: number, n: number, sign: number) => void;

const simdPanel: Panel = (c, a, b, m, k, n, sign) => {
  const { memory, multiply } = productKernel.shared() as Exports;
  const heap = new Float64Array(memory.buffer);
  const tileA = { data: heap, at: A_AT, stride: A_STRIDE };
  const tileC = { data: heap, at: C_AT, stride: C_STRIDE };
  pack(heap, b, k, n, sign);
  for (let i = 0; i < m; i += TILE_ROWS) {
    const rows = Math.min(TILE_ROWS, m - i);
    copy(tileA, inner(a, i, 0), rows, k);
    copy(tileC, inner(c, i, 0), rows, n);
    multiply(rows, k, n);
    copy(inner(c, i, 0), tileC, rows, n);
  }
};

/** The twin, which sums in the same order. Four rows at a time share each load from B. */
const plainPanel: Panel = (c, a, b, m, k, n, sign) => {
  const x = a.data;
  const y = b.data;
  const z = c.data;
  const stride = b.stride;
  for (let i = 0; i < m; i += 4) {
    // Past the last row, that row is summed again and dropped.
    const r0 = a.at + i * a.stride;
    const r1 = i + 1 < m ? r0 + a.stride : r0;
    const r2 = i + 2 < m ? r1 + a.stride : r1;
    const r3 = i + 3 < m ? r2 + a.stride : r2;
    for (let j = 0, at = c.at + i * c.stride; j < n; j++, at++) {
      let s0 = 0;
      let s1 = 0;
      let s2 = 0;
      let s3 = 0;
      for (let t = 0, q = b.at + j; t < k; t++, q += stride) {
        const factor = y[q];
        s0 += x[r0 + t] * factor;
        s1 += x[r1 + t] * factor;
        s2 += x[r2 + t] * factor;
        s3 += x[r3 + t] * factor;
      }
      z[at] += sign * s0;
      if (i + 1 < m) z[at + c.stride] += sign * s1;
      if (i + 2 < m) z[at + 2 * c.stride] += sign * s2;
      if (i + 3 < m) z[at + 3 * c.stride] += sign * s3;
    }
  }
};

/** C += sign·A·B, for A of size m×k, B of size k×n and sign ±1. C must not overlap them. */
export function multiplyAdd(
  c: Block,
  a: Block,
  b: Block,
  m: number,
  k: number,
  n: number,
  sign = 1,
): void {
  const panel = n > 1 && m * k * n >= 2048 && productKernel.shared() ? simdPanel : plainPanel;
  for (let j = 0; j < n; j += TILE_COLUMNS) {
    const columns = Math.min(TILE_COLUMNS, n - j);
    for (let t = 0; t < k; t += TILE_DEPTH) {
      const depth = Math.min(TILE_DEPTH, k - t);
      panel(inner(c, 0, j), inner(a, 0, t), inner(b, t, j), m, depth, columns, sign);
      advance(m * depth * columns);
    }
  }
}

/** A·B in floating point, added to `c`. See {@link productErrorFactor}. */
export function multiplyFloats(
  a: Float64Array,
  b: Float64Array,
  m: number,
  k: number,
  n: number,
  c: Float64Array = new Float64Array(m * n),
): Float64Array {
  multiplyAdd(block(c, n), block(a, k), block(b, n), m, k, n);
  return c;
}

/**
 * A double γ with |fl(AB) − AB| ≤ γ·|A||B| + k·2^-1074, for a finite product of inner size k that
 * was summed into zeros. With `products` of them summed into one array, it holds for their total.
 *
 * A term meets at most min(k, 256) roundings within its tile, and one for each tile added to C, so
 * d in all, and (1 + u)^d − 1 ≤ (d + 1)·u while d² ≤ 1/u. Each product that underflows loses at most
 * 2^-1075, which the later roundings less than double.
 */
export function productErrorFactor(k: number, products = 1): number {
  return (Math.min(k, TILE_DEPTH) + products * Math.ceil(k / TILE_DEPTH) + 1) * UNIT_ROUNDOFF;
}
