import { EncloseError } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { type Interval, interval } from "@enclose/interval-nearest";
import { backend } from "@enclose/wasm";
import { splat, traceDoubles } from "./codegen/double-emitter.js";
import { IntervalEmitter } from "./codegen/interval-emitter.js";
import { KernelWriter } from "./codegen/kernel-writer.js";
import { doubleArithmetic } from "./double-arithmetic.js";
import { boxOf, type Evaluation, evaluator, type Values } from "./evaluate.js";
import { checkFormula, type Formula } from "./graph.js";
import { checkCount, interpreter } from "./interpreter.js";
import { REGULARITIES, type Regularity } from "./regularity.js";

/** Past this, a module would take tens of megabytes, and the interpreter runs instead. */
const MAX_COMPILED_NODES = 400_000;

/** A formula compiled for intervals. */
export interface CompiledIntervals {
  /** As {@link evaluate}. */
  evaluate(values: Values): Evaluation;
  /** For inner loops: write `lo, hi` for each input here, call `run`, and read `output`. */
  readonly input: Float64Array;
  /** `lo, hi` for each output, until the next call. */
  readonly output: Float64Array;
  run(): Regularity;
}

/** A formula compiled for doubles. Its results carry no guarantee. */
export interface CompiledDoubles {
  evaluate(values: ArrayLike<number>): number[];
  /** For inner loops: write the inputs here, call `run`, and read `output`. */
  readonly input: Float64Array;
  readonly output: Float64Array;
  run(): void;
}

export interface CompileOptions {
  /**
   * The regularity covers this many of the first outputs. Default: all. Give 1 when a function is
   * followed by its derivatives.
   */
  readonly checkedOutputs?: number;
}

/**
 * Generates one function that reads and writes the given numbers of doubles. `body` is told their
 * first slots. Where there is no kernel, `run` is missing and the arrays are ordinary ones.
 */
function generate(
  formula: Formula,
  sizes: readonly number[],
  body: (writer: KernelWriter, slots: number[]) => void,
): { arrays: Float64Array[]; run?: () => number } {
  if (backend() === "wasm" && formula.nodes.length <= MAX_COMPILED_NODES) {
    const writer = new KernelWriter();
    const slots = sizes.map((size) => writer.reserve(Math.ceil(size / 2)));
    body(writer, slots);
    writer.endFunction();
    const kernel = writer.instantiate();
    if (kernel) {
      const arrays = slots.map((slot, k) => kernel.memory.subarray(2 * slot, 2 * slot + sizes[k]));
      return { arrays, run: kernel.functions[0] };
    }
  }
  return { arrays: sizes.map((size) => new Float64Array(size)) };
}

/**
 * Compiles a formula to WebAssembly for interval evaluation. Where that cannot run, the same object
 * uses the interpreter.
 *
 * Guarantee: that of {@link evaluate}. Each product, quotient and root may be a double or two wider
 * than there, so a range that just touches the edge of a domain may get a weaker regularity.
 */
export function compile(formula: Formula, options: CompileOptions = {}): CompiledIntervals {
  checkOptions(options, ["checkedOutputs"]);
  checkFormula(formula);
  const { inputs, outputs } = formula;
  const { checkedOutputs = outputs.length } = options;
  if (
    !(Number.isInteger(checkedOutputs) && checkedOutputs >= 0 && checkedOutputs <= outputs.length)
  ) {
    throw new EncloseError(
      "invalid-argument",
      `checkedOutputs must be from 0 to ${outputs.length}, not ${checkedOutputs}`,
    );
  }
  const {
    arrays: [input, output, level],
    run: kernel,
  } = generate(formula, [2 * inputs.length, 2 * outputs.length, 1], (writer, [from, to, flag]) => {
    const emitter = new IntervalEmitter(writer);
    const values = emitter.trace(
      formula,
      inputs.map((_, k) => emitter.load(from + k)),
    );
    for (const [k, id] of outputs.entries()) emitter.store(to + k, values[id]);
    writer.store(flag, emitter.regularity(formula, outputs.slice(0, checkedOutputs), values));
  });
  const pack = (box: readonly Interval[], into: Float64Array): void => {
    for (const [k, { lo, hi }] of box.entries()) [into[2 * k], into[2 * k + 1]] = [lo, hi];
  };
  const unpack = (from: Float64Array): Interval[] =>
    Array.from({ length: from.length / 2 }, (_, k) =>
      interval({ lo: from[2 * k], hi: from[2 * k + 1] }),
    );
  let slow: ReturnType<typeof evaluator> | undefined;
  // Generated code stops at an empty interval or a malformed input, and leaves those to this.
  const interpret = (): Regularity => {
    slow ??= evaluator(formula, checkedOutputs);
    const { values, regularity } = slow(unpack(input));
    pack(values, output);
    return regularity;
  };
  const run = kernel
    ? (): Regularity => (kernel() === 0 ? REGULARITIES[level[0]] : interpret())
    : interpret;
  return {
    input,
    output,
    run,
    evaluate(values) {
      pack(boxOf(inputs, values), input);
      const regularity = run();
      return { values: unpack(output), regularity };
    },
  };
}

/** Compiles a formula for plain doubles, with the results of `doubleArithmetic` to the bit. */
export function compileDoubles(formula: Formula): CompiledDoubles {
  checkFormula(formula);
  const { inputs, outputs } = formula;
  const {
    arrays: [input, output],
    run: kernel,
  } = generate(formula, [inputs.length, outputs.length], (writer, [from, to]) => {
    const loaded = inputs.map((_, k) => splat(writer, writer.load(from + (k >> 1)), k & 1));
    const values = traceDoubles(writer, formula, loaded);
    const pair = "(f64x2.replace_lane 1 (local.get $a) (f64x2.extract_lane 0 (local.get $b)))";
    for (let k = 0; k < outputs.length; k += 2) {
      writer.store(
        to + k / 2,
        writer.step(pair, values[outputs[k]], values[outputs[k + 1] ?? outputs[k]]),
      );
    }
  });
  let slow: ((values: ArrayLike<number>) => number[]) | undefined;
  const run =
    kernel ??
    ((): void => {
      slow ??= interpreter(formula, doubleArithmetic);
      output.set(slow(input));
    });
  return {
    input,
    output,
    run,
    evaluate(values) {
      checkCount(formula, values);
      input.set(values);
      run();
      return Array.from(output);
    },
  };
}
