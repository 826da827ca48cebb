import { EncloseError, type Place } from "@enclose/core";
import { printParseErrorCode, visit } from "jsonc-parser";
import { fromRows, type MatrixFile, type ReadOptions, requireEntry } from "./matrix-file.js";
import type { Entry } from "./numeral.js";

/** A JSON value whose numbers are kept as written: `JSON.parse` would round them to doubles. */
interface Value {
  readonly place: Required<Omit<Place, "file">>;
  /** The property that holds it. */
  readonly key?: string;
  readonly kind: "array" | "object" | "scalar";
  readonly text: string;
  readonly items: Value[];
}

/** Rows, entries, and an entry's ends or parts. */
const MAX_DEPTH = 3;

function readTree(text: string): Value {
  const root: Value = { place: { line: 1, column: 1 }, kind: "array", text: "", items: [] };
  const open = [root];
  let key: string | undefined;
  const add = (kind: Value["kind"], source: string, line: number, column: number): void => {
    const place = { line: line + 1, column: column + 1 };
    const value = { place, key, kind, text: source, items: [] };
    open[open.length - 1].items.push(value);
    key = undefined;
    if (kind !== "scalar" && open.push(value) > MAX_DEPTH + 1) {
      throw new EncloseError("syntax", "this is nested too deeply for an array of rows", place);
    }
  };
  visit(
    text,
    {
      onArrayBegin: (_at, _length, line, column) => add("array", "", line, column),
      onObjectBegin: (_at, _length, line, column) => add("object", "", line, column),
      onArrayEnd: () => open.pop(),
      onObjectEnd: () => open.pop(),
      onObjectProperty(name) {
        key = name;
      },
      onLiteralValue: (value, at, length, line, column) =>
        add(
          "scalar",
          typeof value === "string" ? value : text.slice(at, at + length),
          line,
          column,
        ),
      onError(code, _at, _length, line, column) {
        const cause = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, " $&")
          .toLowerCase();
        throw new EncloseError("syntax", `this is not valid JSON: ${cause}`, {
          line: line + 1,
          column: column + 1,
        });
      },
    },
    { allowTrailingComma: true },
  );
  return root.items[0];
}

/** A number or string; `[lo, hi]` or `{lo, hi}`; or `{re, im}`. */
function entryOf({ kind, text, items, place }: Value): Entry {
  // JSON has no decimal commas, and a comma that groups thousands would be a guess.
  const groups = (cell: string): boolean => cell.includes(",") && !/^\s*[[(][^;]*$/.test(cell);
  if (groups(text) || items.some((item) => groups(item.text))) {
    throw new EncloseError(
      "ambiguous",
      "write this number with a decimal point and no comma",
      place,
    );
  }
  if (kind === "scalar") return requireEntry(text, "point", place);
  const part = (key: string): string | undefined => items.find((item) => item.key === key)?.text;
  if (items.length === 2) {
    const [lo, hi] = kind === "array" ? items.map((item) => item.text) : [part("lo"), part("hi")];
    if (lo && hi) return requireEntry(`[${lo};${hi}]`, "point", place);
    if (part("re") && part("im"))
      return requireEntry(`(${part("re")};${part("im")})`, "point", place);
  }
  throw new EncloseError(
    "syntax",
    "an entry is a number, a string, [lo, hi], {lo, hi} or {re, im}",
    place,
  );
}

/** Reads a JSON array of rows, or a flat array, which is a column. */
export function readMatrixJson(text: string, { maxOrder }: ReadOptions): MatrixFile {
  const top = readTree(text);
  if (top.kind !== "array") {
    throw new EncloseError(
      "syntax",
      "expected an array of rows, such as [[1, 2], [3, 4]]",
      top.place,
    );
  }
  const rows = top.items.map((row) => ({
    line: row.place.line,
    entries: (row.kind === "array" ? row.items : [row]).map(entryOf),
  }));
  return fromRows(rows, maxOrder);
}
