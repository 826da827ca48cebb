import { doubleWithExponent } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { assemble } from "@enclose/wasm/assemble";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as arrays from "../src/arrays.js";
import * as dd from "../src/double-double.js";
import { doubleDoubleEmitter } from "../src/emit.js";
import { doubleDouble } from "../src/index.js";
import { pairs } from "./support.js";

// The scalar functions are held to the exact oracle in field.test.ts.
const specials = [0, -0, 1, -1, 5e-324, Number.MAX_VALUE, Infinity, -Infinity, Number.NaN];
const operands = [
  ...fc.sample(pairs(doubleDouble), 1100),
  ...specials.flatMap((a) => specials.map((b) => [a, b].map(doubleDouble.from))),
];
const column = (k) => arrays.doubleDoubleArray(operands.map((pair) => pair[k]));
const elements = ({ hi, lo }) => Array.from(hi, (term, i) => [term, lo[i] + 0]);

describeBackends("array kernels", () => {
  test.each(["add", "sub", "mul", "div", "sqrt"])("%s equals the scalar function", (name) => {
    const expected = operands.map(([x, y]) => dd[name](x, y)).map(([hi, lo]) => [hi, lo + 0]);
    const [x, y] = [column(0), column(1)];
    const rest = name === "sqrt" ? [] : [y];
    expect(elements(arrays[name](x, ...rest))).toEqual(expected);
    expect([x, y]).toEqual([column(0), column(1)]);
    expect(arrays[name](x, ...rest, { out: x })).toBe(x);
    expect(elements(x)).toEqual(expected);
  });

  test("lengths must agree, and may be zero", () => {
    const make = arrays.doubleDoubleArray;
    expect(arrays.add(make(0), make([])).hi).toHaveLength(0);
    expect(() => arrays.add(make(2), make(3))).toThrow(/y has 3 and 3 terms, not 2/);
    expect(() => arrays.sqrt(make(2), { out: make(1) })).toThrow(/out has 1/);
    expect(() => arrays.mul([1], [2])).toThrow(/two Float64Arrays/);
    expect(() => make(["1"])).toThrow(/element 0/);
  });
});

test("emitted scalar code equals the functions, with temporaries reused", () => {
  const emitter = doubleDoubleEmitter({ type: "f64" });
  const get = (i) => `(local.get ${i})`;
  const first = emitter.addNumber(emitter.mulNumber([get(0), get(1)], get(2)), get(3));
  const start = `${emitter.take()} (local.set 0 ${first[0]}) (local.set 1 ${first[1]})`;
  emitter.release();
  const last = emitter.neg(emitter.sqr([get(0), get(1)]));
  const { run } = assemble(`(module (func (export "run") (param f64 f64 f64 f64) (result f64 f64)
    ${emitter.locals()} ${start} ${emitter.take()} ${last.join(" ")}))`);
  const property = fc.property(pairs(doubleDouble, doubleWithExponent(-99, 99)), ([x, y]) => {
    const [hi, lo] = dd.neg(dd.sqr(dd.addNumber(dd.mulNumber(x, y[0]), y[1])));
    expect(run(...x, ...y).map((term) => term + 0)).toEqual([hi + 0, lo]);
  });
  fc.assert(property);
});
