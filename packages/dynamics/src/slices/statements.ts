// What can be proved slice by slice, and the test that each slice must pass.

import type { Bounds } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import type { Value } from "@enclose/expression";
import { add, div, interval, mul, sqr, sub } from "@enclose/interval-nearest";
import { endsOf } from "../input.js";
import { unpack } from "../matrices.js";
import { type Image, isContinuous } from "../system/types.js";
import { type Chart, chartsOf, type PhaseSet } from "./sets.js";

type Sets = PhaseSet | readonly PhaseSet[];

/** Every point of the region is mapped into the interior of one of its sets. */
export interface Trapping {
  readonly region: Sets;
}

/** Each set of `from` is stretched across each set of `to`. */
export interface Covering {
  readonly from: Sets;
  /** Default: the same sets. */
  readonly to?: Sets;
  /** The axes along which the sets are stretched: by name, or by position from 0. */
  readonly exit: readonly (string | number)[];
}

/** On each set of `from`, DᵀQD − Q is positive definite, for the derivative D into each set of `to`. */
export interface Cones {
  readonly from: Sets;
  /** Only their coordinates matter. Default: the same sets. */
  readonly to?: Sets;
  /** The diagonal of Q: positive along the unstable axes, negative along the stable. */
  readonly form: readonly (number | string)[];
}

/** A statement about a map, as plain data. */
export type Statement =
  | ({ readonly kind: "trapping" } & Trapping)
  | ({ readonly kind: "covering" } & Covering)
  | ({ readonly kind: "cones" } & Cones);

/** A passed test is a number: for a face, bit k is set if its image lies above target k. */
export type Verdict = number | "false" | "undecided";

/** A set or one of its faces, with the test for its slices. */
export interface Task {
  readonly source: Chart;
  /** The position of the source in its list. */
  readonly set: number;
  readonly face?: { readonly axis: number; readonly upper: boolean };
  /** `"false"` means that no point of the slice can pass. */
  test(image: Image): Verdict;
}

export interface Plan {
  readonly tasks: readonly Task[];
  readonly needsDerivative: boolean;
  /** The number of targets. The two faces of an axis must pass each on opposite sides. */
  readonly targets: number;
}

/** A test that holds if it holds for all targets. Their marks are added. */
function forAll(
  targets: readonly Chart[],
  test: (target: Chart, image: Image, k: number) => Verdict,
) {
  return (image: Image): Verdict => {
    if (!isContinuous(image)) return "undecided";
    const verdicts = targets.map((target, k) => test(target, image, k));
    if (verdicts.includes("false")) return "false";
    if (verdicts.includes("undecided")) return "undecided";
    return (verdicts as number[]).reduce((sum, mark) => sum + mark);
  };
}

function trapping({ region }: Trapping, names: readonly string[]): Plan {
  const charts = chartsOf("region", region, names);
  const test = (image: Image): Verdict => {
    if (!isContinuous(image)) return "undecided";
    let outside = true;
    for (const chart of charts) {
      const u = chart.locate(image);
      if (names.every((_, axis) => chart.isBetween(u, axis))) return 0;
      outside &&= names.some((_, axis) => chart.side(u, axis) !== 0);
    }
    return outside ? "false" : "undecided";
  };
  const tasks = charts.map((source, set) => ({ source, set, test }));
  return { tasks, needsDerivative: false, targets: charts.length };
}

function exitAxes(exit: Covering["exit"], names: readonly string[]): number[] {
  const axes = Array.isArray(exit)
    ? exit.map((x) => (typeof x === "string" ? names.indexOf(x) : x))
    : [-1];
  const valid = axes.every(
    (axis, k) => Number.isInteger(axis) && axis in names && axes.indexOf(axis) === k,
  );
  return valid
    ? axes
    : refuseValue("exit", `a list of different axes, out of ${names.join(", ")}`, exit);
}

