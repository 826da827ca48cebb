/** Elements in one block of the array kernels. Its six columns stay in the first-level cache. */
export const BLOCK = 512;

/** The kernels' memory is columns of BLOCK doubles: x.hi, x.lo, y.hi, y.lo, out.hi, out.lo. */
export const COLUMNS = 6;
