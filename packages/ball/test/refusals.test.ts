import { expect, test } from "vitest";
import { ballArithmetic, bigFloatArithmetic, proveDigits } from "../src/index.js";
import { limbArithmetic } from "../src/limbs.js";

test.each([ballArithmetic, bigFloatArithmetic, limbArithmetic])("%o refuses non-balls", (make) => {
  const A = make({ digits: 30 });
  const x = A.from(2);
  const foreign = (make === limbArithmetic ? ballArithmetic : limbArithmetic)({ digits: 30 }).pi();
  for (const wrong of [2, "2", undefined, null, foreign]) {
    for (const name of ["add", "mul", "pow", "atan2", "min", "compare"]) {
      expect(() => A[name](wrong, x)).toThrow(`argument 1 of ${name}`);
      expect(() => A[name](x, wrong)).toThrow(`argument 2 of ${name}`);
    }
    for (const name of ["sqrt", "exp", "neg", "format", "toNumber", "pown"]) {
      expect(() => A[name](wrong, 2)).toThrow(/convert it with from/);
    }
  }
  expect([x].map(A.sqr).map(A.exp).map(A.log).map(A.toNumber)[0]).toBeCloseTo(4, 14);
});

test("proveDigits wants a ball back", () => {
  expect(() => proveDigits(() => 3, { digits: 5 })).toThrow(/the result of the function/);
});

test("past the limit on exponents, the reason is the range", () => {
  for (const f of [
    (A) => A.pow(A.from(10), A.from(1e20)),
    (A) => A.pow(A.from(10), A.from(-1e20)),
    (A) => A.sqr(A.from("1b-1000000000000000")),
    (A) => A.div(A.from(1), A.exp(A.from(-1e100))),
    (A) => A.log(A.exp(A.from(-1e100))),
  ]) {
    expect(proveDigits(f, { digits: 5 }).reason).toBe("out-of-range");
  }
  expect(() => ballArithmetic({ digits: 9 }).from("1/1e-1000000000000000")).toThrow(/limit/);
});

test("a cancellation is not taken for the limit on exponents", () => {
  const noisyPi = (A) => A.sub(A.add(A.exp(A.from(200)), A.pi()), A.exp(A.from(200)));
  const text = (f) => proveDigits(f, { digits: 5 }).text;
  expect(text((A) => A.pow(A.from(2), noisyPi(A)))).toBe("8.8250");
  expect(text((A) => A.mul(noisyPi(A), A.from("1e-50000000000000")))).toBe(
    "3.1416e-50000000000000",
  );
});

test("big floats underflow to zero", () => {
  const F = bigFloatArithmetic({ digits: 20 });
  const tiny = F.from("1b-1000000000000000");
  for (const x of [F.sqr(tiny), F.ldexp(tiny, -1e15)]) expect(F.compare(x, F.from(0))).toBe(0);
});
