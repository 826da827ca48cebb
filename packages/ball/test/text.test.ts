import { Decimal, exact } from "@enclose/oracle";
import fc from "fast-check";
import { assert, describe, expect, test } from "vitest";
import { ballArithmetic } from "../src/index.js";
import { limbArithmetic } from "../src/limbs.js";
import { type AnyArithmetic, ballText, decimalOf, setOf, twoTo } from "./support.js";

const digits = fc.integer({ min: 1, max: 70 });

describe.each([
  ["balls", ballArithmetic({ digits: 50 }), 1500],
  ["limbs", limbArithmetic({ digits: 50 }), 200],
] as unknown as [string, AnyArithmetic, number][])("%s", (_, A, range) => {
  const ball = ballText(180, fc.integer({ min: -200, max: 200 })).map(A.from);

  test("a decimal is enclosed to the full precision", () => {
    const whole = fc.bigInt({ min: -(10n ** 70n), max: 10n ** 70n });
    const property = fc.property(whole, fc.integer({ min: -range, max: range }), (m, e) => {
      const [value, set] = [exact(`${m}e${e}`), setOf(A.from(`${m}e${e}`))];
      assert.ok(value.within(set) && set.rad.atMost(value.abs().mul(twoTo(1 - A.bits))));
    });
    fc.assert(property, { numRuns: 200 });
  });

  test("all output contains the ball, and the exact text is the ball", () => {
    const D = Decimal.clone({ precision: 1000 });
    const property = fc.property(ball, digits, (x, digits) => {
      const set = setOf(x);
      const [lo, hi] = A.toDecimals(x, { digits });
      assert.ok(set.lo.within({ lo, hi }) && set.hi.within({ lo, hi }));
      const unit = set.mid
        .abs()
        .add(set.rad)
        .mul(`1e${1 - digits}`);
      assert.ok(set.lo.sub(lo).atMost(unit) && exact(hi).sub(set.hi).atMost(unit));
      const [mid, rad = "0"] = A.format(x, { digits }).split(" ± ");
      const needed = set.mid.sub(mid).abs().add(set.rad);
      assert.ok(needed.atMost(rad) && exact(rad).atMost(needed.mul(1.11).add(unit.mul(1e-15))));
      const [low, high] = [set.lo, set.hi].map((end) =>
        decimalOf(end, D).toSignificantDigits(digits, Decimal.ROUND_HALF_EVEN),
      );
      const proved = A.toDigits(x, { digits });
      if (proved !== undefined) assert.ok(low.eq(proved) && high.eq(proved));
      else assert.ok(!low.eq(high) || !A.isExact(x));
      const again = setOf(A.from(A.toExactText(x)));
      assert.ok(again.mid.equals(set.mid) && again.rad.equals(set.rad));
    });
    fc.assert(property, { numRuns: 300 });
  });

  test("the forms of input", () => {
    const shown = (value) => A.toDecimals(A.from(value), { digits: 3 });
    expect(shown("8/3")).toEqual(["2.66", "2.67"]);
    expect(shown({ num: -8n, den: 3n })).toEqual(["-2.67", "-2.66"]);
    expect(shown("1.5 +/- 0.25")).toEqual(["1.25", "1.75"]);
    expect(shown({ lo: -1, hi: 3n })).toEqual(["-1", "3"]);
    expect(A.toDigits(A.from("0.1"), { digits: 4 })).toBe("0.1000");
    expect(A.format(A.from(4.25))).toBe("4.25");
  });

  test.each(["", "1,5", "0x10", "1/0", "[2, 1]", "1 ± -1", "1e99999999999999999", NaN, null, {}])(
    "refuses %j",
    (value) => {
      expect(() => A.from(value as never)).toThrow(
        expect.objectContaining({ name: "EncloseError" }),
      );
    },
  );
});

test("exponents of many digits are read and written", () => {
  const A = ballArithmetic({ digits: 30 });
  expect(A.toDigits(A.from("-1.25e-123456789012"), { digits: 4 })).toBe("-1.250e-123456789012");
  // Decimal exponents reach 9e15 in decimal.js.
  const truth = Decimal.clone({ precision: 40 }).pow(2, 1e12);
  const x = A.from("1b1000000000000");
  const [lo, hi] = A.toDecimals(x, { digits: 20 });
  expect(truth.gte(lo) && truth.lte(hi) && truth.div(lo).lt("1.0000000000000000001")).toBe(true);
  const [mid, rad] = A.format(x).split(" ± ");
  expect(truth.sub(mid).abs().lte(rad) && truth.div(rad).gt(1e29)).toBe(true);
});
