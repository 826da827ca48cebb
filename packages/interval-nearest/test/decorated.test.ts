import fc from "fast-check";
import { expect, test } from "vitest";
import * as D from "../src/decorated.js";
import * as I from "../src/index.js";
import { bounded } from "./generators.js";

const x = D.interval;

test("the decoration says what held on the whole box", () => {
  const cases = {
    com: [D.sqrt(x(0, 4)), D.log1p(x(-0.5, 0)), D.rootn(x(-8, 1), 3), D.floor(x(1.2, 1.7))],
    dac: [D.exp(x(0, 1000)), D.floor(x(1, 1.5)), D.atan2(x(0, 1), x(-2, -1)), D.atan(D.entire())],
    def: [D.sign(x(-1, 1)), D.exp(D.ceil(x(0, 2))), D.atan2(x(-1, 1), x(-2, -1))],
    trv: [
      D.sqrt(x(-1, 4)),
      D.tan(x(1, 2)),
      D.log1p(x(-1, 0)),
      D.rootn(x(-1, 1), 2),
      D.rootn(x(0, 1), -3),
      D.sin(D.recip(x(0, 1))),
      D.sqrRev(x(1, 4), undefined),
    ],
    ill: [D.add(x(1), D.numsToInterval(2, 1)), D.textToInterval("[1,]_com"), D.pown(D.nai(), 0)],
  };
  for (const [decoration, results] of Object.entries(cases)) {
    expect(results.map(D.decorationPart)).toEqual(results.map(() => decoration));
  }
});

test("every bare operation has a decorated form", () => {
  const bareOnly = ["fromRational", "intervalArithmetic", "toDecimals"];
  expect(
    Object.keys(I)
      .filter((name) => !(name in D))
      .sort(),
  ).toEqual(bareOnly);
});

test("a bare operand is refused, and array methods' extra arguments are ignored", () => {
  expect(() => D.add(x(1), I.interval(1))).toThrow(/newDec decorates a bare interval/);
  expect([x(4)].map(D.sqrt)).toEqual([x(2)]);
});

test("literals are read to the tightest interval", () => {
  expect(I.textToInterval("[-0x1.8p1, 1/3]")).toEqual(I.interval(-3, 0.33333333333333337));
  expect(I.textToInterval(" 3.56?1E2 ")).toEqual(I.interval(355, 357));
  expect(I.textToInterval("[−1,]")).toEqual(I.interval(-1, Infinity));
  expect(D.intervalToText(D.textToInterval("[0.1]_def"), { digits: 2 })).toBe("[0.099, 0.11]_def");
});

test.each(["", "[2, 1]", "[1, 2, 3]", "[1/0]", "[1, 2", "[inf]", "[1, 2]_com", "?", 7])(
  "%j is no bare literal",
  (text) => {
    expect(() => I.textToInterval(text)).toThrow(expect.objectContaining({ code: "syntax" }));
  },
);

test.each(["[1e100001]", "[0x1p-100001]", "1?1e999999999", `[${"1".repeat(100_001)}]`])(
  "a literal past the limits is refused (%#)",
  (text) => {
    expect(() => I.textToInterval(text)).toThrow(
      expect.objectContaining({ code: "limit-exceeded" }),
    );
  },
);

test("exact text reads back exactly, and decimal text reads back outward", () => {
  fc.assert(
    fc.property(fc.oneof(bounded, fc.constantFrom(I.empty(), I.entire())), (value) => {
      expect(I.textToInterval(I.intervalToExact(value))).toEqual(value);
      expect(D.textToInterval(D.intervalToExact(D.newDec(value)))).toEqual(D.newDec(value));
      expect(I.subset(value, I.textToInterval(I.intervalToText(value)))).toBe(true);
    }),
  );
});
