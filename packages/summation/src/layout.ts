// The memory of the SIMD kernel, in doubles: a chunk of each operand, then the running state.

/** Entries copied at a time: two chunks stay in the first-level cache. */
export const CHUNK = 1536;
/** Independent sums: four vectors of two. */
export const LANES = 8;
/** `LANES` plain sums, `LANES` corrections, and two totals of the corrections' sizes. */
export const STATE = 3072;
export const STATE_LENGTH = 18;
