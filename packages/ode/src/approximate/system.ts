import { type Arithmetic, EncloseError } from "@enclose/core";
import { doubleDouble } from "@enclose/expansions";
import { doubleArithmetic, type Model, parseFormula } from "@enclose/expression";
import { dependsOn, GraphBuilder, type NodeId, reachable } from "@enclose/expression/compiler";
import { type FlowProgram, flowProgram, variationalProgram } from "@enclose/expression/series";
import { type Backend, backend } from "@enclose/wasm";
import type { Control } from "./control.js";
import type { Engine } from "./engine.js";
import { inOption, refuse } from "./input.js";
import { InterpretedEngine } from "./interpreted-engine.js";
import type { Format } from "./kernel/code.js";
import { doubleDoubleFormat } from "./kernel/double-double-format.js";
import { doubleFormat } from "./kernel/double-format.js";
import { wasmEngine } from "./kernel/wasm-engine.js";
import { Partials } from "./partials.js";
import { MAX_BINARY_ORDER } from "./scaling.js";
import { Starts } from "./start.js";
import type { MethodOptions } from "./types.js";

/** How many compiled engines a system keeps for later runs. */
const IDLE_ENGINES = 8;

/** The model with more expressions in its graph, and their nodes. */
function withExpressions(model: Model, texts: readonly string[]): [Model, NodeId[]] {
  if (texts.length === 0) return [model, []];
  const builder = new GraphBuilder(model.graph.inputs);
  const ids = builder.include(model.graph, [...model.graph.nodes.keys()]);
  const time = model.time ?? "t";
  const named = new Map(model.definitions.map(({ name, node }) => [name, ids[node]]));
  const hasTime = model.time !== undefined || !(named.has(time) || builder.inputs.includes(time));
  if (hasTime) builder.input(time);
  const inputs = [...builder.inputs, ...named.keys()];
  const nodes = texts.map((text) => {
    if (/[<>≤≥]/.test(text)) {
      refuse(`an event is an equation, not "${text}"; use = with the direction "up" or "down"`);
    }
    // An equals sign inside brackets belongs to a sum or a product.
    const depth = (at: number): number =>
      text.slice(0, at).split("(").length - text.slice(0, at).split(")").length;
    const sign = [...text.matchAll(/==?/g)].find(({ index }) => depth(index) === 0);
    const sides = sign
      ? [text.slice(0, sign.index), text.slice(sign.index + sign[0].length)]
      : text;
    const formula = inOption("event", text, () => parseFormula(sides, { inputs }));
    const [left, right] = builder.include(
      formula,
      formula.outputs,
      (name) => named.get(name) ?? builder.input(name),
    );
    return right === undefined ? left : builder.sub(left, right);
  });
  const states = model.states.map((state) => ({ ...state, derivative: ids[state.derivative] }));
  return [{ ...model, graph: builder, states, time: hasTime ? time : undefined }, nodes];
}

/** The rows at whose zeros some function switches from one smooth branch to another. */
function switchRows({ rows }: FlowProgram): number[] {
  const switches = rows.flatMap(({ value }) =>
    value.op === "sign" || value.op === "atan2" ? [value.args[0]] : [],
  );
  return [...new Set(switches)].filter((row) => rows[row].degree > 0);
}

/** Roots are positive, but where one touches zero its series runs on into the negative branch. */
function rootRows({ rows }: FlowProgram): number[] {
  return rows.flatMap(({ degree, denominator, divisor, value, convolution }, row) => {
    const isRoot = denominator > 1 && divisor !== undefined && degree > 0;
    return isRoot && (value.op === "sqrt" || (convolution?.base ?? 0) > 0) ? [row] : [];
  });
}

const EXPONENTIALS: readonly string[] = ["exp", "expm1", "sinh", "cosh", "tanh", "pow"];

function exponentRows({ rows }: FlowProgram): number[] {
  const exponents = rows.flatMap(({ value, convolution, divisor, degree }) =>
    EXPONENTIALS.includes(value.op) && convolution && divisor === undefined && degree > 0
      ? [convolution.a]
      : [],
  );
  return [...new Set(exponents)];
}

function formatOf(arithmetic: unknown): Format<unknown> | undefined {
  if (arithmetic === doubleArithmetic) return doubleFormat() as Format<unknown>;
  return arithmetic === doubleDouble ? (doubleDoubleFormat() as Format<unknown>) : undefined;
}

/** A model with its events and partials as one program, and the engines compiled for it. */
export class System {
  readonly program: FlowProgram;
  readonly partials: Partials | undefined;
  readonly starts: Starts;
  readonly eventRows: readonly number[];
  readonly kinkRows: readonly number[];
  readonly exponentRows: readonly number[];
  /** Rows whose zeros matter, though the states' series may show nothing of their convergence. */
  readonly watchedRows: readonly number[];
  private readonly backend: Backend = backend();
  private readonly idle: { readonly key: string; readonly engine: Engine<unknown> }[] = [];

  constructor(model: Model, events: readonly string[], partials: MethodOptions["partials"]) {
    const plain = flowProgram(...withExpressions(model, events));
    this.partials = partials === undefined ? undefined : new Partials(plain, partials);
    if (this.partials && hasJump(model)) {
      throw new EncloseError(
        "unsupported",
        "partials cannot follow the jump of sign; smooth it, as with tanh",
      );
    }
    const program = this.partials ? variationalProgram(plain, this.partials.indices) : plain;
    this.eventRows = program.outputs.slice(program.inputCount);
    const switches = switchRows(program);
    this.watchedRows = [...this.eventRows, ...switches].filter((row) => row >= program.inputCount);
    this.kinkRows = [...switches, ...rootRows(program)];
    this.exponentRows = exponentRows(program);
    this.program = {
      ...program,
      outputs: [...program.outputs, ...this.kinkRows, ...this.exponentRows],
    };
    this.starts = new Starts(model, plain, this.partials);
  }

  /** An engine of the caller's own, until it calls `release`. */
  acquire<T>(arithmetic: Arithmetic<T>, control: Control): { engine: Engine<T>; release(): void } {
    const { capacity, fixedOrder } = control;
    const generated = this.backend === "wasm" && capacity <= MAX_BINARY_ORDER;
    const format = generated ? formatOf(arithmetic) : undefined;
    const key = `${arithmetic.bits} ${capacity} ${fixedOrder}`;
    const kept = format ? this.idle.findIndex((entry) => entry.key === key) : -1;
    const engine =
      kept >= 0
        ? this.idle.splice(kept, 1)[0].engine
        : format && wasmEngine(this.program, format, capacity, fixedOrder);
    if (!engine)
      return { engine: new InterpretedEngine(this.program, arithmetic, capacity), release() {} };
    return {
      engine: engine as Engine<T>,
      release: () => {
        for (const lane of engine.lanes) lane.clear();
        if (this.idle.push({ key, engine }) > IDLE_ENGINES) this.idle.shift();
      },
    };
  }
}

function hasJump({ graph, states }: Model): boolean {
  const needed = reachable(
    graph,
    states.map(({ derivative }) => derivative),
  );
  const moves = dependsOn(
    graph,
    states.map(({ name }) => name),
  );
  return graph.nodes.some(({ op }, id) => op === "sign" && needed[id] && moves[id]);
}
