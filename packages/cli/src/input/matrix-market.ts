// The exchange format of Boisvert, Pozo and Remington's Matrix Market.
import { EncloseError } from "@enclose/core";
import {
  checkSize,
  count,
  type MatrixFile,
  type ReadOptions,
  requireEntry,
} from "./matrix-file.js";
import type { Entry, Real } from "./numeral.js";
import { type Row, splitOnBlanks } from "./table.js";
import { quoted } from "./text.js";

/** The numbers that follow an entry's indices, by the banner's field. */
const PARTS: Record<string, number> = { real: 1, double: 1, integer: 1, complex: 2, pattern: 0 };
const SYMMETRIES: readonly string[] = ["general", "symmetric", "skew-symmetric", "hermitian"];

/** Found on any line, since a file with comments above its banner would also pass for a table. */
export const BANNER =
  /^[ \t]*(?:%{1,2}MatrixMarket|%+ *Matrix ?Market(?= +matrix +(?:coord|array)))/im;

interface Banner {
  readonly coordinate: boolean;
  readonly field: string;
  readonly symmetry: string;
}

function bad(detail: string, line: number): EncloseError {
  return new EncloseError("syntax", detail, { line });
}

function readBanner(text: string, line: number): Banner {
  const [object, format, field, symmetry, ...extra] = splitOnBlanks(text.toLowerCase());
  const expect = (word: string | undefined, choices: readonly string[]): void => {
    if (word !== undefined && choices.includes(word)) return;
    throw bad(
      `the banner has ${word ? quoted(word) : "nothing"} in place of ${choices.join(", ")}`,
      line,
    );
  };
  expect(object, ["matrix"]);
  expect(format, ["coordinate", "array"]);
  expect(
    field,
    Object.keys(PARTS).filter((name) => format === "coordinate" || name !== "pattern"),
  );
  expect(symmetry, SYMMETRIES);
  if (extra.length > 0) throw bad(`the banner goes on with ${quoted(extra.join(" "))}`, line);
  return { coordinate: format === "coordinate", field, symmetry };
}

function readSize(
  { cells, line }: Row,
  banner: Banner,
  maxOrder: number,
): [number, number, number] {
  const names = banner.coordinate ? ["rows", "columns", "entries"] : ["rows", "columns"];
  if (cells.length !== names.length || !cells.every((cell) => /^\d+$/.test(cell))) {
    throw bad(`expected the numbers of ${names.join(", ")}`, line);
  }
  const [rows, columns, listed] = cells.map(Number);
  checkSize(rows, columns, maxOrder, line);
  if (rows === 0 || columns === 0) throw bad("the matrix has no rows or no columns", line);
  if (banner.symmetry === "general") return [rows, columns, listed ?? rows * columns];
  if (rows !== columns)
    throw bad(`a ${banner.symmetry} matrix cannot be ${rows} × ${columns}`, line);
  const diagonal = banner.symmetry === "skew-symmetric" ? 0 : rows;
  return [rows, columns, listed ?? (rows * (rows - 1)) / 2 + diagonal];
}

function negate(part: Real): Real {
  if (typeof part !== "string")
    return { lo: negate(part.hi) as string, hi: negate(part.lo) as string };
  return part.startsWith("-") ? part.slice(1) : `-${part.replace(/^\+/, "")}`;
}

/** The parts of the entry across the diagonal. */
function mirror(parts: Real[], symmetry: string): Real[] {
  const flips = (k: number): boolean =>
    symmetry === "skew-symmetric" || (symmetry === "hermitian" && k === 1);
  return parts.map((part, k) => (flips(k) ? negate(part) : part));
}

const isZero = (part: Real): boolean =>
  typeof part === "string" && /^[+-]?[0.]+(?:[e/]|$)/i.test(part);

