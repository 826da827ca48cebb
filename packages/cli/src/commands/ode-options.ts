// What the approximate and the validated `enclose ode` share.
import { EncloseError } from "@enclose/core";
import type { Model } from "@enclose/expression";
import type { Mark, Panel } from "../plot/figure.js";

export interface OdeOptions {
  readonly to?: string;
  readonly from?: string;
  readonly set?: readonly string[];
  readonly approximate?: boolean;
  readonly jacobian?: boolean;
  readonly digits?: number;
  readonly centre?: "double" | "double-double";
  readonly tolerance?: string;
  readonly method?: string;
  readonly order?: number;
  readonly modelOrder?: number;
  readonly maxBoxes?: number;
  readonly step?: number;
  readonly maxSteps?: number;
  readonly timeLimit?: number;
  readonly event?: readonly string[];
  readonly until?: string;
  readonly every?: string;
  readonly csv?: string;
  readonly plot?: string;
  readonly phase?: string;
  readonly json?: boolean;
}

/** With more states than this, they share one panel. */
const SEPARATE_PANELS = 4;

/** The `--set NAME=VALUE` options, as initial values and parameters. */
export function readSettings(
  model: Model,
  settings: readonly string[] = [],
): Record<"initial" | "parameters", Record<string, string>> {
  const [initial, parameters] = [Object.create(null), Object.create(null)];
  for (const text of settings) {
    const [, name, value] = /^\s*([^=]*?)(?:\(0\))?\s*=(.*)$/s.exec(text) ?? [];
    if (!name) throw new EncloseError("syntax", `--set takes NAME=VALUE, not "${text}"`);
    (model.states.some((state) => state.name === name) ? initial : parameters)[name] = value;
  }
  return { initial, parameters };
}

/** The positions of the phase portrait's two states: those of `--phase`, or else the first two. */
export function phasePlane(names: readonly string[], phase?: string): [number, number] | undefined {
  if (phase === undefined) return names.length > 1 ? [0, 1] : undefined;
  // A comma inside brackets belongs to a name, as in a[1,2].
  const positions = phase.split(/,(?![^[]*\])/).map((name) => names.indexOf(name.trim()));
  if (positions.length === 2 && !positions.includes(-1)) return [positions[0], positions[1]];
  const example = `${names[0]},${names.at(-1)}`;
  throw new EncloseError(
    "invalid-argument",
    `--phase takes two states, as in ${example}, not "${phase}"`,
  );
}

/** The panels of a solution: each state against time, then the phase portrait. */
export function solutionPanels(
  names: readonly string[],
  plane: readonly [number, number] | undefined,
  overTime: (state: number) => Mark[],
  inPlane: (x: number, y: number) => Mark[],
): Panel[] {
  const labelled = (): Mark[] =>
    names.flatMap((label, i) => overTime(i).map((mark) => ({ ...mark, label })));
  const panels: Panel[] =
    names.length > SEPARATE_PANELS
      ? [{ xLabel: "t", yLabel: "states", marks: labelled(), height: 360 }]
      : names.map((yLabel, i) => ({
          xLabel: "t",
          yLabel,
          marks: overTime(i),
          height: plane ? 180 : 400,
        }));
  if (!plane) return panels;
  const [x, y] = plane;
  return [...panels, { xLabel: names[x], yLabel: names[y], marks: inPlane(x, y), height: 600 }];
}
