import { addUp, divUp, mulUp, subDown } from "@enclose/eft";
import { addUpper, largest, upperProduct } from "../dense/upper.js";

/** An upper bound on G·V, for a fixed n×n matrix G ≥ 0 and any V ≥ 0 with `columns` columns. */
export type Majorant = (v: Float64Array, columns: number) => Float64Array;

/** A proof that G has spectral radius at most `rate` < 1: `image` ≥ G·`weights`, with weights > 0. */
export interface Contraction {
  readonly majorant: Majorant;
  readonly weights: Float64Array;
  readonly image: Float64Array;
  readonly rate: number;
}

/**
 * Looks for weights that G shrinks by the factor `goal` ≤ 1. The first are all ones, which gives
 * ‖G‖∞; power iteration then moves toward the spectral radius, which scaling does not affect.
 */
export function findContraction(
  majorant: Majorant,
  n: number,
  goal: number,
): Contraction | undefined {
  let weights: Float64Array = new Float64Array(n).fill(1);
  for (let step = 0; step < 24; step++) {
    const image = majorant(weights, 1);
    const ratios = image.map((y, i) => divUp(y, weights[i]));
    const rate = largest(ratios);
    if (rate < goal) return { majorant, weights, image, rate };
    // The least ratio is a lower bound on the spectral radius.
    if (!(rate < Infinity && ratios.some((ratio) => ratio < goal))) return undefined;
    // A share of the old weights keeps them positive, and damps cycles.
    const next = addUpper(image, weights, goal / 8);
    const top = largest(next);
    weights = next.map((y) => Math.max(y / top, 1e-150));
  }
  return undefined;
}

/**
 * An upper bound on G·E for every E ≥ 0 with E ≤ δ + G·E.
 *
 * In each column let t be the largest δᵢ/(w − Gw)ᵢ. Then δ ≤ (I − G)·tw and (I − G)⁻¹ ≥ 0, so E ≤ tw
 * and GE ≤ t·Gw. Each sweep puts the bound back into the inequality, which sharpens the components
 * that are far below the largest. They end once nothing gains.
 */
export function feedback(
  { majorant, weights, image }: Contraction,
  delta: Float64Array,
  columns: number,
  sweeps: number,
): Float64Array {
  const scales = new Float64Array(columns);
  for (let i = 0; i < weights.length; i++) {
    const room = subDown(weights[i], image[i]);
    for (let j = 0; j < columns; j++) {
      scales[j] = Math.max(scales[j], divUp(delta[i * columns + j], room));
    }
  }
  let bound: Float64Array = delta.map((_, p) =>
    mulUp(scales[p % columns], image[Math.floor(p / columns)]),
  );
  for (let sweep = 0, gaining = true; sweep < sweeps && gaining; sweep++) {
    const before = bound;
    const next = majorant(
      delta.map((d, p) => addUp(d, before[p])),
      columns,
    );
    bound = next.map((y, p) => Math.min(y, before[p]));
    gaining = bound.some((y, p) => y < 0.9999 * before[p]);
  }
  return bound;
}

/** A contraction of one explicit matrix, which is taken in absolute value. */
export function contractionOf(g: Float64Array, n: number): Contraction | undefined {
  return findContraction((v, columns) => upperProduct(g, v, n, n, columns), n, 1);
}
