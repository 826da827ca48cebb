// A set that is split where it grows too wide. All its pieces step together, so that there is an
// enclosure of the whole at every time.
import type { Bounds } from "@enclose/core";
import type { TaylorModel, TaylorModelArithmetic } from "@enclose/taylor-models";
import type { JetFailure } from "../validated/jets/jets.js";
import type { InitialSet } from "./initial-set.js";
import type { ModelStepper } from "./stepper.js";

/** A piece is split when its remainder passes this share of the whole set's width. */
const TOLERATED_SHARE = 0.005;
/** A remainder under this share of the solution may be rounding, which no split reduces. */
const ROUNDING_SHARE = 1e-11;
/** Splitting ends before the pieces' registers take more than this. */
const MAX_BYTES = 2e9;

export interface Piece {
  /** Its part of the range of each unknown, and the models of those parts. */
  readonly ranges: readonly Bounds[];
  readonly unknowns: readonly TaylorModel[];
  readonly stepper: ModelStepper;
  /** Whether splitting it was tried in vain. */
  whole: boolean;
}

export interface PieceRules {
  readonly tm: TaylorModelArithmetic;
  readonly set: InitialSet;
  readonly from: Bounds;
  readonly maxBoxes: number;
  newStepper(): ModelStepper;
  /** Whether a piece that is catching up may take another step, after this many. */
  mayStep(steps: number): boolean;
}

/** Puts a stepper at the start, on one part of the set. */
export function beginPiece(
  tm: TaylorModelArithmetic,
  set: InitialSet,
  ranges: readonly Bounds[],
  stepper: ModelStepper,
  from: Bounds,
): Piece {
  const unknowns = ranges.map((range, j) => tm.variable(j, range));
  for (const [i, input] of set.inputs.entries()) stepper.setModel(i, input(tm, unknowns));
  stepper.start(from.lo, from.hi);
  return { ranges, unknowns, stepper, whole: false };
}

export class Pieces {
  readonly all: Piece[];
  /** The ends of the time that the prepared step reaches, and whether that is the target. */
  readonly end: Float64Array = new Float64Array(2);
  arrives = false;
  /** The largest size that a state has had. */
  private size = 0;
  private readonly most: number;

  constructor(private readonly rules: PieceRules) {
    this.all = [this.begin(rules.set.unknowns)];
    const bytes = this.all[0].stepper.series.registers.data.byteLength;
    // A split holds a piece and both its halves at once.
    this.most = Math.min(rules.maxBoxes, Math.floor(MAX_BYTES / bytes) - 1);
  }

  /** Prepares the longest step that every piece can take, splitting those that can take none. */
  prepare(target: Bounds): JetFailure | undefined {
    for (;;) {
      let obstacle: JetFailure | undefined;
      const fails = (attempt: (stepper: ModelStepper) => JetFailure | undefined): number =>
        this.all.findIndex(({ stepper }) => {
          obstacle = attempt(stepper);
          return obstacle !== undefined;
        });
      let failed = fails((stepper) => stepper.plan(target.lo, target.hi));
      if (failed < 0) {
        this.chooseEnd();
        failed = fails((stepper) => stepper.prepare(this.end));
      }
      if (failed < 0 || !this.split(failed)) return obstacle;
    }
  }

  accept(): void {
    for (const { stepper } of this.all) stepper.accept(this.end);
  }

  /** Splits the pieces whose remainders have come to matter. */
  refine(): void {
    const { all } = this;
    if (all.length >= this.most) return;
    const n = all[0].stepper.stateCount;
    let tolerated = 0;
    for (let i = 0; i < n; i++) {
      const lo = all.reduce((least, { stepper }) => Math.min(least, stepper.box[2 * i]), Infinity);
      const hi = all.reduce((most, { stepper }) => Math.max(most, stepper.box[2 * i + 1]), lo);
      this.size = Math.max(this.size, -lo, hi);
      tolerated = Math.max(tolerated, TOLERATED_SHARE * (hi - lo), ROUNDING_SHARE * this.size);
    }
    for (let index = 0; index < all.length; index++) {
      let worst = 0;
      for (let i = 0; i < n; i++) worst = Math.max(worst, all[index].stepper.radius(i));
      if (worst > tolerated) this.split(index);
    }
  }

  /** The nearest of the planned ends. A step that arrives reaches past any that does not. */
  private chooseEnd(): void {
    const planners = this.all.map(({ stepper }) => stepper.planner);
    const distance = ({ arrives, end, span }: (typeof planners)[0]): number =>
      arrives ? Infinity : Math.sign(span.unit) * end[0];
    const nearest = planners.reduce((best, next) =>
      distance(next) < distance(best) ? next : best,
    );
    this.end.set(nearest.end);
    this.arrives = nearest.arrives;
  }

  private begin(ranges: readonly Bounds[]): Piece {
    const { tm, set, from, newStepper } = this.rules;
    return beginPiece(tm, set, ranges, newStepper(), from);
  }

  /** Replaces a piece by its halves, which start afresh, since a remainder cannot be shared out. */
  private split(index: number): boolean {
    const { all, rules } = this;
    const piece = all[index];
    if (piece.whole || all.length >= this.most || piece.ranges.length === 0) return false;
    const j = this.mostCurved(piece);
    const { lo, hi } = piece.ranges[j];
    const middle = Math.max(lo, Math.min(lo / 2 + hi / 2, hi));
    const halves = [
      { lo, hi: middle },
      { lo: middle, hi },
    ].map((half) => this.begin(piece.ranges.map((range, k) => (k === j ? half : range))));
    const { time, steps } = piece.stepper;
    piece.whole = !halves.every(({ stepper }) => {
      let outcome = steps === 0 ? "arrived" : "stepped";
      while (outcome === "stepped" && rules.mayStep(stepper.steps)) {
        outcome = stepper.step(time[0], time[1]);
      }
      return outcome === "arrived";
    });
    if (!piece.whole) all.splice(index, 1, ...halves);
    return !piece.whole;
  }

  /** The unknown with the most weight in the terms of high degree, or else the least split one. */
  private mostCurved({ stepper, ranges }: Piece): number {
    const { tm, set } = this.rules;
    const scores = ranges.map(
      ({ lo, hi }, j) => (1e-300 * (hi - lo)) / (set.unknowns[j].hi - set.unknowns[j].lo),
    );
    for (let i = 0; i < stepper.stateCount; i++) {
      for (const { powers, coefficient } of tm.terms(stepper.model(i))) {
        const degree = powers.reduce((sum, power) => sum + power, 0);
        if (degree < Math.min(2, tm.order)) continue;
        for (const [j, power] of powers.entries())
          scores[j] += power * degree * Math.abs(coefficient);
      }
    }
    return Math.max(0, scores.indexOf(Math.max(...scores)));
  }
}
