// Multiple shooting, for orbits so unstable that Newton's method on the whole iterate loses all digits.
import { type IntervalArray, intervalArray } from "@enclose/verified-linear/small";
import { isInside } from "../matrices.js";
import { pieceOf } from "../system/index.js";
import type { MapSystem } from "../system/map.js";
import type { System } from "../system/types.js";
import { isolate } from "./newton.js";

/** The matrices are dense, so the cost grows with the cube of this. */
const MAX_UNKNOWNS = 160;

const part = ({ lo, hi }: IntervalArray, at: number, length: number): IntervalArray => ({
  lo: lo.subarray(at, at + length),
  hi: hi.subarray(at, at + length),
});

/**
 * The map that takes `period` points to their images, each in the next place. Its fixed points are the
 * periodic orbits. It serves only for single steps from the pieces of {@link pieceOf}.
 */
function cycleOf(map: MapSystem, period: number): System {
  const n = map.names.length;
  const size = n * period;
  const { matrix } = pieceOf(intervalArray(n));
  return {
    names: Array.from({ length: period }, () => map.names).flat(),
    image({ centre, offsets }) {
      const [box, ofCentre, derivative] = [size, size, size * size].map(intervalArray);
      for (let from = 0; from < size; from += n) {
        const step = map.image(
          { centre: part(centre, from, n), matrix, offsets: part(offsets, from, n) },
          1,
        );
        if (!step.derivative || !step.ofCentre) {
          return {
            box: { lo: box.lo.fill(-Infinity), hi: box.hi.fill(Infinity) },
            regularity: "unknown",
          };
        }
        const to = (from + n) % size;
        for (const end of ["lo", "hi"] as const) {
          box[end].set(step.box[end], to);
          ofCentre[end].set(step.ofCentre[end], to);
          for (let i = 0; i < n; i++)
            derivative[end].set(part(step.derivative, i * n, n)[end], (to + i) * size + from);
        }
      }
      return { box, ofCentre, derivative, regularity: "lipschitz" };
    },
  };
}

/**
 * Proves that `box` holds exactly one periodic point, and encloses it. `orbit` must hold, one point after
 * another, the orbit of every periodic point in `box`.
 */
export function isolateOrbit(
  map: MapSystem,
  box: IntervalArray,
  orbit: IntervalArray,
): IntervalArray | undefined {
  const n = map.names.length;
  if (orbit.lo.length > MAX_UNKNOWNS) return undefined;
  const found = isolate(cycleOf(map, orbit.lo.length / n), orbit, 1);
  const first = found && part(found, 0, n);
  return first && isInside(first, box) ? first : undefined;
}
