/** A repeatable source of uniform doubles in [0, 1), with 53 random bits each. */
export function seededRandom(seed: number): () => number {
  let state = seed | 0;
  // A Weyl sequence through a 32-bit mixer.
  const next = (): number => {
    state = (state + 0x9e3779b9) | 0;
    let z = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    z = Math.imul(z ^ (z >>> 13), 0xc2b2ae35);
    return (z ^ (z >>> 16)) >>> 0;
  };
  return () => ((next() >>> 5) * 67108864 + (next() >>> 6)) / 9007199254740992;
}
