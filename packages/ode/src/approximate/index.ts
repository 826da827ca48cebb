import { checkOptions, checkWhole } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import { APPROXIMATE_OPTIONS, SPAN_OPTIONS } from "../option-names.js";
import { Control } from "./control.js";
import { driveOne, drivePair, Supervisor } from "./drive.js";
import { refuse } from "./input.js";
import { choosePrecision } from "./precision.js";
import type { Piece } from "./step.js";
import { System } from "./system.js";
import { type Setup, Trajectory } from "./trajectory.js";
import type {
  ApproximateFlow,
  Approximation,
  EventOptions,
  Integrator,
  MethodOptions,
  SpanOptions,
  TrajectoryStart,
} from "./types.js";

type Options = TrajectoryStart &
  MethodOptions &
  SpanOptions<unknown> &
  Parameters<typeof choosePrecision>[0];

/** How many combinations of events and partials stay compiled. */
const KEPT_SYSTEMS = 16;
/** The end of a single step that is given none. */
const FAR_FUTURE = 1e280;

function readEvents(events: MethodOptions["events"] = []): EventOptions[] {
  if (!Array.isArray(events)) refuse('events must be a list, as in ["x - 1"]');
  return events.map((event: string | EventOptions, i) => {
    const options = typeof event === "string" ? { when: event } : event;
    if (typeof options?.when !== "string") refuse(`events[${i}] needs an expression as when`);
    if (![undefined, "up", "down"].includes(options.direction)) {
      refuse(`events[${i}].direction must be "up" or "down", not ${options.direction}`);
    }
    checkWhole(`events[${i}].stopAfter`, options.stopAfter ?? 1, 1, Infinity);
    return options;
  });
}

/** Runs every start to the end, giving a lane the next one as soon as it is free. */
function runAll<T, V>(
  setup: Setup<T, V>,
  starts: readonly TrajectoryStart[],
  options: TrajectoryStart & SpanOptions<V>,
): Approximation<V>[] {
  const { engine, system } = setup;
  const read = system.starts.reader(engine.arithmetic);
  const values = Array.from(starts, (start) => {
    checkOptions(start, ["from", "initial", "parameters"]);
    return read(options, start);
  });
  const to = system.starts.target(engine.arithmetic, options.to);
  const supervisor = new Supervisor(options, engine.pace);
  const results: Approximation<V>[] = new Array(starts.length);
  let next = 0;
  const fill = (lane: number): { index: number; trajectory: Trajectory<T, V> } | undefined => {
    if (next === starts.length) return void engine.lanes[lane].clear();
    const trajectory = new Trajectory(setup, engine.lanes[lane], values[next]);
    trajectory.begin(to, options);
    return { index: next++, trajectory };
  };
  const running = engine.lanes.map((_, lane) => fill(lane));
  for (;;) {
    const [a, b] = running.flatMap((entry) => entry?.trajectory.stepper ?? []);
    if (b) drivePair(engine, a, b, supervisor);
    else if (a) driveOne(engine, a, supervisor);
    else return results;
    running.forEach((entry, lane) => {
      if (!entry?.trajectory.stepper.stop) return;
      results[entry.index] = entry.trajectory.finish();
      running[lane] = fill(lane);
    });
  }
}

function integratorOf<T, V>(setup: Setup<T, V>, start: TrajectoryStart): Integrator<V> {
  const { engine, system } = setup;
  const { arithmetic } = engine;
  const trajectory = new Trajectory(
    setup,
    engine.lanes[0],
    system.starts.reader(arithmetic)(start),
  );
  const { stepper } = trajectory;
  let last: Piece<T>[] = [];
  const run = (options: SpanOptions<V>): void => {
    const supervisor = new Supervisor(options, engine.pace);
    trajectory.begin(system.starts.target(arithmetic, options.to), options);
    driveOne(engine, stepper, supervisor);
    // A step that failed has overwritten the series of the one before.
    if (stepper.steps > 0) last = stepper.stop?.advice ? [] : [stepper.step.piece()];
  };
  return {
    current: () => trajectory.current(),
    at: (t) => trajectory.at(last, t),
    advance(options) {
      checkOptions(options, SPAN_OPTIONS);
      run(options ?? {});
      return trajectory.finish();
    },
    step({ to = FAR_FUTURE } = {}) {
      run({ to, maxSteps: 1 });
      if (stepper.stop?.reason === "step-limit") stepper.stop = { reason: "step" };
      return trajectory.finish();
    },
  };
}

/** The Taylor integrators of a model. Nothing is compiled until one of them is called. */
export function approximateFlow(model: Model): ApproximateFlow {
  const systems = new Map<string, System>();
  const prepare = (options: Options): Setup<unknown, unknown> & { release(): void } => {
    const precision = choosePrecision(options);
    const control = new Control(options, precision.arithmetic.bits);
    const events = readEvents(options.events);
    const texts = events.map(({ when }) => when);
    const key = JSON.stringify([texts, options.partials]);
    const system = systems.get(key) ?? new System(model, texts, options.partials);
    systems.delete(key);
    systems.set(key, system);
    if (systems.size > KEPT_SYSTEMS) systems.delete([...systems.keys()][0]);
    return {
      system,
      control,
      precision,
      options,
      events,
      ...system.acquire(precision.arithmetic, control),
    };
  };
  const ensemble = (
    starts: readonly TrajectoryStart[],
    options: Options = {},
  ): Approximation<unknown>[] => {
    checkOptions(options, APPROXIMATE_OPTIONS);
    if (!Array.isArray(starts)) refuse("starts must be a list, as in [{ initial: { x: 1 } }]");
    if (starts.length > 1 && options.onSample) {
      refuse("onSample cannot tell an ensemble's members apart; read each result's samples");
    }
    const setup = prepare(options);
    try {
      return runAll(setup, starts, options);
    } finally {
      setup.release();
    }
  };
  return {
    approximate: (options: Options) => ensemble([{}], options)[0],
    integrator: (options: Options = {}) => {
      checkOptions(options, APPROXIMATE_OPTIONS);
      return integratorOf(prepare(options), options);
    },
    ensemble,
  } as ApproximateFlow;
}
