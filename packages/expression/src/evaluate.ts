import { type Bounds, EncloseError, isEncloseError } from "@enclose/core";
import { type Interval, interval, intervalArithmetic } from "@enclose/interval-nearest";
import { checkFormula, type Formula, type Graph, select } from "./graph.js";
import { checkCount, tracer } from "./interpreter.js";
import type { Range } from "./model.js";
import { parseFormula, parseRange } from "./parse.js";
import { type Regularity, regularityTest } from "./regularity.js";

/** A number is that double. A string is an exact constant or range, such as `"0.1"` or `"[0, 2*pi]"`. */
export type Value = number | string | Bounds | readonly [lo: number, hi: number];

/** One value for each input, in order or by name. */
export type Values = readonly Value[] | Readonly<Record<string, Value>>;

export interface Evaluation {
  /** For each output, an interval that contains every value it takes on the box. */
  readonly values: Interval[];
  /** What is proved of all outputs on the box. */
  readonly regularity: Regularity;
}

/** Prepares interval evaluation by the interpreter, with the regularity of the first `checked` outputs. */
export function evaluator(
  formula: Formula,
  checked?: number,
): (box: readonly Interval[]) => Evaluation {
  const trace = tracer(formula, intervalArithmetic);
  const test = regularityTest(formula, formula.outputs.slice(0, checked));
  return (box) => {
    const all = trace(box);
    return { values: formula.outputs.map((id) => all[id]), regularity: test((id) => all[id]) };
  };
}

/**
 * Doubles around a constant range (`outer`) and within it (`inner`). The inner bounds have
 * `lo > hi` if no double is proved to lie in the range, as for the single value 0.1.
 *
 * @throws `invalid-model` if an end is not proved to be defined, or the ends are in the wrong order.
 */
export function rangeBounds(graph: Graph, range: Range): { outer: Interval; inner: Bounds } {
  const end = (node: number | undefined, infinite: number): Bounds => {
    if (node === undefined) return { lo: infinite, hi: infinite };
    const { values, regularity } = evaluator(select(graph, [node], []))([]);
    if (regularity !== "unknown") return values[0];
    throw new EncloseError(
      "invalid-model",
      "this constant is undefined, or too near a point where it would be",
    );
  };
  const [lo, hi] = [end(range.lo, -Infinity), end(range.hi, Infinity)];
  if (lo.lo > hi.hi) {
    throw new EncloseError("invalid-model", "this range is empty; write its lower end first");
  }
  return { outer: interval(lo.lo, hi.hi), inner: { lo: lo.hi, hi: hi.lo } };
}

function enclose(value: Value | undefined, name: string): Interval {
  if (value === undefined) throw new EncloseError("unknown-name", `${name} needs a value`);
  try {
    if (typeof value !== "string") return interval(value);
    const { graph, range } = parseRange(value);
    return rangeBounds(graph, range).outer;
  } catch (error) {
    if (!isEncloseError(error)) throw error;
    throw new EncloseError(error.code, `the value of ${name}: ${error.detail}`);
  }
}

/** The names that values are given by, or `undefined` for a list. */
export function namesIn(values: Values): string[] | undefined {
  if (typeof values !== "object" || values === null) {
    throw new EncloseError(
      "invalid-argument",
      `expected values in a list or by name, not ${values}`,
    );
  }
  return Array.isArray(values) || ArrayBuffer.isView(values) ? undefined : Object.keys(values);
}

/** The intervals for the named inputs, in order. Other names are ignored. */
export function boxOf(inputs: readonly string[], values: Values): Interval[] {
  if (!namesIn(values)) {
    const list = values as readonly Value[];
    checkCount({ nodes: [], inputs }, list);
    return inputs.map((name, k) => enclose(list[k], name));
  }
  const named = values as Readonly<Record<string, Value>>;
  return inputs.map((name) => enclose(Object.hasOwn(named, name) ? named[name] : undefined, name));
}

/**
 * Encloses the range of a formula over a box.
 *
 * Guarantee: each of `values` contains its output's value at every point of the box where that is
 * defined. Unless `regularity` is `"unknown"`, that is every point.
 *
 * @example
 * evaluate("x^2 - 1", { x: "[-1, 2]" }); // { values: [{ lo: -1, hi: 3 }], regularity: "smooth" }
 */
export function evaluate(formula: Formula | string, values: Values = {}): Evaluation {
  // A value given for `e`, or for a function's name, makes that name an input.
  const names = namesIn(values);
  const parsed = typeof formula === "string" ? parseFormula(formula, { inputs: names }) : formula;
  checkFormula(parsed);
  return evaluator(parsed)(boxOf(parsed.inputs, values));
}
