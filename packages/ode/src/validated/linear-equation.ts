import { EncloseError } from "@enclose/core";
import { checkOptions, refuseValue } from "@enclose/core/checks";
import { parseFormula, parseModel } from "@enclose/expression";
import { inOption } from "../approximate/input.js";
import { ENCLOSE_OPTIONS } from "../option-names.js";
import { encloseFlow } from "./enclose.js";
import { Field, MAX_DIMENSION } from "./field.js";
import type { EncloseOptions, EncloseResult, Quantity } from "./types.js";

/**
 * `y⁽ⁿ⁾ = Σ coefficients[i]·y⁽ⁱ⁾ + forcing`. A coefficient or the forcing is an expression in `t`,
 * a number, or a range that holds an unknown constant.
 */
export interface LinearEquation {
  readonly coefficients: readonly Quantity[];
  readonly forcing?: Quantity;
  /** `y`, `y'` and so on, at the initial time. */
  readonly initial: readonly Quantity[];
}

/**
 * Encloses the solutions of a linear equation of any order with interval data. The states are named
 * `y`, `y'`, `y''` and so on, and `jacobian` is the fundamental matrix.
 *
 * Guarantee: that of `enclose`. Unless a coefficient is a range, the result is the true range of the
 * solutions, up to rounding and the tolerance.
 *
 * The problem is that of Goodarzi, Hadizadeh and Ghoreishi. Their formula (14) is an Euler step with
 * no remainder, and misses solutions. Here the initial box is carried by the enclosed fundamental
 * matrix instead, about the enclosed solution from its middle.
 */
export function encloseLinearEquation(
  equation: LinearEquation,
  options: Omit<EncloseOptions, "initial" | "set" | "parameters">,
): EncloseResult {
  checkOptions(options, ENCLOSE_OPTIONS);
  const { coefficients, forcing = 0, initial } = equation ?? {};
  if (!(Array.isArray(coefficients) && coefficients.length > 0)) {
    refuseValue("coefficients", "a list with one entry for each lower derivative", coefficients);
  }
  const n = coefficients.length;
  if (n > MAX_DIMENSION) {
    throw new EncloseError(
      "limit-exceeded",
      `the order ${n} is past the limit of ${MAX_DIMENSION}`,
    );
  }
  if (!Array.isArray(initial) || initial.length !== n) {
    throw new EncloseError(
      "dimension-mismatch",
      `an equation of order ${n} needs ${n} initial values`,
    );
  }
  const parameters: Record<string, Quantity> = {};
  const declare = (name: string, value: Quantity): string => {
    if (typeof value === "string" && !value.trimStart().startsWith("[")) {
      inOption(name, value, () => parseFormula(value, { inputs: ["t"] }));
      return `let ${name} = ${value.trim()}`;
    }
    parameters[name] = value;
    return `param ${name} = 0`;
  };
  const derivative = (i: number): string => `y${"'".repeat(i)}`;
  const terms = coefficients.map((_, i) => `coefficient${i}*${derivative(i)}`);
  const lines = [
    ...coefficients.map((value, i) => declare(`coefficient${i}`, value)),
    declare("forcing", forcing),
    `${derivative(n)} = ${terms.join(" + ")} + forcing`,
  ];
  const values = Object.fromEntries(initial.map((value, i) => [derivative(i), value]));
  const field = new Field(parseModel(lines.join("\n")));
  return encloseFlow(field, { ...options, parameters, initial: values });
}
