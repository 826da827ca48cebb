import * as reference from "@enclose/interval-nearest";
import { mulRev as tightestMulRev } from "@enclose/interval-nearest";
import { exact, finiteDouble, finitePair, step } from "@enclose/oracle";
import fc from "fast-check";
import { assert, expect, test } from "vitest";
import { IntervalEmitter, KernelWriter } from "../src/compiler.js";

/** One generated operation as a function; it gives `undefined` where the code stops. */
function generated(arity, emit) {
  const writer = new KernelWriter();
  const emitter = new IntervalEmitter(writer);
  const slot = writer.reserve(arity);
  emitter.store(
    slot,
    emit(emitter, ...Array.from({ length: arity }, (_, k) => emitter.load(slot + k))),
  );
  writer.endFunction();
  const { memory, functions } = writer.instantiate();
  return (...args) => {
    memory.set(
      args.flatMap(({ lo, hi }) => [lo, hi]),
      2 * slot,
    );
    return functions[0]() ? undefined : { lo: memory[2 * slot], hi: memory[2 * slot + 1] };
  };
}

const span = (x, y) => ({ lo: Math.min(x, y), hi: Math.max(x, y) });
const SIZES = [0, 5e-324, 1e-300, 1e-160, 0.1, 1, 3, 1e160, Number.MAX_VALUE, Infinity];
const ENDS = SIZES.flatMap((x) => [x, -x]);
const EDGES = ENDS.flatMap((lo) =>
  ENDS.filter((hi) => lo <= hi && lo < Infinity && hi > -Infinity).map((hi) => ({ lo, hi })),
);
const anyInterval = fc.oneof(
  finiteDouble.map((x) => span(x, x)),
  finitePair.map(([x, y]) => span(x, y)),
  fc.constantFrom(...EDGES),
);
const anyPair = fc.oneof(
  fc.tuple(anyInterval, anyInterval),
  finitePair.map(([x, y]) => [span(x, x), span(y, y)]),
);
const moderate = (...xs) =>
  xs.every(({ lo, hi }) =>
    [lo, hi].every(
      (x) => !Number.isFinite(x) || x === 0 || (Math.abs(x) > 1e-280 && Math.abs(x) < 1e280),
    ),
  );

/** `ours` contains the tightest result, and away from the ends of the range is within `ulps` of it. */
function check(ours, tightest, ulps, args) {
  const fail = () =>
    assert.fail(
      JSON.stringify({ args, ours, tightest }, (_, x) => (typeof x === "number" ? String(x) : x)),
    );
  if (!(tightest.lo <= tightest.hi)) return ours === undefined || fail();
  if (!(ours?.lo <= tightest.lo && tightest.hi <= ours.hi)) fail();
  if ((tightest.lo >= 0 && ours.lo < 0) || (tightest.hi <= 0 && ours.hi > 0)) fail();
  const near = (end, best, side) =>
    end === best ||
    (Number.isFinite(best) && best !== 0 && side * end <= side * step(best, side * ulps));
  if (
    (ulps === 0 || moderate(tightest, ...args)) &&
    !(near(ours.lo, tightest.lo, -1) && near(ours.hi, tightest.hi, 1))
  )
    fail();
  return true;
}

test.each([
  ["add", 0],
  ["sub", 0],
  ["min", 0],
  ["max", 0],
  ["intersection", 0],
  ["mul", 1],
  ["div", 5],
])("%s encloses the IEEE 1788 result within %i ulps", (op, ulps) => {
  const ours = generated(2, (e, x, y) => (op in e ? e[op](x, y) : e.apply(op, x, y)));
  const holds = ([x, y]) => check(ours(x, y), reference[op](x, y), ulps, [x, y]);
  for (const x of EDGES) for (const y of EDGES) holds([x, y]);
  fc.assert(fc.property(anyPair, holds), { numRuns: 1500 });
});

test.each([
  ["neg", 0],
  ["abs", 0],
  ["sign", 0],
  ["sqrt", 1],
])("%s encloses the IEEE 1788 result within %i ulps", (op, ulps) => {
  const ours = generated(1, (e, x) => e.apply(op, x));
  const holds = (x) => check(ours(x), reference[op](x), ulps, [x]);
  EDGES.forEach(holds);
  fc.assert(fc.property(anyInterval, holds), { numRuns: 500 });
});

test("products and quotients of points contain the exact rational", () => {
  const [mul, div] = ["mul", "div"].map((op) => generated(2, (e, x, y) => e[op](x, y)));
  const inside = (z, { lo, hi }) => lo <= z.down() && z.up() <= hi;
  fc.assert(
    fc.property(
      finitePair,
      ([x, y]) =>
        inside(exact(x).mul(y), mul(span(x, x), span(y, y))) &&
        (y === 0 || inside(exact(x).div(y), div(span(x, x), span(y, y)))),
    ),
    { numRuns: 1500 },
  );
});

test.each([1, 2, -4, 0.5, 3, -0.3, 1e300, 1e-310, 0, "0.1", "-0.1", "1e400", "1e-400"])(
  "multiplies and divides by the constant %s",
  (value) => {
    const c = reference.interval(value);
    const mul = generated(1, (e, x) => e.mul(e.constant(c), x));
    const div = generated(1, (e, x) => e.div(x, e.constant(c)));
    const holds = (x) =>
      check(mul(x), reference.mul(x, c), 1, [x, c]) &&
      check(div(x), reference.div(x, c), 4, [x, c]);
    EDGES.forEach(holds);
    fc.assert(fc.property(anyInterval, holds), { numRuns: 150 });
  },
);

