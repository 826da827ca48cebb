import type { Arithmetic } from "@enclose/core";
import { type FlowProgram, leadingFunction } from "@enclose/expression/series";
import { type Engine, type Lane, STEP } from "../engine.js";
import type { Format } from "./code.js";
import { CELL, Layout, register } from "./layout.js";
import { compileKernel } from "./module.js";

/** Gives the value of every row that parameters alone decide, and skips the others. */
type Constants<T> = (inputs: readonly T[]) => T[];

function constantsOf<T>({ rows }: FlowProgram, arithmetic: Arithmetic<T>): Constants<T> {
  const values: T[] = [];
  const computed: { row: number; find(x: T, y: T): T; args: readonly number[] }[] = [];
  const zero = arithmetic.fromNumber(0);
  rows.forEach(({ value, constant }, row) => {
    if (!constant || value.op === "input") return;
    const find = leadingFunction(value, arithmetic);
    if ("args" in value) computed.push({ row, find, args: value.args });
    else values[row] = find(zero, zero);
  });
  return (inputs) => {
    inputs.forEach((input, row) => {
      if (rows[row].constant) values[row] = input;
    });
    for (const { row, find, args } of computed)
      values[row] = find(values[args[0]], values[args[1]]);
    return values;
  };
}

class WasmLane<T> implements Lane<T> {
  private readonly zero: T;

  /** `registers` is the whole memory, from this lane's first double on. */
  constructor(
    readonly registers: Float64Array,
    private readonly format: Format<T>,
    private readonly layout: Layout,
    private readonly constants: Constants<T>,
  ) {
    this.zero = format.arithmetic.fromNumber(0);
    for (let k = 1; k <= layout.capacity; k++)
      this.write(layout.orders + CELL * k, format.order(k));
    this.clear();
  }

  load(values: readonly T[], compensated: boolean): void {
    this.write(this.layout.keep, this.format.arithmetic.fromNumber(Number(compensated)));
    for (let input = 0; input < values.length; input++) this.setValue(input, values[input]);
    this.constants(values).forEach((value, row) => void this.write(this.layout.at(row), value));
  }

  clear(): void {
    const nothing = this.format.arithmetic.fromNumber(Number.NaN);
    for (let input = 0; input < this.layout.program.inputCount; input++) {
      this.setValue(input, nothing);
    }
  }

  value(input: number): T {
    return this.read(this.layout.values + CELL * input);
  }

  setValue(input: number, value: T): void {
    this.write(this.layout.values + CELL * input, value);
    this.write(this.layout.carries + CELL * input, this.zero);
  }

  aim(target: T): void {
    this.write(this.layout.target, target);
  }

  setStep(step: T): void {
    this.write(register(STEP), step);
  }

  hold(): void {
    const { layout } = this;
    this.setStep(this.zero);
    for (let input = 0; input < layout.program.inputCount; input++) {
      for (let k = 1; k <= layout.capacity; k++) this.write(layout.at(input, k), this.zero);
    }
  }

  coefficient(row: number, k: number): T {
    return this.read(this.layout.at(row, k));
  }

  estimate(row: number, order: number, into: Float64Array): void {
    const first = this.layout.at(row) / 8;
    for (let k = 0; k <= order; k++) into[k] = this.registers[first + 2 * k];
  }

  lag(): T {
    return this.read(this.layout.lag);
  }

  private read(address: number): T {
    return this.format.read(this.registers, address / 8);
  }

  private write(address: number, value: T): void {
    this.format.write(this.registers, address / 8, value);
  }
}

/**
 * An engine in generated WebAssembly for orders up to `capacity`, or `undefined` where that cannot
 * run. With `fixedOrder`, every step will use the full order.
 */
export function wasmEngine<T>(
  program: FlowProgram,
  format: Format<T>,
  capacity: number,
  fixedOrder: boolean,
): Engine<T> | undefined {
  const layout = new Layout(program, capacity);
  const kernel = compileKernel(format, layout, fixedOrder);
  if (!kernel) return undefined;
  const constants = constantsOf(program, format.arithmetic);
  return {
    program,
    arithmetic: format.arithmetic,
    lanes: Array.from(
      { length: format.lanes },
      (_, lane) => new WasmLane(kernel.cells.subarray(lane), format, layout, constants),
    ),
    pace: Math.ceil(4e6 / (format.cost * program.rows.length * capacity * capacity)),
    expand: kernel.expand,
    advance: kernel.advance,
  };
}
