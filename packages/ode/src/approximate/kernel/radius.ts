// The step control's two roots, for both lanes at once and without branches. `Math.log` and
// `Math.exp`, called lane by lane, would cost an ensemble a quarter of its time.
import { NORMS, PEAK, RADIUS } from "../engine.js";
import { CELL, register } from "./layout.js";
import type { Push, StraightCode } from "./straight-code.js";

/** Adding this leaves a small whole number in the low bits of a double. */
const SHIFTER = 6755399441055744;
const FRACTION_BITS = 52;

/** The sum, or other `join`, of the terms `cₖxᵏ` by Estrin's scheme, which has a short chain. */
function estrin(code: StraightCode, terms: readonly Push[], x: Push, join = code.add): Push {
  const squares = [code.keep(x)];
  for (let n = 0; 2 << n < terms.length; n++) squares.push(code.keep(code.sqr(squares[n])));
  const part = (from: number, count: number): Push => {
    if (count === 1) return terms[from];
    const n = 31 - Math.clz32(count - 1);
    const half = 1 << n;
    return join(part(from, half), code.mul(part(from + half, count - half), squares[n]));
  };
  return part(0, terms.length);
}

const norm = (code: StraightCode, k: number): Push => code.load(register(NORMS) + CELL * k);

/** `log₂(max(1, norm₀) / normₖ) / k`, from `x = 2ᵉ·m` and `ln m = 2 atanh s`. */
function logRadius(code: StraightCode, k: number): Push {
  const { add, sub, mul, div, addBits, subBits, constant } = code;
  const [one, shifter] = [constant(1), constant(SHIFTER)];
  const series = Array.from({ length: 10 }, (_, j) => constant((2 * Math.LOG2E) / (2 * j + 1)));
  const x = code.keep(div(code.max(norm(code, 0), one), norm(code, k)));
  const e = code.keep(code.shift(subBits(x, constant(Math.SQRT1_2)), -FRACTION_BITS));
  const m = code.keep(subBits(x, code.shift(e, FRACTION_BITS)));
  const s = code.keep(div(sub(m, one), add(m, one)));
  const fraction = mul(s, estrin(code, series, code.sqr(s)));
  return mul(add(sub(addBits(e, shifter), shifter), fraction), constant(1 / k));
}

/** Fills `RADIUS`, to a few ulps, and `PEAK`, for an order of at least 3. */
export function writeRadius(code: StraightCode, order: number): void {
  const { add, sub, mul, constant } = code;
  const series = [1];
  for (let k = 1; k < 14; k++) series.push((series[k - 1] * Math.LN2) / k);
  const shifter = constant(SHIFTER);
  const log = code.keep(code.min(logRadius(code, order), logRadius(code, order - 1)));
  const whole = code.keep(add(log, shifter));
  const fraction = estrin(code, series.map(constant), sub(log, sub(whole, shifter)));
  const power = code.addBits(fraction, code.shift(whole, FRACTION_BITS));
  const step = code.keep(mul(code.keep(power, register(RADIUS)), constant(Math.exp(-2))));
  const norms = Array.from({ length: order }, (_, k) => norm(code, k + 1));
  code.keep(mul(estrin(code, norms, step, code.max), step), register(PEAK));
}