test.each([2, 3, 4, 7, -1, -2, -3])(
  "the power %i contains the exact powers of members, tightly",
  (n) => {
    const ours = generated(1, (e, x) => e.pown(x, n));
    const holds = (x) => {
      const result = ours(x);
      if (n < 0 && x.lo === 0 && x.hi === 0) return result === undefined;
      const members = [x.lo, x.hi, ...(x.lo < 0 && x.hi > 0 ? [0] : [])];
      const powers = members
        .filter((m) => Number.isFinite(m) && (m !== 0 || n > 0))
        .map((m) => exact(m).pow(n));
      const range = {
        lo: Math.min(...powers.map((p) => p.down())),
        hi: Math.max(...powers.map((p) => p.up())),
      };
      if (powers.length === members.length) return check(result, range, 4 * Math.abs(n), [x]);
      return result.lo <= range.lo && range.hi <= result.hi;
    };
    expect(EDGES.filter((x) => !holds(x))).toEqual([]);
    fc.assert(fc.property(anyInterval, holds), { numRuns: 200 });
  },
);

test("reverse operations keep every solution and cut out the gap", () => {
  const mulRev = generated(3, (e, b, c, x) => e.mulRev(b, c, x));
  const absRev = generated(2, (e, c, x) => e.absRev(c, x));
  const whole = fc.integer({ min: -4, max: 4 });
  const margin = fc.constantFrom(0, 0, 1, 2.5, Infinity);
  const around = (x, [below, above]) => ({ lo: x - below, hi: x + above });
  const margins = fc.tuple(margin, margin);
  fc.assert(
    fc.property(whole, whole, margins, margins, margins, (b, x, p, q, r) =>
      [
        mulRev(around(b, p), around(b * x, q), around(x, r)),
        absRev(around(Math.abs(x), q), around(x, r)),
      ].every((kept) => kept.lo <= x && x <= kept.hi && kept.lo >= x - r[0] && kept.hi <= x + r[1]),
    ),
    { numRuns: 3000 },
  );
  expect(mulRev(span(-1, 1), span(1, 1), span(-0.5, 10)).lo).toBeCloseTo(1, 14);
  expect(mulRev(span(-1, 1), span(1, 1), span(-0.5, 0.5))).toBeUndefined();
  expect(mulRev(span(0, 0), span(1, 2), span(-9, 9))).toBeUndefined();
  expect(absRev(span(2, 3), span(-1, 9))).toEqual(span(2, 3));
  expect(absRev(span(2, 3), span(-1, 1))).toBeUndefined();
  expect(absRev(span(-3, -2), span(-9, 9))).toBeUndefined();
});

test("mulRev holds the tightest result, at every size and sign", () => {
  const mulRev = generated(3, (e, b, c, x) => e.mulRev(b, c, x));
  const end = fc.oneof(
    fc.double({ noNaN: true }),
    fc.constantFrom(0, 1, -1, 3, Infinity, -Infinity),
  );
  const any = fc
    .tuple(end, end)
    .map(([p, q]) => ({ lo: Math.min(p, q), hi: Math.max(p, q) }))
    .filter(({ lo, hi }) => lo < Infinity && hi > -Infinity);
  fc.assert(
    fc.property(any, any, fc.oneof(any, fc.constant(span(-Infinity, Infinity))), (b, c, x) => {
      const [tight, kept] = [tightestMulRev(b, c, x), mulRev(b, c, x)];
      return tight.lo > tight.hi || (kept.lo <= tight.lo && kept.hi >= tight.hi);
    }),
    { numRuns: 3000 },
  );
});

test("the reverse product contains the IEEE 1788 result at the ends of the range too", () => {
  const mulRev = generated(3, (e, b, c, x) => e.mulRev(b, c, x));
  const lost = [];
  EDGES.forEach((b, i) => {
    for (const [j, c] of EDGES.entries()) {
      const x = (i + j) % 2 ? reference.entire() : EDGES[(7 * i + j) % EDGES.length];
      const kept = mulRev(b, c, x) ?? reference.empty();
      if (!reference.subset(reference.mulRev(b, c, x), kept)) lost.push([b, c, x]);
    }
  });
  expect(lost.slice(0, 3)).toEqual([]);
});

test("a malformed input stops the code", () => {
  const copy = generated(1, (_, x) => x);
  for (const [lo, hi] of [
    [2, 1],
    [Number.NaN, 1],
    [0, Number.NaN],
    [Infinity, Infinity],
    [-Infinity, -Infinity],
    [Infinity, -Infinity],
  ]) {
    expect(copy({ lo, hi })).toBeUndefined();
  }
});

test("functions of one kernel share its memory", () => {
  const writer = new KernelWriter();
  const e = new IntervalEmitter(writer);
  const slot = writer.reserve(1);
  for (const op of ["add", "sub"]) {
    let x = e.load(slot);
    for (let k = 0; k < (op === "add" ? 1000 : 1); k++) x = e.apply(op, x, e.constant(span(1, 2)));
    e.store(slot, x);
    writer.endFunction();
  }
  const { memory, functions } = writer.instantiate();
  expect(functions.map((run) => run())).toEqual([0, 0]);
  expect([memory[2 * slot], memory[2 * slot + 1]]).toEqual([998, 1999]);
  const earlier = e.load(slot);
  writer.endFunction();
  e.store(slot, earlier);
  expect(() => writer.endFunction()).toThrow(/earlier function/);
});
