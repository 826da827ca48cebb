import { seededRandom, step } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { assemble } from "@enclose/wasm/assemble";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as bulk from "../src/bulk.js";
import { sinInto } from "../src/endpoints.js";
import * as I from "../src/index.js";
import { boundedPair, spanning } from "./generators.js";
import { sampler } from "./samples.js";

const random = seededRandom(3);
const ends = [-Infinity, -3, -0.1, 0, 5e-324, 1e-160, 2e-144, 0.1, 1, 3, 1e144, Infinity];
const special = ends.flatMap((lo) => ends.filter((hi) => lo < hi).map((hi) => ({ lo, hi })));
special.push(I.empty(), I.interval(0), I.interval(-3));
const ordinary = () => {
  const a = (random() - 0.5) * 8;
  return spanning(a, [a, step(a, 1), step(-a, 1), (random() - 0.5) * 8][Math.floor(random() * 4)]);
};
const draw = sampler(13);
const scattered = () => {
  const a = [draw(), Math.log(Math.abs(draw()) || 1), Math.acos(draw() % 1)][
    Math.floor(random() * 3)
  ];
  return spanning(a, random() < 0.3 ? a : a + (draw() % 9));
};
const pairs = [
  ...Array.from({ length: 10_000 }, () => [scattered(), scattered()]),
  ...special.flatMap((x) => special.map((y) => [x, y])),
  ...fc.sample(boundedPair, 2500),
  ...Array.from({ length: 10_001 }, () => [ordinary(), ordinary()]),
];
const [x, y] = [0, 1].map((side) => bulk.pack(pairs.map((pair) => pair[side])));

/** The first element whose bits differ. */
const mismatch = (result, f) =>
  pairs.find((pair, i) => {
    const { lo, hi } = f(...pair);
    return !(Object.is(result[2 * i], lo) && Object.is(result[2 * i + 1], hi));
  });

describeBackends("bulk operations", () => {
  test.each(["add", "sub", "mul", "div"])("%s gives the bits of the scalar operation", (name) => {
    expect(mismatch(bulk[name](x, y), I[name])).toBeUndefined();
  });

  test.each(["sqr", "sqrt", "exp", "log", "sin", "cos"])(
    "%s gives the bits of the scalar operation",
    (name) => {
      expect(mismatch(bulk[name](x), I[name])).toBeUndefined();
    },
  );

  test("one interval is used for every element, and the result may replace an operand", () => {
    const tenth = I.interval("0.1");
    const out = x.slice();
    expect(bulk.div(bulk.pack([tenth]), out, { out })).toBe(out);
    expect(mismatch(out, (a) => I.div(tenth, a))).toBeUndefined();
    expect(mismatch(bulk.mul(x, bulk.pack([tenth])), (a) => I.mul(a, tenth))).toBeUndefined();
    expect(bulk.add(new Float64Array(0), bulk.pack([tenth]))).toHaveLength(0);
  });
});

test("map applies a function on endpoints", () => {
  expect(bulk.unpack(bulk.map(sinInto, bulk.pack(special)))).toEqual(special.map(I.sin));
});

test("arrays of the wrong kind or size are refused", () => {
  expect(() => bulk.add([1, 2], x)).toThrow(/x must be a Float64Array/);
  expect(() => bulk.sqr(new Float64Array(3))).toThrow(/lo, hi pairs/);
  expect(() => bulk.add(x, x.subarray(2))).toThrow(/the arrays hold/);
  expect(() => bulk.sqr(x, { out: new Float64Array(2) })).toThrow(/the arrays hold/);
});

test("a generated module can import the functions in SIMD", () => {
  const { memory, apply } = assemble(
    `(module (import "enclose" "cos" (func $cos (param v128) (result v128))) (memory (export "memory") 1)
      (func (export "apply") (v128.store (i32.const 16) (call $cos (v128.load (i32.const 0))))))`,
    { enclose: bulk.simdFunctions() },
  );
  const heap = new Float64Array(memory.buffer);
  const cos = (lo, hi) => {
    heap.set([lo, hi]);
    apply();
    return { lo: heap[2], hi: heap[3] };
  };
  expect(cos(1, 4)).toEqual(I.cos(I.interval(1, 4)));
  expect(cos(0, Infinity)).toEqual({ lo: Number.NaN, hi: Number.NaN });
});
