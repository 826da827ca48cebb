import { EncloseError, parseDecimal, type Rational } from "@enclose/core";
import type { Enclosed, EncloseOptions, EncloseResult, Flow } from "@enclose/ode";
import {
  alignedLines,
  type Enclosure,
  jsonBox,
  jsonInterval,
  showBox,
  showInterval,
} from "../output/interval.js";
import { withProgress } from "../output/progress.js";
import type { Terminal } from "../terminal.js";
import { type OdeOptions, readSettings } from "./ode-options.js";
import { recordSamples } from "./ode-samples.js";

const METHODS = {
  lohner: "Lohner",
  "hermite-obreshkov": "Hermite-Obreshkov",
  "taylor-model": "Taylor-model",
};

interface Figures {
  readonly t: Enclosure;
  readonly state: Record<string, Enclosure>;
  readonly jacobian?: Enclosure[][];
}

/** The enclosures with the most digits that a result has. */
function figuresOf(enclosed: Enclosed): Figures {
  const { precise } = enclosed;
  if (!precise) return enclosed;
  const exact = ({ lo, hi }: { lo: string; hi: string }): Enclosure => ({
    lo: parseDecimal(lo) as Rational,
    hi: parseDecimal(hi) as Rational,
  });
  return {
    t: exact(precise.t),
    state: Object.fromEntries(Object.entries(precise.state).map(([name, x]) => [name, exact(x)])),
    jacobian: precise.jacobian?.map((row) => row.map(exact)) ?? enclosed.jacobian,
  };
}

function asJson({ t, state, jacobian }: Figures, digits?: number): Record<string, unknown> {
  return {
    t: jsonInterval(t, digits),
    state: jsonBox(state, digits),
    jacobian: jacobian?.map((row) => row.map((entry) => jsonInterval(entry, digits))),
  };
}

function describe(result: EncloseResult, figures: Figures, digits?: number): string[] {
  const { t, state, jacobian = [] } = figures;
  const names = Object.keys(state);
  const method = METHODS[result.method];
  const effort = `${result.steps} ${method} ${result.steps === 1 ? "step" : "steps"} of order ${result.order}`;
  const entries = jacobian.flatMap((row, i) =>
    row.map((x, j): [string, string] => [`∂${names[i]}/∂${names[j]}₀`, showInterval(x, digits)]),
  );
  return [
    result.status === "verified" ? `Verified (${effort}):` : `Proved up to here (${effort}):`,
    ...showBox({ t, ...state }, digits),
    ...alignedLines(entries),
  ];
}

function requestOf(flow: Flow, options: OdeOptions): EncloseOptions {
  const { to, from, digits, centre, jacobian, order, step, maxSteps, timeLimit } = options;
  if (options.event !== undefined || options.until !== undefined) {
    throw new EncloseError("invalid-argument", "--event and --until need --approximate");
  }
  const tolerance = options.tolerance === undefined ? undefined : Number(options.tolerance);
  if (Number.isNaN(tolerance)) {
    throw new EncloseError(
      "invalid-argument",
      `--tolerance takes a number, not "${options.tolerance}"`,
    );
  }
  return {
    ...{ to, from, digits, centre, jacobian, order, step, maxSteps, timeLimit, tolerance },
    ...readSettings(flow.model, options.set),
    modelOrder: options.modelOrder,
    maxBoxes: options.maxBoxes,
    method: options.method as EncloseOptions["method"],
  };
}

/** `enclose ode`, with a proof. */
export async function validatedOde(
  flow: Flow,
  file: string,
  options: OdeOptions,
  terminal: Terminal,
): Promise<void> {
  const request = requestOf(flow, options);
  const samples = await recordSamples(flow, file, options, request);
  const result = await withProgress(terminal, (show) =>
    flow.enclose({
      ...request,
      onStep: samples?.add,
      onProgress: ({ t, steps }) => show(`t = ${t.toPrecision(6)}, ${steps} steps`),
    }),
  );
  const enclosed = result.status === "verified" ? result : result.reached;
  await samples?.finish(enclosed, result.status !== "verified" && result.reason === "too-wide");

  const figures = figuresOf(enclosed);
  const digits = options.digits ?? (enclosed.precise && 30);
  const { status, method, order, modelOrder, steps } = result;
  const found =
    result.status === "verified"
      ? asJson(figures, digits)
      : { reason: result.reason, advice: result.advice, reached: asJson(figures, digits) };
  terminal.finish({ status, ...found, method, order, modelOrder, steps }, options, () =>
    describe(result, figures, digits),
  );
}
