// Formulas made from formulas.

import { EncloseError } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { adjoints } from "./chain-rule.js";
import { checkFormula, checkNameList, type Formula, type NodeId } from "./graph.js";
import { GraphBuilder } from "./graph-builder.js";

const MAX_ENTRIES = 4_000_000;

export interface DerivativeOptions {
  /** The inputs to differentiate by. Default: all, in order. */
  readonly by?: readonly string[];
}

/** Refuses names that are not inputs. */
function checkNames({ inputs }: Formula, names: readonly string[]): void {
  const known = new Set(inputs);
  const stranger = names.find((name) => !known.has(name));
  if (stranger !== undefined) {
    const list = inputs.slice(0, 12).join(", ") || "none";
    throw new EncloseError("unknown-name", `${stranger} is not an input; the inputs are: ${list}`);
  }
}

/** A builder that holds the formula, and its outputs there, once `rows × by` is known to fit. */
export function openFormula(
  formula: Formula,
  by: readonly string[],
  rows: number,
): [GraphBuilder, NodeId[]] {
  checkNameList(by, "by");
  checkNames(formula, by);
  if (rows * by.length > MAX_ENTRIES) {
    const detail = `a ${rows} × ${by.length} matrix of derivatives is past the limit of ${MAX_ENTRIES} entries`;
    throw new EncloseError("limit-exceeded", detail);
  }
  const g = new GraphBuilder(formula.inputs);
  return [g, g.include(formula, formula.outputs)];
}

function checkScalar(formula: Formula, what: string): void {
  checkFormula(formula);
  const { outputs } = formula;
  if (outputs.length !== 1) {
    const detail = `a ${what} needs one output, not ${outputs.length}; use jacobian for several`;
    throw new EncloseError("dimension-mismatch", detail);
  }
}

/**
 * The partial derivatives, row by row: all those of the first output, then those of the next.
 *
 * Guarantee: they are exact where the formula is smooth. They may have values where it has none,
 * as 1/x does for log x, so take the regularity from the formula itself.
 */
export function jacobian(formula: Formula, options: DerivativeOptions = {}): Formula {
  checkOptions(options, ["by"]);
  const { by = formula.inputs } = options;
  checkFormula(formula);
  const [g, outputs] = openFormula(formula, by, formula.outputs.length);
  return g.formula(adjoints(g, outputs, by).flat());
}

/** The {@link jacobian} of a formula with one output, at a small multiple of its cost. */
export function gradient(formula: Formula, options: DerivativeOptions = {}): Formula {
  checkScalar(formula, "gradient");
  return jacobian(formula, options);
}

/** The second derivatives of a formula with one output, row by row. Mirror entries are one node. */
export function hessian(formula: Formula, options: DerivativeOptions = {}): Formula {
  checkOptions(options, ["by"]);
  const { by = formula.inputs } = options;
  checkScalar(formula, "Hessian");
  const [g, outputs] = openFormula(formula, by, by.length);
  const rows = adjoints(g, adjoints(g, outputs, by)[0], by);
  return g.formula(rows.flatMap((row, i) => row.map((entry, j) => (j < i ? rows[j][i] : entry))));
}

/** The outputs of several formulas in turn, sharing their common parts. Inputs match by name. */
export function combine(formulas: readonly Formula[]): Formula {
  formulas.forEach(checkFormula);
  const g = new GraphBuilder(formulas.flatMap(({ inputs }) => inputs));
  return g.formula(formulas.flatMap((formula) => g.include(formula, formula.outputs)));
}

/**
 * Replaces inputs, all at once, by formulas with one output. The result takes the inputs that are
 * left, then those that the replacements bring.
 */
export function substitute(
  formula: Formula,
  replacements: Readonly<Record<string, Formula>>,
): Formula {
  [formula, ...Object.values(replacements)].forEach(checkFormula);
  checkNames(formula, Object.keys(replacements));
  const kept = formula.inputs.filter((name) => !Object.hasOwn(replacements, name));
  const g = new GraphBuilder([
    ...kept,
    ...Object.values(replacements).flatMap(({ inputs }) => inputs),
  ]);
  const replace = (name: string): NodeId => {
    if (!Object.hasOwn(replacements, name)) return g.input(name);
    const inner = replacements[name];
    if (inner.outputs.length !== 1) {
      throw new EncloseError("dimension-mismatch", `the formula for ${name} must have one output`);
    }
    return g.include(inner, inner.outputs)[0];
  };
  return g.formula(g.include(formula, formula.outputs, replace));
}

/** `outer ∘ inner`: the outputs of `inner` feed the inputs of `outer`, in order. */
export function compose(outer: Formula, inner: Formula): Formula {
  [outer, inner].forEach(checkFormula);
  if (inner.outputs.length !== outer.inputs.length) {
    const detail = `${inner.outputs.length} outputs cannot feed ${outer.inputs.length} inputs`;
    throw new EncloseError("dimension-mismatch", detail);
  }
  const g = new GraphBuilder(inner.inputs);
  const middle = g.include(inner, inner.outputs);
  return g.formula(g.include(outer, outer.outputs, (_, index) => middle[index]));
}
