// exp, log, sin and cos with both ends of an interval in one vector. The operations and their order
// are those of src/points, where the error bounds are derived, so the results have the same bits.
// Each function serves ordinary arguments only, and gives NaN for the rest.
import { CONSTANTS, EXP_TABLE, LEFT, LOG_TABLE, RESULT, SINE_TABLE } from "../src/bulk-layout.js";
import * as C from "../src/points/constants.js";
import {
  add,
  and,
  data,
  declare,
  eq,
  firsts,
  get,
  le,
  load,
  loop,
  lt,
  max,
  min,
  mul,
  or,
  seconds,
  set,
  store,
  sub,
  swap,
  xor,
} from "./simd.js";

const pool: (number | bigint)[] = [];

/** A constant vector, read from memory. */
function k(first: number | bigint, second: number | bigint = first): string {
  let at = pool.findIndex(
    (v, i) => i % 2 === 0 && Object.is(v, first) && Object.is(pool[i + 1], second),
  );
  if (at < 0) at = pool.push(first, second) - 2;
  return `(v128.load (i32.const ${CONSTANTS + 8 * at}))`;
}

const locals =
  "x shifted steps near fine short rest head tail value r r2 e c base linear half row0 row1 sin cos cosRest slack down up".split(
    " ",
  );
const [
  x,
  shifted,
  steps,
  near,
  fine,
  short,
  rest,
  head,
  tail,
  value,
  r,
  r2,
  e,
  c,
  base,
  linear,
  half,
  row0,
  row1,
  sin,
  cos,
  cosRest,
  slack,
  down,
  up,
] = locals.map(get);

const ROUNDER = 6755399441055744;
const abs = (v: string): string => and(v, k((1n << 63n) - 1n));
const lane = (i: number, v: string): string => `(f64x2.extract_lane ${i} ${v})`;
const word = (i: number, v: string): string => `(i32x4.extract_lane ${i} ${v})`;
const i32 = (op: string, a: string, b: number): string => `(i32.${op} ${a} (i32.const ${b}))`;

/** c0 + v·(c1 + v·(…)). */
const horner = (v: string, [c0, ...others]: number[]): string =>
  others.length === 0 ? k(c0) : add(k(c0), mul(v, horner(v, others)));
const upperHalf = (v: string): string => sub(mul(k(134217729), v), sub(mul(k(134217729), v), v));
/** Normalises head + tail into `value` and `tail`. */
const normalise = (): string =>
  set("value", add(head, tail)) + set("tail", sub(tail, sub(value, head)));
const declineUnless = (holds: string): string =>
  `(if (i32.eqz (i64x2.all_true ${and(holds, le(firsts(x), seconds(x)))})) (then (return ${k(Number.NaN)})))`;

/** Reads two neighbouring table columns for both lanes, into two locals. */
const lookUp = (
  offset: number,
  address: (lane: number) => string,
  first: string,
  second?: string,
): string =>
  [0, 1].map((i) => set(`row${i}`, `(v128.load offset=${offset} ${address(i)})`)).join("") +
  set(first, firsts(row0, row1)) +
  (second ? set(second, seconds(row0, row1)) : "");

/** `settle`, for both lanes and both directions. At x = 0 the value is exact. */
function settle(error: number): string {
  const step = mul(k(1.1102230246251568e-16), abs(value));
  return `${normalise()}
    ${set("slack", and(mul(k(error), abs(value)), `(f64x2.ne ${x} ${k(0)})`))}
    ${set("down", sub(value, and(step, lt(tail, slack))))}
    ${set("up", add(value, and(step, lt(xor(slack, k(-0)), tail))))}`;
}

const rising = `(i8x16.shuffle 0 1 2 3 4 5 6 7 24 25 26 27 28 29 30 31 ${down} ${up})`;
const isZeroOrFrom = (least: number): string => or(le(k(least), abs(x)), eq(x, k(0)));

const exp = (): string => `
  ${declineUnless(and(isZeroOrFrom(C.TWO_MINUS_54), le(abs(x), k(690))))}
  ${set("shifted", add(mul(x, k(256 / Math.LN2)), k(ROUNDER)))} ${set("steps", sub(shifted, k(ROUNDER)))}
  ${set("near", sub(x, mul(steps, k(C.EXP_STEP))))} ${set("fine", mul(steps, k(-C.EXP_STEP_REST)))}
  ${set("short", sub(add(near, k(1572864)), k(1572864)))} ${set("r", add(near, fine))}
  ${set("rest", add(add(sub(near, short), fine), mul(mul(r, r), horner(r, [1 / 2, 1 / 6, 1 / 24, 1 / 120, 1 / 720]))))}
  ${lookUp(EXP_TABLE, (i) => i32("shl", i32("and", word(2 * i, shifted), 255), 4), "base", "c")}
  ${set("head", add(base, mul(base, short)))}
  ${set("tail", add(mul(base, rest), mul(c, add(k(1), add(short, rest)))))}
  ${settle(C.TWO_MINUS_69)}
  (i64x2.add ${rising} (i64x2.shl (i64x2.shr_u ${shifted} (i32.const 8)) (i32.const 52)))`;

