// Far from the origin, x³ − 2x evaluates to ∞ − ∞. Factoring out a power of the distance keeps its sign.
import type { Arithmetic } from "@enclose/core";
import { tracer } from "@enclose/expression/compiler";
import * as sets from "@enclose/interval-nearest";
import type { System } from "./system.js";

/** A value that lies in `factor`·t^`degree`, where t ≥ 1 is the largest size of a far variable. */
interface Growth {
  readonly factor: sets.Interval;
  readonly degree: number;
}

/** A variable that can be larger than this is far. */
const FAR = 1e30;
/** Degrees stay below this, so their sums and products are exact. */
const MAX_DEGREE = 1e6;

const { fromBounds } = sets.intervalArithmetic;
const plain = (factor: sets.Interval): Growth => ({ factor, degree: 0 });

/** The arithmetic of such values, for t within `scale.t`. */
function growthArithmetic(scale: { t: sets.Interval }): Arithmetic<Growth> {
  const factorAt = ({ factor, degree }: Growth, wanted: number): sets.Interval =>
    degree === wanted ? factor : sets.mul(factor, sets.pown(scale.t, degree - wanted));
  const made = (factor: sets.Interval, degree: number): Growth =>
    Math.abs(degree) < MAX_DEGREE ? { factor, degree } : plain(sets.entire());
  const aligned = (op: typeof sets.add) => (x: Growth, y: Growth) => {
    const degree = Math.max(x.degree, y.degree);
    return made(op(factorAt(x, degree), factorAt(y, degree)), degree);
  };
  const pown = (x: Growth, n: number): Growth => made(sets.pown(x.factor, n), x.degree * n);
  // Whatever is not algebraic takes and gives plain intervals.
  const others = Object.entries(sets.intervalArithmetic).map(([name, f]) => [
    name,
    (...operands: Growth[]) => plain(f(...operands.map((x) => factorAt(x, 0)))),
  ]);
  const { bounds: _, ...lifted } = Object.fromEntries(others);
  return {
    ...lifted,
    bits: 53,
    fromNumber: (x) => plain(sets.intervalArithmetic.fromNumber(x)),
    fromRational: (x) => plain(sets.fromRational(x)),
    toNumber: (x) => sets.mid(factorAt(x, 0)),
    add: aligned(sets.add),
    sub: aligned(sets.sub),
    mul: (x, y) => made(sets.mul(x.factor, y.factor), x.degree + y.degree),
    div: (x, y) => made(sets.div(x.factor, y.factor), x.degree - y.degree),
    neg: (x) => made(sets.neg(x.factor), x.degree),
    abs: (x) => made(sets.abs(x.factor), x.degree),
    sqr: (x) => pown(x, 2),
    pown,
  };
}

/**
 * Makes a test for boxes that reach far from the origin. It is false only if, at each point of the box,
 * some output is undefined or outside its target. Each far variable in turn is taken to be the largest.
 *
 * Requires: the formula holds no generalised derivatives.
 */
export function growthTest(system: System): (box: Float64Array, targets: Float64Array) => boolean {
  const scale = { t: sets.entire() };
  let trace: ((inputs: Growth[]) => Growth[]) | undefined;
  return (box, targets) => {
    if (!box.some((end) => Math.abs(end) > FAR)) return true;
    const ends = [...box, ...system.parameters];
    const sides = system.formula.inputs.map((_, k) =>
      fromBounds({ lo: ends[2 * k], hi: ends[2 * k + 1] }),
    );
    const isFar = (k: number): boolean => k < system.dimension && sets.mag(sides[k]) > FAR;
    const least = Math.max(...sides.filter((_, k) => isFar(k)).map(sets.mig));
    if (!(least >= 1)) return true;
    scale.t = fromBounds({ lo: least, hi: Infinity });
    const evaluate = trace ?? tracer(system.formula, growthArithmetic(scale));
    trace = evaluate;
    const mayHold = (largest: number, sign: number): boolean => {
      if (sign * (sign > 0 ? sides[largest].hi : sides[largest].lo) < least) return false;
      const values = evaluate(
        sides.map((x, k) => {
          if (!isFar(k)) return plain(x);
          const signs = { lo: x.lo < 0 ? -1 : 0, hi: x.hi > 0 ? 1 : 0 };
          return { factor: fromBounds(k === largest ? { lo: sign, hi: sign } : signs), degree: 1 };
        }),
      );
      return system.formula.outputs.every((id, row) => {
        const { lo, hi } = sets.mul(values[id].factor, sets.pown(scale.t, values[id].degree));
        return lo <= targets[2 * row + 1] && hi >= targets[2 * row];
      });
    };
    return sides.some((_, k) => isFar(k) && (mayHold(k, 1) || mayHold(k, -1)));
  };
}
