// Byte offsets in the bulk kernels' memory. A block of each array fits the first-level cache.
export const BLOCK_BYTES = 8192;
export const LEFT = 256;
export const RIGHT: number = LEFT + BLOCK_BYTES;
export const RESULT: number = RIGHT + BLOCK_BYTES;
/** The byte offsets of the elements to redo, as 32-bit integers. */
export const LIST: number = RESULT + BLOCK_BYTES;
