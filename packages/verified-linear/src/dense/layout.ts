// The product kernel's memory, in doubles. It holds one tile of each matrix, so it never grows.
// A and C are row-major, with strides that are not powers of two so that rows spread over the cache.
// B is packed in strips of four columns.

export const TILE_ROWS = 48;
export const TILE_DEPTH = 256;
export const TILE_COLUMNS = 512;

export const A_STRIDE = TILE_DEPTH + 8;
export const C_STRIDE = TILE_COLUMNS + 8;

export const A_AT = 0;
export const C_AT = A_AT + TILE_ROWS * A_STRIDE;
export const B_AT = C_AT + TILE_ROWS * C_STRIDE;
export const END = B_AT + TILE_DEPTH * TILE_COLUMNS;
