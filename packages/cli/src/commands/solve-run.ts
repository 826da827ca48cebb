import * as linear from "@enclose/verified-linear";
import type { MatrixFile } from "../input/matrix-file.js";
import type { DecimalMark, Real } from "../input/numeral.js";
import { nearestDouble, partOf, readSystem } from "../input/system.js";
import { withProgress } from "../output/progress.js";
import type { Terminal } from "../terminal.js";
import { Unknowns } from "./solve-output.js";

export interface SolveOptions {
  readonly binary64?: boolean;
  readonly digits?: number;
  readonly decimal?: DecimalMark;
  readonly timeLimit?: number;
  readonly json?: boolean;
}

const DEFAULT_DIGITS = 17;
/** With this many more digits, the two ends seldom round differently at the last one shown. */
const GUARD_DIGITS = 6;

function isComplex({ entries }: MatrixFile): boolean {
  return entries.some((entry) => typeof entry === "object" && "re" in entry);
}

/** Runs `enclose solve`. */
export async function runSolve(
  aFile: string,
  bFile: string | undefined,
  options: SolveOptions,
  terminal: Terminal,
): Promise<void> {
  const { a, b } = readSystem(aFile, bFile, {
    maxOrder: linear.MAX_ORDER,
    mark: options.decimal,
    note: (message) => terminal.note(message),
  });
  const matrixOf = (source: MatrixFile, part: "re" | "im"): linear.Matrix => {
    const asRead = (x: Real): linear.Entry => {
      if (!options.binary64) return x;
      return typeof x === "string"
        ? nearestDouble(x)
        : { lo: nearestDouble(x.lo), hi: nearestDouble(x.hi) };
    };
    const values = source.entries.map((entry) => asRead(partOf(entry, part)));
    return { rows: source.rows, columns: source.columns, values, ...source.positions };
  };
  const square = a.rows === a.columns;
  const complex = isComplex(a) || isComplex(b);
  const digits = options.digits ?? DEFAULT_DIGITS;
  const result = await withProgress(terminal, (show) => {
    const budget: linear.SolveOptions = {
      digits: Math.max(digits, DEFAULT_DIGITS) + GUARD_DIGITS,
      timeLimit: options.timeLimit,
      onProgress: ({ stage, fraction }) => show(`${stage}: ${Math.floor(100 * fraction)}%`),
    };
    if (!complex) {
      return (square ? linear.solve : linear.leastSquares)(
        matrixOf(a, "re"),
        matrixOf(b, "re"),
        budget,
      );
    }
    const [left, right] = [a, b].map((m) => ({ re: matrixOf(m, "re"), im: matrixOf(m, "im") }));
    return (square ? linear.solveComplex : linear.leastSquaresComplex)(left, right, budget);
  });
  if (result.status !== "verified") {
    const { status, reason, advice } = result;
    return terminal.finish({ status, reason, advice }, options, () => []);
  }

  const unknowns = new Unknowns(result.decimals as [string, string][], b.columns, complex);
  if (options.digits && !unknowns.reach(digits)) {
    terminal.note(
      `note: some unknowns have fewer than ${digits} proved digits: the data hold intervals, or those unknowns are tiny`,
    );
  }
  const x = unknowns.json(digits);
  const { status, method, condition } = result;
  const kind = square ? "unique" : a.rows > a.columns ? "least-squares" : "minimum-norm";
  terminal.finish({ status, solution: kind, method, condition, x }, options, () => [
    `Verified: the ${kind} solution of this ${a.rows} × ${a.columns} system ` +
      `(method: ${method}; condition about ${condition.toExponential(0)}).`,
    ...unknowns.lines(digits),
  ]);
}
