// Tightest interval arithmetic, one interval to a vector. An interval is held as (−lo, hi), so both
// lanes round up. An element that a kernel cannot vouch for is listed for the scalar code to redo.
import { LEFT, LIST, RESULT, RIGHT } from "../src/bulk-layout.js";

const get = (name: string): string => `(local.get $${name})`;
const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
const op =
  (name: string) =>
  (...operands: string[]): string =>
    `(${name} ${operands.join(" ")})`;
const [add, sub, mul, lt, le, eq] = ["add", "sub", "mul", "lt", "le", "eq"].map((name) =>
  op(`f64x2.${name}`),
);
const [and, or, xor, andNot] = ["and", "or", "xor", "andnot"].map((name) => op(`v128.${name}`));
const [x, y, u, v, r, zero] = ["x", "y", "u", "v", "r", "zero"].map(get);
const abs = (value: string): string => and(value, get("size"));
const select = (mask: string, yes: string, no: string): string =>
  `(v128.bitselect ${yes} ${no} ${mask})`;

/** Picks 32-bit words from two vectors. */
const words = (picks: number[], first: string, second: string = first): string =>
  `(i8x16.shuffle ${picks.flatMap((w) => [4 * w, 4 * w + 1, 4 * w + 2, 4 * w + 3]).join(" ")} ${first} ${second})`;
const swap = (value: string): string => words([2, 3, 0, 1], value);
const lower = (value: string): string => words([0, 1, 0, 1], value);
const upper = (value: string): string => words([2, 3, 2, 3], value);

/** Kept in memory: the engine would rebuild a literal vector at every use. */
const constants: Record<string, [bigint, bigint]> = {
  flip: [1n << 63n, 0n],
  size: [(1n << 63n) - 1n, (1n << 63n) - 1n],
  one: [1n, 1n],
  half: [1n << 26n, 1n << 26n],
  top: [-1n << 27n, -1n << 27n],
  // Added to twice a high word, this moves the exponents −480…479 to the bottom of the signed range.
  bias: [0x3c2000003c200000n, 0x3c2000003c200000n],
  limit: [0xf7fffffff7ffffffn, 0xf7fffffff7ffffffn],
  zero: [0n, 0n],
};

const bytes = (word: bigint): string =>
  Array.from(
    { length: 8 },
    (_, i) =>
      `\\${BigInt.asUintN(8, word >> BigInt(8 * i))
        .toString(16)
        .padStart(2, "0")}`,
  ).join("");

/**
 * Set where an end is neither zero nor of a size in [2^-480, 2^480). Inside that range no product
 * below underflows or overflows. Empty and unbounded intervals lie outside it.
 */
function outOfRange(first: string, second: string): string {
  const high = `(local.tee $high (i32x4.add (local.tee $high ${words([1, 3, 5, 7], first, second)}) ${get("high")}))`;
  return andNot(
    `(i32x4.gt_s (i32x4.add ${high} ${get("bias")}) ${get("limit")})`,
    `(i32x4.eq ${or(get("high"), words([0, 2, 4, 6], first, second))} ${zero})`,
  );
}

/**
 * A number with the sign of a·b − c, for c within three ulps of a·b. Scale a and b to 53-bit
 * integers. a is cut and b is rounded at 2^27, so the four partial products are exact. The first
 * three partial sums are multiples of 2^27 below 2^80, so they are exact too.
 */
function excess(a: string, b: string, c: string, fused: boolean): string {
  if (fused) return `(f64x2.relaxed_madd ${a} ${b} (f64x2.neg ${c}))`;
  const [aHi, aLo, bHi, bLo] = ["aHi", "aLo", "bHi", "bLo"].map(get);
  return `(block (result v128)
    ${set("aHi", and(a, get("top")))} ${set("aLo", sub(a, aHi))}
    ${set("bHi", and(`(i64x2.add ${b} ${get("half")})`, get("top")))} ${set("bLo", sub(b, bHi))}
    ${add(add(add(sub(mul(aHi, bHi), c), mul(aLo, bHi)), mul(aHi, bLo)), mul(aLo, bLo))})`;
}

/** Moves r to the next double above it where the mask is set. There r is not zero. */
const stepUp = (mask: string): string =>
  set("r", `(i64x2.add ${r} ${and(mask, or(lt(r, zero), get("one")))})`);

