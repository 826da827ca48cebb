import type { Pair, PairOperations, Scalars } from "./pair.js";

/** Four terms, largest first. */
export type Quad<V> = readonly [V, V, V, V];

/** Four-term operations. None guards against overflow, underflow or special values. */
export interface QuadOperations<V>
  extends Record<"add" | "addFast" | "sub" | "mul" | "div", (x: Quad<V>, y: Quad<V>) => Quad<V>> {
  sqrt(x: Quad<V>): Quad<V>;
}

/**
 * Quad arithmetic after Thall's Figures 7 and 8. `settle` rounds the exact sum of up to eight terms
 * to a canonical quad, which errs by u⁴/(1 − 2u).
 */
export function quadOperations<V>(
  scalars: Scalars<V>,
  pairs: PairOperations<V>,
  settle: (terms: V[]) => Quad<V>,
): QuadOperations<V> {
  const { twoSum, twoProduct } = pairs;

  /**
   * Collects parts by level, where level i is about u^i of the whole. Levels 0 to 3 are summed without
   * error. Level 4 holds under 400u⁴ in under 25 parts, so its roundings are far below u⁴.
   */
  function gather(fill: (put: (level: number, a: V, mirror?: V) => void) => void): Quad<V> {
    const levels: V[][] = [[], [], [], [], []];
    function join(level: number, a: V, b: V): V {
      if (level === 4) return scalars.add(a, b);
      const [sum, error] = twoSum(a, b);
      levels[level + 1].push(error);
      return sum;
    }
    // Mirrored parts are added to each other first, which makes the result commutative.
    fill((level, a, mirror) =>
      levels[level].push(mirror === undefined ? a : join(level, a, mirror)),
    );
    return settle(levels.map((parts, level) => parts.reduce((a, b) => join(level, a, b))));
  }

  const add = (x: Quad<V>, y: Quad<V>): Quad<V> => settle(x.flatMap((term, i) => [term, y[i]]));
  const sub = (x: Quad<V>, y: Quad<V>): Quad<V> =>
    settle(x.flatMap((term, i) => [term, scalars.neg(y[i])]));

  const mul = (x: Quad<V>, y: Quad<V>): Quad<V> =>
    gather((put) => {
      for (let i = 0; i < 2; i++) {
        for (let j = i; i + j < 4; j++) {
          const [p, error] = twoProduct(x[i], y[j]);
          const mirror = i === j ? [] : twoProduct(x[j], y[i]);
          put(i + j, p, mirror[0]);
          put(i + j + 1, error, mirror[1]);
        }
      }
      put(4, scalars.mul(x[1], y[3]), scalars.mul(x[3], y[1]));
      put(4, scalars.mul(x[2], y[2]));
    });

  const head = (x: Quad<V>): Pair<V> => [x[0], x[1]];
  const widen = (x: Pair<V>): Quad<V> => [...x, scalars.constant(0), scalars.constant(0)];
  /** `guess + (x − guess·factor)/slope`: the step of quad-double.ts, with a product within 2u⁴. */
  const improve = (x: Quad<V>, guess: Pair<V>, factor: Quad<V>, slope: Pair<V>): Quad<V> =>
    settle([...guess, ...pairs.div(head(sub(x, mul(widen(guess), factor))), slope)]);

  return {
    add,
    sub,
    mul,
    addFast: (x, y) =>
      gather((put) => {
        for (let i = 0; i < 4; i++) put(i, x[i], y[i]);
      }),
    div: (x, y) => improve(x, pairs.div(head(x), head(y)), y, head(y)),
    sqrt(x) {
      const root = pairs.sqrt(head(x));
      return improve(x, root, widen(root), pairs.add(root, root));
    },
  };
}
