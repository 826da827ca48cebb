// The differential equation that a run integrates, compiled once for each choice of variables.
import { jacobian, type Model } from "@enclose/expression";
import { GraphBuilder, type Parameter, reachable, select } from "@enclose/expression/compiler";
import { seriesProgram } from "@enclose/expression/series";
import { IntervalJets } from "./jets/jets.js";

/** The most coordinates that a set may have. A step takes time in proportion to their cube. */
export const MAX_DIMENSION = 200;

export class Field {
  readonly states: readonly string[];
  /** The parameters, unknowns and controls that the equations or the initial values use. */
  readonly parameters: readonly Parameter[];
  private readonly compiled = new Map<string, IntervalJets>();

  constructor(readonly model: Model) {
    const { states, graph, parameters, variables, controls } = model;
    this.states = states.map(({ name }) => name);
    const roots = states.flatMap(({ derivative, initial }) => [
      derivative,
      initial?.lo,
      initial?.hi,
    ]);
    const used = reachable(
      graph,
      roots.filter((node) => node !== undefined),
    );
    this.parameters = [...parameters, ...variables, ...controls].filter(({ node }) => used[node]);
  }

  /** Names for the entries of the Jacobian matrix, by rows, that no model can use. */
  partials(): string[] {
    return this.states.flatMap((state) => this.states.map((initial) => `∂${state} ∂${initial}`));
  }

  /**
   * The jets in `variables`: the states, then {@link partials} if the variational equations are to
   * be integrated as states, then any parameters. The other parameters are constants, in order.
   */
  jets(variables: readonly string[]): IntervalJets {
    const key = variables.join("\n");
    let jets = this.compiled.get(key);
    if (jets === undefined) {
      jets = this.compile(variables);
      this.compiled.set(key, jets);
    }
    return jets;
  }

  private compile(variables: readonly string[]): IntervalJets {
    const { model, states } = this;
    const n = states.length;
    const constants = this.parameters.map(({ name }) => name).filter((x) => !variables.includes(x));
    const inputs = [...variables, ...constants, model.time ?? "(time)"];
    const derivatives = model.states.map(({ derivative }) => derivative);
    let formula = select(model.graph, derivatives, inputs);
    if (variables[n]?.startsWith("∂")) {
      const g = new GraphBuilder(inputs);
      const slopes = jacobian(formula, { by: states });
      const entries = g.include(slopes, slopes.outputs);
      const outputs = g.include(formula, formula.outputs);
      for (let at = 0; at < n * n; at++) {
        const column = at % n;
        const term = (k: number): number =>
          g.mul(entries[at - column + k], g.input(variables[n + k * n + column]));
        outputs.push(states.map((_, k) => term(k)).reduce((sum, next) => g.add(sum, next)));
      }
      formula = g.formula(outputs, inputs);
    }
    // An uncertain parameter has partials, which rows of degree 0 do not.
    const degrees = variables.map((_, i) => (i < formula.outputs.length ? Infinity : 1));
    const program = seriesProgram(formula, [...degrees, ...constants.map(() => 0), 1]);
    return new IntervalJets(program, variables.length);
  }
}
