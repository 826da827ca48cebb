// WebAssembly text for operations on two doubles at a time.
import { LIST } from "../src/bulk-layout.js";

export const get = (name: string): string => `(local.get $${name})`;
export const set = (name: string, value: string): string => `(local.set $${name} ${value})`;

type Operation = (...operands: string[]) => string;

const op =
  (name: string): Operation =>
  (...operands) =>
    `(${name} ${operands.join(" ")})`;

export const add: Operation = op("f64x2.add");
export const sub: Operation = op("f64x2.sub");
export const mul: Operation = op("f64x2.mul");
/** The first operand, unless the second is less or greater; so a NaN in second place is ignored. */
export const min: Operation = op("f64x2.pmin");
export const max: Operation = op("f64x2.pmax");
export const lt: Operation = op("f64x2.lt");
export const le: Operation = op("f64x2.le");
export const eq: Operation = op("f64x2.eq");
export const and: Operation = op("v128.and");
export const or: Operation = op("v128.or");
export const xor: Operation = op("v128.xor");

export const select = (mask: string, yes: string, no: string): string =>
  `(v128.bitselect ${yes} ${no} ${mask})`;

/** Picks 32-bit words from two vectors. */
function words(picks: number[], first: string, second: string = first): string {
  const bytes = picks.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte));
  return `(i8x16.shuffle ${bytes.join(" ")} ${first} ${second})`;
}

export const swap = (value: string): string => words([2, 3, 0, 1], value);
/** The first lanes of two vectors, or that of one vector twice. */
export const firsts = (a: string, b?: string): string =>
  words(b ? [0, 1, 4, 5] : [0, 1, 0, 1], a, b);
/** The second lanes likewise. */
export const seconds = (a: string, b?: string): string =>
  words(b ? [2, 3, 6, 7] : [2, 3, 2, 3], a, b);

/** A data segment with these 64-bit words: doubles, or bit patterns. */
export function data(address: number, values: (number | bigint)[]): string {
  const view = new DataView(new ArrayBuffer(8 * values.length));
  values.forEach((value, i) => {
    if (typeof value === "number") view.setFloat64(8 * i, value, true);
    else view.setBigUint64(8 * i, value, true);
  });
  const escaped = [...new Uint8Array(view.buffer)].map(
    (byte) => `\\${byte.toString(16).padStart(2, "0")}`,
  );
  return `(data (i32.const ${address}) "${escaped.join("")}")`;
}

export const load = (offset: number): string => `(v128.load offset=${offset} ${get("at")})`;
export const store = (offset: number, value: string): string =>
  `(v128.store offset=${offset} ${get("at")} ${value})`;
export const declare = (locals: string[]): string =>
  locals.map((local) => `(local $${local} v128)`).join(" ");

/**
 * A loop over the first `$end` bytes, `count` intervals a turn. Where `redo` has a bit set, it lists
 * them for the scalar code. It returns the bytes of that list.
 */
export function loop(
  name: string,
  prelude: string,
  count: number,
  body: string,
  redo: string,
): string {
  const list = Array.from(
    { length: count },
    (_, i) => `
    (i32.store offset=${LIST} ${get("listed")} (i32.add ${get("at")} (i32.const ${16 * i})))
    ${set("listed", `(i32.add ${get("listed")} (i32.const 4))`)}`,
  );
  return `(func (export "${name}") (param $end i32) (result i32) (local $at i32) (local $listed i32)
    ${prelude}
    (loop $next
      ${body}
      (if (v128.any_true ${redo}) (then ${list.join("")}))
      ${set("at", `(i32.add ${get("at")} (i32.const ${16 * count}))`)}
      (br_if $next (i32.lt_u ${get("at")} ${get("end")})))
    ${get("listed")})`;
}
