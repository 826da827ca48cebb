import { EncloseError } from "@enclose/core";
import { fromRows, type MatrixFile, type ReadOptions, requireEntry } from "./matrix-file.js";
import type { Entry } from "./numeral.js";

/** `A = `, `array(` or `np.array(` before the first bracket. */
const OPENING = /^\s*(?:\w+\s*=\s*)?(?:(?:np\.)?array\()?(?=\[)/;

/** NumPy pads a complex number, as in `1. +2.j`, and always writes a point. To Octave that is two. */
const NUMPY_TOKEN = /[[\]\n]|[^[\],\s]+(?: +[+-][^[\],\s.]*\.[^[\],\s]*j)?/g;
const OCTAVE_TOKEN = /[[\];\n]|[^[\];,\s]+/g;

/**
 * The bracketed part of text that NumPy or Octave printed as one literal, with what stood before it
 * blanked. `undefined` for other text, such as a table whose first entry is an interval.
 */
export function literalIn(text: string): string | undefined {
  const start = OPENING.exec(text)?.[0].length;
  if (start === undefined) return undefined;
  const end = text.lastIndexOf("]") + 1;
  const nested = /^\[\s*\[/.test(text.slice(start, start + 1000));
  const single = text.indexOf("]") + 1 === end;
  if (!(nested || single) || !/^[\s);]*$/.test(text.slice(end))) return undefined;
  return text.slice(0, start).replace(/./g, " ") + text.slice(start, end);
}

/** Reads NumPy's `[[1. 2.] [3. 4.]]`, whose rows may wrap, or Octave's `[1 2; 3 4]`. */
export function readMatrixLiteral(text: string, { maxOrder, mark }: ReadOptions): MatrixFile {
  const nested = /^\s*\[\s*\[/.test(text);
  const rowDepth = nested ? 2 : 1;
  const rows: { line: number; entries: Entry[] }[] = [];
  let [line, depth, rowEnded] = [1, 0, true];
  const comma = mark === "comma" ? /\d,\d/.exec(text) : null;
  if (comma) {
    const detail =
      "commas separate the entries between brackets; for decimal commas, leave the brackets out";
    throw new EncloseError("ambiguous", detail, {
      line: text.slice(0, comma.index).split("\n").length,
    });
  }
  for (const [token] of text.matchAll(text.includes(";") ? OCTAVE_TOKEN : NUMPY_TOKEN)) {
    if (token === "\n") line++;
    else if (token === "[") depth++;
    else if (token === "]") depth--;
    else if (token !== ";") {
      if (depth !== rowDepth)
        throw new EncloseError("syntax", "the brackets do not form rows", { line });
      if (rowEnded) rows.push({ line, entries: [] });
      rows[rows.length - 1].entries.push(requireEntry(token, "point", { line }));
      rowEnded = false;
      continue;
    }
    rowEnded ||= token !== "\n" || !nested;
  }
  if (depth !== 0) throw new EncloseError("syntax", "a bracket is not closed", { line });
  return fromRows(rows, maxOrder);
}
