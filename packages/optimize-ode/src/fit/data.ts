import { type Bounds, EncloseError, isEncloseError } from "@enclose/core";
import { evaluate, parseFormula } from "@enclose/expression";
import { interval, sqrt } from "@enclose/interval-nearest";

/** A number is that double. A string is a constant expression, such as `"0.1"` or `"1/0.3^2"`. */
export type Datum = number | string;

/** Measurements, as plain data. */
export interface Measurements {
  /** In any order, and they may repeat. */
  readonly times: ArrayLike<Datum>;
  /** For each state or `let` name that was observed, its value at each time, or `null` if missing. */
  readonly values: Readonly<Record<string, ArrayLike<Datum | null | undefined>>>;
  /** The factor of a squared residual: one for a whole column, or one for each time. Default 1. */
  readonly weights?: Readonly<Record<string, Datum | ArrayLike<Datum | null | undefined>>>;
}

export interface Reading {
  /** The position of its name among the observed ones. */
  readonly output: number;
  readonly value: Bounds;
  /** The square root of its weight. */
  readonly scale: Bounds;
}

/** All that was measured at one time. */
export interface Sample {
  readonly time: Bounds;
  readonly readings: Reading[];
}

const MAX_MEASUREMENTS = 200_000;
const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d{1,4})?$/i;

function refuse(detail: string): never {
  throw new EncloseError("invalid-argument", detail);
}

function enclose(x: unknown, place: string): Bounds {
  let bounds: Bounds | undefined;
  try {
    if (typeof x === "number" || (typeof x === "string" && DECIMAL.test(x))) bounds = interval(x);
    else if (typeof x === "string") {
      const { values, regularity } = evaluate(parseFormula(x, { inputs: [] }), []);
      if (regularity !== "unknown") [bounds] = values;
    }
  } catch (error) {
    if (!isEncloseError(error)) throw error;
  }
  if (bounds && Number.isFinite(bounds.lo) && Number.isFinite(bounds.hi)) return bounds;
  return refuse(`${place} must be a finite number, not ${typeof x === "string" ? `"${x}"` : x}`);
}

const isList = (x: unknown): x is ArrayLike<unknown> => Array.isArray(x) || ArrayBuffer.isView(x);

/** The observed names, and the samples by rising time. Readings of weight 0 are left out. */
export function readMeasurements(
  data: Measurements,
  start: Bounds,
): { observed: string[]; samples: Sample[] } {
  if (!(isList(data?.times) && typeof data.values === "object" && data.values !== null)) {
    refuse("the data must be as in { times: [1, 2], values: { x: [0.5, 0.25] } }");
  }
  const { times, values, weights: byName = {}, ...rest } = data;
  // Weights that were passed over would give the proved answer to another problem.
  for (const key of Object.keys(rest)) refuse(`the data has times, values and weights, not ${key}`);
  if (typeof byName !== "object" || byName === null || isList(byName)) {
    refuse("the weights must be given by name, as in { x: 4 }");
  }
  const weights = new Map(Object.entries(byName));
  const observed = Object.keys(values);
  const checkLength = (list: unknown, place: string): void => {
    if (isList(list) && list.length === times.length) return;
    const detail = `${place} must be a list with an entry for each of the ${times.length} times`;
    throw new EncloseError("dimension-mismatch", detail);
  };
  if (times.length * observed.length > MAX_MEASUREMENTS) {
    const detail = `there are ${times.length * observed.length} measurements; the limit is ${MAX_MEASUREMENTS}`;
    throw new EncloseError("limit-exceeded", detail);
  }
  for (const name of observed) checkLength(values[name], `values.${name}`);
  for (const [name, weight] of weights) {
    if (!observed.includes(name)) refuse(`there are weights for ${name}, but no values`);
    if (isList(weight)) checkLength(weight, `weights.${name}`);
  }

  const samples = new Map<string, Sample>();
  for (let row = 0; row < times.length; row++) {
    const readings = observed.flatMap((name, output): Reading[] => {
      const value = values[name][row];
      if (value === null || value === undefined) return [];
      const column = weights.get(name) ?? 1;
      const place = `weights.${name}${isList(column) ? `[${row}]` : ""}`;
      const { lo, hi } = enclose(isList(column) ? column[row] : column, place);
      if (lo < 0) refuse(`${place} must not be negative`);
      const reading = { output, value: enclose(value, `values.${name}[${row}]`) };
      return hi === 0 ? [] : [{ ...reading, scale: sqrt(interval(lo, hi)) }];
    });
    if (readings.length === 0) continue;
    const time = enclose(times[row], `times[${row}]`);
    if (time.hi < start.lo) {
      refuse(`the time ${times[row]} comes before that of the model's initial values`);
    }
    const key = `${time.lo} ${time.hi}`;
    const sample = samples.get(key) ?? { time, readings: [] };
    sample.readings.push(...readings);
    samples.set(key, sample);
  }
  if (samples.size === 0) refuse("there are no measurements");
  return { observed, samples: [...samples.values()].sort((a, b) => a.time.lo - b.time.lo) };
}
