// The loops that run steppers on an engine. In doubles they allocate nothing.
import { type BudgetWatch, watchBudget } from "@enclose/core";
import type { Stop } from "./diagnosis.js";
import { type Engine, TIME } from "./engine.js";
import type { Stepper } from "./stepper.js";
import type { SpanOptions } from "./types.js";

/** Looks at the clock, the signal and the progress callback about once a millisecond. */
export class Supervisor {
  /** Once set, it ends every run. */
  stop: Stop | undefined;
  private readonly watch: BudgetWatch<{ t: number; steps: number }>;
  private readonly needed: boolean;
  private countdown = 0;

  constructor(
    options: SpanOptions<never>,
    private readonly pace: number,
  ) {
    const { timeLimit, onProgress, signal } = options;
    this.watch = watchBudget(options);
    this.needed = (timeLimit ?? onProgress ?? signal) !== undefined;
  }

  /** Call it after a round of steps. */
  tick<T>(stepper: Stepper<T>): void {
    if (!this.needed || --this.countdown > 0) return;
    this.countdown = this.pace;
    this.look(stepper);
  }

  private look<T>({ step, steps }: Stepper<T>): void {
    const reason = this.watch.check(() => ({ t: step.registers[TIME], steps }));
    if (reason) this.stop = { reason };
  }
}

/** Steps until the stepper stops. */
export function driveOne<T>(engine: Engine<T>, stepper: Stepper<T>, supervisor: Supervisor): void {
  const { step } = stepper;
  while (stepper.stop === undefined && supervisor.stop === undefined) {
    stepper.prepare();
    engine.expand(step.order);
    if (!stepper.plan()) continue;
    engine.advance(step.order);
    stepper.commit();
    supervisor.tick(stepper);
  }
  stepper.stop ??= supervisor.stop;
}

/** Steps both lanes, each with its own step lengths, until either stops. */
export function drivePair<T>(
  engine: Engine<T>,
  a: Stepper<T>,
  b: Stepper<T>,
  supervisor: Supervisor,
): void {
  while (a.stop === undefined && b.stop === undefined && supervisor.stop === undefined) {
    a.prepare();
    b.prepare();
    const order = Math.max(a.step.order, b.step.order);
    engine.expand(order);
    const movesA = a.plan();
    const movesB = b.plan();
    if (!movesA) a.step.lane.hold();
    if (!movesB) b.step.lane.hold();
    engine.advance(order);
    if (movesA) a.commit();
    if (movesB) b.commit();
    supervisor.tick(a);
  }
  a.stop ??= supervisor.stop;
  b.stop ??= supervisor.stop;
}
