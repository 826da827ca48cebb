// Dense output: values between the steps, from their polynomials.

import { type Arithmetic, EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { constantIn, refuse } from "./input.js";
import { offsetOf, type Piece, type Step, valuesAt } from "./step.js";
import type { SpanOptions } from "./types.js";

/** The most numbers that a run keeps as samples, or as polynomials. */
const MAX_KEPT = 2e7;
/** Rounding may put a time this fraction of a step outside the step that it belongs to. */
const SLACK = 1e-9;

export function checkKept(numbers: number, advice: string): void {
  if (numbers <= MAX_KEPT) return;
  throw new EncloseError("limit-exceeded", `that would keep over ${MAX_KEPT} numbers; ${advice}`);
}

/** The time of each sample, by its position, and `undefined` after the last. */
type Schedule<T> = (index: number) => T | undefined;

function schedule<T>(
  arithmetic: Arithmetic<T>,
  { times, every, points }: SpanOptions<never>,
  from: T,
  to: T,
): Schedule<T> {
  const { add, sub, mul, div, neg, fromNumber, toNumber } = arithmetic;
  const span = sub(to, from);
  const direction = toNumber(span) < 0 ? -1 : 1;
  if (times !== undefined) {
    if (typeof times !== "object" || !(times?.length >= 0)) refuse("times must be a list");
    const list = Array.from(times, (t, i) => constantIn(arithmetic, `times[${i}]`, t));
    const inOrder = (a: T, b: T): boolean => direction * toNumber(sub(b, a)) >= 0;
    const wrong = list.findIndex((t, i) => !(inOrder(list[i - 1] ?? from, t) && inOrder(t, to)));
    if (wrong >= 0) {
      refuse(`times must run from the start to the end, but times[${wrong}] is ${times[wrong]}`);
    }
    return (index) => list[index];
  }
  if (points !== undefined) {
    const last = checkWhole("points", points, 2, 1e9) - 1;
    return (index) => {
      if (index >= last) return index === last ? to : undefined;
      return add(from, div(mul(span, fromNumber(index)), fromNumber(last)));
    };
  }
  const spacing = constantIn(arithmetic, "every", every as number);
  const count = Math.abs(toNumber(span)) / toNumber(spacing);
  if (!(toNumber(spacing) > 0 && count <= 1e9)) {
    refuse(`every must be above 0 and give at most 1e9 samples, not ${every}`);
  }
  const stride = direction < 0 ? neg(spacing) : spacing;
  return (index) => {
    if (index > 0 && Math.abs(index - count) <= 1e-14 * count) return to;
    return index <= count ? add(from, mul(stride, fromNumber(index))) : undefined;
  };
}

/**
 * What takes a span's samples from each step, if any are asked for. Those at the start, where the
 * inputs are `start`, are given to `emit` at once.
 */
export function sampler<T>(
  arithmetic: Arithmetic<T>,
  options: SpanOptions<never>,
  span: { readonly start: () => T[]; readonly time: number; readonly to: T },
  emit: (values: readonly T[]) => void,
): ((step: Step<T>) => void) | undefined {
  const ways = (["times", "every", "points", "perStep"] as const).filter(
    (way) => options[way] !== undefined,
  );
  if (ways.length > 1) refuse(`give only one of ${ways.join(" and ")}`);
  if (ways.length === 0) {
    return options.onSample && refuse("onSample needs one of times, every, points and perStep");
  }
  const { fromNumber, toNumber, sub } = arithmetic;
  const start = span.start();
  if (options.perStep !== undefined) {
    const count = checkWhole("perStep", options.perStep, 1, 1e6);
    emit(start);
    return (step) => {
      for (let i = 1; i < count; i++) emit(step.values(fromNumber((step.length * i) / count)));
      const values = step.values(step.end ?? fromNumber(step.length));
      const lands = step.length === toNumber(step.offsetOf(span.to));
      emit(lands ? values.with(span.time, span.to) : values);
    };
  }
  const timeOf = schedule(arithmetic, options, start[span.time], span.to);
  let index = 0;
  let next = timeOf(0);
  for (
    ;
    next !== undefined && toNumber(sub(next, start[span.time])) === 0;
    next = timeOf(++index)
  ) {
    emit(start);
  }
  return (step) => {
    for (; next !== undefined; next = timeOf(++index)) {
      const offset = step.offsetOf(next);
      if (toNumber(offset) > step.length) return;
      emit(step.values(offset).with(span.time, next));
    }
  };
}

/** The inputs at time `t`, from consecutive steps in one direction. */
export function interpolate<T>(
  arithmetic: Arithmetic<T>,
  pieces: readonly Piece<T>[],
  time: number,
  t: T,
): T[] {
  const { toNumber } = arithmetic;
  const place = (piece: Piece<T>): number => toNumber(offsetOf(arithmetic, piece, t));
  let [lo, hi] = [0, pieces.length - 1];
  while (lo < hi) {
    const middle = (lo + hi + 1) >> 1;
    if (place(pieces[middle]) >= 0) lo = middle;
    else hi = middle - 1;
  }
  const piece = pieces[lo];
  const slack = piece && SLACK * piece.length + Math.abs((4e-16 * toNumber(t)) / piece.scale);
  if (!(piece && place(piece) >= -slack && place(piece) <= piece.length + slack)) {
    refuse(`t = ${toNumber(t)} is outside the steps that were kept`);
  }
  return valuesAt(arithmetic, piece, offsetOf(arithmetic, piece, t)).with(time, t);
}
