/**
 * A lender of one work array, which grows on demand and is kept between calls. The array may be
 * longer than asked for, and holds whatever its last user left.
 */
export function scratch(): (length: number) => Float64Array {
  let array: Float64Array | undefined;
  return (length) => {
    // A large array is not worth keeping: its use costs far more than its allocation.
    if (length > 16384) return new Float64Array(length);
    if (array === undefined || array.length < length) array = new Float64Array(length);
    return array;
  };
}
