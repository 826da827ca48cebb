import { checkWhole, refuseValue } from "@enclose/core/checks";
import { powerOfTwo } from "@enclose/eft";
import { Accumulator } from "../accumulator.js";
import { dot } from "../rounded.js";
import { splitProducts } from "./twice-precise.js";

export interface GeneratorOptions {
  /** A source of uniform numbers in [0, 1). Pass a seeded one to repeat a run. Default: `Math.random`. */
  readonly random?: () => number;
}

const MAX_LENGTH = 10_000_000;

/** Applies one random permutation to all the vectors. */
function shuffle(vectors: Float64Array[], random: () => number): void {
  for (let i = vectors[0].length - 1; i > 0; i--) {
    const j = Math.floor(random() * (i + 1));
    for (const v of vectors) [v[i], v[j]] = [v[j], v[i]];
  }
}

/**
 * Vectors of length `n ≥ 6` whose dot product has about the given condition number, 2|x|·|y|/|x·y|,
 * from 1 to 1e280. Returns the correctly rounded product and the condition reached, which is
 * typically ten times the one asked for. Short vectors cannot reach the largest conditions.
 *
 * Source: Ogita, Rump and Oishi, "Accurate Sum and Dot Product" (2005), Algorithm 6.1.
 */
export function generateDot(
  n: number,
  condition: number,
  { random = Math.random }: GeneratorOptions = {},
): { x: Float64Array; y: Float64Array; value: number; condition: number } {
  checkWhole("n", n, 6, MAX_LENGTH);
  if (!(typeof condition === "number" && condition >= 1 && condition <= 1e280)) {
    refuseValue("condition", "from 1 to 1e280", condition);
  }
  const half = Math.round(n / 2);
  const top = Math.log2(condition) / 2;
  // Never zero, since it may be a divisor.
  const draw = (e: number): number => (2 * random() - 1 || 1) * powerOfTwo(Math.round(e));
  const x = new Float64Array(n);
  const y = new Float64Array(n);
  const total = new Accumulator();
  for (let i = 0; i < n; i++) {
    if (i < half) {
      const e = i === 0 ? top + 1 : i === half - 1 ? 0 : random() * top;
      x[i] = draw(e);
      y[i] = draw(e);
    } else {
      // Each further product cancels the total, down to a size that falls to 1.
      const e = (top * (n - 1 - i)) / (n - 1 - half);
      x[i] = draw(e);
      y[i] = (draw(e) - total.round()) / x[i];
    }
    total.addProduct(x[i], y[i]);
  }
  shuffle([x, y], random);
  const value = total.round();
  return { x, y, value, condition: (2 * dot(x.map(Math.abs), y.map(Math.abs))) / Math.abs(value) };
}

/**
 * An even number `n ≥ 12` of terms whose sum has about the given condition number, Σ|p|/|Σp|: the
 * shuffled parts of the products of {@link generateDot}.
 */
export function generateSum(
  n: number,
  condition: number,
  { random = Math.random }: GeneratorOptions = {},
): { values: Float64Array; value: number; condition: number } {
  checkWhole("n", n, 12, MAX_LENGTH);
  if (n % 2 !== 0) refuseValue("n", "even", n);
  const { x, y, value, condition: reached } = generateDot(n / 2, condition, { random });
  const values = Float64Array.from(splitProducts(x, y).flatMap(({ hi, lo }) => [hi, lo]));
  shuffle([values], random);
  return { values, value, condition: reached / 2 };
}
