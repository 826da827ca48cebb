import {
  type CompiledIntervals,
  compile,
  type Formula,
  type Regularity,
} from "@enclose/expression";
import { dependsOn, operands, operation } from "@enclose/expression/compiler";
import type { ModelShape } from "@enclose/taylor-models";
import { cellArithmetic, cellsPerFunction, Registers } from "@enclose/taylor-models/registers";

/** A formula, evaluated on Taylor models and on intervals at once. Each node has its own cell. */
export class Readout {
  readonly registers: Registers;
  /** The cell of each input, or −1 where it is not used. */
  readonly inputs: Int32Array;
  /** The cell of each output. */
  readonly outputs: readonly number[];
  /** Write the ends of the inputs to its `input`. */
  readonly intervals: CompiledIntervals;
  /** After {@link run}: `lo, hi` for each output, where it is defined. */
  readonly ranges: Float64Array;
  /** After {@link run}: what is proved of the first `checkedOutputs` outputs. */
  regularity: Regularity = "unknown";
  private readonly steps: (() => void)[] = [];

  constructor(formula: Formula, shape: ModelShape, checkedOutputs = formula.outputs.length) {
    const { nodes } = formula;
    const room = cellsPerFunction(shape.order);
    const registers = new Registers(shape, nodes.length + room);
    const cells = cellArithmetic(registers, nodes.length, room);
    const varies = dependsOn(formula);
    this.registers = registers;
    this.inputs = new Int32Array(formula.inputs.length).fill(-1);
    this.outputs = formula.outputs;
    this.intervals = compile(formula, { checkedOutputs });
    this.ranges = new Float64Array(2 * formula.outputs.length);
    nodes.forEach((node, id) => {
      if (node.op === "input") {
        this.inputs[node.index] = id;
        return;
      }
      const [a, b = a] = operands(node);
      const apply = operation(node, cells);
      const step = (): void => {
        cells.reset();
        registers.copy(id, apply(a, b));
      };
      if (varies[id]) this.steps.push(step);
      else step();
    });
  }

  /** Where a function is defined but has no Taylor model, as √x at 0, its range stands in. */
  run(): void {
    const { registers, outputs, ranges } = this;
    const { output } = this.intervals;
    for (const step of this.steps) step();
    this.regularity = this.intervals.run();
    for (let i = 0; i < outputs.length; i++) {
      const [lo, hi] = [output[2 * i], output[2 * i + 1]];
      if (this.regularity !== "unknown" && !(registers.remainder(outputs[i]) < Infinity)) {
        registers.setConstant(outputs[i], lo, hi);
      }
      registers.bound(ranges, 2 * i, outputs[i]);
      if (lo > ranges[2 * i]) ranges[2 * i] = lo;
      if (hi < ranges[2 * i + 1]) ranges[2 * i + 1] = hi;
    }
  }

  /** Whether an output was proved to exist, and to be bounded. */
  isDefined(output: number): boolean {
    return this.registers.remainder(this.outputs[output]) < Infinity;
  }
}
