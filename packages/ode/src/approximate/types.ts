import type { Arithmetic, Budget, Unverified } from "@enclose/core";

/** A number is that double. A string is a constant expression, such as `"0.1"` or `"20*pi"`. */
export type Constant = number | string;

/** Where a trajectory starts. What is not given comes from the model; a range gives its midpoint. */
export interface TrajectoryStart {
  readonly from?: Constant;
  readonly initial?: Readonly<Record<string, Constant>>;
  readonly parameters?: Readonly<Record<string, Constant>>;
}

/** What a step rule of your own is told. */
export interface StepContext {
  readonly t: number;
  readonly order: number;
  /** `norms[k]` is the largest size of the Taylor coefficient `k` among the states. */
  readonly norms: readonly number[];
  /** The step that the `method` would take. */
  readonly proposed: number;
}

/** A zero crossing to look for. */
export interface EventOptions {
  /** An expression in the states, parameters, definitions and time, or an equation. */
  readonly when: string;
  /** Only crossings on which it rises, or falls, as time increases. Default: both. */
  readonly direction?: "up" | "down";
  /** Stop at every so many crossings: 1 stops at the first. Default: never. */
  readonly stopAfter?: number;
}

/** How to integrate. */
export interface MethodOptions {
  /**
   * The step control. Default `"jorba-zou"`, their second control; `"jorba-zou-1"` is their first.
   * `"tides"` and `"tides-minimal"` also vary the order.
   */
  readonly method?: "jorba-zou" | "jorba-zou-1" | "tides" | "tides-minimal";
  /** The error allowed in one step, absolute or relative. Default: the precision, so 1e-16. */
  readonly tolerance?: Constant;
  readonly absoluteTolerance?: Constant;
  readonly relativeTolerance?: Constant;
  /** A fixed order, or a rule for it from the time and the size of the state. */
  readonly order?: number | ((context: { readonly t: number; readonly norm: number }) => number);
  /** What the TIDES methods add to `−½ ln(tolerance)` for the order. Default 5. */
  readonly orderIncrement?: number;
  /** The least order of the TIDES methods. Default 6. */
  readonly minOrder?: number;
  /** A fixed step length, or a rule for it. */
  readonly step?: number | ((context: StepContext) => number);
  readonly maxStep?: number;
  /** Shorten a step at whose end the polynomial does not satisfy the equations. Default `false`. */
  readonly defectControl?: boolean;
  /** Carry each step's rounding error into the next. Default `true`. */
  readonly compensated?: boolean;
  readonly events?: readonly (string | EventOptions)[];
  /**
   * Partial derivatives in initial values and parameters: all up to an order, by default in all of
   * them, or a list such as `[["x", "x"], ["sigma"]]`.
   */
  readonly partials?:
    | { readonly order: number; readonly by?: readonly string[] }
    | readonly (readonly string[])[];
}

/** Doubles, which give numbers. */
export interface InDoubles {
  readonly digits?: undefined;
  readonly bits?: undefined;
  readonly arithmetic?: undefined;
}

/** Higher precision, which gives decimal strings. `digits` works with five digits to spare. */
export type InDecimals = { readonly digits: number } | { readonly bits: number };

/** Any arithmetic, which gives its own values. */
export interface InArithmetic<T> {
  readonly arithmetic: Arithmetic<T>;
}

export interface TrajectoryPoint<V> {
  readonly t: V;
  readonly state: Record<string, V>;
  /** If asked for: `partials["x,sigma"].y` is ∂²y / ∂x₀ ∂sigma. */
  readonly partials?: Record<string, Record<string, V>>;
}

export interface EventCrossing<V> extends TrajectoryPoint<V> {
  /** The event's position in `events`. */
  readonly event: number;
  readonly direction: "up" | "down";
}

