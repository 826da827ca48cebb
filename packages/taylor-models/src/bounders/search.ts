/** A part of the domain of a function whose least value is sought. */
export interface Piece {
  /** The function is at least this on the piece. */
  readonly lo: number;
  /** It is at most this somewhere in the domain. */
  readonly attained: number;
  /** Pieces that cover all points with values up to `ceiling`, or nothing if none would be better. */
  split(ceiling: number): Piece[] | undefined;
}

/** Where a search ended: the least value is in `[lo, attained]`. */
export interface Least {
  readonly lo: number;
  readonly attained: number;
}

/**
 * Splits, level by level, the pieces that may hold a value more than `gap(attained)` under the best
 * one known, until there are none or `exhausted` says to stop. It is asked before each split.
 */
export function searchLeast(
  root: Piece,
  gap: (attained: number) => number,
  exhausted: () => boolean,
): Least {
  let { attained } = root;
  /** The lowest bound of a piece that is split no further. No other need be raised above it. */
  let settled = Infinity;
  for (let level = [root]; level.length > 0; ) {
    const next: Piece[] = [];
    level.sort((x, y) => (x.lo < y.lo ? 1 : x.lo > y.lo ? -1 : 0));
    for (let piece = level.pop(); piece !== undefined; piece = level.pop()) {
      const { lo } = piece;
      const done =
        lo >= Math.min(attained, settled) || attained - lo <= gap(attained) || exhausted();
      const parts = done ? undefined : piece.split(attained);
      if (parts === undefined) settled = Math.min(settled, lo);
      for (const part of parts ?? []) {
        // A piece that gained nothing goes first, so that a singularity is met before the search spreads.
        (part.lo <= lo ? level : next).push(part);
        if (part.attained < attained) attained = part.attained;
      }
    }
    level = next;
  }
  return { lo: Math.min(settled, attained), attained };
}
