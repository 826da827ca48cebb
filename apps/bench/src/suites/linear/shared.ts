import { seededRandom } from "@enclose/oracle";
import type { SolveResult } from "@enclose/verified-linear";
import { time } from "../../harness.js";

export {
  orthogonal,
  rowSums,
  unimodular,
  withCondition,
} from "../../../../../packages/verified-linear/test/matrices.js";

/** Uniform entries in [−1, 1), as rows, with a right-hand side. */
export function randomSystem(n: number): { a: number[][]; b: number[] } {
  const random = seededRandom(n);
  const row = (): number[] => Array.from({ length: n }, () => 2 * random() - 1);
  return { a: Array.from({ length: n }, row), b: row() };
}

/** The widest enclosure, relative to the largest component. Infinite if there is no proof. */
export function relativeWidth(result: SolveResult): number {
  if (result.status !== "verified") return Infinity;
  const widths = result.x.map(({ lo, hi }) => hi - lo);
  return Math.max(...widths) / Math.max(...result.x.map(({ hi }) => Math.abs(hi)));
}

export const isTight = (result: SolveResult): boolean => relativeWidth(result) <= 1e-15;

/** The best of a few single runs, for work too long for the harness's warm-up. */
export function bestOf<T>(runs: number, work: () => T, check: (result: T) => boolean): number {
  return Math.min(...Array.from({ length: runs }, () => time(work, { check, samples: 1 })));
}
