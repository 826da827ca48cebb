// Tightest interval arithmetic. Lower ends are negated, so that every lane rounds up. An element that
// a kernel cannot vouch for is listed for the scalar code to redo.
import { LEFT, RESULT, RIGHT } from "../src/bulk-layout.js";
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
  select,
  set,
  store,
  sub,
  swap,
  xor,
} from "./simd.js";

/** Kept in memory: the engine would rebuild a literal vector at every use. */
const constants: Record<string, (number | bigint)[]> = {
  flip: [-0, 0],
  size: [(1n << 63n) - 1n, (1n << 63n) - 1n],
  one: [1n, 1n],
  half: [1n << 26n, 1n << 26n],
  top: [-1n << 27n, -1n << 27n],
  // Between these sizes no product or quotient below underflows or overflows.
  small: [1e-144, 1e-144],
  large: [1e144, 1e144],
  tiny: [1e-300, 1e-300],
  zero: [0, 0],
};

const locals = "x y u v r p q far farX farY nearX nearY mask aHi aLo bHi bLo".split(" ");
const [x, y, u, v, r, p, q, far, farX, farY, nearX, nearY, mask, aHi, aLo, bHi, bLo] =
  locals.map(get);
const zero = get("zero");
const abs = (value: string): string => and(value, get("size"));

/** The double below a size. For zero that is NaN, which tests and `min` pass over. */
const below = (value: string): string => `(i64x2.sub ${abs(value)} ${get("one")})`;

/** Set where an end is neither zero nor of a safe size, as in an empty or unbounded interval. */
const unsafe = (value: string): string =>
  or(lt(below(value), get("small")), lt(get("large"), abs(value)));

/**
 * Two numbers that compare as a·b and c do, for c within three ulps of a·b. Scale a and b to 53-bit
 * integers. a is cut and b is rounded at 2^27, so the four partial products are exact. The partial
 * sums are multiples of 2^27 below 2^80, so they are exact too.
 */
function sides(a: string, b: string, c: string, fused: boolean): [string, string] {
  if (fused) return [zero, `(f64x2.relaxed_nmadd ${a} ${b} ${c})`];
  const split = `
    ${set("aHi", and(a, get("top")))} ${set("aLo", sub(a, aHi))}
    ${set("bHi", and(`(i64x2.add ${b} ${get("half")})`, get("top")))} ${set("bLo", sub(b, bHi))}`;
  const rest = sub(sub(sub(c, mul(aHi, bHi)), mul(aLo, bHi)), mul(aHi, bLo));
  return [`(block (result v128) ${split} ${mul(aLo, bLo)})`, rest];
}

/** Moves r to the next double above it where the mask is set. There r is not zero. */
const stepUp = (where: string): string =>
  set("r", `(i64x2.add ${r} ${and(where, or(lt(r, zero), get("one")))})`);

const prelude =
  declare([...Object.keys(constants), ...locals]) +
  Object.keys(constants)
    .map((key, i) => set(key, `(v128.load (i32.const ${16 * i}))`))
    .join(" ");

/** A loop that makes r from x and y, each one interval as (−lo, hi). Adding zero turns −0 into 0. */
function singly(name: string, body: string, redo: string): string {
  const flipped = (value: string): string => xor(value, get("flip"));
  const operands = set("x", flipped(load(LEFT))) + set("y", flipped(load(RIGHT)));
  return loop(name, prelude, 1, operands + body + store(RESULT, add(flipped(r), zero)), redo);
}

/**
 * Two products a turn. Each operand is mirrored, if need be, so that its upper end `far` is the larger
 * in size; `near` is minus its lower end. The upper end of the product is then farX·farY. Minus the
 * lower end is the greater of nearX·farY and farX·nearY if one is positive, and else nearX·|nearY|.
 * A tie between the rounded candidates is redone.
 */
function multiply(roundsDown: (a: string, b: string, c: string) => string): string {
  const mirror = (offset: number, farName: string, nearName: string): string => `
    ${set("x", load(offset))} ${set("y", load(offset + 16))}
    ${set("u", sub(zero, firsts(x, y)))} ${set("v", seconds(x, y))}
    ${set(farName, max(u, v))} ${set(nearName, min(u, v))}`;
  const body = `
    ${mirror(LEFT, "farX", "nearX")} ${set("mask", lt(v, u))}
    ${mirror(RIGHT, "farY", "nearY")} ${set("mask", xor(mask, lt(v, u)))}
    ${set("far", mul(farX, farY))} ${set("far", `(i64x2.sub ${far} ${roundsDown(farX, farY, far)})`)}
    ${set("p", mul(nearX, farY))} ${set("q", max(mul(farX, nearY), get("tiny")))}
    ${set("u", select(lt(max(p, get("tiny")), q), farX, nearX))}
    ${set("v", select(lt(q, p), farY, abs(nearY)))}
    ${set("r", mul(u, v))} ${stepUp(roundsDown(u, v, r))}
    ${set("mask", and(mask, xor(r, far)))}
    ${set("x", sub(zero, xor(r, mask)))} ${set("y", add(xor(far, mask), zero))}
    ${store(RESULT, firsts(x, y))} ${store(RESULT + 16, seconds(x, y))}`;
  const least = min(min(min(farX, farY), below(nearX)), below(nearY));
  const outside = or(lt(least, get("small")), lt(get("large"), max(farX, farY)));
  return loop("mul", prelude, 2, body, or(outside, eq(p, q)));
}

function build(fused: boolean): string {
  const exceeds = (a: string, b: string, c: string): string =>
    `(f64x2.gt ${sides(a, b, c, fused).join(" ")})`;
  const fallsShort = (a: string, b: string, c: string): string => lt(...sides(a, b, c, fused));
  // As `addUp` does it. Only the sum of an empty and an unbounded interval goes wrong, into NaN.
  const sum = set("r", add(x, y)) + stepUp(or(lt(sub(r, x), y), lt(sub(r, y), x)));
  const isNotANumber = `(f64x2.ne ${r} ${r})`;
  // A negative divisor mirrors both operands. A positive lane is divided by the end nearer to zero.
  const divide = `
    ${set("mask", lt(seconds(y), zero))}
    ${set("u", select(mask, swap(x), x))} ${set("p", select(mask, swap(y), y))}
    ${set("v", abs(select(lt(u, zero), seconds(p), firsts(p))))}
    ${set("r", `(f64x2.div ${u} ${v})`)} ${stepUp(fallsShort(r, v, u))}`;
  // u is |x|: the least of the lanes and zero, then the greater of the lanes.
  const square = `
    ${set("u", firsts(min(min(x, swap(x)), zero), max(x, swap(x))))} ${set("v", abs(u))}
    ${set("r", mul(u, v))} ${stepUp(exceeds(u, v, r))}`;
  const root = `
    ${set("v", `(f64x2.sqrt ${abs(x)})`)} ${set("r", xor(v, get("flip")))}
    ${stepUp(fallsShort(r, v, x))}`;
  return `(module (memory (export "memory") 1) ${data(0, Object.values(constants).flat())}
    ${singly("add", sum, isNotANumber)}
    ${singly("sub", set("y", swap(y)) + sum, isNotANumber)}
    ${multiply(exceeds)}
    ${singly("div", divide, or(or(unsafe(x), unsafe(y)), le(zero, firsts(p))))}
    ${singly("sqr", square, unsafe(x))}
    ${singly("sqrt", root, or(unsafe(x), lt(zero, firsts(x))))})`;
}

export const bulkPlain: string = build(false);
export const bulkFused: string = build(true);
