// The centre of a set, and the time, in high precision. Only the first orders of the centre's Taylor
// polynomial need that precision: the later terms are small, so doubles bound them well enough.
import type { Ball, BallArithmetic } from "@enclose/ball";
import type { IntervalJets, Jet } from "../jets/jets.js";
import { type Assignment, assignments } from "../jets/leading.js";
import { INTEGERS, ONE, SUM, UNIT, WEIGHTS, ZERO } from "../jets/tape.js";
import { GROW, type MidRad, zeros } from "../midrad.js";
import type { Weights } from "../weights.js";
import type { RegisterFactory, Registers } from "./registers.js";

/** How the centre is computed. */
export interface Precision {
  readonly registers: RegisterFactory;
  /** For constants, input and output: at least as precise as the registers. */
  readonly balls: BallArithmetic<Ball>;
}

/** Each vector is named by its first register. A point has the time after its variables. */
export class Centre {
  readonly registers: Registers;
  /** The present point, and the one that the step under way leads to. */
  readonly start: number;
  readonly end: number;
  /** Two vectors for sums. */
  readonly forward: number;
  readonly backward: number;
  /** The step's length in units, and the final time. */
  readonly length: number;
  readonly target: number;
  private readonly spare: number;
  private readonly n: number;
  private readonly balls: BallArithmetic<Ball>;
  /** The highest order of the last expansion that is in the registers. */
  private head = 0;
  private readonly constant: Assignment[] = [];
  private readonly varying: Assignment[] = [];
  private readonly divisors: [row: number, cell: number][];
  private readonly inputs: MidRad;
  /** The later orders, in doubles. Its rows up to `head` are zero. */
  private readonly jet: Jet;
  private readonly tail: MidRad;
  private unit = 1;

  constructor(
    private readonly jets: IntervalJets,
    order: number,
    { registers, balls }: Precision,
  ) {
    const { tape, program, dimension: n } = jets;
    this.n = n;
    this.balls = balls;
    this.jet = jets.allocate(order, false);
    this.start = tape.cell(0, order + 1);
    this.end = this.start + n + 1;
    this.forward = this.end + n + 1;
    this.backward = this.forward + n;
    this.length = this.backward + n;
    this.target = this.length + 1;
    this.spare = this.target + 1;
    this.registers = registers(this.spare + 1, tape.stride);
    this.registers.set(ONE, 1, 0, 0);
    program.rows.forEach(({ value }, row) => {
      if (value.op !== "pi" && value.op !== "rational") return;
      const ball = value.op === "pi" ? balls.pi() : balls.fromRational(value.value);
      this.registers.write(tape.cell(row, 0), ball);
    });
    for (const item of assignments(program)) {
      (program.rows[item.row].constant ? this.constant : this.varying).push(item);
    }
    this.divisors = [...tape.reciprocals];
    this.inputs = zeros(program.inputCount);
    this.tail = zeros(n);
  }

  /** Sets the constants that follow the variables, and encloses them there in `inputs`. */
  setConstants(values: readonly Ball[], inputs: MidRad): void {
    const { registers, n } = this;
    values.forEach((value, i) => {
      const cell = this.jets.tape.cell(n + i, 0);
      registers.write(cell, value);
      registers.enclose(inputs, n + i, cell, 0);
      registers.enclose(this.inputs, n + i, cell, 0);
    });
    // Once a run, so in balls, which are accurate at the edge of a domain too, as in acos(−1).
    const at = (row: number): Ball => registers.read(this.jets.tape.cell(row, 0));
    for (const { op, row, a, b } of this.constant) {
      registers.write(this.jets.tape.cell(row, 0), this.balls[op](at(a), at(b)));
    }
  }

  setUnit(unit: number): void {
    this.unit = unit;
    this.registers.set(UNIT, unit, 0, 0);
  }

  /** Sets the length to what is left until the target, and encloses it in `out`. */
  aim(out: MidRad): void {
    const { registers, length, spare } = this;
    registers.sum(length, this.target, this.start + this.n, -1);
    // The unit is a power of two, so its reciprocal is exact.
    registers.set(spare, 1 / this.unit, 0, 0);
    registers.product(length, ZERO, length, spare, 1, 1, 1, 0);
    registers.enclose(out, 0, length, 0);
  }