function log(): string {
  const cell = (i: number): string =>
    i32("mul", i32("and", i32("shr_u", word(2 * i + 1, x), 12), 255), 24);
  const series = add(
    horner(r, [-1 / 4, 1 / 5]),
    mul(r2, add(horner(r, [-1 / 6, 1 / 7]), mul(r2, horner(r, [-1 / 8, 1 / 9])))),
  );
  const small = sub(
    add(mul(e, k(C.LN2_REST)), rest),
    mul(mul(k(0.5), sub(r, short)), add(r, short)),
  );
  const errors = add(sub(r, sub(linear, base)), sub(half, sub(head, linear)));
  return `
    ${declineUnless(and(le(k(2.2250738585072014e-308), x), lt(x, k(Infinity))))}
    ${set("e", sub(or(`(i64x2.shr_u ${x} (i32.const 52))`, k(4503599627370496)), k(4503599627370496 + 1023)))}
    ${lookUp(LOG_TABLE, cell, "c", "base")} ${lookUp(LOG_TABLE + 16, cell, "rest")}
    ${set("value", or(and(x, k((1n << 52n) - 1n)), k(1)))} ${set("near", and(value, k(-1n << 32n)))}
    ${set("r", add(sub(mul(near, c), k(1)), mul(sub(value, near), c)))} ${set("r2", mul(r, r))}
    ${set("base", add(mul(e, k(C.LN2_SHORT)), base))} ${set("linear", add(base, r))}
    ${set("short", upperHalf(r))} ${set("half", mul(mul(k(-0.5), short), short))}
    ${set("head", add(linear, half))}
    ${set("tail", add(add(small, errors), mul(mul(r2, r), add(k(1 / 3), mul(r, series)))))}
    ${settle(C.TWO_MINUS_68)} ${rising}`;
}

/** The sine, `shift` steps of π/256 ahead. */
function wave(shift: number): string {
  const index = (i: number): string => i32("add", word(2 * i, shifted), shift);
  const row = (i: number): string => i32("shl", i32("and", index(i), 511), 5);
  const quadrant = (i: number): string =>
    i32("shr_u", `(i32.sub ${index(i)} (f64.lt ${lane(i, r)} (f64.const 0)))`, 7);
  const kept = sub(head, near);
  const slope = mul(cos, short);
  const small = add(add(sub(slope, sub(head, sin)), base), add(mul(cos, rest), mul(cosRest, r)));
  const cubic = mul(mul(r2, r), horner(r2, [-1 / 6, 1 / 120, -1 / 5040]));
  const quadratic = mul(r2, horner(r2, [-1 / 2, 1 / 24, -1 / 720]));
  const width = `(f64.sub ${lane(1, x)} ${lane(0, x)})`;
  const fullTurn = `(f64.gt ${width} (f64.mul (f64.convert_i32_s ${i32("add", get("count"), 2)}) (f64.const ${Math.PI / 2})))`;
  // All ones in the first lane if the trough is passed, and in the second if the peak is.
  const ahead = and(
    `(i32x4.sub ${k(0x200000002n, 0n)} (i32x4.splat ${get("first")}))`,
    k(0x300000003n),
  );
  const passed = `(i32x4.lt_s ${ahead} (i32x4.splat (i32.or ${get("count")} ${i32("shl", fullTurn, 2)})))`;
  const hull = firsts(max(min(down, swap(down)), k(-1)), min(max(up, swap(up)), k(1)));
  return `
    ${set("shifted", add(mul(x, k(256 / Math.PI)), k(ROUNDER)))} ${set("steps", sub(shifted, k(ROUNDER)))}
    ${set("near", sub(sub(x, mul(steps, k(C.ARC_1))), mul(steps, k(C.ARC_2))))}
    ${set("fine", mul(steps, k(-C.ARC_3)))} ${set("head", add(near, fine))}
    ${declineUnless(and(and(isZeroOrFrom(C.TWO_MINUS_26), lt(abs(x), k(1.6e6))), le(mul(abs(steps), k(C.TWO_MINUS_70)), abs(head))))}
    ${set("tail", sub(add(sub(near, sub(head, kept)), sub(fine, kept)), mul(steps, k(C.ARC_REST))))}
    ${normalise()} ${set("r", value)} ${set("r2", mul(r, r))}
    ${set("short", upperHalf(r))} ${set("rest", add(sub(r, short), tail))}
    ${lookUp(SINE_TABLE, row, "sin", "base")} ${lookUp(SINE_TABLE + 16, row, "cos", "cosRest")}
    ${set("head", add(sin, slope))}
    ${set("tail", add(add(small, mul(add(cos, cosRest), cubic)), mul(sin, quadratic)))}
    ${settle(C.TWO_MINUS_64)}
    ${set("first", quadrant(0))} ${set("count", i32("and", `(i32.sub ${quadrant(1)} ${get("first")})`, 3))}
    (v128.bitselect ${k(-1, 1)} ${add(hull, k(0))} ${passed})`;
}

const functions = Object.entries({ exp: exp(), log: log(), sin: wave(0), cos: wave(128) }).map(
  ([name, body]) => `
    (func $${name} (export "${name}Vector") (param $x v128) (result v128)
      (local $first i32) (local $count i32) ${declare(locals.slice(1))} ${body})
    ${loop(name, declare(["r"]), 1, set("r", `(call $${name} ${load(LEFT)})`) + store(RESULT, r), `(f64x2.ne ${r} ${r})`)}`,
);

export const elementary: string = `(module (memory (export "memory") 1) ${data(CONSTANTS, pool)} ${functions.join("")})`;
