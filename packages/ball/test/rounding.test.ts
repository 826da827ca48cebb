// Cases in which one small term of a radius is all that keeps the true value inside.
import { Decimal, exact } from "@enclose/oracle";
import { assert, test } from "vitest";
import { ballArithmetic } from "../src/index.js";
import { mul } from "../src/limbs/operations.js";
import { setOf } from "./support.js";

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
