// Scale every perturbation by one factor τ, and the terms of total degree k are the coefficient k of
// a series in τ. So the recurrences, run on homogeneous polynomials, give the partial derivatives of
// any order: the multi-index rules of Abad, Barrio, Blesa and Rodríguez, "Algorithm 924: TIDES",
// Propositions 3.2 to 3.4, with the factorials divided out.
import { type Arithmetic, EncloseError } from "@enclose/core";
import { SeriesBuilder } from "./builder.js";
import { SeriesEvaluator } from "./interpreter.js";
import type { FlowProgram } from "./lower.js";
import type { Operation, SeriesProgram } from "./program.js";
import { applyRule } from "./recurrences.js";

/** The inputs to differentiate by, ascending, each as often as its order: `[0, 0, 3]`. */
export type MultiIndex = readonly number[];

/** The row that holds each coefficient, by the monomial's position. Position 0 is the constant. */
type Polynomial = ReadonlyMap<number, number>;

/** The most partial derivatives that may be asked for, the lower ones that they need included. */
const MAX_PARTIALS = 5000;

/** The wanted multi-indices and all below them, by total order. The first is the empty one. */
export function downwardClosure(wanted: Iterable<MultiIndex>): MultiIndex[] {
  const found = new Map<string, MultiIndex>([["", []]]);
  const visit = (index: MultiIndex): void => {
    if (found.has(`${index}`)) return;
    if (found.size > MAX_PARTIALS || index.length > MAX_PARTIALS) {
      throw new EncloseError("limit-exceeded", `that is over ${MAX_PARTIALS} partial derivatives`);
    }
    found.set(`${index}`, index);
    index.forEach((input, at) => {
      if (input !== index[at - 1]) visit(index.toSpliced(at, 1));
    });
  };
  for (const index of wanted) visit(index.toSorted((a, b) => a - b));
  return [...found.values()].sort((a, b) => a.length - b.length);
}

/** Polynomials cut to `indices`, whose operations add rows to `s`. Functions take only constants. */
function polynomials(
  s: SeriesBuilder,
  indices: readonly MultiIndex[],
  program: SeriesProgram,
): Arithmetic<Polynomial> {
  const positions = new Map(indices.map((index, at) => [`${index}`, at]));
  const zero = s.integer(0);
  const constant = (row: number): Polynomial => new Map(row === zero ? [] : [[0, row]]);
  const rowOf = (x: Polynomial): number => x.get(0) ?? zero;
  const each = (x: Polynomial, f: (row: number) => number): Polynomial =>
    new Map([...x].map(([at, row]) => [at, f(row)]));
  const merge = (op: "add" | "sub") => (x: Polynomial, y: Polynomial) => {
    const result = new Map(x);
    for (const [at, row] of y) result.set(at, s[op](result.get(at) ?? zero, row));
    return result;
  };
  const functions = program.rows.flatMap(({ value }) =>
    "args" in value && value.op !== "sqr" ? [value.op] : [],
  );
  const lift = (op: Operation) => (x: Polynomial, y?: Polynomial) =>
    constant(applyRule(s, op, y ? [rowOf(x), rowOf(y)] : [rowOf(x)]));
  return {
    ...Object.fromEntries(functions.map((op) => [op, lift(op)])),
    bits: Infinity,
    toNumber: () => Number.NaN,
    fromNumber: (n) => constant(s.integer(n)),
    fromRational: (x) => constant(s.rational(x)),
    pi: () => constant(s.pi()),
    add: merge("add"),
    sub: merge("sub"),
    neg: (x) => each(x, (row) => s.neg(row)),
    div: (x, y) => each(x, (row) => s.div(row, rowOf(y))),
    mul(x, y) {
      const result = new Map<number, number>();
      for (const [i, a] of x) {
        for (const [j, b] of y) {
          const at = positions.get(`${[...indices[i], ...indices[j]].sort((p, q) => p - q)}`);
          if (at !== undefined) result.set(at, s.add(result.get(at) ?? zero, s.mul(a, b)));
        }
      }
      return result;
    },
  };
}

/**
 * The rows `[output][position]` of the outputs' partials. `inputRow` gives the row of an input's
 * partial, where that is not simply 1 for the input itself and 0 otherwise.
 */
function expand(
  s: SeriesBuilder,
  program: SeriesProgram,
  indices: readonly MultiIndex[],
  inputRow: (input: number, position: number) => number | undefined,
): number[][] {
  const rows = program.rows.map((row) => {
    const moves = row.value.op === "input" || row.linear.length > 0 || row.convolution;
    return { ...row, degree: moves ? Infinity : 0 };
  });
  const evaluator = new SeriesEvaluator({ ...program, rows }, polynomials(s, indices, program));
  const termsOf = (input: number, order: number): Polynomial => {
    const terms = new Map<number, number>();
    indices.forEach((index, at) => {
      if (index.length !== order) return;
      const own = order === 1 && index[0] === input ? s.integer(1) : undefined;
      const row = order === 0 ? input : (inputRow(input, at) ?? own);
      if (row !== undefined) terms.set(at, row);
    });
    return terms;
  };
  evaluator.start(Array.from({ length: program.inputCount }, (_, input) => termsOf(input, 0)));
  while (evaluator.order < indices[indices.length - 1].length) {
    evaluator.extend((input) => termsOf(input, evaluator.order));
  }
  return program.outputs.map((row) =>
    indices.map((index, at) => evaluator.coefficients[row][index.length].get(at) ?? s.integer(0)),
  );
}

/**
 * A program whose output `position · outputs + i` is the partial `indices[position]` of output `i`,
 * divided by its factorials. Requires `indices` from {@link downwardClosure}.
 */
export function partialsProgram(
  program: SeriesProgram,
  indices: readonly MultiIndex[],
): SeriesProgram {
  const s = new SeriesBuilder(program.rows.slice(0, program.inputCount).map((row) => row.degree));
  const rows = expand(s, program, indices, () => undefined);
  return s.finish(indices.flatMap((_, at) => rows.map((partials) => partials[at])));
}

/**
 * A flow with its variational equations. After the flow's own inputs comes a block of `stateCount`
 * more for each of `indices` but the first: that partial of the states, divided by its factorials.
 * Requires `indices` from {@link downwardClosure}.
 */
export function variationalProgram(flow: FlowProgram, indices: readonly MultiIndex[]): FlowProgram {
  const { inputCount, stateCount, names, time } = flow;
  const degrees = flow.rows.slice(0, inputCount).map((row) => row.degree);
  const added = (indices.length - 1) * stateCount;
  const s = new SeriesBuilder(degrees.concat(new Array(added).fill(Infinity)));
  const rows = expand(s, flow, indices, (input, at) =>
    input < stateCount ? inputCount + (at - 1) * stateCount + input : undefined,
  );
  const values = rows.map(([value]) => value);
  const partials = indices
    .slice(1)
    .flatMap((_, at) => rows.slice(0, stateCount).map((row) => row[at + 1]));
  const outputs = values.slice(0, inputCount).concat(partials, values.slice(inputCount));
  return { ...s.finish(outputs), names, stateCount, time };
}
