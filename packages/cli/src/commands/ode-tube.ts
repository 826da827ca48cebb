// Enclosures over slices of time, and the bands that hold them. Unlike a line through samples, such a
// band holds the solutions between its points too, however fast they oscillate.
import type { Bounds } from "@enclose/core";
import type { EnclosedStep } from "@enclose/ode";
import type { Band } from "../plot/figure.js";

/** Some times, then each state throughout them. */
type Slice = Bounds[];

/** Steps wait to be sliced until there are this many, since a longer run needs fewer slices of each. */
const WAITING_STEPS = 100;
/** The fewest slices of a step. Its polynomial is much overestimated over the whole of it. */
const LEAST_SLICES = 8;

const hull = (a: Slice, b: Slice): Slice =>
  a.map(({ lo, hi }, i) => ({ lo: Math.min(lo, b[i].lo), hi: Math.max(hi, b[i].hi) }));

function slicesOf({ span, at }: EnclosedStep, spacing: number): Slice[] {
  const length = Math.max(LEAST_SLICES, Math.ceil((span.hi - span.lo) / spacing) || 0);
  const cut = (i: number): number =>
    i === length ? span.hi : Math.min(span.hi, span.lo + ((span.hi - span.lo) * i) / length);
  return Array.from({ length }, (_, i) => {
    const times = { lo: cut(i), hi: cut(i + 1) };
    return [times, ...Object.values(at(times))];
  });
}

export class Tube {
  private waiting: EnclosedStep[] = [];
  /** In order of time, with no gaps. */
  private slices: Slice[] = [];
  private earliest = Infinity;
  private latest = -Infinity;

  /** Keeps about `resolution` slices, for any number of steps. */
  constructor(private readonly resolution: number) {}

  add(step: EnclosedStep): void {
    this.earliest = Math.min(this.earliest, step.span.lo);
    this.latest = Math.max(this.latest, step.span.hi);
    if (this.waiting.push(step) >= WAITING_STEPS) this.slice();
  }

  /** The band of one state, over the slices that lie within `times`. */
  band(state: number, times: Bounds): Band {
    if (this.waiting.length > 0) this.slice();
    const shown = this.slices
      .filter(([t]) => t.lo >= times.lo && t.hi <= times.hi)
      .map((slice) => [slice[0], slice[state + 1]]);
    // Each point holds the slices on both of its sides.
    const x = shown.map(([t]) => t.lo);
    const y = shown.map((slice, i) => hull(slice, shown[i - 1] ?? slice)[1]);
    for (const [t, value] of shown.slice(-1)) {
      x.push(t.hi);
      y.push(value);
    }
    return { kind: "band", x, y };
  }

  private slice(): void {
    const spacing = (this.latest - this.earliest) / this.resolution;
    const all = this.slices.concat(this.waiting.flatMap((step) => slicesOf(step, spacing)));
    const merged: Slice[] = [];
    for (const slice of all.sort(([a], [b]) => a.lo - b.lo)) {
      const last = merged.at(-1);
      if (last && slice[0].hi - last[0].lo <= spacing)
        merged[merged.length - 1] = hull(last, slice);
      else merged.push(slice);
    }
    this.slices = merged;
    this.waiting = [];
  }
}
