// The step control's two roots, for both lanes at once and without branches. `Math.log` and
// `Math.exp`, called lane by lane, would cost an ensemble a quarter of its time.
import { NORMS, PEAK, RADIUS } from "../engine.js";
import { get, i32 } from "./code.js";
import { CELL, register } from "./layout.js";

const real = (x: number): string => `(v128.const f64x2 ${x} ${x})`;
const bits = (x: string): string => `(v128.const i64x2 ${x} ${x})`;
const add = (x: string, y: string): string => `(f64x2.add ${x} ${y})`;
const sub = (x: string, y: string): string => `(f64x2.sub ${x} ${y})`;
const mul = (x: string, y: string): string => `(f64x2.mul ${x} ${y})`;
const div = (x: string, y: string): string => `(f64x2.div ${x} ${y})`;
const set = (name: string, value: string): string => `(local.set $${name} ${value})`;

/** Adding this leaves a small whole number in the low bits of a double. */
const SHIFTER = 6755399441055744;
const SHIFTER_BITS = "0x4338000000000000";
const ROOT_HALF_BITS = "0x3fe6a09e667f3bcd";

const larger = (x: string, y: string): string => `(f64x2.pmax ${x} ${y})`;
const norm = (order: number): string => `(v128.load ${i32(register(NORMS) + CELL * order)})`;

/** Puts `x` and its repeated squares where {@link estrin} reads them, for `count` terms. */
function powers(x: string, count: number): string {
  let text = set("x1", x);
  for (let n = 1; 2 * n < count; n *= 2) text += set(`x${2 * n}`, mul(get(`x${n}`), get(`x${n}`)));
  return text;
}

/** The sum, or other `join`, of up to 256 terms `cₖxᵏ` by Estrin's scheme, which has a short chain. */
function estrin(coefficients: readonly string[], join = add): string {
  if (coefficients.length === 1) return coefficients[0];
  const half = 1 << (31 - Math.clz32(coefficients.length - 1));
  const upper = mul(estrin(coefficients.slice(half), join), get(`x${half}`));
  return join(estrin(coefficients.slice(0, half), join), upper);
}

/** Sets `result` to `log₂(max(1, norm₀) / normₖ) / k`, from `x = 2ᵉ·m` and `ln m = 2 atanh s`. */
function logRadius(result: string, k: number): string {
  const series = Array.from({ length: 10 }, (_, j) => (2 * Math.LOG2E) / (2 * j + 1));
  return [
    set("m", div(larger(norm(0), real(1)), norm(k))),
    set("e", `(i64x2.shr_s (i64x2.sub ${get("m")} ${bits(ROOT_HALF_BITS)}) ${i32(52)})`),
    set("m", `(i64x2.sub ${get("m")} (i64x2.shl ${get("e")} ${i32(52)}))`),
    set("e", sub(`(i64x2.add ${get("e")} ${bits(SHIFTER_BITS)})`, real(SHIFTER))),
    set("m", div(sub(get("m"), real(1)), add(get("m"), real(1)))),
    powers(mul(get("m"), get("m")), series.length),
    set(result, mul(add(get("e"), mul(get("m"), estrin(series.map(real)))), real(1 / k))),
  ].join("\n");
}

/** The function that fills `RADIUS`, to a few ulps, and `PEAK`, for an order of at least 3. */
export function radiusText(order: number): string {
  const series = [1];
  for (let k = 1; k < 14; k++) series.push((series[k - 1] * Math.LN2) / k);
  const locals = ["m", "e", "last", "before", ...Array.from({ length: 8 }, (_, n) => `x${1 << n}`)];
  const norms = Array.from({ length: order }, (_, k) => norm(k + 1));
  return `(func $radius ${locals.map((name) => `(local $${name} v128)`).join(" ")}
    ${logRadius("last", order)} ${logRadius("before", order - 1)}
    ${set("m", `(f64x2.pmin ${get("last")} ${get("before")})`)}
    ${set("e", add(get("m"), real(SHIFTER)))}
    ${powers(sub(get("m"), sub(get("e"), real(SHIFTER))), series.length)}
    ${set("m", `(i64x2.add ${estrin(series.map(real))} (i64x2.shl ${get("e")} ${i32(52)}))`)}
    (v128.store ${i32(register(RADIUS))} ${get("m")})
    ${powers(mul(get("m"), real(Math.exp(-2))), order)}
    (v128.store ${i32(register(PEAK))} ${mul(estrin(norms, larger), get("x1"))}))`;
}
