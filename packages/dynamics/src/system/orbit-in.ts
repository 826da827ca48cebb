// Iterates of a map and their derivatives, in any arithmetic of sets.
import type { EnclosingArithmetic } from "@enclose/core";
import { interpreter, type Regularity, type Value } from "@enclose/expression";
import {
  type Graph,
  parseRange,
  type Range,
  REGULARITIES,
  rangeBounds,
  regularityTest,
  select,
  tracer,
} from "@enclose/expression/compiler";
import type { MapSystem } from "./map.js";

/** Encloses a range of a graph: to the arithmetic's precision if it is one value, and otherwise in doubles. */
function rangeIn<T>(arithmetic: EnclosingArithmetic<T>, graph: Graph, range: Range): T {
  if (range.lo === undefined || range.lo !== range.hi)
    return arithmetic.fromBounds(rangeBounds(graph, range).outer);
  return interpreter(select(graph, [range.lo], []), arithmetic)([])[0];
}

/** Encloses a double, a range, or the exact value of a constant expression. */
export function constantIn<T>(arithmetic: EnclosingArithmetic<T>, value: Value): T {
  if (typeof value === "object") {
    return arithmetic.fromBounds("lo" in value ? value : { lo: value[0], hi: value[1] });
  }
  if (typeof value === "number") return arithmetic.fromNumber(value);
  const { graph, range } = parseRange(value);
  return rangeIn(arithmetic, graph, range);
}

/** The product of the row-major matrix `a`, which has `rows` rows, and `b`. */
export function productIn<T>(
  { add, mul }: Pick<EnclosingArithmetic<T>, "add" | "mul">,
  a: readonly T[],
  b: readonly T[],
  rows: number,
): T[] {
  const inner = a.length / rows;
  const columns = b.length / inner;
  return Array.from({ length: rows * columns }, (_, at) => {
    const [row, column] = [inner * Math.floor(at / columns), at % columns];
    let sum = mul(a[row], b[column]);
    for (let k = 1; k < inner; k++) sum = add(sum, mul(a[row + k], b[k * columns + column]));
    return sum;
  });
}

export interface Orbit<T> {
  /** The start and each of its images. */
  readonly points: T[][];
  /** The derivative of the last image in the start. */
  readonly derivative: T[];
  readonly regularity: Regularity;
}

/** Prepares to follow sets for `count` steps, one or more. */
export function orbitIn<T>(
  map: MapSystem,
  arithmetic: EnclosingArithmetic<T>,
  count: number,
): (start: T[]) => Orbit<T> {
  const { model, withJacobian } = map;
  const n = map.names.length;
  const parameters = model.parameters.map(({ range }) => rangeIn(arithmetic, model.graph, range));
  const trace = tracer(withJacobian, arithmetic);
  const test = regularityTest(withJacobian, withJacobian.outputs.slice(0, n));
  return (start) => {
    const points = [start];
    let derivative: T[] = [];
    let rank = REGULARITIES.length - 1;
    for (let k = 0; k < count; k++) {
      const values = trace([...points[k], ...parameters]);
      const outputs = withJacobian.outputs.map((id) => values[id]);
      rank = Math.min(rank, REGULARITIES.indexOf(test((id) => arithmetic.bounds(values[id]))));
      points.push(outputs.slice(0, n));
      derivative =
        k === 0 ? outputs.slice(n) : productIn(arithmetic, outputs.slice(n), derivative, n);
    }
    return { points, derivative, regularity: REGULARITIES[rank] };
  };
}
