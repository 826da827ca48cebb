import { checkOptions } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import { ENCLOSE_OPTIONS, POINCARE_OPTIONS } from "../option-names.js";
import { encloseFlow } from "./enclose.js";
import { Field } from "./field.js";
import { poincareMap } from "./poincare.js";
import type { EncloseOptions, EncloseResult, PoincareOptions, PoincareResult } from "./types.js";

/** The part of a flow that gives proofs. */
export interface ValidatedFlow {
  /**
   * Encloses the solutions at a final time.
   *
   * Guarantee: if verified, then for every initial value and every parameter in the given sets, the
   * solution exists up to that time, is unique, and ends in `state`; and its derivative in the
   * initial values lies in `jacobian`. Otherwise the same holds for `reached`.
   *
   * Source: Walawska and Wilczak, "An implicit algorithm for validated enclosures of the solutions
   * to variational equations for ODEs", Algorithms 1 and 2.
   */
  enclose(options?: EncloseOptions): EncloseResult;

  /**
   * Encloses where and when the solutions cross an affine section.
   *
   * Guarantee: each solution makes the crossings listed, in order and transversally, and no other
   * of the chosen direction between them. If the initial set touches the section, to within rounding
   * error, `startsOnSection` says so: the solutions are proved to leave it transversally, and that
   * first passage is not counted.
   */
  poincareMap(options: PoincareOptions): PoincareResult;
}

/** Kernels are compiled on first use, once for each choice of uncertain parameters. */
export function validatedFlow(model: Model): ValidatedFlow {
  const field = new Field(model);
  return {
    enclose(options) {
      checkOptions(options, ENCLOSE_OPTIONS);
      return encloseFlow(field, options);
    },
    poincareMap(options) {
      checkOptions(options, POINCARE_OPTIONS);
      return poincareMap(field, options);
    },
  };
}
