// Matrix products with emulated directed rounding. A sign of −1 mirrors rounding down.
import { addUp, mulUp, split, subUp } from "@enclose/eft";
import { dot } from "@enclose/summation";

/** sign·Ax with every operation rounded up. */
export function timesUp(a: Float64Array, x: Float64Array, sign: number): Float64Array {
  const n = x.length;
  return x.map((_, i) => x.reduce((sum, y, j) => addUp(sum, mulUp(sign * a[i * n + j], y)), 0));
}

/**
 * sign·(Ax − b), rounded up once. Rounding each of its 2n steps the same way would leave it about n
 * units in the last place of b wide, far more than the residual itself.
 */
export function residualUp(
  a: Float64Array,
  x: Float64Array,
  b: Float64Array,
  sign: number,
): Float64Array {
  const n = x.length;
  const weights = Float64Array.from([...x, -1], (y) => sign * y);
  const row = new Float64Array(n + 1);
  return b.map((side, i) => {
    row.set(a.subarray(i * n, (i + 1) * n));
    row[n] = side;
    return dot(row, weights, { rounding: "up" });
  });
}

/** u(1 + 2u): for |x| ≥ 2^-969, x + STEP·|x| rounds to the next double above x, as in `succ`. */
const STEP = 1.1102230246251568e-16;

/** `x`, or the next double if `error` is positive. A branch here would be mispredicted half the time. */
const raised = (x: number, error: number): number => x + STEP * Math.abs(x) * Number(error > 0);

function sumUp(x: number, y: number): number {
  const sum = x + y;
  const kept = sum - x;
  return raised(sum, x - (sum - kept) + (y - kept));
}

/**
 * Sizes from 1e-120 to 1e120 are multiples of 2^-451. Their products are then split exactly, and
 * every nonzero partial sum lies between 2^-902 and overflow.
 */
const isModerate = (x: number): boolean => x === 0 || (Math.abs(x) > 1e-120 && Math.abs(x) < 1e120);

/** Adds `factor·row` to `above`, and its negative to `below`, rounding up. All must be moderate. */
function addMultiple(
  above: Float64Array,
  below: Float64Array,
  factor: number,
  row: Float64Array,
  heads: Float64Array,
): void {
  const { hi, lo } = split(factor);
  for (let j = 0; j < row.length; j++) {
    const product = factor * row[j];
    const head = heads[j];
    const tail = row[j] - head;
    const error = lo * tail - (product - hi * head - lo * head - hi * tail);
    above[j] = sumUp(above[j], raised(product, error));
    below[j] = sumUp(below[j], raised(-product, -error));
  }
}

/** Upper bounds on the row sums of |RA − I|, from the product rounded up and rounded down. */
export function defectSums(r: Float64Array, a: Float64Array, n: number): Float64Array {
  const heads = r.every(isModerate) && a.every(isModerate) ? a.map((x) => split(x).hi) : undefined;
  return Float64Array.from({ length: n }, (_, i) => {
    const [above, below] = [new Float64Array(n), new Float64Array(n)];
    for (let t = 0; t < n; t++) {
      const factor = r[i * n + t];
      const row = a.subarray(t * n, (t + 1) * n);
      if (heads) addMultiple(above, below, factor, row, heads.subarray(t * n));
      else {
        for (let j = 0; j < n; j++) {
          above[j] = addUp(above[j], mulUp(factor, row[j]));
          below[j] = addUp(below[j], mulUp(-factor, row[j]));
        }
      }
    }
    [above[i], below[i]] = [subUp(above[i], 1), addUp(below[i], 1)];
    return above.reduce((sum, x, j) => addUp(sum, Math.max(x, below[j])), 0);
  });
}
