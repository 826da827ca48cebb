import {
  addUp,
  divUp,
  hasExactProductError,
  ldexp,
  mulUp,
  powerOfTwo,
  productError,
  sqrtDown,
  sqrtUp,
  subUp,
  succ,
  twoProductFull,
  UNIT_ROUNDOFF,
} from "@enclose/eft";
import {
  accumulate,
  bounds,
  type LimbBall,
  limbSize,
  NEGLIGIBLE,
  UNDEFINED,
} from "./accumulate.js";

export const point = (x: number): LimbBall =>
  Number.isFinite(x) ? { limbs: x === 0 ? [] : [x], error: 0 } : UNDEFINED;

export const neg = ({ limbs, error }: LimbBall): LimbBall => ({
  limbs: limbs.map((limb) => -limb),
  error,
});

export const toNumber = ({ limbs, error }: LimbBall): number =>
  error < Infinity ? limbs.reduceRight((sum, limb) => sum + limb, 0) : NaN;

/** `x + sign·y`, by merging the limbs smallest first. Source: section 2.3. */
export function addSigned(x: LimbBall, y: LimbBall, sign: 1 | -1, most: number): LimbBall {
  const terms: number[] = [];
  for (let i = x.limbs.length - 1, j = y.limbs.length - 1; i >= 0 || j >= 0; ) {
    const takeX = j < 0 || (i >= 0 && Math.abs(x.limbs[i]) < Math.abs(y.limbs[j]));
    terms.push(takeX ? x.limbs[i--] : sign * y.limbs[j--]);
  }
  return accumulate(terms, addUp(x.error, y.error), most);
}

/** Appends as much of `a·b` as matters above `cutoff`, and returns a bound on the rest. */
function pushProduct(terms: number[], a: number, b: number, cutoff: number): number {
  const p = a * b;
  const size = Math.abs(p);
  // The exact product is below the next double, even if it underflowed to zero.
  if (size <= cutoff) return succ(size);
  if (size * UNIT_ROUNDOFF <= cutoff) {
    terms.push(p);
    // p errs by at most u·|p|, or by 2^-1075 if it is subnormal; `succ` covers both underflows.
    return succ(size * UNIT_ROUNDOFF);
  }
  if (hasExactProductError(a, b, p)) {
    terms.push(productError(a, b, p), p);
    return 0;
  }
  // Scaling back rounds each part by at most 2^-1075.
  const { hi, lo, exponent } = twoProductFull(a, b);
  terms.push(ldexp(lo, exponent), ldexp(hi, exponent));
  return size > 1 ? 0 : Number.MIN_VALUE;
}

/**
 * The product, by anti-diagonals from the smallest. A square takes each cross term once, doubled.
 *
 * Source: sections 2.4 and 2.4.1.
 */
export function mul(x: LimbBall, y: LimbBall, most: number): LimbBall {
  const [a, b] = [x.limbs, y.limbs];
  const [xSize, ySize] = [limbSize(x), limbSize(y)];
  // |(a + s)(b + t) − ab| ≤ (|a| + |s|)|t| + |b||s|.
  let error = addUp(mulUp(addUp(xSize, x.error), y.error), mulUp(ySize, x.error));
  const cutoff = Math.max(error, xSize * ySize * powerOfTwo(-53 * most)) * NEGLIGIBLE;
  const terms: number[] = [];
  for (let diagonal = a.length + b.length - 2; diagonal >= 0; diagonal--) {
    const last = a === b ? diagonal >> 1 : Math.min(diagonal, a.length - 1);
    for (let i = Math.max(0, diagonal - b.length + 1); i <= last; i++) {
      const factor = a === b && 2 * i < diagonal ? 2 * a[i] : a[i];
      error = addUp(error, pushProduct(terms, factor, b[diagonal - i], cutoff));
    }
  }
  return accumulate(terms, error, most);
}

/**
 * Long division. For members `a` and `b` and any `c`, `a/b − c = (a − bc)/b`, and `rest` encloses
 * `a − bc` throughout.
 *
 * Source: section 2.5.
 */
export function div(x: LimbBall, y: LimbBall, most: number): LimbBall {
  const divisor = bounds(y);
  const least = Math.max(divisor.lo, -divisor.hi);
  if (!(least > 0)) return UNDEFINED;
  const estimate = toNumber(y);
  const terms: number[] = [];
  let rest = x;
  while (terms.length <= most && rest.limbs.length > 0) {
    const digit = toNumber(rest) / estimate;
    terms.unshift(digit);
    rest = addSigned(rest, mul(y, point(digit), most + 1), -1, most + 1);
    if (!(limbSize(rest) > rest.error * NEGLIGIBLE)) break;
  }
  return accumulate(terms, divUp(addUp(limbSize(rest), rest.error), least), most);
}

/**
 * Interval Newton. If `root` holds `m` and `√a`, then `√a = m − (m² − a)/(m + √a)` lies in
 * `m − (m² − x)/(2·root)`.
 *
 * Requires: `x > 0`. Source: section 2.7.1.
 */
export function sqrt(x: LimbBall, most: number): LimbBall {
  const { lo, hi } = bounds(x);
  const start = sqrtDown(lo);
  let root: LimbBall = { limbs: [start], error: subUp(sqrtUp(hi), start) };
  for (;;) {
    const middle = { limbs: root.limbs, error: 0 };
    const residual = addSigned(mul(middle, middle, most + 1), x, -1, most + 1);
    const step = div(residual, addSigned(root, root, 1, most), most);
    const next = addSigned(middle, step, -1, most);
    if (!(next.error < root.error / 2)) return next.error < root.error ? next : root;
    root = next;
  }
}
