/** The sign of a determinant. Zero is never −0. */
export type Sign = -1 | 0 | 1;

/** The sign of `value` if its size is above `bound`, else 0. Branch-free, as signs are erratic. */
export function signBeyond(value: number, bound: number): Sign {
  return (+(value > bound) - +(value < -bound)) as Sign;
}
