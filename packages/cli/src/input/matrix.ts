import { EncloseError } from "@enclose/core";
import {
  checkSize,
  fromRows,
  type MatrixFile,
  type ReadOptions,
  requireEntry,
} from "./matrix-file.js";
import { readMatrixJson } from "./matrix-json.js";
import { literalIn, readMatrixLiteral } from "./matrix-literal.js";
import { BANNER, readMatrixMarket } from "./matrix-market.js";
import { readTable, type Table } from "./table.js";
import { inFile, quoted, readText } from "./text.js";

/** A matrix, and what the way it was saved says about decimal commas. */
export interface SavedMatrix extends MatrixFile {
  /** It has decimal commas, or the semicolons that go with them. */
  readonly continental?: boolean;
  /** Every row is two whole numbers around a comma. */
  readonly mayBeOneColumn?: boolean;
}

/** Octave saves sparse matrices, ranges and several variables as tables that mean something else. */
function checkOctaveHeader(text: string): void {
  const types = [...text.matchAll(/^[#%] type: (.*)$/gm)];
  const odd =
    types.find(([, type], i) => i > 0 || !/^(float )?(complex )?(matrix|scalar)\s*$/.test(type)) ??
    /^[#%] ndims:/m.exec(text);
  if (!odd) return;
  throw new EncloseError(
    "unsupported",
    "only one full matrix can be read from Octave; save full(A) alone",
    { line: text.slice(0, odd.index).split("\n").length },
  );
}

const countsFrom = (start: number, cells: readonly string[]): boolean =>
  cells.every((cell, k) => cell === String(start + k));

/** R and pandas put row labels under a blank corner, or under a header that is one cell short. */
function hasRowLabels({ headings, rows }: Table, text: string): boolean {
  const header = headings.at(-1)?.cells ?? [];
  const [{ line, cells }] = rows;
  if (header.length === cells.length) return header[0] === "" && header.slice(1).every(Boolean);
  if (header.length === 0 || header.length !== cells.length - 1) return false;
  const labels = rows.map((row) => row.cells[0]);
  if (!(countsFrom(0, labels) || countsFrom(1, labels))) return false;
  // R quotes the labels and not the numbers. Otherwise the header may just be a title.
  if (/^\s*"\d+"[^"]*$/.test(text.split("\n", line)[line - 1])) return true;
  if (rows.length === cells.length) return false;
  const detail = "the first column could be numbers or row labels; delete it, or the heading above";
  throw new EncloseError("ambiguous", detail, { line });
}

function readMatrixTable(text: string, { maxOrder, mark: given, note }: ReadOptions): SavedMatrix {
  checkOctaveHeader(text);
  const table = readTable(text, given);
  const { headings, rows, mark, delimiter } = table;
  checkSize(rows.length, rows[0].cells.length, maxOrder, rows[0].line);
  for (const { line, cells } of headings) {
    note(`line ${line}: skipped ${quoted(cells.join(delimiter))} as a heading`);
  }
  const labelled = hasRowLabels(table, text);
  if (labelled) note("skipped the first column, which has no heading, as row labels");
  const [{ line: top, cells: opening }] = rows;
  if (headings.length === 0 && opening.length > 2 && countsFrom(0, opening)) {
    note(`line ${top}: read 0, 1, 2, … as a row of numbers; delete the line if it is a header`);
  }
  const skip = labelled ? 1 : 0;
  const matrix = fromRows(
    rows.map(({ line, cells }) => ({
      line,
      entries: cells
        .slice(skip)
        .map((cell, j) => requireEntry(cell, mark, { line, column: skip + j + 1 })),
    })),
    maxOrder,
  );
  return {
    ...matrix,
    continental: mark === "comma" || delimiter === ";",
    mayBeOneColumn:
      delimiter === "," && rows.every(({ cells }) => /^-?\d+,\d+$/.test(cells.join())),
  };
}

function readBracketed(text: string, literal: string, options: ReadOptions): MatrixFile {
  try {
    return readMatrixJson(text, options);
  } catch (error) {
    const notJson = error instanceof EncloseError && error.detail.startsWith("this is not valid");
    if (!notJson) throw error;
    return readMatrixLiteral(literal, options);
  }
}

/** Reads a matrix in any supported format, which it tells from the content. */
export function parseMatrix(text: string, name: string, options: ReadOptions): SavedMatrix {
  if (BANNER.test(text)) return readMatrixMarket(text, options);
  if (/\.(mtx|mm)(\.gz)?$/i.test(name)) {
    const detail = "expected a banner such as %%MatrixMarket matrix coordinate real general";
    throw new EncloseError("syntax", detail, { line: 1 });
  }
  if (text.trim() === "") throw new EncloseError("syntax", "the file is empty", { line: 1 });
  if (/\.json(\.gz)?$/i.test(name) || /^\s*\{/.test(text)) return readMatrixJson(text, options);
  const literal = /\.[ct]sv(\.gz)?$/i.test(name) ? undefined : literalIn(text);
  return literal ? readBracketed(text, literal, options) : readMatrixTable(text, options);
}

/** Reads the matrix in a file. Errors and notes name the file. */
export function readMatrix(file: string, options: ReadOptions): SavedMatrix {
  const note = (message: string): void => options.note(`note: ${file}, ${message}`);
  return inFile(file, () => parseMatrix(readText(file), file, { ...options, note }));
}
