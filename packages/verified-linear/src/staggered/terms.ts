import { addUp, ldexp, MIN_NORMAL, sumError } from "@enclose/eft";
import { addUpper } from "../dense/upper.js";
import { plain, type Staggered, widen } from "./matrix.js";

/** Nonoverlapping doubles number at most 2098, one for each bit of the range. */
const CAPACITY = 2100;

/** One entry of a staggered matrix while it is built: an exact sum of doubles, and a radius. */
export class Terms {
  /** Nonzero, nonoverlapping, and rising in size. */
  private readonly values = new Float64Array(CAPACITY);
  private count = 0;
  private radius = 0;

  /** Adds `x` exactly, by Shewchuk's Grow-Expansion. Overflow leaves one NaN. */
  add(x: number): void {
    if (x === 0) return;
    const { values, count } = this;
    let kept = 0;
    let total = x;
    for (let i = 0; i < count; i++) {
      const sum = total + values[i];
      const error = sumError(total, values[i], sum);
      if (!Number.isFinite(error)) {
        values[0] = Number.NaN;
        this.count = 1;
        return;
      }
      if (error !== 0) values[kept++] = error;
      total = sum;
    }
    if (total !== 0) values[kept++] = total;
    this.count = kept;
  }

  /** Adds `x·2^shift`, which must lie above all bits held so far. Underflow widens the radius. */
  append(x: number, shift: number): void {
    if (x === 0) return;
    const scaled = ldexp(x, shift);
    if (Math.abs(scaled) <= MIN_NORMAL && ldexp(scaled, -shift) !== x) this.widen(Number.MIN_VALUE);
    if (scaled !== 0) this.values[this.count++] = scaled;
  }

  widen(amount: number): void {
    this.radius = addUp(this.radius, amount);
  }

  /** Adds the parts of one entry of `a`, without its radius. */
  load({ parts }: Staggered, index: number): void {
    for (let k = parts.length - 1; k >= 0; k--) this.add(parts[k][index]);
  }

  /**
   * Replaces the parts of one entry of `a` by the sum, in at most `limit` doubles, and empties this.
   * Each step is error-free, and what does not fit joins the entry's radius.
   */
  store(a: Staggered, index: number, limit: number): void {
    const { values } = this;
    const { parts } = a;
    let used = 0;
    let head = this.count > 0 ? values[this.count - 1] : 0;
    for (let i = this.count - 2; i >= 0 || head !== 0; i--) {
      const sum = i < 0 ? head : head + values[i];
      const error = i < 0 ? 0 : sumError(head, values[i], sum);
      if (error === 0 && i >= 0) {
        head = sum;
        continue;
      }
      if (used >= limit) this.widen(Math.abs(sum));
      else {
        if (used === parts.length) parts.push(new Float64Array(parts[0].length));
        parts[used++][index] = sum;
      }
      head = error;
    }
    for (; used < parts.length; used++) parts[used][index] = 0;
    widen(a, index, this.radius);
    this.count = 0;
    this.radius = 0;
  }
}

/** Encloses `a + b`, exactly unless an entry needs more than `limit` parts. */
export function add(a: Staggered, b: Staggered, limit = Infinity): Staggered {
  const result = plain(a.rows, a.columns);
  result.radius = a.radius ? addUpper(a.radius.slice(), b.radius) : b.radius?.slice();
  const terms = new Terms();
  for (let index = 0; index < a.rows * a.columns; index++) {
    terms.load(a, index);
    terms.load(b, index);
    terms.store(result, index, limit);
  }
  return result;
}
