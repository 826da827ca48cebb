// Tables of measurements: a column of times, one for each observed quantity, and perhaps weights.
import { EncloseError, type ErrorCode } from "@enclose/core";
import type { Measurements } from "@enclose/optimize-ode";
import { type DecimalMark, readDecimal } from "./numeral.js";
import { type Row, readTable, type Table } from "./table.js";
import { quoted } from "./text.js";

export interface MeasurementOptions {
  readonly decimal?: DecimalMark;
  /** Headings of columns to leave out. */
  readonly ignore?: readonly string[];
}

/** What a column holds. A weight or a sigma without a name is for its whole row. */
interface Column {
  readonly role: "time" | "value" | "weight" | "sigma" | "ignored";
  readonly name?: string;
}

/** Lines above this one may be titles. */
const MAX_TITLE_LINES = 1000;
const MISSING = /^(?:|na|#?n\/a|nan|null)$/i;
const UNIT = /\s*(?:\([^()]*\)|\[[^[\]]*\]|\/[^/]+)$/;
const BRACKETED_ROLE = /[([](weight|sigma|sd)[)\]]$/i;
const PREFIXED = /^(?<role>weight|sigma|sd)(?:[\s_]+(?<name>.+))?$/i;
const SUFFIXED = /^(?<name>.+?)[\s_]+(?<role>weight|sigma|sd)$/i;

function refuse(code: ErrorCode, detail: string, line?: number): never {
  throw new EncloseError(code, detail, { line });
}

const folded = (text: string): string => text.normalize("NFKC").toLowerCase();

/** The name that a heading spells, exactly or else in another case. */
function spelled(heading: string, names: readonly string[], line: number): string | undefined {
  if (names.includes(heading)) return heading;
  const alike = names.filter((name) => folded(name) === folded(heading));
  if (alike.length < 2) return alike[0];
  const detail = `the column ${quoted(heading)} could be ${alike.join(" or ")}; match the case`;
  return refuse("ambiguous", detail, line);
}

/** Whether a heading such as `x/y` or `x/1000` divides by something that is no unit. */
function isQuotient(heading: string, names: readonly string[]): boolean {
  const divisor = /\/([^/]+)$/.exec(heading)?.[1].trim();
  return divisor !== undefined && (names.includes(divisor) || Number.isFinite(Number(divisor)));
}

function columnOf(heading: string, names: readonly string[], line: number): Column | undefined {
  const plain = heading.replace(BRACKETED_ROLE, " $1");
  for (const text of [heading, plain.replace(UNIT, "")]) {
    const name = text === "t" ? undefined : spelled(text, names, line);
    if (name !== undefined) return isQuotient(heading, names) ? undefined : { role: "value", name };
    if (["t", "time"].includes(folded(text))) return { role: "time" };
    const parts = (PREFIXED.exec(text) ?? SUFFIXED.exec(text))?.groups;
    if (!parts) continue;
    const role = folded(parts.role) === "weight" ? "weight" : "sigma";
    const of = parts.name === undefined ? undefined : spelled(parts.name, names, line);
    if (parts.name === undefined || of !== undefined) return { role, name: of };
  }
  return undefined;
}

/** Blanks the lines above the header, which may hold numbers, and uncovers a header in a comment. */
function withoutTitles(text: string, names: readonly string[]): string {
  const lines = text.split("\n");
  const known = new Set(names.map((name) => folded(name).replace(/\[.*/, "")));
  const mayBeHeader = (line: string): boolean => {
    const words = folded(line).split(/[\s,;|"#%([/]+/);
    return words.some((word) => word === "t" || word === "time") && words.some((x) => known.has(x));
  };
  const top = lines.slice(0, MAX_TITLE_LINES);
  const comment = /^\s*[#%]+/;
  let header = top.findIndex((line) => !comment.test(line) && mayBeHeader(line));
  if (header < 0) header = top.findLastIndex(mayBeHeader);
  if (header < 0) return text;
  lines[header] = lines[header].replace(comment, "");
  return lines.fill("", /^"?sep=/i.test(lines[0]) ? 1 : 0, header).join("\n");
}

function readHeader(
  { headings, rows }: Table,
  names: readonly string[],
  ignore: readonly string[],
): { header: Row; columns: Column[] } {
  const isTime = (cell: string, line: number): boolean =>
    columnOf(cell, names, line)?.role === "time";
  const header = headings.findLast(({ cells, line }) => cells.some((cell) => isTime(cell, line)));
  if (!header) {
    const last = headings.at(-1);
    const found = last
      ? `; the headings are ${last.cells.slice(0, 12).map(quoted).join(", ")}`
      : "";
    const detail = `there is no column t; start the table with a header such as t,${names[0]}${found}`;
    refuse("syntax", detail, (last ?? rows[0]).line);
  }
  const { cells, line } = header;
  const seen = new Set<string>();
  const columns = cells.map((heading, k): Column => {
    const isEmpty = heading === "" && rows.every((row) => !row.cells[k]);
    if (isEmpty || ignore.some((name) => folded(name) === folded(heading)))
      return { role: "ignored" };
    const column = columnOf(heading, names, line);
    if (!column) {
      const what = heading
        ? `the column ${quoted(heading)}`
        : `column ${k + 1} has no heading, so it`;
      const list = names.slice(0, 12).join(", ") + (names.length > 12 ? ", …" : "");
      const advice = `rename it, or give --ignore ${quoted(heading)}`;
      refuse("unknown-name", `${what} is not t or one of the model's ${list}; ${advice}`, line);
    }
    const key = `${column.role.replace("sigma", "weight")} ${column.name}`;
    if (seen.has(key)) {
      const advice = "give repeated measurements rows of their own";
      refuse("ambiguous", `the column ${quoted(heading)} repeats an earlier one; ${advice}`, line);
    }
    seen.add(key);
    return column;
  });
  columns.forEach(({ role, name }, k) => {
    if (role === "value" || name === undefined || seen.has(`value ${name}`)) return;
    refuse("unknown-name", `there is a column ${quoted(cells[k])}, but none for ${name}`, line);
  });
  if (!columns.some(({ role }) => role === "time"))
    refuse("syntax", "the times cannot be ignored", line);
  return { header, columns };
}

/** Reads measurements of the quantities `names`, with every digit that is written. */
export function readMeasurements(
  text: string,
  names: readonly string[],
  { decimal, ignore = [] }: MeasurementOptions = {},
): Measurements {
  const table = readTable(withoutTitles(text, names), decimal);
  const { header, columns } = readHeader(table, names, ignore);
  const read = ({ cells, line }: Row, k: number): string | null => {
    const cell = cells[k] ?? "";
    if (MISSING.test(cell)) return null;
    const number = readDecimal(cell, table.mark);
    if (number !== undefined && Number.isFinite(Number(number))) return number;
    const detail = `${quoted(cell)} in the column ${quoted(header.cells[k])} is not a finite number`;
    return refuse("syntax", detail, line);
  };
  const observed = [...columns.keys()].filter((k) => columns[k].role === "value");
  const timeColumn = columns.findIndex(({ role }) => role === "time");
  const rows = table.rows.filter((row) => {
    const { cells, line } = row;
    // Where blanks separate the cells, a missing one would shift the rest.
    const isShort = table.delimiter === " " && cells.length < columns.length;
    if (isShort || cells.slice(columns.length).some(Boolean)) {
      const advice = isShort
        ? "write NA for a missing value"
        : "check the separator and decimal mark";
      const counts = `${cells.length} cells, but the header has ${columns.length}`;
      refuse("dimension-mismatch", `this row has ${counts}; ${advice}`, line);
    }
    const isMeasured = observed.some((k) => read(row, k) !== null);
    if (read(row, timeColumn) === null && isMeasured)
      refuse("syntax", "this row has no time", line);
    return isMeasured;
  });
  if (rows.length === 0) refuse("syntax", "there are no measurements", header.line);

  const weightsOf = (k: number): (string | null)[] | undefined => {
    const weighs = (name?: string): number =>
      columns.findIndex((x) => (x.role === "weight" || x.role === "sigma") && x.name === name);
    const at = weighs(columns[k].name) >= 0 ? weighs(columns[k].name) : weighs();
    if (at < 0) return undefined;
    const isSigma = columns[at].role === "sigma";
    return rows.map((row) => {
      if (read(row, k) === null) return null;
      const x = read(row, at);
      if (x !== null && (isSigma ? Number(x) > 0 : Number(x) >= 0))
        return isSigma ? `1/(${x})^2` : x;
      const need = isSigma ? "a number above 0" : "a number, 0 or more";
      return refuse(
        "invalid-argument",
        `the column ${quoted(header.cells[at])} needs ${need}`,
        row.line,
      );
    });
  };
  const named = <T>(list: (k: number) => T | undefined): Record<string, T> =>
    Object.fromEntries(observed.map((k) => [columns[k].name, list(k)]).filter(([, x]) => x));
  return {
    times: rows.map((row) => read(row, timeColumn) as string),
    values: named((k) => rows.map((row) => read(row, k))),
    weights: named(weightsOf),
  };
}
