// The rule by which `enclose` chooses between Taylor models and Lohner's method.
import { EncloseError } from "@enclose/core";
import type { IntervalJets } from "../validated/jets/jets.js";
import { assignments } from "../validated/jets/leading.js";
import type { Stepper } from "../validated/stepper.js";
import type { EncloseOptions } from "../validated/types.js";
import { relativeSpans } from "./initial-set.js";

/** In a set narrower than this share of its size, terms past the linear ones seldom matter. */
const WIDE = 1e-6;
/** Past these, Taylor models cost too much to be chosen unasked. */
const MOST_UNKNOWNS = 12;
const MOST_STATES = 40;

const OWN_OPTIONS = ["modelOrder", "remainder", "maxBoxes"] as const;
const FOREIGN_OPTIONS = ["jacobian", "digits", "centre"] as const;

/** Whether the equations are affine in the jets' variables, so that Lohner's method loses nothing. */
function isLinear({ program, dimension }: IntervalJets): boolean {
  const moves = program.rows.map((_, row) => row < dimension);
  return assignments(program).every(({ op, row, a, b }) => {
    moves[row] = moves[a] || moves[b];
    if (op === "mul") return !(moves[a] && moves[b]);
    if (op === "div") return !moves[b];
    return !moves[row] || op === "add" || op === "sub" || op === "neg";
  });
}

/**
 * Whether a run is to use Taylor models: because it names them or one of their options, or because its
 * initial values or parameters are wide in a few directions, the equations are not linear in them, and
 * it needs nothing that Taylor models lack.
 */
export function usesModels(stepper: Stepper, options: EncloseOptions): boolean {
  const { method } = options;
  const own = OWN_OPTIONS.find((name) => options[name] !== undefined);
  const foreign = FOREIGN_OPTIONS.find((name) => options[name] && options[name] !== "double");
  if (own !== undefined && method !== undefined && method !== "taylor-model") {
    throw new EncloseError(
      "invalid-argument",
      `${own} is for the method taylor-model, not ${method}`,
    );
  }
  if (own !== undefined || method === "taylor-model") {
    if (foreign === undefined) return true;
    const detail = `the method taylor-model does not offer ${foreign}; lohner does`;
    throw new EncloseError("unsupported", detail);
  }
  const count = stepper.set.spans.rad.length;
  if (method !== undefined || foreign !== undefined || options.set !== undefined) return false;
  if (count === 0 || count > MOST_UNKNOWNS || stepper.jets.dimension > MOST_STATES) return false;
  if (isLinear(stepper.jets)) return false;
  return relativeSpans(stepper.save()).some((share) => share > WIDE);
}
