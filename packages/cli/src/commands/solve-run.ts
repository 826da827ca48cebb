import type { Bounds } from "@enclose/core";
import * as linear from "@enclose/verified-linear";
import type { MatrixFile } from "../input/matrix-file.js";
import type { DecimalMark, Real } from "../input/numeral.js";
import { nearestDouble, partOf, readSystem } from "../input/system.js";
import { alignedLines, jsonInterval, showInterval } from "../output/interval.js";
import { withProgress } from "../output/progress.js";
import type { Terminal } from "../terminal.js";

export interface SolveOptions {
  readonly binary64?: boolean;
  readonly decimal?: DecimalMark;
  readonly timeLimit?: number;
  readonly json?: boolean;
}

type Unknown = Bounds | { readonly re: Bounds; readonly im: Bounds };

function jsonUnknown(x: Unknown): unknown {
  return "re" in x ? { re: jsonInterval(x.re), im: jsonInterval(x.im) } : jsonInterval(x);
}

function showUnknown(x: Unknown): string {
  return "re" in x ? `(${showInterval(x.re)}) + (${showInterval(x.im)})i` : showInterval(x);
}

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
    const round = (text: string): number => nearestDouble(text, source === a ? aFile : `${bFile}`);
    const asRead = (x: Real): linear.Entry => {
      if (!options.binary64) return x;
      return typeof x === "string" ? round(x) : { lo: round(x.lo), hi: round(x.hi) };
    };
    const values = source.entries.map((entry) => asRead(partOf(entry, part)));
    return { rows: source.rows, columns: source.columns, values, ...source.positions };
  };
  const square = a.rows === a.columns;
  const result = await withProgress(terminal, (show) => {
    const budget: linear.Options = {
      timeLimit: options.timeLimit,
      onProgress: ({ stage, fraction }) => show(`${stage}: ${Math.floor(100 * fraction)}%`),
    };
    if (!isComplex(a) && !isComplex(b)) {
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

  const rows: readonly (readonly Unknown[])[] = result.x;
  const several = b.columns > 1;
  const x = rows.map((row) => (several ? row.map(jsonUnknown) : jsonUnknown(row[0])));
  const { status, method, condition } = result;
  const kind = square ? "unique" : a.rows > a.columns ? "least-squares" : "minimum-norm";
  terminal.finish({ status, solution: kind, method, condition, x }, options, () => [
    `Verified: the ${kind} solution of this ${a.rows} × ${a.columns} system ` +
      `(method: ${method}; condition about ${condition.toExponential(0)}).`,
    ...alignedLines(
      rows.flatMap((row, i) =>
        row.map(
          (value, j) => [`x[${i + 1}${several ? `,${j + 1}` : ""}]`, showUnknown(value)] as const,
        ),
      ),
    ),
  ]);
}
