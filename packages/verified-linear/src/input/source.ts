import { EncloseError, isEncloseError } from "@enclose/core";
import { advance } from "../work.js";
import type { Entry, FlatMatrix, Matrix, SparseMatrix, Vector } from "./types.js";

/** The largest order of a square matrix. Any matrix may have up to its square of entries. */
export const MAX_ORDER = 8000;
const MAX_NESTING = 16;

/** Receives the term `sign·entry` of position (i, j). A position may have any number of terms. */
export type Visitor = (i: number, j: number, entry: Entry, sign: number) => void;

/** The caller's matrix, in whatever form, which can be read again to any precision. */
export interface Source {
  readonly rows: number;
  readonly columns: number;
  each(visit: Visitor): void;
}

export function mismatch(detail: string): EncloseError {
  return new EncloseError("dimension-mismatch", detail);
}

export const sizeOf = ({ rows, columns }: Pick<Source, "rows" | "columns">): string =>
  `${rows}×${columns}`;

function isList(x: unknown): x is ArrayLike<unknown> {
  return (
    typeof x === "object" && x !== null && typeof (x as ArrayLike<unknown>).length === "number"
  );
}

export function checkSize(name: string, size: Pick<Source, "rows" | "columns">): void {
  const { rows, columns } = size;
  if (!(Number.isInteger(rows) && Number.isInteger(columns) && rows > 0 && columns > 0)) {
    throw new EncloseError(
      "invalid-argument",
      `${name} needs whole numbers of rows and columns, 1 or more, but is ${sizeOf(size)}`,
    );
  }
  if (rows * columns > MAX_ORDER * MAX_ORDER) {
    throw new EncloseError(
      "limit-exceeded",
      `${name} is ${sizeOf(size)}, past the limit of ${MAX_ORDER}×${MAX_ORDER} entries`,
    );
  }
}

/** A source whose `walk` keeps `place` current, so that a bad entry's error can name it. */
function placed(
  name: string,
  [rows, columns]: readonly [number, number],
  walk: (visit: Visitor, place: Int32Array) => void,
  isVector = false,
): Source {
  checkSize(name, { rows, columns });
  const each = (visit: Visitor): void => {
    const place = new Int32Array(2);
    try {
      walk(visit, place);
    } catch (error) {
      if (!isEncloseError(error)) throw error;
      const where = isVector ? `[${place[0]}]` : `[${place[0]}][${place[1]}]`;
      throw new EncloseError(error.code, `${name}${where}: ${error.detail}`);
    }
  };
  return { rows, columns, each };
}

/** Row `i` is `columns` entries of `rowAt(i)`, from `i·stride` on. */
function dense(
  name: string,
  [rows, columns]: readonly [number, number],
  rowAt: (i: number) => Vector,
  stride: number,
  isVector = false,
): Source {
  const walk = (visit: Visitor, place: Int32Array): void => {
    for (let i = 0; i < rows; i++) {
      const row = rowAt(i);
      place[0] = i;
      for (let j = 0; j < columns; j++) {
        place[1] = j;
        visit(i, j, row[i * stride + j], 1);
      }
      if (i % 16 === 15) advance(0);
    }
  };
  return placed(name, [rows, columns], walk, isVector);
}

function fromRows(name: string, rows: readonly Vector[]): Source {
  for (let i = 0; i < rows.length; i++) {
    if (!isList(rows[i])) throw new EncloseError("invalid-argument", `${name}[${i}] is not a row`);
    if (rows[i].length !== rows[0].length) {
      throw mismatch(
        `${name}[${i}] has ${rows[i].length} entries, but ${name}[0] has ${rows[0].length}`,
      );
    }
  }
  return dense(name, [rows.length, rows[0]?.length ?? 0], (i) => rows[i], 0);
}

function fromFlat(name: string, matrix: FlatMatrix): Source {
  const { rows, columns, values } = matrix;
  const source = dense(name, [rows, columns], () => values, columns);
  if (values.length === rows * columns) return source;
  throw mismatch(`${name} is ${sizeOf(matrix)}, but has ${values.length} values`);
}

function fromTriplets(name: string, matrix: SparseMatrix): Source {
  const { rows, columns, values, rowIndex, columnIndex } = matrix;
  const source = placed(name, [rows, columns], (visit, place) => {
    for (let k = 0; k < values.length; k++) {
      place[0] = rowIndex[k];
      place[1] = columnIndex[k];
      visit(rowIndex[k], columnIndex[k], values[k], 1);
      if (k % 8192 === 8191) advance(0);
    }
  });
  if (rowIndex?.length !== values.length || columnIndex?.length !== values.length) {
    throw mismatch(
      `${name} needs a row index and a column index for each of its ${values.length} values`,
    );
  }
  const fits = (index: number, size: number): boolean =>
    Number.isInteger(index) && index >= 0 && index < size;
  for (let k = 0; k < values.length; k++) {
    if (fits(rowIndex[k], rows) && fits(columnIndex[k], columns)) continue;
    const where = `(${rowIndex[k]}, ${columnIndex[k]})`;
    throw mismatch(
      `${name} is ${sizeOf(matrix)}, so value ${k} cannot stand at ${where}; indices count from 0`,
    );
  }
  return source;
}

