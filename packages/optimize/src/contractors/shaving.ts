import { isWide, keptShare, widenToHold } from "../search/boxes.js";

/** Shrinks a box in place and loses no solution. False if it holds none. */
export type Narrowing = (box: Float64Array) => boolean;

const MAX_SWEEPS = 50;

/** Repeats `narrow` while some variable keeps less than the share `ratio` of its width. */
export function fixpoint(narrow: Narrowing, dimension: number, ratio: number): Narrowing {
  const before = new Float64Array(2 * dimension);
  return (box) => {
    for (let sweep = 0, moving = true; moving && sweep < MAX_SWEEPS; sweep++) {
      for (let k = 0; k < before.length; k++) before[k] = box[k];
      if (!narrow(box)) return false;
      moving = false;
      for (let k = 0; k < dimension && !moving; k++) moving = keptShare(before, box, k) < ratio;
    }
    return true;
  };
}

/**
 * Makes a function that cuts one variable of a box into slices and narrows them from both ends, up to
 * the first on each side that survives. Those two and the rest between them are narrowed, and the box
 * becomes their hull, so other variables shrink too. It loses no point that `narrow` would keep.
 */
export function shaving(
  narrow: Narrowing,
  dimension: number,
  slices: number,
): (box: Float64Array, k: number) => boolean {
  const slice = new Float64Array(2 * dimension);
  const hull = new Float64Array(2 * dimension);
  let survivors = 0;
  const survives = (box: Float64Array, k: number, from: number, to: number): boolean => {
    const lo = box[2 * k];
    const hi = box[2 * k + 1];
    const step = (hi - lo) / slices;
    slice.set(box);
    // Neighbours compute their common end alike, and rounding is monotone, so nothing falls between.
    slice[2 * k] = Math.min(lo + from * step, hi);
    slice[2 * k + 1] = to === slices ? hi : Math.min(lo + to * step, hi);
    if (!narrow(slice)) return false;
    if (survivors++ === 0) hull.set(slice);
    else widenToHold(hull, slice);
    return true;
  };
  return (box, k) => {
    if (!(box[2 * k + 1] - box[2 * k] < Infinity && isWide(box, k, 1e-14))) return true;
    survivors = 0;
    let left = 0;
    let right = slices;
    while (left < right && !survives(box, k, left, ++left));
    while (left < right && !survives(box, k, right - 1, right--));
    if (left < right) survives(box, k, left, right);
    if (survivors > 0) box.set(hull);
    return survivors > 0;
  };
}