/** A loop over the first `$end` bytes of the operands. It returns the bytes of its list. */
function loop(name: string, body: string, redo: string): string {
  const locals = [
    ...Object.keys(constants),
    ..."x y u v r a b p q mask high aHi aLo bHi bLo".split(" "),
  ];
  const load = (offset: number): string =>
    xor(`(v128.load offset=${offset} ${get("at")})`, get("flip"));
  return `(func (export "${name}") (param $end i32) (result i32)
    (local $at i32) (local $listed i32) ${locals.map((local) => `(local $${local} v128)`).join(" ")}
    ${Object.keys(constants)
      .map((key, i) => set(key, `(v128.load (i32.const ${16 * i}))`))
      .join(" ")}
    (loop $next
      ${set("x", load(LEFT))} ${set("y", load(RIGHT))}
      ${body}
      (v128.store offset=${RESULT} ${get("at")} ${add(xor(r, get("flip")), zero)})
      (i32.store offset=${LIST} ${get("listed")} ${get("at")})
      ${set("listed", `(i32.add ${get("listed")} (i32.shl (v128.any_true ${redo}) (i32.const 2)))`)}
      (br_if $next (i32.lt_u (local.tee $at (i32.add ${get("at")} (i32.const 16))) ${get("end")})))
    ${get("listed")})`;
}

/** As `addUp` does it. Only the sum of an empty and an unbounded interval goes wrong, into NaN. */
const sum = `${set("r", add(x, y))} ${stepUp(or(lt(sub(r, x), y), lt(sub(r, y), x)))}`;
const isNotANumber = `(f64x2.ne ${r} ${r})`;

function build(fused: boolean): string {
  const [a, b, p, q, mask] = ["a", "b", "p", "q", "mask"].map(get);
  const product = `${set("r", mul(u, v))} ${stepUp(lt(zero, excess(u, v, r, fused)))}`;
  // With x = (a, b), a lane is |v|·a or |v|·b, where v is a lane of y if x ≥ 0, and the other lane if
  // x ≤ 0. If x holds zero, the larger product decides, and a tie of rounded products is redone.
  const multiply = `
    ${set("a", lower(x))} ${set("b", upper(x))}
    ${set("p", mul(a, swap(y)))} ${set("q", mul(b, y))}
    ${set("mask", andNot(lt(zero, a), and(lt(zero, b), le(p, q))))}
    ${set("v", select(mask, swap(y), y))}
    ${set("u", select(xor(mask, lt(v, zero)), a, b))} ${set("v", abs(v))}
    ${product}`;
  const tie = and(and(lt(zero, a), lt(zero, b)), eq(p, q));
  // A negative divisor mirrors both operands. A positive lane is divided by the end nearer to zero.
  const divide = `
    ${set("mask", lt(upper(y), zero))}
    ${set("u", select(mask, swap(x), x))} ${set("p", select(mask, swap(y), y))}
    ${set("v", abs(select(lt(u, zero), upper(p), lower(p))))}
    ${set("r", `(f64x2.div ${u} ${v})`)} ${stepUp(lt(excess(r, v, u, fused), zero))}`;
  // u is |x|: the lesser of the lanes and zero, then the greater of the lanes.
  const square = `
    ${set("u", words([0, 1, 6, 7], `(f64x2.pmin (f64x2.pmin ${x} ${swap(x)}) ${zero})`, `(f64x2.pmax ${x} ${swap(x)})`))}
    ${set("v", abs(u))} ${product}`;
  const root = `
    ${set("v", `(f64x2.sqrt ${abs(x)})`)} ${set("r", xor(v, get("flip")))}
    ${stepUp(lt(excess(r, v, x, fused), zero))}`;
  return `(module (memory (export "memory") 1)
    (data (i32.const 0) "${Object.values(constants).flat().map(bytes).join("")}")
    ${loop("add", sum, isNotANumber)}
    ${loop("sub", `${set("y", swap(y))} ${sum}`, isNotANumber)}
    ${loop("mul", multiply, or(outOfRange(x, y), tie))}
    ${loop("div", divide, or(outOfRange(x, y), le(zero, lower(p))))}
    ${loop("sqr", square, outOfRange(x, x))}
    ${loop("sqrt", root, or(outOfRange(x, x), lt(zero, lower(x))))})`;
}

export const bulkPlain: string = build(false);
export const bulkFused: string = build(true);
