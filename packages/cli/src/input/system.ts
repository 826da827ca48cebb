import { EncloseError, roundRational } from "@enclose/core";
import { readMatrix } from "./matrix.js";
import { count, exactValue, type MatrixFile, type ReadOptions } from "./matrix-file.js";
import type { Entry, Real } from "./numeral.js";

function transpose({ rows, columns, positions, ...rest }: MatrixFile): MatrixFile {
  const swapped = positions && { rowIndex: positions.columnIndex, columnIndex: positions.rowIndex };
  return { ...rest, rows: columns, columns: rows, positions: swapped };
}

/** Reads `A`, and `B` to fit it. One row will do for a column; without `B` it is all ones. */
export function readSystem(
  aFile: string,
  bFile: string | undefined,
  options: ReadOptions,
): { a: MatrixFile; b: MatrixFile } {
  const a = readMatrix(aFile, options);
  if (bFile === undefined) {
    return { a, b: { rows: a.rows, columns: 1, entries: Array(a.rows).fill("1"), sizeLine: 0 } };
  }
  const b = readMatrix(bFile, options);
  const place = { file: bFile, line: b.sizeLine };
  if (b.rows !== a.rows) {
    if (b.rows === 1 && b.columns === a.rows) return { a, b: transpose(b) };
    const size = b.rows > 1 && b.columns > 1 ? `${b.rows} rows` : count(b.rows * b.columns);
    const detail = `the right-hand side has ${size}, but ${aFile} has ${a.rows} rows`;
    throw new EncloseError("dimension-mismatch", detail, place);
  }
  // A lone column has no semicolons to show that its commas are decimal marks.
  if (!options.mark && b.mayBeOneColumn && a.continental) {
    const detail = "this could be two columns, or one with decimal commas";
    throw new EncloseError(
      "ambiguous",
      `${detail}; give --decimal comma or --decimal point`,
      place,
    );
  }
  if (!options.mark && b.mayBeOneColumn) {
    options.note(`note: ${bFile}: read as two columns; for decimal commas give --decimal comma`);
  }
  return { a, b };
}

/** The real or the imaginary part of an entry. */
export function partOf(entry: Entry, part: "re" | "im"): Real {
  if (typeof entry === "object" && "re" in entry) return entry[part];
  return part === "re" ? entry : "0";
}

/** The double nearest to a decimal or fraction. The readers have refused those that are too large. */
export function nearestDouble(text: string): number {
  // The language promises correct rounding only up to 20 digits.
  const short = text.length <= 20 && !text.includes("/");
  return short ? Number(text) : roundRational(exactValue(text), "nearest");
}
