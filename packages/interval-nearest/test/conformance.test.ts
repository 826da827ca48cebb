import { exact, reference, sharedData, step } from "@enclose/oracle";
import { describe, expect, test } from "vitest";
import * as I from "../src/index.js";
import { operationOf, run, verdict } from "./conformance.js";
import { readVectors } from "./itl.js";

const folder = sharedData("itf1788");

describe.skipIf(!folder)("ITF1788", () => {
  const vectors = folder ? readVectors(folder) : [];
  const disputed = vectors.filter((vector) => verdict(vector) !== "same");
  const among = (pattern) => disputed.filter((vector) => pattern.test(operationOf(vector)));

  test("every vector gives the expected set, decoration and signal, but for those in dispute", () => {
    const counts = {};
    for (const name of disputed.map(operationOf)) counts[name] = (counts[name] ?? 0) + 1;
    expect(vectors).toHaveLength(7137);
    expect(counts).toEqual({
      textToInterval: 7,
      pownRev: 4,
      sinRev: 2,
      cosRev: 6,
      tanRev: 4,
      powRev2: 2,
    });
    for (const vector of among(/Rev/)) expect(verdict(vector)).toBe("narrower");
  });

  test("where the standard allows doubt about the order of two ends, the order is decided", () => {
    for (const vector of among(/text/)) {
      const inOrder = vector.operands[0].startsWith("[1.0000000000000001,");
      const { results, signal } = run(vector);
      expect(vector.signal).toBe("PossiblyUndefinedOperation");
      expect(signal).toBe(inOrder ? undefined : "UndefinedOperation");
      if (inOrder) expect(results).toEqual(vector.expected);
    }
  });

  test("the doubles that a disputed result leaves out hold no solution", () => {
    for (const vector of among(/^(sin|cos|tan|pown)Rev/)) {
      const name = operationOf(vector).replace("Rev", "");
      const [c, n] = vector.operands;
      const f = name === "pown" ? (a) => exact(a).pow(n) : reference[name];
      const side = (a) => (f(a).compare(c.lo) < 0 ? -1 : f(a).compare(c.hi) > 0 ? 1 : 0);
      const [ours] = run(vector).results;
      const [theirs] = vector.expected;
      // The function is monotone across these few doubles, so it misses c between them too.
      for (const [from, to] of [
        [theirs.lo, ours.lo],
        [ours.hi, theirs.hi],
      ]) {
        for (let a = from; a < to; a = step(a, 1)) expect(side(a) * side(step(a, 1))).toBe(1);
      }
    }
  });

  test("a base from 1/4 to 1 reaches 2 only with an exponent up to −1/2", () => {
    for (const vector of among(/powRev2/)) {
      expect(run(vector).results).toEqual([I.interval(-Infinity, -0.5)]);
    }
  });
});
