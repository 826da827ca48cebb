// The jet of a small model in doubles as straight-line code, with coefficients in variables.
import { type FlowProgram, type Operation, type Terms, termsAt } from "@enclose/expression/series";
import { SCALE } from "../engine.js";
import { accumulate, divide, isNative } from "./code.js";
import { CELL, type Layout, register } from "./layout.js";
import type { Push, StraightCode } from "./straight-code.js";

/** Past this many operations, the engine takes too long to optimise the code. */
const MAX_OPERATIONS = 8000;
/**
 * A rounded `1/k` errs the same way at every step, which would make invariants drift. Above this
 * order the terms are too small for that to show, and the faster product serves.
 */
const LAST_DIVIDED = 7;

export function isSmall(program: FlowProgram, order: number): boolean {
  let operations = 0;
  for (let row = 0; row < program.rows.length && operations <= MAX_OPERATIONS; row++) {
    for (let k = 1; k <= Math.min(order, program.rows[row].degree); k++) {
      const terms = termsAt(program, row, k);
      operations += 2 + (terms ? terms.last - terms.first : 0);
    }
  }
  return operations <= MAX_OPERATIONS;
}

/**
 * Writes the jet to the layout's full order. Only inputs and extra outputs reach memory. Each of
 * `functions` is the import in that position, and works on the layout's scratch cells.
 */
export function writeUnrolled(
  code: StraightCode,
  layout: Layout,
  functions: readonly Operation[],
): void {
  const { program, capacity } = layout;
  const { rows, outputs, inputCount } = program;
  const watched = new Set(outputs.slice(inputCount));
  const series: (Push | undefined)[][] = rows.map(() => []);
  const known = (row: number, k: number): Push => series[row][k] ?? code.constant(0);
  const define = (row: number, k: number, value: Push | undefined): void => {
    const stored = row < inputCount || watched.has(row);
    series[row][k] = value && code.keep(value, stored ? layout.at(row, k) : undefined);
  };
  const overOrder = (x: Push, k: number): Push =>
    k <= LAST_DIVIDED ? divide(code, x, k) : code.mul(x, code.constant(1 / k));

  const leading = (row: number): Push => {
    const { value } = rows[row];
    if (!("args" in value)) return code.load(layout.values + CELL * row);
    const args = value.args.map((arg) => known(arg, 0));
    if (isNative(value.op)) return code[value.op](args[0], args[1]);
    for (const [i, arg] of args.entries()) code.keep(arg, layout.scratch + CELL * i);
    code.call(functions.indexOf(value.op));
    return code.load(layout.scratch);
  };

  const convolve = (terms: Terms, k: number): Push | undefined => {
    const { a, b, first, last, weight, slope, middle, over } = terms;
    // The ends hold the newest coefficients, so two chains run outward and meet them last.
    const chains: (Push | undefined)[] = [undefined, undefined];
    const centre = (first + last) >> 1;
    const include = (chain: number, j: number): void => {
      const each = slope === 0 ? 1 : weight + slope * j;
      if (each === 0) return;
      const product = code.mul(known(a, j), known(b, k - j));
      chains[chain] = accumulate(code, chains[chain], each, product);
    };
    for (let j = centre; j >= first; j--) include(0, j);
    for (let j = Math.max(first, centre + 1); j <= last; j++) include(1, j);
    let total = chains[1] ? accumulate(code, chains[0], 1, chains[1]) : chains[0];
    if (total && slope === 0) total = accumulate(code, undefined, weight, total);
    if (middle !== 0) total = accumulate(code, total, middle, code.sqr(known(a, k / 2)));
    return total && overOrder(total, over);
  };

  const recur = (row: number, k: number): Push | undefined => {
    const { linear, denominator, divisor } = rows[row];
    const terms = termsAt(program, row, k);
    let total = terms && convolve(terms, k);
    for (const { row: operand, sign } of linear) {
      if (series[operand][k]) total = accumulate(code, total, sign, known(operand, k));
    }
    if (total === undefined) return undefined;
    total = divide(code, total, denominator);
    return divisor === undefined ? total : code.div(total, known(divisor, 0));
  };

  const scale = code.keep(code.load(register(SCALE)));
  rows.forEach(({ constant }, row) => {
    if (constant) series[row][0] = code.keep(code.load(layout.at(row)));
    else define(row, 0, leading(row));
  });
  for (let k = 1; k <= capacity; k++) {
    const factor = k > LAST_DIVIDED ? code.keep(overOrder(scale, k)) : undefined;
    for (let row = 0; row < (k < capacity ? rows.length : inputCount); row++) {
      if (k > rows[row].degree) continue;
      if (row >= inputCount) {
        define(row, k, recur(row, k));
        continue;
      }
      const slope = series[outputs[row]][k - 1];
      if (slope === undefined) continue;
      define(row, k, factor ? code.mul(slope, factor) : overOrder(code.mul(slope, scale), k));
    }
  }
}
