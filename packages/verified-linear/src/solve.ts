import { type Bounds, EncloseError } from "@enclose/core";
import { checkOptions, checkWhole } from "@enclose/core/checks";
import {
  assemble,
  checkSize,
  identitySource,
  isVector,
  matrixSource,
  mismatch,
  requireSameSize,
  rightSideSource,
  type Source,
  sizeOf,
  squareSource,
} from "./input/source.js";
import type { Complex, Matrix, Vector } from "./input/types.js";
import { toBounds, toDecimals, toRows } from "./output.js";
import type { SolveMethod } from "./solver/preconditioner.js";
import { solveRectangular } from "./solver/sources.js";
import { failed, type LinearFailure, type LinearOptions, supervise } from "./work.js";

export interface SolveOptions extends LinearOptions {
  /** Refines to this many significant digits, from 1 to 250, and adds `decimals` to the result. */
  readonly digits?: number;
}

const MAX_DIGITS = 250;

interface Proof {
  readonly status: "verified";
  readonly method: SolveMethod;
  /** An estimate of the condition number in the ∞-norm. It is not proved. */
  readonly condition: number;
  /**
   * With `digits`: each enclosure as two decimals, rounded outward. The list is flat, row after row;
   * for complex data all real parts come before the imaginary ones.
   */
  readonly decimals?: [string, string][];
}

export type SolveResult<X = Bounds[]> = (Proof & { readonly x: X }) | LinearFailure;
export type InverseResult = (Proof & { readonly inverse: Bounds[][] }) | LinearFailure;

function run(a: Source, b: Source, options: SolveOptions): SolveResult {
  checkOptions(options, ["digits", "timeLimit", "onProgress", "signal"]);
  checkSize("the solution", { rows: a.columns, columns: b.columns });
  const { digits } = options;
  if (digits !== undefined) checkWhole("digits", digits, 1, MAX_DIGITS);
  const result = supervise(options, () => solveRectangular(a, b, digits && 10 ** -(digits + 2)));
  if (failed(result)) return result;
  const { method, condition, precise } = result;
  const x = toBounds(result.x);
  return {
    status: "verified",
    x,
    method,
    condition,
    ...(digits && { decimals: toDecimals(precise, x, digits) }),
  };
}

function requireSquare(a: Source, instead: string): void {
  if (a.rows !== a.columns) throw mismatch(`A is ${sizeOf(a)}, not square; use ${instead}`);
}

function runReal(
  a: Source,
  b: Vector | Matrix,
  options: SolveOptions,
): SolveResult<Bounds[] | Bounds[][]> {
  const side = rightSideSource("b", b, a.rows);
  const result = run(a, side, options);
  return failed(result) || isVector(b) ? result : { ...result, x: toRows(result.x, side.columns) };
}

/**
 * Solves Ax = b with a proof. `b` is a vector, or a matrix of several right-hand sides.
 *
 * Guarantee: a verified result proves A nonsingular, and `x` contains the exact solution of the data
 * as written. With intervals in the data, that holds for every choice within them. Otherwise each
 * component is refined to a width of one or two ulps, whatever the conditioning, and a solution made
 * of doubles comes out as points. In a large system, components below 1e-15 of the largest may be
 * left with an absolute width of 1e-32 of it.
 *
 * Source: Ogita, Rump and Oishi, "Verified Solutions of Linear Systems without Directed Rounding"
 * (2005), Theorem 3.1, taken componentwise; Rump's inversion of ill-conditioned matrices (2009).
 *
 * @example
 * solve([[2, 1], [1, 3]], ["0.1", "1/3"]);
 */
export function solve(a: Matrix, b: Vector, options?: SolveOptions): SolveResult;
export function solve(a: Matrix, b: Matrix, options?: SolveOptions): SolveResult<Bounds[][]>;
export function solve(
  a: Matrix,
  b: Vector | Matrix,
  options: SolveOptions = {},
): SolveResult<unknown> {
  const source = matrixSource("A", a);
  requireSquare(source, "leastSquares");
  return runReal(source, b, options);
}

