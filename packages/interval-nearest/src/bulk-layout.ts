// Byte offsets in the bulk kernels' memory. A block of each array fits the first-level cache.
export const BLOCK_BYTES = 8192;
export const LEFT = 256;
export const RIGHT: number = LEFT + BLOCK_BYTES;
export const RESULT: number = RIGHT + BLOCK_BYTES;
/** The byte offsets of the elements to redo, as 32-bit integers. */
export const LIST: number = RESULT + BLOCK_BYTES;
/** The constants and tables of the elementary functions. */
export const CONSTANTS = 28672;
export const EXP_TABLE = 32768;
export const LOG_TABLE: number = EXP_TABLE + 4096;
export const SINE_TABLE: number = LOG_TABLE + 6144;

/** A kernel's exports. A loop takes the bytes of its block, and gives the bytes of its list. */
export type Loops<Name extends string> = Record<Name, (bytes: number) => number> & {
  readonly memory: WebAssembly.Memory;
};
