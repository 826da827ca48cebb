// Householder reflections on row-major n×n arrays. Nothing here is rigorous.
import { setIdentity } from "./lu.js";
import { scratch } from "./scratch.js";

const direction = /* @__PURE__ */ scratch();
const combination = /* @__PURE__ */ scratch();

/** The v for which I − vvᵀ clears column `column` below row `top`, unless it is clear already. */
function reflector(a: Float64Array, n: number, top: number, column: number): Float64Array | null {
  let scale = 0;
  for (let i = top + 1; i < n; i++) scale = Math.max(scale, Math.abs(a[i * n + column]));
  if (scale === 0) return null;
  scale = Math.max(scale, Math.abs(a[top * n + column]));
  const v = direction(n);
  let squares = 0;
  for (let i = top; i < n; i++) {
    v[i] = a[i * n + column] / scale;
    squares += v[i] * v[i];
  }
  const norm = v[top] < 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
  v[top] += norm;
  const length = Math.sqrt(norm * v[top]);
  for (let i = top; i < n; i++) v[i] /= length;
  return v;
}

/** Reflects from the left, and stores the zeros that this makes in column `column`. */
function reflectRows(
  a: Float64Array,
  n: number,
  v: Float64Array,
  top: number,
  column: number,
): void {
  const w = combination(n);
  for (let j = column; j < n; j++) w[j] = 0;
  for (let i = top; i < n; i++) for (let j = column; j < n; j++) w[j] += v[i] * a[i * n + j];
  for (let i = top; i < n; i++) for (let j = column; j < n; j++) a[i * n + j] -= v[i] * w[j];
  for (let i = top + 1; i < n; i++) a[i * n + column] = 0;
}

function reflectColumns(a: Float64Array, n: number, v: Float64Array, top: number): void {
  for (let row = 0; row < n * n; row += n) {
    let w = 0;
    for (let j = top; j < n; j++) w += a[row + j] * v[j];
    for (let j = top; j < n; j++) a[row + j] -= w * v[j];
  }
}

/**
 * Overwrites `a` with R and `q` with Q, where A ≈ QR. Q is orthogonal up to rounding for every
 * finite A, singular ones too. Columns are taken in the order given. Approximate.
 */
export function qrFactor(a: Float64Array, n: number, q: Float64Array): void {
  setIdentity(q, n);
  for (let k = 0; k < n - 1; k++) {
    const v = reflector(a, n, k, k);
    if (v === null) continue;
    reflectRows(a, n, v, k, k);
    reflectColumns(q, n, v, k);
  }
}

/** Overwrites `a` with the Hessenberg matrix QᵀAQ, and returns Q. */
export function hessenberg(a: Float64Array, n: number, onStep?: () => void): Float64Array {
  const q = setIdentity(new Float64Array(n * n), n);
  for (let k = 0; k < n - 2; k++) {
    onStep?.();
    const v = reflector(a, n, k + 1, k);
    if (v === null) continue;
    reflectRows(a, n, v, k + 1, k);
    reflectColumns(a, n, v, k + 1);
    reflectColumns(q, n, v, k + 1);
  }
  return q;
}
