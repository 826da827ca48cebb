import { FIRST, LANES, SECOND, STATE, STATE_LENGTH } from "../src/layout.js";

const get = (name: string): string => `(local.get $${name})`;
const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
const binary = (name: string) => (a: string, b: string) => `(f64x2.${name} ${a} ${b})`;
const [add, sub, mul] = ["add", "sub", "mul"].map(binary);
const load = (offset: number): string => `(v128.load offset=${offset} ${get("at")})`;

const vectors = Array.from({ length: LANES / 2 }, (_, j) => j);
const state = [...vectors.map((j) => `sum${j}`), ...vectors.map((j) => `low${j}`), "sizes"];
const scratch = "term next kept a b aHi aLo bHi bLo error splitter mask one".split(" ");

/**
 * `a − b·1` by a fused multiply-add, which rounds as `a − b` does. Where adders and multipliers are
 * separate units, this shares the work between them.
 */
const fusedSub = (a: string, b: string): string => `(f64x2.relaxed_nmadd ${b} ${get("one")} ${a})`;

/** TwoSum of `term` into sum j; its error, passed through `more`, goes to correction j. */
function accumulate(j: number, fused: boolean, more = (error: string) => error): string {
  const [sum, term, next, kept] = [`sum${j}`, "term", "next", "kept"].map(get);
  const minus = fused ? fusedSub : sub;
  const error = add(minus(sum, minus(next, kept)), minus(term, kept));
  return `${set("next", add(sum, term))} ${set("kept", sub(next, sum))}
    ${set(`low${j}`, add(get(`low${j}`), more(error)))} ${set(`sum${j}`, next)}`;
}

/**
 * Dekker's product, with `a` cut by a mask, which saves two operations.
 *
 * In units of their last places, a and b are integers below 2^53; aHi is a multiple of 2^26 and
 * |aLo| < 2^26; bHi is a multiple of 2^27 and |bLo| ≤ 2^26. So the four partial products fit in 53
 * bits. With e = term − a·b, at most 2^52, the differences are exact too: the first is a multiple of
 * ulp(term) below 2^53 of them; the second, e + a·bLo, a multiple of 2^27 below 2^80; the third,
 * e + aLo·bLo, is at most 2^53. (If `a` is subnormal, e and a·bLo shrink with ulp(term).)
 * Where underflow rounds a partial product, the differences from there on are below 2^-1021 and
 * still exact, so the result is off by at most 4·2^-1075.
 */
function dekkerError(): string {
  const [a, b, aHi, aLo, bHi, bLo] = ["a", "b", "aHi", "aLo", "bHi", "bLo"].map(get);
  const rest = sub(sub(sub(get("term"), mul(aHi, bHi)), mul(aLo, bHi)), mul(aHi, bLo));
  return `${set("aHi", `(v128.and ${a} ${get("mask")})`)} ${set("aLo", sub(a, aHi))}
    ${set("bHi", mul(get("splitter"), b))} ${set("bHi", sub(bHi, sub(bHi, b)))}
    ${set("bLo", sub(b, bHi))} ${set("error", sub(mul(aLo, bLo), rest))}`;
}

const sumStep = (j: number, fused: boolean): string =>
  `${set("term", load(8 * FIRST + 16 * j))} ${accumulate(j, fused)}`;

function dotStep(j: number, fused: boolean): string {
  // The fused form gives term − a·b, which is minus the error.
  const negatedError = `(f64x2.relaxed_nmadd ${get("a")} ${get("b")} ${get("term")})`;
  return `${set("a", load(8 * FIRST + 16 * j))} ${set("b", load(8 * SECOND + 16 * j))}
    ${set("term", mul(get("a"), get("b")))}
    ${fused ? set("error", negatedError) : dekkerError()}
    ${accumulate(j, fused, (error) => (fused ? sub : add)(error, get("error")))}`;
}

/** Runs `step` over the first `count` entries, a positive multiple of `LANES`. */
function loop(name: string, step: (j: number) => string, tracked: boolean): string {
  const address = (k: number): string => `(i32.const ${8 * STATE + 16 * k})`;
  const sizes = vectors.map((j) => `(f64x2.abs ${get(`low${j}`)})`).reduce((a, b) => add(a, b));
  return `(func (export "${name}") (param $count i32) (local $at i32) (local $end i32)
    ${[...state, ...scratch].map((local) => `(local $${local} v128)`).join(" ")}
    ${state.map((local, k) => set(local, `(v128.load ${address(k)})`)).join(" ")}
    ${set("splitter", "(f64x2.splat (f64.const 134217729))")}
    ${set("one", "(f64x2.splat (f64.const 1))")}
    ${set("mask", "(i64x2.splat (i64.const -67108864))")}
    ${set("end", `(i32.shl ${get("count")} (i32.const 3))`)}
    (loop $again
      ${vectors.map(step).join(" ")}
      ${tracked ? set("sizes", add(get("sizes"), sizes)) : ""}
      ${set("at", `(i32.add ${get("at")} (i32.const ${8 * LANES}))`)}
      (br_if $again (i32.lt_u ${get("at")} ${get("end")})))
    ${state.map((local, k) => `(v128.store ${address(k)} ${get(local)})`).join(" ")})`;
}

const PAGES = Math.ceil((8 * (STATE + STATE_LENGTH)) / 65_536);

const compensated = (fused: boolean): string => `(module
  (memory (export "memory") ${PAGES} ${PAGES})
  ${loop("sum", (j) => sumStep(j, fused), false)} ${loop("sumTracked", (j) => sumStep(j, fused), true)}
  ${loop("dot", (j) => dotStep(j, fused), false)}
  ${loop("dotTracked", (j) => dotStep(j, fused), true)})`;

/** Sum2 and Dot2 in eight lanes, with Dekker's product. */
export const plain: string = compensated(false);
/** The same with a fused multiply-add. */
export const fused: string = compensated(true);
