// Maps given by `next` lines, and their iterates in interval arithmetic.
import { EncloseError } from "@enclose/core";
import { addDown, addUp } from "@enclose/eft";
import {
  type CompiledIntervals,
  combine,
  compile,
  type Formula,
  jacobian,
  type Model,
} from "@enclose/expression";
import { REGULARITIES, rangeBounds, select } from "@enclose/expression/compiler";
import {
  type IntervalArray,
  intervalArray,
  multiplyIntervals,
} from "@enclose/verified-linear/small";
import type { Image, Piece, System } from "./types.js";

const MAX_COORDINATES = 100;

/** The ranks of the regularities. */
const [UNKNOWN, LIPSCHITZ, SMOOTH] = [0, 3, 4];

function checkMap({ next, variables, states, controls, time }: Model, file?: string): void {
  const fail = (detail: string, line?: number): never => {
    throw new EncloseError("invalid-model", detail, { file, line });
  };
  if (next.length === 0) fail("the model has no map, such as next x = 4*x*(1 - x)");
  if (states.length > 0) fail("a map cannot have differential equations", states[0].line);
  if (controls.length > 0) fail("a map cannot have controls", controls[0].line);
  if (time !== undefined) fail("a map cannot depend on the time t");
  for (const { name, line, integer } of variables) {
    if (integer) fail(`${name} is an integer, but a map's coordinates are real`, line);
    if (next.every((image) => image.name !== name)) {
      fail(`${name} has no image: add next ${name} = …, or make it a param`, line);
    }
  }
  if (next.length > MAX_COORDINATES) {
    const detail = `the map has ${next.length} coordinates; the limit is ${MAX_COORDINATES}`;
    throw new EncloseError("limit-exceeded", detail, { file });
  }
}

/** Runs `step` on `x` in place, and gives the rank of its regularity there. */
function apply(step: CompiledIntervals, x: IntervalArray, n: number): number {
  const { input, output } = step;
  for (let i = 0; i < n; i++) {
    input[2 * i] = x.lo[i];
    input[2 * i + 1] = x.hi[i];
  }
  const regularity = step.run();
  for (let i = 0; i < n; i++) {
    x.lo[i] = output[2 * i];
    x.hi[i] = output[2 * i + 1];
  }
  return regularity === "smooth" ? SMOOTH : REGULARITIES.indexOf(regularity);
}

/** A map of the model's unknowns. What is proved of it holds for each value of its parameters. */
export class MapSystem implements System {
  readonly names: readonly string[];
  /** From the coordinates and then the parameters, to the images. */
  readonly formula: Formula;
  /** The same, followed by the Jacobian's rows. */
  readonly withJacobian: Formula;
  /** `lo, hi` for each parameter. */
  readonly parameters: Float64Array;
  private readonly value: CompiledIntervals;
  private readonly both: CompiledIntervals;
  private readonly box: IntervalArray;
  private readonly centre: IntervalArray;
  private readonly spread: IntervalArray;
  private readonly factor: IntervalArray;
  private readonly products: [IntervalArray, IntervalArray];

  constructor(
    readonly model: Model,
    file?: string,
  ) {
    checkMap(model, file);
    const { graph, variables, parameters, next } = model;
    const n = variables.length;
    this.names = variables.map(({ name }) => name);
    const images = new Map(next.map(({ name, node }) => [name, node]));
    const outputs = this.names.map((name) => images.get(name) as number);
    this.formula = select(graph, outputs, [...this.names, ...parameters.map(({ name }) => name)]);
    this.withJacobian = combine([this.formula, jacobian(this.formula, { by: this.names })]);
    this.value = compile(this.formula);
    this.both = compile(this.withJacobian, { checkedOutputs: n });
    const ends = parameters.flatMap(({ name, range, line }) => {
      const { lo, hi } = rangeBounds(graph, range).outer;
      if (!(hi - lo < Infinity)) {
        throw new EncloseError("non-finite", `${name} needs a value or a bounded range`, {
          file,
          line,
        });
      }
      return [lo, hi];
    });
    this.parameters = Float64Array.from(ends);
    for (const { input } of [this.value, this.both]) input.set(ends, 2 * n);
    [this.box, this.centre, this.spread] = [n, n, n].map(intervalArray);
    this.factor = intervalArray(n * n);
    this.products = [intervalArray(n * n), intervalArray(n * n)];
  }

  /**
   * With X_k around the k-th images of the piece, D_k = Df(X_{k−1})···Df(X_0)·matrix holds every slope
   * of f^k, as each X_k is convex. So the next box is f(X_k) cut by f^{k+1}(centre) + D_{k+1}·offsets.
   */
  image(piece: Piece, iterates: number): Image {
    const { box, centre, factor, both } = this;
    const n = this.names.length;
    for (let i = 0; i < n; i++) {
      centre.lo[i] = piece.centre.lo[i];
      centre.hi[i] = piece.centre.hi[i];
      box.lo[i] = -Infinity;
      box.hi[i] = Infinity;
    }
    let derivative = piece.matrix;
    let rank = SMOOTH;
    this.cut(derivative, piece.offsets);
    for (let k = 0; k < iterates; k++) {
      rank = Math.min(rank, apply(both, box, n));
      if (rank === UNKNOWN && box.lo.some((lo, i) => lo > box.hi[i])) {
        box.lo.fill(Infinity);
        box.hi.fill(-Infinity);
        break;
      }
      if (rank < LIPSCHITZ) continue;
      // Rounding can make the centre's enclosure reach out of the domain, but its orbit stays in it.
      apply(this.value, centre, n);
      for (let at = 0; at < n * n; at++) {
        factor.lo[at] = both.output[2 * (n + at)];
        factor.hi[at] = both.output[2 * (n + at) + 1];
      }
      multiplyIntervals(factor, derivative, n, n, n, this.products[k & 1]);
      derivative = this.products[k & 1];
      this.cut(derivative, piece.offsets);
    }
    const regularity = REGULARITIES[rank];
    if (rank < LIPSCHITZ) return { box, regularity };
    const form = { centre, matrix: derivative, offsets: piece.offsets };
    return { box, regularity, form, derivative, ofCentre: centre };
  }

  /** Intersects the box with `centre + matrix·offsets`. */
  private cut(matrix: IntervalArray, offsets: IntervalArray): void {
    const { box, centre, spread } = this;
    const n = this.names.length;
    multiplyIntervals(matrix, offsets, n, n, 1, spread);
    for (let i = 0; i < n; i++) {
      const lo = addDown(centre.lo[i], spread.lo[i]);
      const hi = addUp(centre.hi[i], spread.hi[i]);
      if (lo > box.lo[i]) box.lo[i] = lo;
      if (hi < box.hi[i]) box.hi[i] = hi;
    }
  }
}
