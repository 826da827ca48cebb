// The methods that accurate sums are compared with, as Eisinberg and Fedele state them in "Accurate
// floating-point summation: a new approach" (2007), section 1.1. S is Σ|values| and u is 2^-53.
// Terms must be finite. An overflow gives an infinity or NaN.
import { finiteCopy } from "../input.js";

/** The plain sum, from left to right. The error is at most (n−1)u·S + O(u²). */
export function sumRecursive(values: ArrayLike<number>): number {
  return finiteCopy(values).reduce((total, term) => total + term, 0);
}

/** Adds the first two of a queue and appends their sum. The error is at most ⌈log2 n⌉u·S + O(u²). */
export function sumPairwise(values: ArrayLike<number>): number {
  const queue = Array.from(finiteCopy(values));
  for (let i = 0; i + 1 < queue.length; i += 2) queue.push(queue[i] + queue[i + 1]);
  return queue.at(-1) ?? 0;
}

/** Puts `value` in place of the top of a heap whose smallest magnitude comes first. */
function replaceTop(heap: Float64Array, size: number, value: number): void {
  let at = 0;
  for (let child = 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && Math.abs(heap[child + 1]) < Math.abs(heap[child])) child++;
    if (Math.abs(value) <= Math.abs(heap[child])) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = value;
}

/** Always adds the two smallest in size. The error is at most (n−1)u·S + O(u²). */
export function sumInsertion(values: ArrayLike<number>): number {
  const heap = finiteCopy(values).sort((a, b) => Math.abs(a) - Math.abs(b));
  for (let size = heap.length - 1; size > 0; size--) {
    const smallest = heap[0];
    replaceTop(heap, size, heap[size]);
    replaceTop(heap, size, smallest + heap[0]);
  }
  return heap[0] ?? 0;
}

/** Kahan's compensated sum. The error is at most (2u + O(nu²))·S. */
export function sumKahan(values: ArrayLike<number>): number {
  let total = 0;
  let correction = 0;
  for (const value of finiteCopy(values)) {
    const term = value + correction;
    const next = total + term;
    correction = total - next + term;
    total = next;
  }
  return total;
}

/**
 * Sum2 with FastTwoSum on unordered operands, so that some errors are missed: the Kahan-Babuška
 * method as Ogita, Rump and Oishi (2005) test it.
 */
export function sumKahanBabuska(values: ArrayLike<number>): number {
  let total = 0;
  let correction = 0;
  for (const term of finiteCopy(values)) {
    const next = total + term;
    correction += total - next + term;
    total = next;
  }
  return total + correction;
}

/** Priest's doubly compensated sum, which sorts first. The relative error is at most 2u. */
export function sumPriest(values: ArrayLike<number>): number {
  let total = 0;
  let correction = 0;
  for (const value of finiteCopy(values).sort((a, b) => Math.abs(b) - Math.abs(a))) {
    const term = correction + value;
    const rough = term + total;
    const errors = value - (term - correction) + (term - (rough - total));
    total = rough + errors;
    correction = errors - (total - rough);
  }
  return total;
}
