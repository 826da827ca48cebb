// Far from the origin, x³ − 2x evaluates to ∞ − ∞. Factoring out a power of the distance keeps its sign.
import type { Arithmetic } from "@enclose/core";
import { tracer } from "@enclose/expression/compiler";
import * as sets from "@enclose/interval-nearest";
import { middle, widestVariable } from "../search/boxes.js";
import { entry } from "./forms.js";
import { range, type System } from "./system.js";

/** A value that lies in `factor`·t^`degree`, where t ≥ 1 and t² is the largest size of a far variable. */
interface Growth {
  readonly factor: sets.Interval;
  readonly degree: number;
}

/** A variable that can be larger than this is far. */
const FAR = 1e30;
/** Degrees stay below this, so their sums and products are exact. */
const MAX_DEGREE = 1e6;
/** An exponential is held against this power of its argument. */
const EXP_POWER = 16;
/** The most directions, as boxes, that are tried for one largest variable. */
const MAX_PARTS = 200;

interface Scale {
  t: sets.Interval;
  /** Whether a logarithm is known only to grow more slowly than t, or only to be large. */
  capsLogs: boolean;
}

const { fromBounds } = sets.intervalArithmetic;
const plain = (factor: sets.Interval): Growth => ({ factor, degree: 0 });

/** The arithmetic of such values, for t within `scale.t`. */
function growthArithmetic(scale: Scale): Arithmetic<Growth> {
  const factorAt = ({ factor, degree }: Growth, wanted: number): sets.Interval =>
    degree === wanted ? factor : sets.mul(factor, sets.pown(scale.t, degree - wanted));
  const made = (factor: sets.Interval, degree: number): Growth =>
    Math.abs(degree) < MAX_DEGREE ? { factor, degree } : plain(sets.entire());
  const aligned = (op: typeof sets.add) => (x: Growth, y: Growth) => {
    const degree = Math.max(x.degree, y.degree);
    return made(op(factorAt(x, degree), factorAt(y, degree)), degree);
  };
  const pown = (x: Growth, n: number): Growth => made(sets.pown(x.factor, n), x.degree * n);
  const exp = (x: Growth): Growth => {
    const size = sets.mig(x.factor);
    if (!(x.degree > 0 && size > 0)) return plain(sets.exp(factorAt(x, 0)));
    // For y ≥ 0, eʸ ≥ (1 + y/n)ⁿ > (y/n)ⁿ. And e⁻ʸ is its reciprocal.
    const share = sets.div(fromBounds({ lo: size, hi: Infinity }), sets.interval(EXP_POWER));
    return pown({ factor: share, degree: x.degree }, x.factor.lo > 0 ? EXP_POWER : -EXP_POWER);
  };
  const log = (x: Growth): Growth => {
    if (!(scale.capsLogs && x.degree !== 0)) return plain(sets.log(factorAt(x, 0)));
    // log(f·tᵈ) = log f + d·log t, and 0 ≤ log t ≤ √t.
    const rate = fromBounds({ lo: 0, hi: sets.pown(sets.sqrt(scale.t), -1).hi });
    const rising = made(sets.mul(sets.interval(x.degree), rate), 1);
    return aligned(sets.add)(plain(sets.log(x.factor)), rising);
  };
  // Every other function takes and gives plain intervals.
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
    sqrt: (x) =>
      x.degree % 2 ? plain(sets.sqrt(factorAt(x, 0))) : made(sets.sqrt(x.factor), x.degree / 2),
    exp,
    log,
    pow: (x, y) =>
      x.degree === 0 && x.factor.lo > 0 && y.degree > 0
        ? exp(made(sets.mul(sets.log(x.factor), y.factor), y.degree))
        : plain(sets.pow(factorAt(x, 0), factorAt(y, 0))),
  };
}

/**
 * Whether `mayHold` is true on some small part of a box of factors. Splitting shows, for instance,
 * that 1 + y + y² is positive. It gives true when the effort runs out.
 */
function somePart(whole: Float64Array, mayHold: (part: Float64Array) => boolean): boolean {
  const parts = [whole];
  for (let effort = 0; effort < MAX_PARTS; effort++) {
    const part = parts.pop();
    if (!part) return false;
    if (!mayHold(part)) continue;
    const k = widestVariable(part, whole, 1 / 256);
    if (k < 0) break;
    const cut = middle(part[2 * k], part[2 * k + 1]);
    for (const end of [2 * k, 2 * k + 1]) parts.push(part.slice().fill(cut, end, end + 1));
  }
  return true;
}

/**
 * Makes a test for boxes that reach far from the origin. It is false only if, at each point of the box,
 * some output is undefined or outside its target. Each far variable in turn is taken to be the largest.
 *
 * Requires: the formula holds no generalised derivatives.
 */
export function growthTest(system: System): (box: Float64Array, targets: Float64Array) => boolean {
  const { formula } = system;
  const scale: Scale = { t: sets.entire(), capsLogs: false };
  const ways = formula.nodes.some(({ op }) => op === "log") ? [false, true] : [false];
  let trace: ((inputs: Growth[]) => Growth[]) | undefined;
  const meets = (inputs: Growth[], targets: Float64Array): boolean =>
    ways.every((capsLogs) => {
      scale.capsLogs = capsLogs;
      trace ??= tracer(formula, growthArithmetic(scale));
      const values = trace(inputs);
      return formula.outputs.every((id, row) => {
        const { lo, hi } = sets.mul(values[id].factor, sets.pown(scale.t, values[id].degree));
        return lo <= targets[2 * row + 1] && hi >= targets[2 * row];
      });
    });
  return (box, targets) => {
    if (!box.some((end) => Math.abs(end) > FAR)) return true;
    const ends = Float64Array.from([...box, ...system.parameters]);
    const sides = formula.inputs.map((_, k) => entry(ends, k));
    const far = range(system.dimension).filter((k) => sets.mag(sides[k]) > FAR);
    const least = Math.max(...far.map((k) => sets.mig(sides[k])));
    if (!(least >= 1)) return true;
    scale.t = sets.sqrt(fromBounds({ lo: least, hi: Infinity }));
    const signs = Float64Array.from(
      far.flatMap((k) => [sides[k].lo < 0 ? -1 : 0, sides[k].hi > 0 ? 1 : 0]),
    );
    const mayHold = (factors: Float64Array): boolean => {
      const inputs = sides.map(plain);
      for (const [i, k] of far.entries()) inputs[k] = { factor: entry(factors, i), degree: 2 };
      return meets(inputs, targets);
    };
    return far.some((k, i) =>
      [1, -1].some(
        (sign) =>
          sign * (sign > 0 ? sides[k].hi : sides[k].lo) >= least &&
          somePart(signs.slice().fill(sign, 2 * i, 2 * i + 2), mayHold),
      ),
    );
  };
}
