// Two ways to show that an operator maps the cube [−1, 1]^n into its interior.
import { ballArithmetic } from "@enclose/ball";
import type { Bounds, EnclosingArithmetic } from "@enclose/core";
import { intervalArithmetic } from "@enclose/interval-nearest";
import { createSearch, runSearch, type SearchBudget, type Stop } from "@enclose/optimize/search";
import {
  ballTaylorModels,
  type TaylorModel,
  type TaylorModelArithmetic,
  taylorModels,
} from "@enclose/taylor-models";
import { fromFlat, unpack } from "../matrices.js";
import { isContinuous } from "../system/types.js";
import { type NormBounds, normBounds } from "./norms.js";
import { type Enclosures, operatorIn, type Setting } from "./operator.js";

const MAX_DEPTH = 30;

export interface Attempt {
  /** Bounds the size of each coordinate of the image, in the parts that were looked at. */
  readonly reach: number;
  readonly norms: NormBounds;
  readonly boxes: number;
  readonly stop?: Stop;
}

/** NaN, which an undefined value may give, counts as unbounded. */
const orInfinity = (bound: number): number => (Number.isNaN(bound) ? Infinity : bound);

/** The reach and the three norm bounds. */
function figuresOf(found: Enclosures): number[] {
  const { image, derivative, regularity } = found;
  const reach = isContinuous(found)
    ? Math.max(...image.map(({ lo, hi }) => Math.max(-lo, hi)))
    : Infinity;
  const { spectral, rows, diagonal } = normBounds(derivative, image.length);
  const sloped = regularity === "smooth" || regularity === "lipschitz";
  return [reach, ...[spectral, rows, diagonal].map((bound) => (sloped ? bound : Infinity))].map(
    orInfinity,
  );
}

function attemptOf(
  [reach, spectral, rows, diagonal]: readonly number[],
  boxes: number,
  stop?: Stop,
): Attempt {
  return { reach, norms: { spectral, rows, diagonal }, boxes, stop };
}

/** One Taylor model for the whole cube. Without `digits` its coefficients are doubles. */
export function byTaylorModels(setting: Setting, order: number, digits?: number): Attempt {
  const shape = { variables: setting.centre.length, order };
  const figuresIn = <T, S>(models: TaylorModelArithmetic<T, S>): number[] => {
    const cube = setting.centre.map((_, i) => models.variable(i));
    const quick = figuresOf(operatorIn(models, setting)(cube));
    if (quick[0] < 1 || quick[0] === Infinity) return quick;
    // The quick bound on a polynomial's range is loose where its higher terms are large.
    const bounds = (x: TaylorModel<T>): Bounds =>
      models.bounds(x, { method: "refine", maxBoxes: 200 });
    return figuresOf(operatorIn({ ...models, bounds }, setting)(cube));
  };
  return attemptOf(
    digits === undefined
      ? figuresIn(taylorModels(shape))
      : figuresIn(ballTaylorModels({ ...shape, digits })),
    1,
  );
}

/** Boxes, each halved on all axes until it lands inside. It ends at the first that misses the cube. */
export function bySubdivision(setting: Setting, budget: SearchBudget, digits?: number): Attempt {
  const { names } = setting.map;
  const prepare = <T>(arithmetic: EnclosingArithmetic<T>): ((box: Bounds[]) => Enclosures) => {
    const operator = operatorIn(arithmetic, setting);
    return (box) => operator(box.map(arithmetic.fromBounds));
  };
  const enclose =
    digits === undefined ? prepare(intervalArithmetic) : prepare(ballArithmetic({ digits }));
  const search = createSearch({
    signature: "self-map",
    names,
    region: Float64Array.from({ length: 2 * names.length }, (_, at) => (at % 2 ? 1 : -1)),
    // The largest figures of the boxes that are finished.
    notes: [0, 0, 0, 0],
    order: "depth-first",
    contractors: [(_, { notes }) => notes[0] < 1],
    branch(cell, tree) {
      const found = enclose(unpack(fromFlat(cell.box)));
      const figures = figuresOf(found);
      const misses = found.image.some(({ lo, hi }) => lo >= 1 || hi <= -1);
      if (figures[0] < 1 || misses || cell.depth >= MAX_DEPTH) {
        for (const [k, figure] of figures.entries())
          tree.notes[k] = Math.max(tree.notes[k], figure);
        return;
      }
      for (let corner = 0; corner < 1 << names.length; corner++) {
        const isKept = (at: number): boolean => ((corner >> (at >> 1)) & 1) === at % 2;
        tree.push(
          cell,
          cell.box.map((end, at) => (isKept(at) ? end : 0.5 * (end + cell.box[at ^ 1]))),
        );
      }
    },
    result: ({ notes, boxes }, stop) => attemptOf(notes, boxes, notes[0] < 1 ? stop : undefined),
  });
  return runSearch(search, budget);
}