function readParts(cells: readonly string[], line: number): Real[] {
  const parts = cells.map((cell) => {
    const entry =
      cell.includes(",") && !cell.startsWith("[")
        ? undefined
        : requireEntry(cell, "point", { line });
    if (entry === undefined || (typeof entry === "object" && "re" in entry)) {
      throw bad(`${quoted(cell)} is not a real number with a decimal point`, line);
    }
    return entry;
  });
  return parts.length > 0 ? parts : ["1"];
}

function readIndex(cell: string, size: number, what: string, line: number): number {
  const index = /^\d+$/.test(cell) ? Number(cell) : 0;
  if (index >= 1 && index <= size) return index - 1;
  throw bad(`the ${what} index ${quoted(cell)} is not from 1 to ${size}`, line);
}

/** The positions of an array file: down each column, and only one triangle under a symmetry. */
function* arrayOrder(rows: number, columns: number, symmetry: string): Generator<[number, number]> {
  for (let j = 0; j < columns; j++) {
    const top = symmetry === "general" ? 0 : symmetry === "skew-symmetric" ? j + 1 : j;
    for (let i = top; i < rows; i++) yield [i, j];
  }
}

/** Reads a Matrix Market file: coordinate or array, of any field and symmetry. */
export function readMatrixMarket(text: string, { maxOrder, note }: ReadOptions): MatrixFile {
  const lines = text.split("\n");
  const bannerAt = lines.findIndex((line) => BANNER.test(line));
  const banner = readBanner(lines[bannerAt].replace(BANNER, ""), bannerAt + 1);
  const { coordinate, symmetry } = banner;
  const [head, ...body] = lines.flatMap((line, i): Row[] =>
    /^\s*(%|$)/.test(line) ? [] : [{ line: i + 1, cells: splitOnBlanks(line) }],
  );
  if (!head) throw bad("the file ends before the size of the matrix", lines.length);
  const [rows, columns, listed] = readSize(head, banner, maxOrder);
  if (body.length !== listed) {
    throw new EncloseError(
      "dimension-mismatch",
      `line ${head.line} announces ${count(listed)}, but the file has ${body.length}`,
      { line: (body[listed] ?? body.at(-1) ?? head).line },
    );
  }

  const entries: Entry[] = [];
  const positions = { rowIndex: [] as number[], columnIndex: [] as number[] };
  const put = (i: number, j: number, [re, im]: Real[]): void => {
    entries.push(im === undefined ? re : { re, im });
    positions.rowIndex.push(i);
    positions.columnIndex.push(j);
  };
  const seen = new Uint8Array(coordinate ? rows * columns : 0);
  let repeated: number | undefined;
  const order = arrayOrder(rows, columns, symmetry);
  const indices = coordinate ? 2 : 0;
  for (const { cells, line } of body) {
    const wanted = indices + PARTS[banner.field];
    if (cells.length !== wanted)
      throw bad(`expected ${wanted} numbers, found ${cells.length}`, line);
    const [i, j]: [number, number] = coordinate
      ? [readIndex(cells[0], rows, "row", line), readIndex(cells[1], columns, "column", line)]
      : order.next().value;
    const parts = readParts(cells.slice(indices), line);
    if (seen[i * columns + j]) repeated ??= line;
    if (coordinate) seen[i * columns + j] = 1;
    put(i, j, parts);
    if (symmetry === "general") continue;
    const across = mirror(parts, symmetry);
    if (i !== j && seen[j * columns + i]) {
      const detail = `both (${i + 1}, ${j + 1}) and its mirror image are listed; a ${symmetry} file lists one`;
      throw new EncloseError("ambiguous", detail, { line });
    }
    if (i !== j) put(j, i, across);
    else if (parts.some((part, k) => part !== across[k] && !isZero(part))) {
      throw bad(`a ${symmetry} matrix cannot have this entry on its diagonal`, line);
    }
  }
  if (repeated) note(`line ${repeated}: entries that repeat a position are added together`);
  return { rows, columns, entries, positions, sizeLine: head.line };
}
