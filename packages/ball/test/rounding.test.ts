// Cases in which one small term of a radius is all that keeps the true value inside.
import { halfPiBits } from "@enclose/expansions/series";
import { Decimal, exact, seededRandom } from "@enclose/oracle";
import { assert, test } from "vitest";
import { ballArithmetic } from "../src/index.js";
import { mul } from "../src/limbs/operations.js";
import { limbArithmetic } from "../src/limbs.js";
import { constantBall } from "../src/series.js";
import { members, setOf, twoTo } from "./support.js";

const A = ballArithmetic({ bits: 200 });
const D = Decimal.clone({ precision: 80 });

test("quotients and roots of exact numbers cover their truncation", () => {
  for (let n = 2; n < 60; n++) {
    assert.ok(
      exact(1)
        .div(n)
        .within(setOf(A.div(A.from(1), A.from(n)))),
    );
    const { lo, hi } = setOf(A.sqrt(A.from(n)));
    assert.ok(exact(n).within({ lo: lo.pow(2), hi: hi.pow(2) }));
  }
});

test("a narrow argument carries its second-order term", () => {
  const r = D.pow(2, -30);
  const holds = (value: Decimal, y) => assert.ok(exact(value.toString()).within(setOf(y)));
  holds(r.exp(), A.exp(A.from("0 ± 1b-30")));
  holds(r.cos(), A.cos(A.from("0 ± 1b-30")));
  holds(new D(1).sub(r).ln(), A.log(A.from("1 ± 1b-30")));
  holds(new D(1).sub(r).atan(), A.atan(A.from("1 ± 1b-30")));
});

test("limb products at the edge of underflow keep what they lose", () => {
  for (let k = 0; k < 200; k++) {
    const [a, b] = [(1 + k / 7) * 1e-150, (1 + k / 11) * 10 ** -(140 + (k % 40))];
    const product = mul({ limbs: [a], error: 0 }, { limbs: [b], error: 0 }, 3);
    assert.ok(exact(a).mul(b).within(setOf(product)));
  }
});

test.each([A, limbArithmetic({ digits: 29 })])("the ends of a result are inside it", (B) => {
  const random = seededRandom(4);
  const whole = (below) => Math.floor(random() * below);
  function ball() {
    const long = (BigInt(whole(2 ** 53)) << 200n) + BigInt(whole(2 ** 53));
    const mid = [`${1 + whole(9)}`, `${whole(2 ** 53)}b-52`, `${long}b-252`][whole(3)];
    const far = [0, 0, 20, 40, 70, 500][whole(6)];
    const reach = `${whole(2 ** 53)}b-${56 + far}`;
    const x = B.from(whole(3) ? `${mid} ± ${reach}` : mid);
    return B.ldexp(x, whole(4) ? 0 : -whole(300));
  }
  for (let k = 0; k < 150; k++) {
    const [x, y] = [ball(), ball()];
    for (const name of ["add", "sub", "mul", "div"]) {
      const result = B[name](x, y);
      if (name === "div" && exact(0).within(setOf(y))) continue;
      const set = setOf(result);
      for (const s of members(x)) for (const t of members(y)) assert.ok(s[name](t).within(set));
    }
    const { lo, hi } = setOf(x);
    const hull = setOf(B.hull(x, y));
    assert.ok(lo.within(hull) && hi.within(hull) && hi.atMost(setOf(B.upper(x)).mid));
    assert.ok(lo.within(B.bounds(x)) && hi.within(B.bounds(x)));
    if (lo.sign() <= 0) continue;
    const root = setOf(B.sqrt(x));
    assert.ok(root.lo.pow(2).atMost(lo) && hi.atMost(root.hi.pow(2)));
  }
});

test("an underflow of the exponent leaves a radius that reaches the value", () => {
  const below = A.ldexp(A.from(`7b-${2 ** 50 + 2}`), -1);
  assert.ok(exact(0.875).within(setOf(A.ldexp(below, 2 ** 50))));
});

test("series and constants carry their tails", () => {
  const x = twoTo(-1000);
  assert.ok(x.add(x.pow(2).div(2)).within(setOf(A.expm1(A.from("1b-1000")))));
  for (const bits of [10, 53, 100]) {
    assert.ok(exact(D.acos(0).toString()).within(setOf(constantBall(halfPiBits, bits))));
  }
  assert.ok(!A.lessOrEqual(A.from(1), A.tanh(A.from(1e100))));
});

test("the sign of a sum waits for terms that together outweigh it", () => {
  // 1 − 3/4 against 0 + 3/4.
  assert.ok(A.overlaps(A.from("1 ± 0.75"), A.from("0 ± 0.75")));
  assert.ok(!A.less(A.from("0 ± 0.75"), A.from("1 ± 0.75")));
});

test("bits far below the leading double still count", () => {
  const long = A.from(`${2n ** 300n + 1n}b-300`);
  assert.ok(setOf(long).mid.within(setOf(A.widen(A.from(0), long))));
  assert.ok(setOf(long).mid.within(setOf(A.hull(A.from(1), long))));
});

test("the radius of a quotient is rounded upward", () => {
  assert.ok(
    exact(1)
      .div(3)
      .within(setOf(A.div(A.from("0 ± 1"), A.from(3)))),
  );
});
