import { Decimal, exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { elementary, halfPiBits, ln2Bits } from "../src/series.js";

const Real = Decimal.clone({ precision: 130 });
const two = (k) => exact(2).pow(k);

// Intervals whose endpoints have 400 fractional bits, but which claim far fewer. Rounding is then
// negligible, and only the tail bounds can keep the true value inside.
const POINT = 400n;
const floor = ({ num, den }) => (num - (((num % den) + den) % den)) / den;
function hull(ends) {
  const sorted = ends.map(exact).sort((a, b) => a.compare(b));
  return { lo: floor(sorted[0]), hi: -floor(sorted.at(-1).neg()) };
}
const corners = (x, y, f) => hull([x.lo, x.hi].flatMap((a) => [y.lo, y.hi].map((b) => f(a, b))));
const fromRational = (x) => hull([exact(x).mul(1n << POINT)]);
const sub = (x, y) => ({ lo: x.lo - y.hi, hi: x.hi - y.lo });
const mul = (x, y) => corners(x, y, (a, b) => ({ num: a * b, den: 1n << POINT }));
const toNumber = (x) => Number(x.lo + x.hi) / 2 ** 401;

function rootBelow(n) {
  let root = 1n << BigInt((n.toString(2).length >> 1) + 1);
  while (root * root > n) root = (root + n / root) >> 1n;
  return root;
}

const host = (bits) => ({
  bits,
  fromRational,
  fromNumber: fromRational,
  toNumber,
  add: (x, y) => ({ lo: x.lo + y.lo, hi: x.hi + y.hi }),
  sub,
  mul,
  sqr: (x) => mul(x, x),
  neg: (x) => ({ lo: -x.hi, hi: -x.lo }),
  div: (x, y) => corners(x, y, (a, b) => exact(a << POINT).div(b)),
  sqrt: (x) => ({ lo: rootBelow(x.lo << POINT), hi: rootBelow(x.hi << POINT) + 1n }),
  scale: (x, k) => hull([two(k).mul(x.lo), two(k).mul(x.hi)]),
  magnitude: (x) => (x.hi + x.lo > 0n ? x.hi : -x.lo).toString(2).length - 400,
  withTail(x, e) {
    if (e === Infinity) throw new Error("undefined");
    const { hi: size } = fromRational(two(e));
    return { lo: x.lo - size, hi: x.hi + size };
  },
  reduce(x, unit) {
    const step = { lo: unit(400) - 2n, hi: unit(400) + 2n };
    const count = Math.round(toNumber(x) / toNumber(step));
    return { count, rest: sub(x, mul(fromRational(count), step)) };
  },
});

const references = {
  log: (x) => x.ln(),
  log1p: (x) => x.add(1).ln(),
  expm1: (x) => x.exp().sub(1),
};
const names = "exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";

test.each(names.split(" "))("%s encloses tightly when the tail is all the error", (name) => {
  // Just under powers of two, where the magnitudes leave the tail bounds no slack.
  for (const text of [
    "0.0000000000000008881",
    "0.000976",
    "0.2499",
    "-0.4999",
    "0.9",
    "1.5",
    "7.9",
  ]) {
    const x = new Decimal(text);
    const Short = Decimal.clone({ precision: 75 });
    const truth = (references[name] ?? ((v) => v[name]()))(new Short(x));
    if (truth.isNaN()) continue;
    for (const bits of [4, 9, 20, 47, 96, 130]) {
      const { lo, hi } = elementary(host(bits))[name](fromRational(text));
      const scaled = exact(truth.toString()).mul(1n << POINT);
      const slack = scaled.abs().mul("1e-58");
      const widened = { lo: exact(lo).sub(slack), hi: exact(hi).add(slack) };
      expect(scaled.within(widened), `${name}(${text}) at ${bits} bits`).toBe(true);
      expect(exact(hi - lo).atMost(scaled.abs().mul(two(6 - bits)))).toBe(true);
    }
  }
});

test("outside the domain the result is undefined", () => {
  for (const x of [-1, 0]) expect(() => elementary(host(40)).log(fromRational(x))).toThrow();
});

test("the constants are within two units", () => {
  for (const bits of [0, 1, 53, 200, 400, 64]) {
    for (const [constant, truth] of [
      [halfPiBits, Real.acos(0)],
      [ln2Bits, Real.ln(2)],
    ]) {
      expect(two(bits).mul(truth.toString()).sub(constant(bits)).abs().atMost(2)).toBe(true);
    }
  }
});

test("a failure part of the way leaves the remembered values right", () => {
  const before = halfPiBits(100);
  expect(() => halfPiBits(5000.5)).toThrow();
  expect(halfPiBits(100)).toBe(before);
  let calls = 0;
  function flaky(x) {
    if (++calls === 3) throw new RangeError("out of stack");
    return fromRational(x);
  }
  const { expm1 } = elementary({ ...host(60), fromRational: flaky });
  const x = fromRational("0.25");
  expect(() => expm1(x)).toThrow(/stack/);
  expect(expm1(x)).toEqual(elementary(host(60)).expm1(x));
});

test("π and log 2 carry the error of their digits", () => {
  const { pi, ln2 } = elementary(host(20));
  expect(two(400).mul(Real.acos(-1).toString()).within(pi())).toBe(true);
  expect(two(400).mul(Real.ln(2).toString()).within(ln2())).toBe(true);
});