/**
 * {@link solve} for a matrix of any shape. If A is tall, x minimises ‖Ax − b‖₂; if it is wide, x is
 * the solution of least 2-norm. A verified result proves that A has full rank. Its `condition` is the
 * root of that of the scaled normal equations.
 */
export function leastSquares(a: Matrix, b: Vector, options?: SolveOptions): SolveResult;
export function leastSquares(a: Matrix, b: Matrix, options?: SolveOptions): SolveResult<Bounds[][]>;
export function leastSquares(
  a: Matrix,
  b: Vector | Matrix,
  options: SolveOptions = {},
): SolveResult<unknown> {
  return runReal(matrixSource("A", a), b, options);
}

/** Encloses A⁻¹, with the guarantee of {@link solve}. */
export function inverse(a: Matrix, options: SolveOptions = {}): InverseResult {
  const source = squareSource("A", a);
  const result = run(source, identitySource(source.rows), options);
  if (failed(result)) return result;
  const { x, ...proof } = result;
  return { ...proof, inverse: toRows(x, source.rows) };
}

function complexParts<T>(
  name: string,
  z: Complex<T>,
  source: (name: string, part: T) => Source,
): Source[] {
  if (z?.re === undefined || z.im === undefined) {
    throw new EncloseError("invalid-argument", `${name} must be {re, im}`);
  }
  const parts = [source(`${name}.re`, z.re), source(`${name}.im`, z.im)];
  requireSameSize(name, parts);
  return parts;
}

/** The real system with rows (Re A, −Im A) and (Im A, Re A), which keeps all 2-norms. */
function runComplex(
  [re, im]: readonly Source[],
  b: Complex<Vector | Matrix>,
  options: SolveOptions,
): SolveResult<unknown> {
  const { rows: m, columns: n } = re;
  const [bRe, bIm] = complexParts("b", b, (name, part) => rightSideSource(name, part, m));
  const matrix = assemble(2 * m, 2 * n, [
    [re, 0, 0, 1],
    [im, 0, n, -1],
    [im, m, 0, 1],
    [re, m, n, 1],
  ]);
  checkSize("the real form of A", matrix);
  const { columns } = bRe;
  const side = assemble(2 * m, columns, [
    [bRe, 0, 0, 1],
    [bIm, m, 0, 1],
  ]);
  const result = run(matrix, side, options);
  if (failed(result)) return result;
  const x = result.x.slice(0, n * columns).map((re, p) => ({ re, im: result.x[n * columns + p] }));
  return { ...result, x: isVector(b.re) ? x : toRows(x, columns) };
}

type ComplexBounds = Complex<Bounds>;

/** {@link solve} for complex data. Real and imaginary parts are enclosed separately. */
export function solveComplex(
  a: Complex<Matrix>,
  b: Complex<Vector>,
  options?: SolveOptions,
): SolveResult<ComplexBounds[]>;
export function solveComplex(
  a: Complex<Matrix>,
  b: Complex<Matrix>,
  options?: SolveOptions,
): SolveResult<ComplexBounds[][]>;
export function solveComplex(
  a: Complex<Matrix>,
  b: Complex<Vector | Matrix>,
  options: SolveOptions = {},
): SolveResult<unknown> {
  const parts = complexParts("A", a, matrixSource);
  requireSquare(parts[0], "leastSquaresComplex");
  return runComplex(parts, b, options);
}

/** {@link leastSquares} for complex data. */
export function leastSquaresComplex(
  a: Complex<Matrix>,
  b: Complex<Vector>,
  options?: SolveOptions,
): SolveResult<ComplexBounds[]>;
export function leastSquaresComplex(
  a: Complex<Matrix>,
  b: Complex<Matrix>,
  options?: SolveOptions,
): SolveResult<ComplexBounds[][]>;
export function leastSquaresComplex(
  a: Complex<Matrix>,
  b: Complex<Vector | Matrix>,
  options: SolveOptions = {},
): SolveResult<unknown> {
  return runComplex(complexParts("A", a, matrixSource), b, options);
}
