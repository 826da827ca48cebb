// The Taylor coefficients in time of a solution, each a Taylor model: the tape, run on registers.
import { leadingFunction, type Operation } from "@enclose/expression/series";
import type { ModelShape } from "@enclose/taylor-models";
import {
  type CellArithmetic,
  cellArithmetic,
  cellsPerFunction,
  Registers,
} from "@enclose/taylor-models/registers";
import { type Assignment, assignments } from "../validated/jets/leading.js";
import { INTEGERS, ONE, SUM, type Tape, UNIT, WEIGHTS } from "../validated/jets/tape.js";

export class ModelSeries {
  readonly registers: Registers;
  /** The first of the cells that {@link sum} writes, one for each state. */
  readonly results: number;
  /** Whether a parameter has changed since the last expansion. */
  stale = true;
  private readonly cells: CellArithmetic;
  private readonly constantRows: Assignment[] = [];
  private readonly movingRows: Assignment[] = [];
  /** For each row, the cell of its reciprocal, or 0. */
  private readonly reciprocals: Int32Array;
  private readonly integers: Int32Array;
  private readonly weights: Float64Array;

  /** Requires the tape to reach `order`. */
  constructor(
    private readonly tape: Tape,
    shape: ModelShape,
    private readonly order: number,
  ) {
    const { program, ends } = tape;
    const room = cellsPerFunction(shape.order);
    this.results = tape.cell(0, order + 1);
    const scratch = this.results + program.outputs.length;
    this.registers = new Registers(shape, scratch + room);
    this.cells = cellArithmetic(this.registers, scratch, room);
    this.integers = Int32Array.from(
      tape.integers.slice(INTEGERS * ends[0], INTEGERS * ends[order]),
    );
    this.weights = Float64Array.from(tape.weights.slice(WEIGHTS * ends[0], WEIGHTS * ends[order]));
    this.reciprocals = Int32Array.from(program.rows, (_, row) => tape.reciprocals.get(row) ?? 0);
    this.registers.setConstant(ONE, 1, 1);
    program.rows.forEach(({ value }, row) => {
      if (value.op !== "pi" && value.op !== "rational") return;
      this.cells.reset();
      this.registers.copy(this.cell(row), leadingFunction(value, this.cells)(ONE, ONE));
      this.invert(row);
    });
    for (const item of assignments(program)) {
      (program.rows[item.row].constant ? this.constantRows : this.movingRows).push(item);
    }
  }

  /** The cell for a coefficient of a row. The first rows are the states, parameters and time. */
  cell(row: number, k = 0): number {
    return this.tape.cell(row, k);
  }

  /** Finds the value of every row from the inputs. Returns an operation that fails, if one does. */
  evaluate(): Operation | undefined {
    const { inputCount, outputs } = this.tape.program;
    for (let row = 0; row < inputCount; row++) {
      const moves = row < outputs.length || row === inputCount - 1;
      if ((moves || this.stale) && !this.invert(row)) return "div";
    }
    const failed = this.stale ? this.assignAll(this.constantRows) : undefined;
    this.stale = failed !== undefined;
    return failed ?? this.assignAll(this.movingRows);
  }

  /** Finds each coefficient times its power of the step, which lies in `[lo, hi]`. */
  expand(lo: number, hi: number): void {
    const { registers, integers, weights } = this;
    const { stride } = this.tape;
    const end = integers.length | 0;
    registers.setConstant(UNIT, lo, hi);
    for (let i = 0, w = 0; i < end; i += INTEGERS, w += WEIGHTS) {
      if (integers[i] === SUM) {
        registers.add(integers[i + 1], integers[i + 2], integers[i + 4], weights[w]);
        continue;
      }
      registers.addProducts(
        integers[i + 1],
        integers[i + 2],
        integers[i + 3],
        integers[i + 4],
        integers[i + 5],
        stride,
        weights[w],
        weights[w + 1],
        weights[w + 2],
      );
    }
  }

  /** Adds up a state's series and a remainder in `[lo, hi]`, smallest terms first. */
  sum(state: number, lo: number, hi: number): void {
    const { registers, tape } = this;
    const out = this.results + state;
    registers.setConstant(out, lo, hi);
    for (let k = this.order; k >= 0; k--) registers.add(out, out, tape.cell(state, k));
  }

  private invert(row: number): boolean {
    const cell = this.reciprocals[row];
    if (cell === 0) return true;
    this.registers.reciprocal(cell, this.cell(row));
    return this.registers.remainder(cell) < Infinity;
  }

  private assignAll(items: readonly Assignment[]): Operation | undefined {
    for (let i = 0; i < items.length; i++) {
      const { op, row } = items[i];
      this.assign(items[i]);
      if (!(this.registers.remainder(this.cell(row)) < Infinity)) return op;
      if (!this.invert(row)) return "div";
    }
    return undefined;
  }

  private assign(item: Assignment): void {
    const { registers, cells } = this;
    const { op } = item;
    const out = this.cell(item.row);
    const a = this.cell(item.a);
    const b = this.cell(item.b);
    if (op === "add" || op === "sub") registers.add(out, a, b, op === "add" ? 1 : -1);
    else if (op === "mul" || op === "sqr") registers.multiply(out, a, b);
    else if (op === "div" && this.reciprocals[item.b] !== 0) {
      registers.multiply(out, a, this.reciprocals[item.b]);
    } else {
      cells.reset();
      registers.copy(out, cells[op](a, b));
    }
  }
}