/** How far to go, and what to keep on the way. Choose at most one way to sample. */
export interface SpanOptions<V> extends Budget<{ readonly t: number; readonly steps: number }> {
  /** The end, which may lie before the start. Default: the model's `horizon`. */
  readonly to?: Constant;
  readonly maxSteps?: number;
  /** Sample at these times, which run from the start toward the end. */
  readonly times?: ArrayLike<Constant>;
  /** Sample at the start and then at this spacing. */
  readonly every?: Constant;
  /** Sample at this many evenly spaced times, both ends included. */
  readonly points?: number;
  /** Sample at the start, and this many times in each step. */
  readonly perStep?: number;
  /** Takes each sample, which is then not kept. */
  readonly onSample?: (sample: TrajectoryPoint<V>) => void;
  /** Keep every step's polynomial, for the result's `at`. */
  readonly dense?: boolean;
}

/** What a run gathers, whether or not it arrives. */
export interface Gathered<V> {
  readonly method: string;
  readonly steps: number;
  /** The order of the last step. */
  readonly order: number;
  readonly events: EventCrossing<V>[];
  readonly samples: TrajectoryPoint<V>[];
  /** Steps that failed the defect test after five tries, and were taken all the same. */
  readonly defectFailures: number;
  /** With `dense`, the solution at any time that the run covered. */
  readonly at?: (t: Constant) => TrajectoryPoint<V>;
}

/** A run that did what was asked. Its error is estimated step by step, not bounded. */
export interface Arrival<V> extends TrajectoryPoint<V>, Gathered<V> {
  readonly status: "approximate";
  readonly reason: "horizon" | "event" | "step";
}

export type Failure =
  "blow-up" | "domain-error" | "stiff" | "step-limit" | "time-limit" | "stopped";

/** A run that stopped short. */
export interface Interruption<V> extends Unverified<Failure>, Gathered<V> {
  readonly reached: TrajectoryPoint<V>;
}

export type Approximation<V = number> = Arrival<V> | Interruption<V>;

/** A trajectory that can be continued, forward or backward. */
export interface Integrator<V = number> {
  /** Where it is now. */
  current(): TrajectoryPoint<V>;
  /** Takes one step, forward unless `to` lies behind, and no further than `to`. */
  step(options?: { readonly to?: Constant }): Approximation<V>;
  advance(options: SpanOptions<V>): Approximation<V>;
  /** The solution at a time within the last step. */
  at(t: Constant): TrajectoryPoint<V>;
}

/** The unverified half of a flow. */
export interface ApproximateFlow {
  /** Integrates by the Taylor method. No error bound is proved. */
  approximate(
    options: TrajectoryStart & MethodOptions & SpanOptions<number> & InDoubles,
  ): Approximation;
  approximate(
    options: TrajectoryStart & MethodOptions & SpanOptions<string> & InDecimals,
  ): Approximation<string>;
  approximate<T>(
    options: TrajectoryStart & MethodOptions & SpanOptions<T> & InArithmetic<T>,
  ): Approximation<T>;

  /** Starts a trajectory to take step by step, or span by span. */
  integrator(options?: TrajectoryStart & MethodOptions & InDoubles): Integrator;
  integrator(options: TrajectoryStart & MethodOptions & InDecimals): Integrator<string>;
  integrator<T>(options: TrajectoryStart & MethodOptions & InArithmetic<T>): Integrator<T>;

  /**
   * `approximate` from each of `starts`, which override the options. In doubles they run two at a
   * time. `timeLimit` is for all together, and `maxSteps` for each.
   */
  ensemble(
    starts: readonly TrajectoryStart[],
    options: TrajectoryStart & MethodOptions & SpanOptions<number> & InDoubles,
  ): Approximation[];
  ensemble(
    starts: readonly TrajectoryStart[],
    options: TrajectoryStart & MethodOptions & SpanOptions<string> & InDecimals,
  ): Approximation<string>[];
  ensemble<T>(
    starts: readonly TrajectoryStart[],
    options: TrajectoryStart & MethodOptions & SpanOptions<T> & InArithmetic<T>,
  ): Approximation<T>[];
}