/** Where a source goes within a larger one: its top row, its left column and its sign. */
export type Placement = readonly [Source, number, number, number];

/** The sum of sources, each placed within a matrix of zeros. */
export function assemble(rows: number, columns: number, blocks: readonly Placement[]): Source {
  const each = (visit: Visitor): void => {
    for (const [source, top, left, factor] of blocks) {
      source.each((i, j, entry, sign) => visit(top + i, left + j, entry, factor * sign));
    }
  };
  return { rows, columns, each };
}

export function transposedSource({ rows, columns, each }: Source): Source {
  return {
    rows: columns,
    columns: rows,
    each: (visit) => each((i, j, entry, sign) => visit(j, i, entry, sign)),
  };
}

export function identitySource(n: number): Source {
  const each = (visit: Visitor): void => {
    for (let i = 0; i < n; i++) visit(i, i, 1, 1);
  };
  return { rows: n, columns: n, each };
}

export function requireSameSize(name: string, sources: readonly Source[]): void {
  const odd = sources.find((source) => sizeOf(source) !== sizeOf(sources[0]));
  if (odd) throw mismatch(`${name} has parts of sizes ${sizeOf(sources[0])} and ${sizeOf(odd)}`);
}

/** Checks the shape of a matrix. Its entries are checked as they are read. */
export function matrixSource(name: string, matrix: Matrix, depth = 0): Source {
  if (Array.isArray(matrix)) return fromRows(name, matrix);
  if (ArrayBuffer.isView(matrix)) {
    const n = Math.round(Math.sqrt(matrix.length));
    if (n * n === matrix.length) return fromFlat(name, { rows: n, columns: n, values: matrix });
    throw mismatch(
      `${name} has ${matrix.length} numbers, so it is not square: give {rows, columns, values}`,
    );
  }
  if (typeof matrix === "object" && matrix !== null) {
    if ("sum" in matrix && Array.isArray(matrix.sum) && matrix.sum.length > 0) {
      if (depth >= MAX_NESTING) {
        throw new EncloseError(
          "limit-exceeded",
          `sums of matrices nest at most ${MAX_NESTING} deep`,
        );
      }
      const terms = matrix.sum.map((term, k) => matrixSource(`${name}.sum[${k}]`, term, depth + 1));
      requireSameSize(name, terms);
      return assemble(
        terms[0].rows,
        terms[0].columns,
        terms.map((term) => [term, 0, 0, 1]),
      );
    }
    if ("values" in matrix && isList(matrix.values)) {
      const sparse = "rowIndex" in matrix || "columnIndex" in matrix;
      return sparse
        ? fromTriplets(name, matrix as SparseMatrix)
        : fromFlat(name, matrix as FlatMatrix);
    }
  }
  throw new EncloseError(
    "invalid-argument",
    `${name} must be an array of rows, {rows, columns, values} or {sum: matrices}`,
  );
}

export function squareSource(name: string, matrix: Matrix): Source {
  const source = matrixSource(name, matrix);
  if (source.rows !== source.columns)
    throw mismatch(`${name} must be square, but is ${sizeOf(source)}`);
  return source;
}

/** Whether a right-hand side is one vector. A typed array always is. */
export function isVector(b: Vector | Matrix): b is Vector {
  return isList(b) && !isList(b[0]);
}

/** A vector as one column, or a matrix. It must have `rows` rows. */
export function rightSideSource(name: string, b: Vector | Matrix, rows: number): Source {
  const source = isVector(b) ? dense(name, [b.length, 1], () => b, 1, true) : matrixSource(name, b);
  if (source.rows !== rows) throw mismatch(`A has ${rows} rows, but ${name} has ${source.rows}`);
  return source;
}

/** The two factors of a product. */
export function factorSources(a: Matrix, b: Matrix): [Source, Source] {
  const [left, right] = [matrixSource("A", a), matrixSource("B", b)];
  if (left.columns !== right.rows) {
    throw mismatch(`a ${sizeOf(left)} matrix cannot multiply a ${sizeOf(right)} one`);
  }
  checkSize("the product", { rows: left.rows, columns: right.columns });
  return [left, right];
}

export function vectorSource(name: string, b: Vector, rows: number): Source {
  const source = rightSideSource(name, b, rows);
  if (source.columns !== 1) throw mismatch(`${name} must be one vector, but is ${sizeOf(source)}`);
  return source;
}
