import { type Root, SignTracker } from "./crossings.js";
import type { Stop } from "./diagnosis.js";
import type { Step } from "./step.js";
import type { EventOptions } from "./types.js";

/** A crossing, with the values of all the inputs there. */
export interface Found<T> {
  readonly event: number;
  readonly direction: "up" | "down";
  readonly values: readonly T[];
}

/** Finds the user's events on each step's polynomial. */
export class Events<T> {
  found: Found<T>[] = [];
  private readonly trackers: SignTracker<T>[];
  private readonly counts: number[];

  constructor(
    rows: readonly number[],
    private readonly options: readonly EventOptions[],
  ) {
    this.trackers = rows.map((row) => new SignTracker(row));
    this.counts = rows.map(() => 0);
  }

  /** For when time turns round: the sign just behind is not the one ahead. */
  forgetSides(): void {
    for (const tracker of this.trackers) tracker.side = 0;
  }

  /** Records the step's crossings. If one is to stop the run, ends the step there and says so. */
  find(step: Step<T>): boolean {
    const { trackers } = this;
    let roots: (Root<T> & { event: number })[] | undefined;
    for (let event = 0; event < trackers.length; event++) {
      const own = trackers[event].scan(step);
      for (let i = 0; i < own.length; i++) {
        roots ??= [];
        roots.push({ ...own[i], event });
      }
      trackers[event].side = trackers[event].endSide;
    }
    return roots !== undefined && this.record(step, roots);
  }

  private record(step: Step<T>, roots: (Root<T> & { event: number })[]): boolean {
    const { sub, toNumber } = step.arithmetic;
    roots.sort((a, b) => toNumber(sub(a.offset, b.offset)));
    for (const [position, { offset, from, event }] of roots.entries()) {
      const { direction: wanted, stopAfter = Infinity } = this.options[event];
      const direction = from * step.scale < 0 ? "up" : "down";
      if (wanted !== undefined && wanted !== direction) continue;
      this.found.push({ event, direction, values: step.values(offset) });
      if (++this.counts[event] % stopAfter !== 0) continue;
      // The rest of the step is not taken, so its crossings still lie ahead.
      for (const later of roots.slice(position + 1).reverse()) {
        this.trackers[later.event].side = later.from;
      }
      step.endAt(offset);
      return true;
    }
    return false;
  }
}

/** After this many steps in a row that a kink cuts to almost nothing, the solution is stuck on it. */
const MAX_STALLS = 200;

/** Ends steps just past the kinks of `abs`, `sign`, `min`, `max` and roots, where a series stops holding. */
export class Kinks<T> {
  private readonly trackers: SignTracker<T>[];
  private stalls = 0;
  /** Steps in a row that began on a kink, or failed to get across one. */
  private nudges = 0;
  private lastSide = 0;

  constructor(rows: readonly number[]) {
    this.trackers = rows.map((row) => new SignTracker(row));
  }

  /** Cuts the step at its first kink, and says whether there was one. */
  cut(step: Step<T>): boolean {
    const { add, sub, toNumber, fromNumber, fromRational, mul, bits } = step.arithmetic;
    let first: Root<T> | undefined;
    for (let i = 0; i < this.trackers.length; i++) {
      const tracker = this.trackers[i];
      let root = tracker.scan(step).at(0);
      // On the kink itself the series took no side, and holds only if the row stays at zero.
      if (step.terms[0] === 0 && tracker.endSide !== 0) root = { offset: fromNumber(0), from: 0 };
      if (root && (!first || toNumber(sub(root.offset, first.offset)) < 0)) first = root;
    }
    const stalled = first !== undefined && toNumber(first.offset) < 1e-6 * step.length;
    this.stalls = stalled ? this.stalls + 1 : 0;
    this.nudges = stalled && first?.from === this.lastSide ? this.nudges + 1 : 0;
    if (!first) return false;
    this.lastSide = first.from;
    // The margin starts at the rounding level and grows until the row's value shows the new side.
    const shift = Math.max(0, Math.floor(bits - 2 - (this.nudges * bits) / 26));
    const margin = mul(
      fromNumber(step.length),
      fromRational({ num: 1n, den: 1n << BigInt(shift) }),
    );
    const end = add(first.offset, margin);
    if (toNumber(end) < step.length) step.endAt(end);
    return true;
  }

  /** The stop for a solution that keeps crossing back. */
  settle(): Stop | undefined {
    if (this.stalls < MAX_STALLS) return undefined;
    this.stalls = 0;
    return {
      reason: "domain-error",
      advice:
        "The solution keeps returning to a jump of the equations, or to the zero of a root. Smooth the equations there, or stop at an event.",
    };
  }
}
