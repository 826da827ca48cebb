// The memory of the SIMD kernel, in doubles: a chunk of each operand, then the running state.

/** Entries copied at a time. Long copies stream best, and two chunks still fit a level 2 cache. */
export const CHUNK = 15_872;
/**
 * Where the first chunk starts. Large arrays tend to start 16 bytes into a cache line, after the
 * allocator's header, and a copy is fastest when both sides are aligned alike.
 */
export const FIRST = 2;
export const SECOND: number = FIRST + CHUNK;
/** Independent sums: four vectors of two. */
export const LANES = 8;
/** `LANES` plain sums, `LANES` corrections, and two totals of the corrections' sizes. */
export const STATE: number = SECOND + CHUNK;
export const STATE_LENGTH = 18;
