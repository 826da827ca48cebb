import { EncloseError } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { type Interval, interval, intervalArithmetic, subset } from "@enclose/interval-nearest";
import { adjoints, derivativeRule, type Rule } from "./chain-rule.js";
import { boxOf, evaluate, namesIn, type Values } from "./evaluate.js";
import {
  checkFormula,
  dependsOn,
  type Formula,
  type NodeId,
  type Operation,
  operands,
} from "./graph.js";
import type { GraphBuilder } from "./graph-builder.js";
import { interpreter } from "./interpreter.js";
import type { Regularity } from "./regularity.js";
import { type DerivativeOptions, openFormula } from "./transform.js";

/** Powers up to this get their exact divided difference, at a cost that grows with the power. */
const MAX_EXPANDED_POWER = 12;

/** Factors that give each node's difference from its centre value in terms of its operands'. */
function slopeRule(g: GraphBuilder, centre: readonly NodeId[]): Rule {
  const derivative = derivativeRule(g);
  const between = (id: NodeId): NodeId => {
    // The mean value theorem gives each operation its own point, so each gets its own θ. Were two
    // to share one, the builder could take their different values for equal.
    const theta = g.input(`θ ${id}`);
    const node = g.nodes[id] as Operation;
    const [a, b] = operands(node).map((x) =>
      centre[x] === x ? x : g.add(centre[x], g.mul(theta, g.sub(x, centre[x]))),
    );
    return g.verbatim("b" in node ? { ...node, a, b } : { ...node, a });
  };
  return (id, operand, seed) => {
    const node = g.nodes[id];
    const [a, b] = operands(node);
    switch (node.op) {
      case "add":
      case "sub":
      case "neg":
        return derivative(id, operand, seed);
      case "mul":
        return g.mul(seed, operand === 0 ? b : centre[a]);
      case "div":
        return operand === 0 ? g.div(seed, b) : g.neg(g.mul(g.div(seed, b), centre[id]));
      case "sqr":
        return g.mul(seed, g.add(a, centre[a]));
      case "sqrt":
        return g.div(seed, g.add(id, centre[id]));
    }
    if (node.op === "pown" && node.n > 0 && node.n <= MAX_EXPANDED_POWER) {
      const terms = Array.from({ length: node.n }, (_, k) =>
        g.mul(g.pown(a, k), g.pown(centre[a], node.n - 1 - k)),
      );
      return g.mul(
        seed,
        terms.reduce((x, y) => g.add(x, y)),
      );
    }
    return derivative(between(id), operand, seed);
  };
}

/**
 * The slopes as a formula, to be compiled. Its inputs are those of `formula`, then a centre for each
 * name in `by`, then some more that must each be given [0, 1]. Its outputs are the values at the
 * centre, then the slope matrix by rows. The guarantee is that of {@link slopes}.
 */
export function slopeFormula(formula: Formula, options: DerivativeOptions = {}): Formula {
  checkOptions(options, ["by"]);
  const { by = formula.inputs } = options;
  const [g, outputs] = openFormula(formula, by, formula.outputs.length);
  const centres = new Map(by.map((name) => [name, g.input(`centre ${name}`)]));
  const active = dependsOn(g, by);
  const all = Array.from(active, (_, id) => id);
  const centre = g.include(g, all, (name) => centres.get(name) ?? g.input(name));
  const rows = adjoints(g, outputs, by, slopeRule(g, centre));
  return g.formula([...outputs.map((id) => centre[id]), ...rows.flat()]);
}

export interface Slopes {
  /** Each output at the centre. */
  readonly values: Interval[];
  /** A row for each output, and a column for each input that the centre names, in input order. */
  readonly slopes: Interval[][];
  /** Of the formula on the box. */
  readonly regularity: Regularity;
}

/**
 * Interval slopes about a centre in the box. Inputs that the centre leaves out are parameters.
 *
 * Guarantee: for every x in the box, f(x) − f(c) = S·(x − c) for some real matrix S in `slopes`.
 * Unless the formula is proved smooth or Lipschitz there, every slope is the whole line.
 * Slopes hold for their own centre only, so they prove existence but not uniqueness.
 */
export function slopes(formula: Formula, box: Values, centre: Values): Slopes {
  checkFormula(formula);
  const { regularity } = evaluate(formula, box);
  const named = namesIn(centre) ?? formula.inputs;
  const by = [
    ...formula.inputs.filter((name) => named.includes(name)),
    ...named.filter((name) => !formula.inputs.includes(name)),
  ];
  const expanded = slopeFormula(formula, { by });
  const [x, c] = [boxOf(formula.inputs, box), boxOf(by, centre)];
  const outside = by.find((name, k) => !subset(c[k], x[formula.inputs.indexOf(name)]));
  if (outside !== undefined) {
    throw new EncloseError("invalid-argument", `the centre of ${outside} lies outside the box`);
  }
  const inputs = expanded.inputs.map((_, k) => x[k] ?? c[k - x.length] ?? interval(0, 1));
  const results = interpreter(expanded, intervalArithmetic)(inputs);
  const valid = regularity === "smooth" || regularity === "lipschitz";
  const values = results.splice(0, formula.outputs.length);
  const row = (i: number): Interval[] =>
    by.map((_, j) => (valid ? results[i * by.length + j] : interval(-Infinity, Infinity)));
  return { values, slopes: values.map((_, i) => row(i)), regularity };
}
