import { roundRational } from "@enclose/core";
import { Newton, type Square } from "../contractors/newton.js";
import { choosePivots, midpoints } from "../contractors/pivots.js";
import { range, System } from "../contractors/system.js";
import { fails, holds, type Pin, simpleNumber, unsettledRows } from "../exact.js";
import type { Program } from "../program.js";
import { intersect, overlaps, widenToHold } from "../search/boxes.js";

/** What is known of the one zero in a tight box: a root of the model, proved not to be, or neither. */
export type Verdict = "root" | "excluded" | "unclear";

/** Proves that boxes hold exactly one root of a model. */
export class RootProver {
  readonly newton: Newton;
  /** All the constraints. */
  readonly system: System;
  /** Just the equations, so that an inequality with a kink or an edge does not hinder a proof. */
  readonly equations: System;
  private readonly whole: Square;

  constructor(readonly program: Program) {
    const { graph, constraints, equations, parameters, continuous, names } = program;
    this.newton = new Newton(names.length);
    this.system = new System(graph.formula(constraints), parameters);
    this.equations =
      equations === constraints.length
        ? this.system
        : new System(graph.formula(constraints.slice(0, equations)), parameters);
    this.whole = { rows: range(equations), columns: continuous };
  }

  /** Enough of `rows` to solve for `columns`, if there are. */
  square(box: Float64Array, { rows, columns }: Square = this.whole): Square | undefined {
    if (rows.length <= columns.length)
      return rows.length < columns.length ? undefined : { rows, columns };
    if (columns.length === 0) return { rows: [], columns };
    return choosePivots(
      midpoints(this.equations.differentiate(box), box.length / 2),
      rows,
      columns,
    );
  }

  /** Whether every integer variable has one value in the box. */
  isWhole(box: Float64Array): boolean {
    return this.program.integers.every((k) => box[2 * k] === box[2 * k + 1]);
  }

  /** As {@link Newton.isolate}, on a square part of the equations. */
  isolate(box: Float64Array, part?: Square): boolean {
    const square = this.isWhole(box) ? this.square(box, part) : undefined;
    if (!square) return false;
    return square.columns.length === 0 || this.newton.isolate(this.equations, box, square);
  }

  /**
   * Decides whether the zero that was isolated in `box` lies in the ranges and meets the other
   * constraints. The box is clipped to the region, and may become tighter.
   */
  judge(box: Float64Array): Verdict {
    const { program, system } = this;
    if (!overlaps(box, program.region)) return "excluded";
    const values = system.evaluate(box);
    const rows = range(system.size);
    if (rows.some((row) => fails(program, values, row))) return "excluded";
    const solved = program.equations === program.continuous.length ? program.equations : 0;
    const plain =
      system.regularity !== "unknown" &&
      rows.every((row) => row < solved || holds(program, values, row)) &&
      this.pinsAtEdges(box)?.size === 0;
    const verdict = plain ? "root" : this.judgeExactly(box);
    intersect(box, program.region);
    return verdict;
  }

  /** The exact end for each continuous variable that may be beyond it; `undefined` for an integer. */
  private pinsAtEdges(box: Float64Array): Map<number, Pin> | undefined {
    const { inner, ranges, continuous, integers } = this.program;
    const beyond = (k: number): Pin | undefined => {
      if (box[2 * k] < inner[2 * k]) return ranges[k].lo;
      return box[2 * k + 1] > inner[2 * k + 1] ? ranges[k].hi : undefined;
    };
    if (integers.some((k) => beyond(k) !== undefined)) return undefined;
    const pins = continuous.map((k) => [k, beyond(k)] as [number, Pin]);
    return new Map(pins.filter(([, pin]) => pin !== undefined));
  }

  /** Guesses that the zero lies exactly on the ends it straddles, and then also at simple numbers. */
  private judgeExactly(box: Float64Array): Verdict {
    const { ranges, continuous, integers } = this.program;
    const pins = this.pinsAtEdges(box);
    if (!pins) return "unclear";
    for (const [k, { lo }] of ranges.entries()) {
      if (integers.includes(k)) pins.set(k, simpleNumber(box[2 * k], box[2 * k]) as Pin);
      else if (!continuous.includes(k)) pins.set(k, lo as Pin);
    }
    // With nothing left to guess, an exact failure is a disproof.
    if (continuous.length === 0 && !unsettledRows(this.program, pins, range(this.system.size))) {
      return "excluded";
    }
    if (this.solvesWith(pins, box)) return "root";
    for (const k of continuous) {
      const simple = pins.has(k) ? undefined : simpleNumber(box[2 * k], box[2 * k + 1]);
      if (simple) pins.set(k, simple);
    }
    return this.solvesWith(pins, box) ? "root" : "unclear";
  }

  /**
   * Proves that the model has a root with these exact coordinates, and that it is the zero in `box`.
   * The equations that do not hold exactly must be solved by the variables that are not pinned. That
   * is proved for all values in the pins' enclosures, and so for the pins.
   */
  private solvesWith(pins: ReadonlyMap<number, Pin>, box: Float64Array): boolean {
    const { program, system } = this;
    const { region, inner, ranges, equations } = program;
    const left = unsettledRows(program, pins, range(system.size));
    if (!left) return false;
    const root = box.slice();
    for (const [k, pin] of pins) {
      if (typeof pin !== "number")
        root.set([roundRational(pin, "down"), roundRational(pin, "up")], 2 * k);
      else if (pin === ranges[k].lo) root.set([region[2 * k], inner[2 * k]], 2 * k);
      else root.set([inner[2 * k + 1], region[2 * k + 1]], 2 * k);
    }
    const before = system.evaluate(root);
    const rows = left.filter(
      (row) => row < equations && !(system.regularity !== "unknown" && holds(program, before, row)),
    );
    const columns = program.continuous.filter((k) => !pins.has(k));
    const dropped = left.filter((row) => !rows.includes(row));
    if (rows.length !== columns.length || !this.isolate(root, { rows, columns })) return false;
    const values = system.evaluate(root);
    const proved = dropped.length === 0 || system.regularity !== "unknown";
    if (!(proved && dropped.every((row) => holds(program, values, row)))) return false;
    if (columns.some((k) => root[2 * k] < inner[2 * k] || root[2 * k + 1] > inner[2 * k + 1]))
      return false;
    const both = root.slice();
    widenToHold(both, box);
    if (!this.isolate(both)) return false;
    box.set(root);
    return true;
  }
}
