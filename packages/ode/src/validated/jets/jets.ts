import type { Operation, SeriesProgram } from "@enclose/expression/series";
import { backend } from "@enclose/wasm";
import { FLOOR, GROW, type MidRad, zeros } from "../midrad.js";
import { kernelMachines } from "./kernel.js";
import { LeadingValues } from "./leading.js";
import { ONE, Tape, UNIT } from "./tape.js";
import { type Machine, twinMachine } from "./twin.js";

/**
 * Enclosures of the Taylor coefficients of all solutions through a box, as a matrix with one row
 * for each order. A row holds the `dimension` coefficients, and then, if there are `partials`, their
 * Jacobian matrix in the initial values. The variable of the series is `(t − t₀) / unit`.
 */
export interface Jet extends MidRad {
  readonly order: number;
  readonly partials: boolean;
  /** The length of a row. */
  readonly width: number;
}

/** Why there is no jet: an operation that is not proved smooth on the box, or an overflow. */
export type JetFailure = Operation | "overflow";

/** A machine that is refitted whenever a higher order is asked for. */
interface Slot {
  readonly fit: (order: number) => Machine;
  order: number;
  machine: Machine;
}

/**
 * Interval Taylor coefficients of a differential equation, with their Jacobians.
 *
 * The program's inputs are `dimension` variables, then any constants (of degree 0), then the time
 * (of degree 1). Its outputs are the derivatives of the first variables. The other variables have
 * the derivative 0: they are parameters with partials, and must have a degree above 0.
 */
export class IntervalJets {
  readonly tape: Tape;
  private readonly leading: LeadingValues;
  /** The cell for each of the leading values. */
  private readonly places: Int32Array;
  private readonly slots: (Slot | undefined)[] = [undefined, undefined];
  private readonly generated = backend() === "wasm";

  constructor(
    readonly program: SeriesProgram,
    readonly dimension: number,
  ) {
    this.tape = new Tape(program);
    const { reciprocals } = this.tape;
    this.leading = new LeadingValues(program, [...reciprocals.keys()]);
    const rows = program.rows.map((_, row) => this.tape.cell(row, 0));
    this.places = Int32Array.from([...rows, ONE, ...reciprocals.values()]);
  }

  /** Room for a jet. */
  allocate(order: number, partials: boolean): Jet {
    this.tape.extend(order);
    const width = this.dimension * (partials ? this.dimension + 1 : 1);
    const { mid, rad } = zeros((order + 1) * width);
    return { mid, rad, order, partials, width };
  }

  /**
   * Fills `jet` up to `order`, for the box `inputs` of variables, constants and time.
   *
   * Guarantee: unless a failure is returned, the field is analytic on the box, and the jet is finite
   * and holds the coefficients for every point of it. `unit` is any double, negative ones included.
   */
  expand(
    jet: Jet,
    inputs: MidRad,
    unit: number,
    order: number = jet.order,
  ): JetFailure | undefined {
    const failed = this.leading.evaluate(inputs);
    if (failed) return failed.of;
    const lanes = jet.partials ? this.dimension + 1 : 1;
    const { cells, run } = this.machine(lanes, jet.order);
    cells[2 * lanes * UNIT] = unit;
    if (!this.load(cells, 2 * lanes)) return "overflow";
    run(jet.partials ? 0 : this.tape.ends[0], this.tape.ends[order]);
    return this.unload(jet, cells, lanes, order) ? undefined : "overflow";
  }

  private machine(lanes: number, order: number): Machine {
    const { tape } = this;
    const index = lanes === 1 ? 0 : 1;
    const known = this.slots[index];
    if (known && known.order >= order) return known.machine;
    const fit =
      known?.fit ??
      ((this.generated && kernelMachines(tape, lanes)) ||
        ((most: number): Machine => twinMachine(tape, lanes, most)));
    const machine = fit(order);
    const { cells } = machine;
    cells[2 * lanes * UNIT + 1] = FLOOR;
    for (let lane = 1; lane < lanes; lane++) {
      cells.set([1, FLOOR], 2 * (lanes * tape.cell(lane - 1, 0) + lane));
    }
    this.slots[index] = { fit, order, machine };
    return machine;
  }

  /** Writes the values of order 0 and the reciprocals, and tells whether all are finite. */
  private load(cells: Float64Array, size: number): boolean {
    const { ends } = this.leading;
    const { places } = this;
    for (let i = 0; i < places.length; i++) {
      // As `setBounds`. The radius is NaN or infinite if an end is not finite.
      const mid = 0.5 * ends[2 * i] + 0.5 * ends[2 * i + 1];
      const rad = Math.max(ends[2 * i + 1] - mid, mid - ends[2 * i]) * GROW + FLOOR;
      if (!(rad < Infinity)) return false;
      cells[size * places[i]] = mid;
      cells[size * places[i] + 1] = rad;
    }
    return true;
  }

  private unload(jet: Jet, cells: Float64Array, lanes: number, order: number): boolean {
    const { mid, rad, width } = jet;
    const n = this.dimension;
    const first = 2 * lanes * this.tape.cell(0, 0);
    const stride = 2 * lanes * this.tape.stride;
    for (let i = 0; i < n; i++) {
      for (let lane = 0; lane < lanes; lane++) {
        let to = lane === 0 ? i : n + i * n + lane - 1;
        let at = first + 2 * (i * lanes + lane);
        for (let k = 0; k <= order; k++, at += stride, to += width) {
          const x = cells[at];
          const r = cells[at + 1];
          if (!(Math.abs(x) + r < Infinity)) return false;
          mid[to] = x;
          rad[to] = r;
        }
      }
    }
    return true;
  }
}
