import { doubleWithExponent, exact, exactDot, exactSum } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as eft from "../src/index.js";

const complex = (min, max) =>
  fc.record({ re: doubleWithExponent(min, max), im: doubleWithExponent(min, max) });
const total = (terms) => ["re", "im"].map((part) => exactSum(terms.map((z) => z[part])));
const product = (x, y) => [
  exactDot([x.re, -x.im], [y.re, y.im]),
  exactDot([x.re, x.im], [y.im, y.re]),
];
const norm = ([re, im]) => re.pow(2).add(im.pow(2));
const products = [eft.twoProductComplex, eft.twoProductComplexSplitOnce, eft.twoProductComplexFma];

test("twoSumComplex loses nothing", () => {
  fc.assert(
    fc.property(complex(-40, 40), complex(-40, 40), (x, y) => {
      const { hi, lo } = eft.twoSumComplex(x, y);
      expect(hi).toEqual({ re: x.re + y.re, im: x.im + y.im });
      return total([hi, lo]).every((part, k) => part.equals(total([x, y])[k]));
    }),
  );
});

test.each(products)("%o is exact, with small errors", (transform) => {
  const operand = fc.oneof(complex(-2, 2), complex(-480, 500));
  const gammaSquared = exact(2)
    .div(2 ** 53 - 2)
    .pow(2);
  fc.assert(
    fc.property(operand, operand, (x, y) => {
      const { hi, errors } = transform(x, y);
      const truth = product(x, y);
      expect(hi).toEqual({ re: x.re * y.re - x.im * y.im, im: x.re * y.im + x.im * y.re });
      expect(norm(total(errors)).atMost(norm(truth).mul(2).mul(gammaSquared))).toBe(true);
      return total([hi, ...errors]).every((part, k) => part.equals(truth[k]));
    }),
  );
});

test.each(products)("%o is off by at most 10·2^-1074 under underflow", (transform) => {
  fc.assert(
    fc.property(complex(-545, -480), complex(-545, -480), (x, y) => {
      const { hi, errors } = transform(x, y);
      const truth = product(x, y);
      return total([hi, ...errors]).every((part, k) => part.sub(truth[k]).abs().atMost(5e-323));
    }),
  );
});
