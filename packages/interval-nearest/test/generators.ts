import { finiteDouble, finitePair, step } from "@enclose/oracle";
import fc from "fast-check";

export const spanning = (a, b) => ({ lo: Math.min(a, b) + 0, hi: Math.max(a, b) + 0 });

const near = (a, k) => (Number.isFinite(step(a, k)) ? step(a, k) : a);

/** Bounded intervals: points, a few doubles wide, and wide. */
export const bounded = fc.oneof(
  fc.tuple(finiteDouble, fc.nat(2)).map(([a, k]) => spanning(a, near(a, k))),
  finitePair.map(([a, b]) => spanning(a, b)),
);

/** Pairs of bounded intervals whose ends cancel, or multiply to the edge of the range. */
export const boundedPair = fc.oneof(
  fc.tuple(bounded, bounded),
  finitePair.map(([a, b]) => [spanning(a, a), spanning(b, b)]),
  fc.tuple(finitePair, finitePair).map(([p, q]) => [spanning(p[0], q[0]), spanning(p[1], q[1])]),
);