/**
 * The two faces of each exit axis land beyond opposite faces of the target, and no point lands on or
 * past an entry face unless it is beyond an exit face. Then shrinking the entry coordinates of the
 * image to the target's middle, and moving its exit coordinates straight to a diagonal linear map,
 * is a homotopy that keeps the exit faces off the target and the set off its entry faces.
 */
function covering({ from, to = from, exit }: Covering, names: readonly string[]): Plan {
  const targets = chartsOf(to === from ? "from" : "to", to, names);
  const exits = exitAxes(exit, names);
  const entries = names.flatMap((_, axis) => (exits.includes(axis) ? [] : axis));
  const body = forAll(targets, (target, image) => {
    const u = target.locate(image);
    if (entries.every((axis) => target.isBetween(u, axis))) return 0;
    if (exits.some((axis) => target.side(u, axis) !== 0)) return 0;
    const alongside = exits.every((axis) => target.isBetween(u, axis));
    return alongside && entries.some((axis) => target.side(u, axis) !== 0) ? "false" : "undecided";
  });
  const beyond = (axis: number): Task["test"] =>
    forAll(targets, (target, image, k) => {
      const u = target.locate(image);
      const side = target.side(u, axis);
      if (side !== 0) return side > 0 ? 1 << k : 0;
      return target.isBetween(u, axis) ? "false" : "undecided";
    });
  const tasks = chartsOf("from", from, names).flatMap((source, set): Task[] => [
    { source, set, test: body },
    ...exits.flatMap((axis) =>
      [false, true].map((upper) => ({ source, set, face: { axis, upper }, test: beyond(axis) })),
    ),
  ]);
  return { tasks, needsDerivative: false, targets: targets.length };
}

/** Symmetric elimination: a matrix is positive definite just if all its pivots are positive. */
function testDefinite(upper: Bounds[][]): Verdict {
  for (const [k, row] of upper.entries()) {
    if (!(row[k].lo > 0)) return row[k].hi <= 0 ? "false" : "undecided";
    for (let i = k + 1; i < row.length; i++) {
      for (let j = i; j < row.length; j++) {
        upper[i][j] = sub(upper[i][j], div(i === j ? sqr(row[i]) : mul(row[i], row[j]), row[k]));
      }
    }
  }
  return 0;
}

function readForm(form: readonly Value[], n: number): Bounds[] {
  if (!(Array.isArray(form) && form.length === n))
    refuseValue("form", `a list of ${n} numbers`, form);
  return form.map((value, i) => {
    const [{ lo }, { hi }] = endsOf(`form[${i}]`, value);
    return lo > 0 || hi < 0
      ? interval(lo, hi)
      : refuseValue(`form[${i}]`, "positive or negative", value);
  });
}

function cones({ from, to = from, form }: Cones, names: readonly string[]): Plan {
  const n = names.length;
  const targets = chartsOf(to === from ? "from" : "to", to, names);
  const q = readForm(form, n);
  const test = forAll(targets, (target, { derivative, regularity }) => {
    if (!derivative || regularity !== "smooth") return "undecided";
    const d = unpack(target.turn(derivative));
    const entry = (i: number, j: number): Bounds =>
      q.reduce(
        (sum, weight, k) =>
          add(sum, mul(weight, i === j ? sqr(d[k * n + i]) : mul(d[k * n + i], d[k * n + j]))),
        mul(interval(i === j ? -1 : 0), q[i]),
      );
    return testDefinite(q.map((_, i) => q.map((_, j) => entry(i, j))));
  });
  const tasks = chartsOf("from", from, names).map((source, set) => ({ source, set, test }));
  return { tasks, needsDerivative: true, targets: targets.length };
}

export function planOf(statement: Statement, names: readonly string[]): Plan {
  if (statement.kind === "trapping") return trapping(statement, names);
  if (statement.kind === "covering") return covering(statement, names);
  if (statement.kind === "cones") return cones(statement, names);
  return refuseValue("kind", '"trapping", "covering" or "cones"', (statement as Statement).kind);
}
