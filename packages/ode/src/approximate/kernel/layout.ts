import type { FlowProgram } from "@enclose/expression/series";
import { NORMS } from "../engine.js";

/** The bytes of one value: a double for each of two trajectories, or one double-double. */
export const CELL = 16;
/** The most inputs that one Horner loop carries. Arrays by input are padded by as many. */
export const GROUP = 8;

/** The byte address of a register. */
export const register = (position: number): number => 8 * position;

/** Where things are in a kernel's memory, in bytes. The registers come first. */
export class Layout {
  /** The bytes of one series. */
  readonly stride: number;
  readonly target: number;
  readonly lag: number;
  /** 1 where sums are compensated, else 0. */
  readonly keep: number;
  /** A cell that stays zero. */
  readonly zero: number;
  /** Two cells for the arguments of a function. The first takes its result. */
  readonly scratch: number;
  /** By order, what `Code.overOrder` takes. */
  readonly orders: number;
  readonly values: number;
  readonly carries: number;
  private readonly series: number;
  size: number = register(NORMS);

  constructor(
    readonly program: FlowProgram,
    readonly capacity: number,
  ) {
    this.stride = CELL * (capacity + 1);
    this.take(this.stride);
    this.target = this.take(CELL);
    this.lag = this.take(CELL);
    this.keep = this.take(CELL);
    this.zero = this.take(CELL);
    this.scratch = this.take(2 * CELL);
    this.orders = this.take(this.stride);
    this.values = this.take(CELL * (program.inputCount + GROUP));
    this.carries = this.take(CELL * (program.inputCount + GROUP));
    this.series = this.take(this.stride * (program.rows.length + GROUP));
  }

  /** Sets aside more bytes, and gives their address. */
  take(bytes: number): number {
    const address = this.size;
    this.size += CELL * Math.ceil(bytes / CELL);
    return address;
  }

  at(row: number, k = 0): number {
    return this.series + this.stride * row + CELL * k;
  }
}
