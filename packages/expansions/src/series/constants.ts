/** A real constant `c`, as an integer within 2 of `c·2^bits`, for any whole `bits ≥ 0`. */
export type Constant = (bits: number) => bigint;

/** `Σ r^(k−from)/(2k+1)` over `from ≤ k < to` is `num·r^(to−from) / odds`, where `1/r = ratio`. */
function splitSum(
  ratio: bigint,
  from: number,
  to: number,
): [num: bigint, odds: bigint, power: bigint] {
  if (to - from === 1) return [ratio, BigInt(2 * from + 1), ratio];
  const middle = (from + to) >> 1;
  const [leftNum, leftOdds, leftPower] = splitSum(ratio, from, middle);
  const [rightNum, rightOdds, rightPower] = splitSum(ratio, middle, to);
  return [
    leftNum * rightOdds * rightPower + rightNum * leftOdds,
    leftOdds * rightOdds,
    leftPower * rightPower,
  ];
}

/**
 * `2^bits` times atan(1/q) for sign −1, or atanh(1/q) for sign 1, within 2, by binary splitting.
 * With `q^(2n) ≥ 2^bits` the tail is under 1, and the one division truncates by less than 1.
 */
function inverseTangent(q: number, sign: number, bits: number): bigint {
  const count = Math.ceil(bits / (31 - Math.clz32(q * q)));
  const [num, odds, power] = splitSum(BigInt(sign * q * q), 0, count);
  return (num << BigInt(bits)) / (odds * power * BigInt(q));
}

const GUARD = 8;

/**
 * Remembers the longest value so far. `compute` may err by 2^GUARD: after a shift by GUARD or more
 * that is at most 1, and the shift loses less than 1.
 */
function remembered(compute: (bits: number) => bigint): Constant {
  let known = 0;
  let value = 0n;
  return (bits) => {
    if (bits + GUARD > known) {
      // The value first: if computing it throws, the two must still agree.
      value = compute(bits + GUARD + 128);
      known = bits + GUARD + 128;
    }
    return value >> BigInt(known - bits);
  };
}

/** π/2 by Machin's formula, whose two series err by at most 2·(8 + 2) together. */
export const halfPiBits: Constant = /* @__PURE__ */ remembered(
  (bits) => 8n * inverseTangent(5, -1, bits) - 2n * inverseTangent(239, -1, bits),
);

/** log 2 = 18 atanh(1/26) − 2 atanh(1/4801) + 8 atanh(1/8749), which err by at most 2·28. */
export const ln2Bits: Constant = /* @__PURE__ */ remembered(
  (bits) =>
    18n * inverseTangent(26, 1, bits) -
    2n * inverseTangent(4801, 1, bits) +
    8n * inverseTangent(8749, 1, bits),
);