  /** Sets the time of the end point: the target if the step `arrives`, or else a length later. */
  scheduleEnd(arrives: boolean): void {
    const { registers, n } = this;
    if (arrives) registers.copy(this.end + n, this.target);
    else registers.product(this.end + n, this.start + n, UNIT, this.length, 1, 1, 1, 0);
  }

  /** Encloses a point's variables in the front of `out`. */
  enclose(out: MidRad, point: number): void {
    for (let i = 0; i < this.n; i++) this.registers.enclose(out, i, point + i, 0);
  }

  /** Encloses a point's time in the last entry of `out`. */
  encloseTime(out: MidRad, point: number): void {
    this.registers.enclose(out, out.mid.length - 1, point + this.n, 0);
  }

  /**
   * Computes the Taylor coefficients at a point, for {@link sum}: up to the order `head` in the
   * registers, then up to `own` in doubles, and the rest from `around`, a jet on a box that holds
   * the point. False after an overflow. Requires the field to be proved analytic at the point.
   */
  expand(point: number, head: number, own: number, around: Jet): boolean {
    const { n, inputs, jet } = this;
    this.head = head;
    this.expandHead(point);
    if (own > head) {
      this.enclose(inputs, point);
      this.encloseTime(inputs, point);
      if (this.jets.expand(jet, inputs, this.unit, own)) return false;
    }
    for (let at = 0; at < (head + 1) * n; at++) {
      jet.mid[at] = 0;
      jet.rad[at] = 0;
    }
    for (let k = Math.max(own, head) + 1; k <= around.order; k++) {
      for (let i = 0; i < n; i++) {
        jet.mid[k * n + i] = around.mid[k * around.width + i];
        jet.rad[k * n + i] = around.rad[k * around.width + i];
      }
    }
    return true;
  }

  private expandHead(point: number): void {
    const { registers, n, divisors, varying } = this;
    const { tape, program } = this.jets;
    for (let i = 0; i < n; i++) registers.copy(tape.cell(i, 0), point + i);
    registers.copy(tape.cell(program.inputCount - 1, 0), point + n);
    const base = tape.cell(0, 0);
    for (let i = 0; i < varying.length; i++) {
      const { op, row, a, b } = varying[i];
      registers.apply(op, base + row, base + a, base + b);
    }
    for (let i = 0; i < divisors.length; i++) {
      registers.apply("div", divisors[i][1], ONE, tape.cell(divisors[i][0], 0));
    }
    const { integers, weights, ends } = tape;
    for (let index = ends[0], end = ends[this.head]; index < end; index++) {
      const at = index * INTEGERS;
      const out = integers[at + 1];
      const from = integers[at + 2];
      const b = integers[at + 4];
      const weight = weights[index * WEIGHTS];
      if (integers[at] === SUM) {
        registers.sum(out, from, b, weight);
        continue;
      }
      const step = weights[index * WEIGHTS + 1];
      const divisor = weights[index * WEIGHTS + 2];
      registers.product(out, from, integers[at + 3], b, weight, divisor, integers[at + 5], step);
    }
  }

  /** Sums the last expansion into the vector `out`, with weights that are set for this length. */
  sum(out: number, weights: Weights): void {
    const { registers, n, head, tail, length, spare } = this;
    const { tape } = this.jets;
    const { degree, total, sign } = weights;
    const highest = Math.min(degree, head);
    if (degree > head) weights.combine(tail, this.jet);
    for (let i = 0; i < n; i++) {
      registers.copy(out + i, tape.cell(i, highest));
      for (let k = highest - 1; k >= 0; k--) {
        const weight = sign * (degree - k);
        registers.product(out + i, tape.cell(i, k), length, out + i, weight, total - k, 1, 0);
      }
      if (degree <= head) continue;
      registers.set(spare, tail.mid[i], tail.rad[i], 0);
      registers.sum(out + i, out + i, spare, 1);
    }
  }

  /**
   * Rewrites `end + error·2^scale` so that the end is a point and the error is centred on zero.
   */
  settle(error: MidRad, scale: number): void {
    const { registers, end, spare } = this;
    for (let i = 0; i < this.n; i++) {
      registers.set(spare, error.mid[i], 0, scale);
      registers.sum(end + i, end + i, spare, 1);
      error.mid[i] = 0;
      error.rad[i] = (error.rad[i] + registers.strip(end + i, -scale)) * GROW;
    }
  }

  /** Makes the end the present point. */
  accept(): void {
    for (let i = 0; i <= this.n; i++) this.registers.copy(this.start + i, this.end + i);
  }
}
