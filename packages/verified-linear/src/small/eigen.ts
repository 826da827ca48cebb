// Approximate eigenvalues and eigenvectors, by the QR algorithm. Nothing here is rigorous.
import { exponent, ldexp, UNIT_ROUNDOFF } from "@enclose/eft";
import { allFinite, transposeInto } from "./lu.js";
import { hessenberg } from "./qr.js";

/** Complex numbers, as their real and imaginary parts. */
export interface ComplexArray {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** Row `k` of `vectors` belongs to `values[k]`. */
export interface Eigensystem<Values> {
  readonly values: Values;
  readonly vectors: Values;
}

const MAX_SWEEPS = 100;

/** The Hessenberg form of 2^-scale·A, whose largest entry is near 1, and Qᵀ. */
function reduce(a: Float64Array, n: number, onStep?: () => void) {
  const entries = a.subarray(0, n * n);
  const scale = exponent(entries.reduce((most, x) => Math.max(most, Math.abs(x)), 0) || 1);
  const h = entries.map((x) => ldexp(x, -scale));
  return {
    h,
    scale,
    basis: transposeInto(hessenberg(h, n, onStep), n, n, new Float64Array(n * n)),
  };
}

/**
 * The eigenvalues of a symmetric matrix in rising order, with orthonormal eigenvectors.
 * Approximate; `undefined` if the iteration does not settle. `onStep` is called now and then.
 */
export function approximateSymmetricEigen(
  a: Float64Array,
  n: number,
  onStep?: () => void,
): Eigensystem<Float64Array> | undefined {
  const { h, scale, basis } = reduce(a, n, onStep);
  const d = Float64Array.from({ length: n }, (_, i) => h[i * n + i]);
  const e = Float64Array.from({ length: n }, (_, i) => (i > 0 ? h[i * n + i - 1] : 0));
  for (let last = n - 1, sweeps = 0; last > 0; ) {
    let first = last;
    while (first > 0 && !(Math.abs(e[first]) <= UNIT_ROUNDOFF / 4)) first--;
    if (first === last) {
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS) return undefined;
    onStep?.();
    // Wilkinson's shift; each rotation then chases the bulge one row down.
    const half = (d[last - 1] - d[last]) / 2;
    const root = (half < 0 ? -1 : 1) * Math.hypot(half, e[last]);
    let x = d[first] - d[last] + (e[last] * e[last]) / (half + root);
    let bulge = e[first + 1];
    for (let k = first; k < last; k++) {
      const r = Math.hypot(x, bulge);
      const c = r === 0 ? 1 : x / r;
      const s = r === 0 ? 0 : bulge / r;
      if (k > first) e[k] = r;
      const w = s * (d[k + 1] - d[k]) + 2 * c * e[k + 1];
      d[k] += s * w;
      d[k + 1] -= s * w;
      x = e[k + 1] = c * w - e[k + 1];
      if (k + 1 < last) {
        bulge = s * e[k + 2];
        e[k + 2] *= c;
      }
      for (let p = k * n; p < (k + 1) * n; p++) {
        const upper = basis[p];
        basis[p] = c * upper + s * basis[p + n];
        basis[p + n] = c * basis[p + n] - s * upper;
      }
    }
  }
  const order = Array.from(d.keys()).sort((i, j) => d[i] - d[j]);
  for (const [k, i] of order.entries()) h.set(basis.subarray(i * n, (i + 1) * n), k * n);
  return { values: Float64Array.from(order, (i) => ldexp(d[i], scale)), vectors: h };
}

/** The unitary matrix with rows (c̄, s̄) and (−s, c), as [re c, im c, re s, im s]. */
type Rotation = readonly [number, number, number, number];

/** Rotates `count` pairs (z[p], z[p + gap]), `step` apart; by the conjugate if `sign` is −1. */
function rotate(
  { re, im }: ComplexArray,
  rotation: Rotation,
  sign: number,
  [start, gap, step, count]: readonly number[],
): void {
  const [cr, ci, sr, si] = [rotation[0], sign * rotation[1], rotation[2], sign * rotation[3]];
  for (let t = 0, p = start; t < count; t++, p += step) {
    const xr = re[p];
    const xi = im[p];
    const yr = re[p + gap];
    const yi = im[p + gap];
    re[p] = cr * xr + ci * xi + sr * yr + si * yi;
    im[p] = cr * xi - ci * xr + sr * yi - si * yr;
    re[p + gap] = cr * yr - ci * yi - sr * xr + si * xi;
    im[p + gap] = cr * yi + ci * yr - sr * xi - si * xr;
  }
}

/** The eigenvalue of the 2×2 block that ends at `p` which is nearer to that last entry. */
function wilkinsonShift({ re, im }: ComplexArray, n: number, p: number): [number, number] {
  const hr = (re[p - n - 1] - re[p]) / 2;
  const hi = (im[p - n - 1] - im[p]) / 2;
  const dr = hr * hr - hi * hi + re[p - n] * re[p - 1] - im[p - n] * im[p - 1];
  const di = 2 * hr * hi + re[p - n] * im[p - 1] + im[p - n] * re[p - 1];
  const large = Math.sqrt((Math.hypot(dr, di) + Math.abs(dr)) / 2);
  const small = large === 0 ? 0 : di / (2 * large);
  const [rr, ri] = dr >= 0 ? [large, small] : [small, large];
  const sign = rr * hr + ri * hi < 0 ? -1 : 1;
  return [re[p] + hr - sign * rr, im[p] + hi - sign * ri];
}

/** Makes the Hessenberg matrix `t` triangular, rotating the rows of `basis` along. */
function schur(t: ComplexArray, basis: ComplexArray, n: number, onStep?: () => void): boolean {
  const size = (p: number): number => Math.abs(t.re[p]) + Math.abs(t.im[p]);
  for (let last = n - 1, sweeps = 0; last > 0; ) {
    let first = last;
    while (first > 0 && !(size(first * n + first - 1) <= UNIT_ROUNDOFF / 4)) first--;
    if (first > 0) t.re[first * n + first - 1] = t.im[first * n + first - 1] = 0;
    if (first === last) {
      last--;
      sweeps = 0;
      continue;
    }
    if (++sweeps > MAX_SWEEPS) return false;
    onStep?.();
    const corner = last * n + last;
    let [shiftRe, shiftIm] = wilkinsonShift(t, n, corner);
    // An odd shift now and then breaks the cycles of matrices such as permutations.
    if (sweeps % 10 === 0) shiftRe += size(corner - 1);
    for (let k = first; k < last; k++) {
      const p = k * n + Math.max(first, k - 1);
      const [xr, xi] = [t.re[p] - shiftRe, t.im[p] - shiftIm];
      shiftRe = shiftIm = 0;
      const r = Math.hypot(xr, xi, t.re[p + n], t.im[p + n]);
      if (r === 0) continue;
      const rotation = [xr / r, xi / r, t.re[p + n] / r, t.im[p + n] / r] as const;
      rotate(t, rotation, 1, [p, n, 1, (k + 1) * n - p]);
      if (k > first) t.re[p + n] = t.im[p + n] = 0;
      rotate(t, rotation, -1, [k, 1, n, Math.min(k + 2, last) + 1]);
      rotate(basis, rotation, -1, [k * n, n, 1, n]);
    }
  }
  return true;
}

/** Divides `z[p]` by the complex number (re, im). */
function divide(z: ComplexArray, p: number, re: number, im: number): void {
  const size = Math.hypot(re, im);
  const [c, s] = [re / size, im / size];
  [z.re[p], z.im[p]] = [(z.re[p] * c + z.im[p] * s) / size, (z.im[p] * c - z.re[p] * s) / size];
}

const complexArray = (length: number): ComplexArray => ({
  re: new Float64Array(length),
  im: new Float64Array(length),
});

/** The eigenvector for entry `k` of the triangular `t`, in the original coordinates. */
function eigenvector(t: ComplexArray, basis: ComplexArray, n: number, k: number): ComplexArray {
  const y = complexArray(k + 1);
  y.re[k] = 1;
  for (let i = k - 1; i >= 0; i--) {
    for (let j = i + 1, p = i * n + j; j <= k; j++, p++) {
      y.re[i] += t.re[p] * y.re[j] - t.im[p] * y.im[j];
      y.im[i] += t.re[p] * y.im[j] + t.im[p] * y.re[j];
    }
    const gapRe = t.re[k * n + k] - t.re[i * n + i];
    const gapIm = t.im[k * n + k] - t.im[i * n + i];
    divide(y, i, Math.hypot(gapRe, gapIm) < UNIT_ROUNDOFF ? UNIT_ROUNDOFF : gapRe, gapIm);
    const grown = Math.hypot(y.re[i], y.im[i]);
    if (grown > 1e100) for (let j = i; j <= k; j++) divide(y, j, grown, 0);
  }
  const x = complexArray(n);
  for (let j = 0; j <= k; j++) {
    for (let i = 0, p = j * n; i < n; i++, p++) {
      x.re[i] += basis.re[p] * y.re[j] - basis.im[p] * y.im[j];
      x.im[i] += basis.re[p] * y.im[j] + basis.im[p] * y.re[j];
    }
  }
  const sizes = x.re.map((re, i) => Math.hypot(re, x.im[i]));
  const top = sizes.indexOf(sizes.reduce((most, size) => Math.max(most, size)));
  const [topRe, topIm] = [x.re[top], x.im[top]];
  for (let i = 0; i < n; i++) divide(x, i, topRe, topIm);
  x.re[top] = 1;
  x.im[top] = 0;
  return x;
}

/**
 * The eigenvalues of a real matrix, by falling modulus, and eigenvectors scaled so that their
 * largest component is 1. Imaginary parts of real pairs are near zero, not zero.
 * Approximate; `undefined` if the iteration does not settle. `onStep` is called now and then.
 */
export function approximateEigen(
  a: Float64Array,
  n: number,
  onStep?: () => void,
): Eigensystem<ComplexArray> | undefined {
  const { h, scale, basis: real } = reduce(a, n, onStep);
  const t = { re: h, im: new Float64Array(n * n) };
  const basis = { re: real, im: new Float64Array(n * n) };
  if (!(allFinite(h) && schur(t, basis, n, onStep))) return undefined;
  const modulus = (k: number): number => Math.hypot(t.re[k * n + k], t.im[k * n + k]);
  const order = Array.from({ length: n }, (_, k) => k).sort((i, j) => modulus(j) - modulus(i));
  const values = complexArray(n);
  const vectors = complexArray(n * n);
  for (const [place, k] of order.entries()) {
    const x = eigenvector(t, basis, n, k);
    for (const part of ["re", "im"] as const) {
      values[part][place] = ldexp(t[part][k * n + k], scale);
      vectors[part].set(x[part], place * n);
    }
  }
  return { values, vectors };
}
