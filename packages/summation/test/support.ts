import { exact, exactSum, finiteDouble, finitePair } from "@enclose/oracle";
import fc from "fast-check";

export const u = exact(2).pow(-53);
export const gamma = (n) => u.mul(Math.max(n, 0)).div(exact(1).sub(u.mul(n)));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const mean = (values) => values.reduce((a, b) => a + b) / values.length;
export const sizeOf = (values) => exactSum(Array.from(values, Math.abs));
export const padded = (values, n) => Float64Array.from({ length: n }, (_, i) => values[i] ?? 0);

/** Lists whose first few items come back negated, so that the rest decide. */
export const cancelling = (item, negate = (x) => -x) =>
  fc
    .tuple(fc.array(item, { maxLength: 8 }), fc.array(item, { maxLength: 4 }))
    .map(([gone, kept]) => [...gone, ...kept, ...gone.map(negate)]);
export const terms = cancelling(finiteDouble);
export const pairs = cancelling(finitePair, ([x, y]) => [y, -x]);

/** Correct decimal digits, from 0 to 16. */
export const digits = (value, truth) =>
  Math.max(0, Math.min(16, -Math.log10(Math.abs((value - truth) / truth))));
