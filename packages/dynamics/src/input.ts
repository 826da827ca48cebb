// Checks on what callers give.

import { type Bounds, EncloseError, isEncloseError } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import type { Value } from "@enclose/expression";
import { parseRange, rangeBounds } from "@enclose/expression/compiler";

/** The most iterates in one statement, and the longest period. */
export const MAX_ITERATES = 10_000;

export function checkObject(name: string, value: unknown): void {
  if (typeof value !== "object" || value === null) refuseValue(name, "an object", value);
}

/** Runs `read`, and says in its errors which option was being read. */
export function reading<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw isEncloseError(error) ? new EncloseError(error.code, `${name}: ${error.detail}`) : error;
  }
}

/** Enclosures of the two exact ends of a finite range. */
export function endsOf(name: string, value: Value): [Bounds, Bounds] {
  let outer = typeof value === "number" ? { lo: value, hi: value } : (value as Bounds);
  if (Array.isArray(value) && value.length === 2) outer = { lo: value[0], hi: value[1] };
  let inner = outer;
  if (typeof value === "string") {
    ({ outer, inner } = reading(name, () => {
      const { graph, range } = parseRange(value);
      return rangeBounds(graph, range);
    }));
  }
  if (!(Number.isFinite(outer?.lo) && Number.isFinite(outer.hi) && outer.lo <= outer.hi)) {
    refuseValue(name, "a finite number or range", value);
  }
  return [
    { lo: outer.lo, hi: inner.lo },
    { lo: inner.hi, hi: outer.hi },
  ];
}

/** The values of `names` in order, from a record that has just those names. */
export function inOrder<T>(
  option: string,
  given: Readonly<Record<string, T>>,
  names: readonly string[],
): T[] {
  checkObject(option, given);
  const stranger = Object.keys(given).find((name) => !names.includes(name));
  const missing = names.find((name) => !Object.hasOwn(given, name));
  if (stranger === undefined && missing === undefined) return names.map((name) => given[name]);
  const fault = stranger === undefined ? `lacks ${missing}` : `names ${stranger}`;
  throw new EncloseError(
    "unknown-name",
    `${option} ${fault}; the coordinates are ${names.join(", ")}`,
  );
}

/** Doubles near a point that is given by name. */
export function nearPoint(
  option: string,
  point: Readonly<Record<string, Value>>,
  names: readonly string[],
): number[] {
  return inOrder(option, point, names).map((value, i) => {
    const [first, last] = endsOf(`${option}.${names[i]}`, value);
    return 0.5 * first.lo + 0.5 * last.hi;
  });
}

export function byName<T>(names: readonly string[], values: readonly T[]): Record<string, T> {
  return Object.fromEntries(names.map((name, i) => [name, values[i]]));
}
