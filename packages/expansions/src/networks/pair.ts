// Two-term arithmetic over any scalar operations. Given numbers it computes; given the names of
// variables it writes WebAssembly or WGSL. double-double.ts spells out the same steps for speed.

/** Rounded operations on values `V`. */
export interface Scalars<V> extends Record<"add" | "sub" | "mul" | "div", (a: V, b: V) => V> {
  neg(a: V): V;
  sqrt(a: V): V;
  constant(value: number): V;
  /** Significant bits. */
  readonly precision: number;
  /** `a·b − p` with one rounding, where the hardware has it. */
  fusedError?(a: V, b: V, p: V): V;
}

/** A leading term and a correction. */
export type Pair<V> = readonly [hi: V, lo: V];

/** The operations on pairs. None guards against overflow, underflow or special values. */
export interface PairOperations<V>
  extends Record<"twoSum" | "fastTwoSum" | "twoProduct", (a: V, b: V) => Pair<V>>,
    Record<"add" | "sub" | "mul" | "div", (x: Pair<V>, y: Pair<V>) => Pair<V>>,
    Record<"addNumber" | "mulNumber", (x: Pair<V>, y: V) => Pair<V>>,
    Record<"neg" | "sqr" | "sqrt", (x: Pair<V>) => Pair<V>> {
  /** Veltkamp's halves of `a`. */
  split(a: V): Pair<V>;
}

export function pairOperations<V>(scalars: Scalars<V>): PairOperations<V> {
  const { add, sub, mul, div, neg, constant } = scalars;

  function fastTwoSum(a: V, b: V): Pair<V> {
    const sum = add(a, b);
    return [sum, add(sub(a, sum), b)];
  }

  function twoSum(a: V, b: V): Pair<V> {
    const sum = add(a, b);
    const kept = sub(sum, a);
    return [sum, add(sub(a, sub(sum, kept)), sub(b, kept))];
  }

  function split(a: V): Pair<V> {
    const spread = mul(constant((1 << ((scalars.precision + 1) >> 1)) + 1), a);
    const upper = sub(spread, sub(spread, a));
    return [upper, sub(a, upper)];
  }

  function twoProduct(a: V, b: V): Pair<V> {
    const p = mul(a, b);
    if (scalars.fusedError) return [p, scalars.fusedError(a, b, p)];
    const [aHi, aLo] = split(a);
    const [bHi, bLo] = a === b ? [aHi, aLo] : split(b);
    const excess = sub(sub(sub(p, mul(aHi, bHi)), mul(aLo, bHi)), mul(aHi, bLo));
    return [p, sub(mul(aLo, bLo), excess)];
  }

  /** `head + extra`, where `extra` is about as small as the head's error. */
  const corrected = ([hi, lo]: Pair<V>, extra: V): Pair<V> => fastTwoSum(hi, add(lo, extra));

  function addPairs(x: Pair<V>, y: Pair<V>): Pair<V> {
    const [tail, tailError] = twoSum(x[1], y[1]);
    return corrected(corrected(twoSum(x[0], y[0]), tail), tailError);
  }

  const mulPairs = (x: Pair<V>, y: Pair<V>): Pair<V> =>
    corrected(twoProduct(x[0], y[0]), add(mul(x[0], y[1]), mul(x[1], y[0])));
  const negPair = (x: Pair<V>): Pair<V> => [neg(x[0]), neg(x[1])];

  /** `x − a·b`, for a product that cancels the leading term. */
  function remainder(x: Pair<V>, a: V, b: V): V {
    const [p, error] = twoProduct(a, b);
    return add(sub(sub(x[0], p), error), x[1]);
  }

  return {
    twoSum,
    fastTwoSum,
    twoProduct,
    split,
    add: addPairs,
    sub: (x, y) => addPairs(x, negPair(y)),
    mul: mulPairs,
    neg: negPair,
    sqr: (x) => mulPairs(x, x),
    addNumber: (x, y) => corrected(twoSum(x[0], y), x[1]),
    mulNumber: (x, y) => corrected(twoProduct(x[0], y), mul(x[1], y)),
    div(x, y) {
      const q = div(x[0], y[0]);
      return fastTwoSum(q, div(sub(remainder(x, q, y[0]), mul(q, y[1])), y[0]));
    },
    sqrt(x) {
      const s = scalars.sqrt(x[0]);
      return fastTwoSum(s, div(remainder(x, s, s), add(s, s)));
    },
  };
}
