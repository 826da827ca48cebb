import { EncloseError } from "@enclose/core";
import { type Model, type ModelOptions, parseModel } from "@enclose/expression";
import { approximateFlow } from "./approximate/index.js";
import type { ApproximateFlow } from "./approximate/types.js";
import { type ValidatedFlow, validatedFlow } from "./validated/index.js";

/** A system of differential equations, ready to integrate any number of times. */
export interface Flow extends ApproximateFlow, ValidatedFlow {
  readonly model: Model;
}

/**
 * Reads a model of differential equations. Each method compiles what it needs on first use, and
 * keeps it for later calls.
 *
 * @throws an error with the line and column of a fault in the text.
 *
 * @example
 * compileFlow("x' = -x\nx(0) = 1").enclose({ to: 1 }); // state: { x: { lo, hi } }, which holds 1/e
 * compileFlow("x' = -x\nx(0) = 1").approximate({ to: 1 }); // state: { x: 0.36787944117144233 }
 */
export function compileFlow(source: string | Model, options?: ModelOptions): Flow {
  const model = typeof source === "string" ? parseModel(source, options) : source;
  if (!(model?.states?.length > 0)) {
    const detail = "the model has no differential equation, such as x' = -x";
    throw new EncloseError("invalid-model", detail, { file: options?.file });
  }
  return { model, ...approximateFlow(model), ...validatedFlow(model) };
}
