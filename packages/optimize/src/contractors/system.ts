import {
  type CompiledIntervals,
  combine,
  compile,
  type Formula,
  jacobian,
  type Regularity,
} from "@enclose/expression";
import { slopeFormula } from "@enclose/expression/compiler";
import { middle } from "../search/boxes.js";

/**
 * A first-order enclosure on a box: for every x in it, f(x) = v + M·(x − centre) for some v in
 * `values` and M in `matrix`. Those two hold `lo, hi` pairs, and the matrix goes by rows. The sum runs
 * over the variables that it was made for; the others are already allowed for in `values`.
 */
export interface Expansion {
  readonly centre: Float64Array;
  readonly values: Float64Array;
  readonly matrix: Float64Array;
  /** Whether `matrix` holds the difference quotients between any two points, as uniqueness needs. */
  readonly isLipschitz: boolean;
}

/** A function that can be expanded about the middle of a box. */
export interface Expandable {
  /** `undefined` if it is not proved Lipschitz on the box. The result lasts until the next call. */
  expand(box: Float64Array, columns: readonly number[]): Expansion | undefined;
}

/** Whether interval derivatives enclose the difference quotients. */
export function isDifferentiable(regularity: Regularity): boolean {
  return regularity === "smooth" || regularity === "lipschitz";
}

export function range(count: number, first = 0): number[] {
  return Array.from({ length: count }, (_, k) => first + k);
}

/**
 * A formula over boxes, with its derivatives. Its last inputs are given by `parameters`. Each part is
 * compiled when it is first used, and each result is a view that lasts until that part runs again.
 */
export class System implements Expandable {
  readonly dimension: number;
  /** The number of outputs. */
  readonly size: number;
  /** What the last call proved about the box it was given. */
  regularity: Regularity = "unknown";
  private plain?: CompiledIntervals;
  private derived?: { code: CompiledIntervals; matrix: Float64Array; regularity?: Regularity };
  private sloped?: CompiledIntervals;
  private readonly centre: Float64Array;
  private readonly centreBox: Float64Array;

  constructor(
    readonly formula: Formula,
    readonly parameters: Float64Array = new Float64Array(),
  ) {
    this.dimension = formula.inputs.length - parameters.length / 2;
    this.size = formula.outputs.length;
    this.centre = new Float64Array(this.dimension);
    this.centreBox = new Float64Array(2 * this.dimension);
  }

  /** `lo, hi` for each output. */
  evaluate(box: Float64Array): Float64Array {
    this.plain ??= this.prepare(this.formula, this.size);
    this.plain.input.set(box);
    this.regularity = this.plain.run();
    return this.plain.output;
  }

  /** The Jacobian matrix on the box. It means something only if the regularity is at least Lipschitz. */
  differentiate(box: Float64Array): Float64Array {
    if (!this.derived) {
      const both = combine([this.formula, jacobian(this.formula, { by: this.names() })]);
      const code = this.prepare(both, this.size);
      this.derived = { code, matrix: code.output.subarray(2 * this.size) };
    }
    const { derived } = this;
    const { input } = derived.code;
    for (let k = 0; k < box.length; k++) {
      if (input[k] !== box[k]) derived.regularity = undefined;
      input[k] = box[k];
    }
    derived.regularity ??= derived.code.run();
    this.regularity = derived.regularity;
    return derived.matrix;
  }

  /** `lo, hi` for each output, on the box that was last differentiated. More numbers follow. */
  get ranges(): Float64Array {
    return (this.derived as { code: CompiledIntervals }).code.output;
  }

  /** The mean-value expansion. */
  expand(box: Float64Array, columns: readonly number[]): Expansion | undefined {
    const matrix = this.differentiate(box);
    const { regularity } = this;
    if (!(isDifferentiable(regularity) && this.findCentre(box, columns))) return undefined;
    const values = this.evaluate(this.centreBox);
    this.regularity = regularity;
    return { centre: this.centre, values, matrix, isLipschitz: true };
  }

  /** The expansion by slopes, which are narrower than derivatives but hold for this centre only. */
  expandBySlopes(box: Float64Array, columns: readonly number[]): Expansion | undefined {
    this.evaluate(box);
    if (!(isDifferentiable(this.regularity) && this.findCentre(box, columns))) return undefined;
    const centresAt = 2 * this.formula.inputs.length;
    if (!this.sloped) {
      this.sloped = this.prepare(slopeFormula(this.formula, { by: this.names() }), 0);
      const { input } = this.sloped;
      for (let k = centresAt + box.length + 1; k < input.length; k += 2) input[k] = 1;
    }
    const { input, output, run } = this.sloped;
    input.set(box);
    input.set(this.centreBox, centresAt);
    run();
    const matrix = output.subarray(2 * this.size);
    return { centre: this.centre, values: output, matrix, isLipschitz: false };
  }

  private names(): string[] {
    return this.formula.inputs.slice(0, this.dimension);
  }

  private findCentre(box: Float64Array, columns: readonly number[]): boolean {
    this.centreBox.set(box);
    for (const k of columns) {
      if (!(box[2 * k + 1] - box[2 * k] < Infinity)) return false;
      this.centre[k] = middle(box[2 * k], box[2 * k + 1]);
      this.centreBox[2 * k] = this.centreBox[2 * k + 1] = this.centre[k];
    }
    return true;
  }

  private prepare(formula: Formula, checkedOutputs: number): CompiledIntervals {
    const code = compile(formula, { checkedOutputs });
    code.input.set(this.parameters, 2 * this.dimension);
    return code;
  }
}
