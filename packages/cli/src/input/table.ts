import { EncloseError } from "@enclose/core";
import { CsvError, parse } from "csv-parse/sync";
import { decimalMarkOf } from "./decimal-mark.js";
import { type DecimalMark, looksNumeric } from "./numeral.js";

export interface Row {
  readonly line: number;
  /** Trimmed and unquoted. A blank cell is the empty string. */
  readonly cells: readonly string[];
}

/** A table as saved by a spreadsheet or typed by hand, without its comments and blank rows. */
export interface Table {
  /** The rows above the first that holds a number: titles, then the header. */
  readonly headings: readonly Row[];
  readonly rows: readonly Row[];
  readonly mark: DecimalMark;
  /** The separator, or a blank for any run of blanks. */
  readonly delimiter: string;
}

/** `#N/A`, `#DIV/0!`, their translations and a row's `####` are a spreadsheet's failed cells. */
const COMMENT = /^\s*(?:%|#(?!(?:N\/[AD]|NV)\b|[¡¿]?[\p{Lu}/0]+[!?]|#+[,;\t|]["\s]*[+-]?\d))/u;
/** A blank within `1 234,5` or `1 1/2`. Between tabs, it does not part two numbers. */
const INNER_BLANK = /(?<=\d) (?=\d{3}\b|\d+\/)/g;
const ENCLOSED = /"[^"]*"|\[[^[\]]*\]|\([^()]*\)/g;
const WORD = /(?:"[^"]*"|\[[^[\]]*\]|\([^()]*\)|[^ \t])+/g;
const MAX_HEADINGS = 1000;

/** Judged from the lines that hold numbers, since titles can hold anything. */
function delimiterOf(lines: readonly string[], mark: DecimalMark | undefined): string {
  const sample = lines
    .filter((line) => looksNumeric(line.replace(/^[\s"',;|]+/, "")) || /[,;\t|] ?"?-?\d/.test(line))
    .slice(-20)
    .map((line) => line.replace(ENCLOSED, "0"));
  const share = (pattern: RegExp): number =>
    sample.filter((line) => pattern.test(line)).length / sample.length;
  if (share(/;\s*\S/) > 0) return ";";
  if (share(/\|/) > 0) return "|";
  const mixed = sample.some((line) => /\S +\S|,\s/.test(line.replace(INNER_BLANK, "")));
  if (share(/\S\t/) >= 0.5 && !mixed) return "\t";
  // Blanks between numbers separate them, so a comma inside one is a decimal comma.
  const spaced = share(/[\d.][ \t]+[+\-−]?[\d.]/) > 0.5 && !(share(/,\s|,$/) > 0);
  return mark !== "comma" && !spaced && share(/,/) > 0 ? "," : " ";
}

/** Mends intervals and complex pairs, such as `[1,2]`, that the delimiter cut in two. */
function rejoin(cells: string[], delimiter: string): string[] {
  const whole: string[] = [];
  for (let i = 0; i < cells.length; i++) {
    const cut = /^[[(][^\])]*$/.test(cells[i]) && /[\])]$/.test(cells[i + 1] ?? "");
    whole.push(cut ? cells[i] + delimiter + cells[++i] : cells[i]);
  }
  return whole;
}

function splitDelimited(lines: readonly string[], delimiter: string): Row[] {
  const rows: Row[] = [];
  try {
    parse(lines.join("\n"), {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      on_record(cells: string[], { lines: line }) {
        const trimmed = cells.map((cell) => cell.trim().replace(/^"([^"]*)"$/, "$1"));
        rows.push({ line, cells: rejoin(trimmed, delimiter) });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const line = (rows.at(-1)?.line ?? 0) + 1;
    throw new EncloseError("syntax", "a quoted cell is not closed properly", { line });
  }
  return rows;
}

/** The cells of a line that blanks separate. Quotes and brackets keep a cell together. */
export function splitOnBlanks(text: string): string[] {
  const words = text.trim().replace(/;$/, "").match(WORD) ?? [];
  return words.map((word) => word.replace(/^"(.*)"$/, "$1").trim());
}

/** Drops the columns on either side that are blank in every row. */
function withoutMargins(rows: Row[]): Row[] {
  let [start, end] = [Infinity, 0];
  for (const { cells } of rows) {
    start = Math.min(start, cells.findIndex(Boolean));
    end = Math.max(end, cells.findLastIndex(Boolean) + 1);
  }
  return rows.map(({ line, cells }) => ({ line, cells: cells.slice(start, end) }));
}

/**
 * Reads a table separated by commas, semicolons, tabs, bars or blanks. The decimal mark is found
 * from the cells unless it is given.
 */
export function readTable(text: string, mark?: DecimalMark): Table {
  const lines = text.split("\n").map((line) => (COMMENT.test(line) ? "" : line));
  const declared = /^"?sep=(.)"?$/i.exec(lines[0])?.[1];
  if (declared) lines[0] = "";
  const delimiter = declared ?? delimiterOf(lines, mark);
  const split =
    delimiter === " "
      ? lines.map((line, i) => ({ line: i + 1, cells: splitOnBlanks(line) }))
      : splitDelimited(lines, delimiter);
  const filled = withoutMargins(split.filter(({ cells }) => cells.some(Boolean)));
  const first = filled.slice(0, MAX_HEADINGS).findIndex(({ cells }) => cells.some(looksNumeric));
  if (first < 0)
    throw new EncloseError("syntax", "found no numbers", { line: filled[0]?.line ?? 1 });
  const rows = filled.slice(first);
  return {
    headings: filled.slice(0, first),
    rows,
    mark: mark ?? decimalMarkOf(rows, delimiter === ";"),
    delimiter,
  };
}
