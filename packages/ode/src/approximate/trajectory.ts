import { checkWhole } from "@enclose/core/checks";
import type { Control } from "./control.js";
import { OVERFLOW, type Stop } from "./diagnosis.js";
import type { Engine, Lane } from "./engine.js";
import { Events, Kinks } from "./events.js";
import { constantIn } from "./input.js";
import type { Precision } from "./precision.js";
import { checkKept, interpolate, sampler } from "./sampling.js";
import { type Piece, Step } from "./step.js";
import { Stepper } from "./stepper.js";
import type { System } from "./system.js";
import type {
  Approximation,
  Constant,
  EventOptions,
  MethodOptions,
  SpanOptions,
  TrajectoryPoint,
} from "./types.js";

/** What trajectories with the same options share. */
export interface Setup<T, V> {
  readonly system: System;
  readonly engine: Engine<T>;
  readonly control: Control;
  readonly precision: Precision<T, V>;
  readonly options: MethodOptions;
  readonly events: readonly EventOptions[];
}

const BUDGET_ADVICE: Partial<Record<Stop["reason"], string>> = {
  "step-limit": "The limit on steps was reached. Raise it to go further.",
  "time-limit": "The time limit was reached. Raise it to go further.",
  stopped: "The run was stopped on request.",
};

/** One solution in one lane: its spans, and what they give back. */
export class Trajectory<T, V> {
  readonly stepper: Stepper<T>;
  private readonly events: Events<T> | undefined;
  private samples: TrajectoryPoint<V>[] = [];
  private pieces: Piece<T>[] | undefined;

  constructor(
    private readonly setup: Setup<T, V>,
    private readonly lane: Lane<T>,
    values: readonly T[],
  ) {
    const { engine, control, options, system } = setup;
    const { eventRows, kinkRows } = system;
    lane.load(values, options.compensated ?? true);
    this.events = eventRows.length > 0 ? new Events(eventRows, setup.events) : undefined;
    this.stepper = new Stepper(new Step(engine, lane, control.capacity), control, {
      defectControl: options.defectControl ?? false,
      watched: system.watchedRows,
      exponents: system.exponentRows,
      kinks: kinkRows.length > 0 ? new Kinks(kinkRows) : undefined,
      events: this.events,
    });
  }

  /** Sets out for the time `to`. */
  begin(to: T, options: SpanOptions<V>): void {
    const { arithmetic, program } = this.setup.engine;
    const { time, inputCount } = program;
    const { maxSteps, onSample, dense } = options;
    if (maxSteps !== undefined && maxSteps !== Infinity)
      checkWhole("maxSteps", maxSteps, 1, Infinity);
    const samples: TrajectoryPoint<V>[] = [];
    const pieces: Piece<T>[] | undefined = dense ? [] : undefined;
    const sample = sampler(
      arithmetic,
      options,
      { start: () => this.values(), time, to },
      (values) => {
        if (onSample) return onSample(this.point(values));
        checkKept((inputCount + 8) * samples.push(this.point(values)), "take them with onSample");
      },
    );
    const keep = (step: Step<T>): void => {
      sample?.(step);
      checkKept(
        inputCount * step.order * (pieces?.push(step.piece()) ?? 0),
        "take samples instead",
      );
    };
    this.stepper.observer = pieces ? keep : sample;
    this.samples = samples;
    this.pieces = pieces;
    const direction = Math.sign(arithmetic.toNumber(arithmetic.sub(to, this.lane.value(time))));
    // The stepper takes Infinity for "not given", and then gives up on a stiff problem.
    this.stepper.begin(
      to,
      direction,
      maxSteps === undefined ? Infinity : Math.min(maxSteps, Number.MAX_VALUE),
    );
  }

  /** The result of a span that has stopped. */
  finish(): Approximation<V> {
    const { stepper, samples, pieces } = this;
    const { control, engine } = this.setup;
    const values = this.values();
    const finite = values.every((value) => Number.isFinite(engine.arithmetic.toNumber(value)));
    const { reason, advice = BUDGET_ADVICE[reason] ?? "" } = finite
      ? (stepper.stop as Stop)
      : OVERFLOW;
    const gathered = {
      method: control.method,
      steps: stepper.steps,
      order: stepper.step.order,
      events: (this.events?.found.splice(0) ?? []).map(({ event, direction, values }) => ({
        event,
        direction,
        ...this.point(values),
      })),
      samples,
      defectFailures: stepper.defectFailures,
      ...(pieces && { at: (t: Constant) => this.at(pieces, t) }),
    };
    return reason === "horizon" || reason === "event" || reason === "step"
      ? { status: "approximate", reason, ...this.point(values), ...gathered }
      : { status: "unverified", reason, advice, reached: this.point(values), ...gathered };
  }

  current(): TrajectoryPoint<V> {
    return this.point(this.values());
  }

  at(pieces: readonly Piece<T>[], t: Constant): TrajectoryPoint<V> {
    const { arithmetic, program } = this.setup.engine;
    return this.point(
      interpolate(arithmetic, pieces, program.time, constantIn(arithmetic, "t", t)),
    );
  }

  private values(): T[] {
    return Array.from({ length: this.setup.engine.program.inputCount }, (_, i) =>
      this.lane.value(i),
    );
  }

  private point(values: readonly T[]): TrajectoryPoint<V> {
    const { system, precision } = this.setup;
    const { names, stateCount, time } = system.program;
    const named = (block: readonly T[]): Record<string, V> =>
      Object.fromEntries(block.map((value, i) => [names[i], precision.show(value)]));
    const point = { t: precision.show(values[time]), state: named(values.slice(0, stateCount)) };
    const partials = system.partials?.read(precision.arithmetic, values);
    if (!partials) return point;
    return {
      ...point,
      partials: Object.fromEntries(partials.map(([key, block]) => [key, named(block)])),
    };
  }
}
