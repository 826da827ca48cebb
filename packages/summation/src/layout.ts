// The memory of the SIMD kernel, in doubles: a chunk of each operand, then the running state.

/** Entries copied at a time: two chunks and the state fit one page. */
export const CHUNK = 3584;
/** Independent sums: four vectors of two. */
export const LANES = 8;
/** `LANES` plain sums, `LANES` corrections, and two totals of the corrections' sizes. */
export const STATE: number = 2 * CHUNK;
export const STATE_LENGTH = 18;
