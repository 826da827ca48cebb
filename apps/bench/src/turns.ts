/** The best times of several cases, taken in turns so that a busy spell touches them all. */
export function inTurns(rounds: number, cases: readonly (() => number)[]): number[] {
  const best = cases.map(() => Infinity);
  for (let round = 0; round < rounds; round++) {
    cases.forEach((measure, i) => {
      best[i] = Math.min(best[i], measure());
    });
  }
  return best;
}
