import { widestVariable } from "../search/boxes.js";
import type { System } from "./system.js";

/**
 * Each variable's smear, |∂f/∂x|·width, as a share of its row's total and summed over the rows.
 * False if a smear is not finite.
 */
export function smears(
  system: System,
  box: Float64Array,
  rows: readonly number[],
  scores: Float64Array,
): boolean {
  const matrix = system.differentiate(box);
  scores.fill(0);
  for (const row of rows) {
    const at = row * box.length;
    let total = 0;
    for (let p = 0; p < box.length; p += 2) {
      total += Math.max(-matrix[at + p], matrix[at + p + 1]) * (box[p + 1] - box[p]);
    }
    if (!(total >= 0 && total < Infinity)) return false;
    for (let p = 0; p < box.length && total > 0; p += 2) {
      scores[p >> 1] +=
        (Math.max(-matrix[at + p], matrix[at + p + 1]) * (box[p + 1] - box[p])) / total;
    }
  }
  return true;
}

/**
 * Makes the rule that picks the variable to cut: of those that `canCut` allows, the one with the
 * largest smear, or −1 if there is none. Where smears say nothing, it is the widest one.
 */
export function smearRule(
  system: System,
  region: Float64Array,
): (box: Float64Array, rows: readonly number[], canCut: (k: number) => boolean) => number {
  const scores = new Float64Array(system.dimension);
  const allowed = region.slice();
  return (box, rows, canCut) => {
    const finite = smears(system, box, rows, scores);
    let best = -1;
    allowed.set(box);
    for (let k = 0; k < scores.length; k++) {
      if (!canCut(k)) allowed[2 * k] = allowed[2 * k + 1] = 0;
      else if (finite && scores[k] > (best < 0 ? 0 : scores[best])) best = k;
    }
    return best < 0 ? widestVariable(allowed, region) : best;
  };
}
