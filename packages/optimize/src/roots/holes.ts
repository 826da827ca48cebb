// Around a multiple root, or along a curve of roots, no box can be decided. Rather than list millions,
// an undecided box is expanded and then cut out of the boxes that follow.
// Source: Kearfott, "Test Results for an Interval Branch and Bound Algorithm for Equality-Constrained
// Optimization", algorithms 2 and 3. Here the expansion grows with what it meets.
import type { Program } from "../program.js";
import { complement, intersect, keptVolume, overlaps } from "../search/boxes.js";
import type { Cell } from "../search/cell-list.js";
import type { Contractor, Tree } from "../search/driver.js";

/** The search is depth first, so a box's undecided neighbours are among the last few. */
const REMEMBERED = 12;

/** Replaces a box that lies largely in a hole by the rest of it. */
export const avoidHoles: Contractor = (cell, tree) => {
  for (const { box: hole } of tree.latestAside(REMEMBERED).reverse()) {
    const shared = cell.box.slice();
    if (!(intersect(shared, hole) && keptVolume(cell.box, shared) >= 0.25)) continue;
    for (const piece of complement(cell.box, hole)) tree.push(cell, piece);
    return false;
  }
  return true;
};

/** Sets the cell aside with a margin. A hole next to it is doubled toward it. */
export function digHole(program: Program, cell: Cell, tree: Tree, width: number): void {
  const { continuous, region } = program;
  const padded = (box: Float64Array, share: number): Float64Array => {
    const larger = box.slice();
    for (const k of continuous) {
      const span =
        Math.min(box[2 * k + 1], Number.MAX_VALUE) - Math.max(box[2 * k], -Number.MAX_VALUE);
      const least = width * Math.min(1, region[2 * k + 1] - region[2 * k]);
      for (const end of [2 * k, 2 * k + 1]) {
        // An end moves by half its size at most, so that a hole far out does not swallow the origin.
        const size = Math.max(1, Math.abs(box[end]));
        const margin = Math.min(Math.max(share * span, least * size), size / 2);
        if (size < Infinity) larger[end] += end % 2 ? margin : -margin;
      }
    }
    return larger;
  };
  const box = padded(cell.box, 0.5);
  const holes = tree.latestAside(REMEMBERED).reverse();
  const old = holes.find((hole) => overlaps(padded(hole.box, 2), box))?.box;
  if (old) {
    const doubled = padded(old, 1);
    for (let end = 0; end < box.length; end++) {
      const outer = end % 2 ? Math.max : Math.min;
      box[end] = outer(box[end], old[end]) === old[end] ? old[end] : outer(box[end], doubled[end]);
    }
  }
  intersect(box, region);
  countFind(program, cell.box, tree, HOLE_WEIGHT);
  tree.setAside({ ...cell, box });
}

/** Along an infinite range, what lies past this is given up once it has yielded {@link MAX_FAR} finds. */
const HORIZON = 1000;
const MAX_FAR = 1000;
/** A hole costs about as many boxes as this many roots do. */
const HOLE_WEIGHT = 20;

function isFar({ region }: Program, box: Float64Array): boolean {
  return region.some((edge, end) =>
    end % 2
      ? edge === Infinity && box[end - 1] > HORIZON
      : edge === -Infinity && box[end + 1] < -HORIZON,
  );
}

/** Counts, in the state's first note, a root or an undecided box that lies past the horizon. */
export function countFind(program: Program, box: Float64Array, tree: Tree, weight = 1): void {
  if (isFar(program, box)) tree.notes[0] += weight;
}

/** Sets far boxes aside once they have yielded many finds, so that sin x = 0 on the whole line ends. */
export function stopAtHorizon(program: Program): Contractor {
  return (cell, tree) => {
    if (!(tree.notes[0] >= MAX_FAR && isFar(program, cell.box))) return true;
    tree.setAside(cell);
    return false;
  };
}
