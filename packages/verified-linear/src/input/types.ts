import type { Rational } from "@enclose/core";

/** A number is that double. A string is that decimal or fraction, as in `"0.1"` or `"-1/3"`. */
export type Scalar = number | bigint | string | Rational;

/** An exact value, or every value from `lo` to `hi`. */
export type Entry = Scalar | { readonly lo: Scalar; readonly hi: Scalar };

export type Vector = ArrayLike<Entry>;

/** All entries, row after row. */
export interface FlatMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: ArrayLike<Entry>;
}

/** `values[k]` stands at (`rowIndex[k]`, `columnIndex[k]`), counted from 0. Repeats add up. */
export interface SparseMatrix extends FlatMatrix {
  readonly rowIndex: ArrayLike<number>;
  readonly columnIndex: ArrayLike<number>;
}

/** The exact sum of matrices of one size. */
export interface MatrixSum {
  readonly sum: readonly Matrix[];
}

/** An array of rows, or one of the other forms. A typed array of n² numbers is n×n, by rows. */
export type Matrix = readonly Vector[] | FlatMatrix | SparseMatrix | MatrixSum | Float64Array;

/** Something complex, as its real and imaginary parts. */
export interface Complex<T> {
  readonly re: T;
  readonly im: T;
}
