import {
  EncloseError,
  type Place,
  parseDecimal,
  type Rational,
  roundRational,
} from "@enclose/core";
import { type DecimalMark, type Entry, type Real, readEntry } from "./numeral.js";
import { quoted } from "./text.js";

/** A matrix as a file states it. Entries that are not listed are zero, and repeated ones add up. */
export interface MatrixFile {
  readonly rows: number;
  readonly columns: number;
  /** By rows, unless `positions` says where each belongs. */
  readonly entries: readonly Entry[];
  /** Counted from 0. */
  readonly positions?: { readonly rowIndex: number[]; readonly columnIndex: number[] };
  /** The line to point at if the size is not the one needed. */
  readonly sizeLine: number;
}

/** What a reader needs besides the text. */
export interface ReadOptions {
  /** The order of the largest square matrix. Other shapes may have as many entries. */
  readonly maxOrder: number;
  readonly mark?: DecimalMark;
  /** Tells the person of a choice that was made in reading. */
  note(message: string): void;
}

/** The most rows or columns of a long, thin matrix. */
const MAX_SIDE = 1_000_000;

/** Refuses a size past the limit, before anything of that size is allocated. */
export function checkSize(rows: number, columns: number, maxOrder: number, line: number): void {
  if (rows * columns > maxOrder * maxOrder || Math.max(rows, columns) > MAX_SIDE) {
    throw new EncloseError(
      "limit-exceeded",
      `a ${rows} × ${columns} matrix is past the limit of ${maxOrder} × ${maxOrder} entries, or of ${MAX_SIDE} on a side`,
      { line },
    );
  }
}

/** The exact value of a decimal or fraction that {@link readEntry} gave. */
export function exactValue(text: string): Rational {
  const [top, bottom = "1"] = text.split("/");
  const { num, den } = parseDecimal(top) as Rational;
  return { num, den: den * (parseDecimal(bottom) as Rational).num };
}

/** The entry with `change` applied to each of its real parts. */
export function mapParts(entry: Entry, change: (part: Real) => Real): Entry {
  return typeof entry === "object" && "re" in entry
    ? { re: change(entry.re), im: change(entry.im) }
    : change(entry);
}

/** Throws if the part is past the limits on numbers, or an interval with its ends swapped. */
function checkPart(part: Real): Real {
  if (typeof part === "string") {
    const extreme = part.length > 200 || /e[+-]?\d{3}/i.test(part);
    if (extreme && !Number.isFinite(roundRational(exactValue(part), "nearest"))) {
      throw new EncloseError("non-finite", `${quoted(part)} is too large for a double`);
    }
    return part;
  }
  const [lo, hi] = [part.lo, part.hi].map((end) => exactValue(checkPart(end) as string));
  if (lo.num * hi.den > hi.num * lo.den) {
    throw new EncloseError(
      "invalid-argument",
      `the interval [${part.lo}, ${part.hi}] ends below its start`,
    );
  }
  return part;
}

/** The entry in a cell, or an error that names the cell and its place. */
export function requireEntry(cell: string, mark: DecimalMark, place: Place): Entry {
  const entry = readEntry(cell, mark);
  if (entry === undefined) {
    const infinite = /^[+-]?(nan|inf|infinity)$/i.test(cell);
    if (infinite) throw new EncloseError("non-finite", `${cell} is not a finite number`, place);
    const detail =
      cell === "" ? "this cell is blank; write 0 for zero" : `${quoted(cell)} is not a number`;
    throw new EncloseError("syntax", detail, place);
  }
  try {
    return mapParts(entry, checkPart);
  } catch (error) {
    throw error instanceof EncloseError ? new EncloseError(error.code, error.detail, place) : error;
  }
}

/** The matrix with these rows, which must be of one length. */
export function fromRows(
  rows: readonly { readonly line: number; readonly entries: readonly Entry[] }[],
  maxOrder: number,
): MatrixFile {
  const columns = rows[0]?.entries.length ?? 0;
  if (columns === 0)
    throw new EncloseError("syntax", "found no numbers", { line: rows[0]?.line ?? 1 });
  for (const { line, entries } of rows) {
    if (entries.length === columns) continue;
    throw new EncloseError(
      "dimension-mismatch",
      `this row has ${count(entries.length)}, but the row on line ${rows[0].line} has ${columns}`,
      { line },
    );
  }
  const sizeLine = rows[rows.length - 1].line;
  checkSize(rows.length, columns, maxOrder, sizeLine);
  return { rows: rows.length, columns, entries: rows.flatMap((row) => row.entries), sizeLine };
}

/** "1 entry", "2 entries". */
export function count(entries: number): string {
  return `${entries} ${entries === 1 ? "entry" : "entries"}`;
}
