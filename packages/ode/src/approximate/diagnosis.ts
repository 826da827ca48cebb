// Why a trajectory cannot go on. These are judgements from the numbers at hand, not proofs.
import { failedCondition } from "@enclose/expression/series";
import { NORMS, REMAINING } from "./engine.js";
import type { Step } from "./step.js";
import type { Arrival, Failure } from "./types.js";

export interface Stop {
  readonly reason: Failure | Arrival<unknown>["reason"];
  readonly advice?: string;
}

/** Without a `maxSteps`, a stiff problem is still integrated if it needs fewer steps than this. */
const TOLERABLE_STEPS = 1e7;

export const OVERFLOW: Stop = {
  reason: "blow-up",
  advice: "The solution, or its rate of change, grows without bound or past the largest double.",
};

/** The stop, if the equations have no finite, smooth value at the start of the step. */
export function outOfDomain<T>(step: Step<T>): Stop | undefined {
  const { program, lane, arithmetic } = step;
  const inputs = Array.from({ length: program.inputCount }, (_, i) => lane.value(i));
  const finite = (value: T): boolean => Number.isFinite(arithmetic.toNumber(value));
  if (!inputs.every(finite)) return OVERFLOW;
  const rows = step.evaluate(inputs);
  // Kinks are stepped over, and a constant may sit at the edge of a domain.
  const conditions = program.conditions.filter(({ row, of }) =>
    program.rows[row].constant
      ? !program.outputs.every((output) => finite(rows[output][0]))
      : !["abs", "sign", "min", "max", "atan2"].includes(of),
  );
  const failed = failedCondition({ ...program, conditions }, (row) => {
    const value = arithmetic.toNumber(rows[row][0]);
    // An undefined value is the fault of an earlier row.
    return Number.isNaN(value) ? { lo: 1, hi: 1 } : { lo: value, hi: value };
  });
  if (failed) {
    const what =
      failed.of === "div"
        ? "A divisor is zero"
        : `${failed.of} is at or past the edge of its domain`;
    return {
      reason: "domain-error",
      advice: `${what} here, so the equations have no Taylor series. Start or stop a little inside the domain.`,
    };
  }
  return program.outputs.every((row) => finite(rows[row][0])) ? undefined : OVERFLOW;
}

/** The stop for steps too short to move the time: a singularity lies just ahead. */
export function collapse<T>(step: Step<T>, startNorm: number): Stop {
  const { conditions, rows } = step.program;
  const grown =
    step.registers[NORMS] > 1e3 * (startNorm || 1) && step.registers[NORMS] > step.previousNorm;
  // Equations that are smooth everywhere can end only by blowing up.
  if (grown || conditions.every(({ row }) => rows[row].constant)) return OVERFLOW;
  return {
    reason: "domain-error",
    advice: "The steps shrink to nothing here, as at a pole or at the edge of a function's domain.",
  };
}

/**
 * Tells stiffness by the shape of the series. With an accurate step its terms fall by about e² an
 * order. When stability sets the step, the upper half is a fast mode at the level of the tolerance,
 * whose terms `(hλ)ᵏ/k!` with `hλ ≈ 1.4 + 0.37·order` fall by less than e an order.
 */
export class StiffnessWatch {
  /** Steps until the next check. The wait lengthens while there is no sign of stiffness. */
  wait = 256;
  private calm = 256;
  private evidence = 0;

  /** `stepsLeft` is what the budget still allows; `Number.MAX_VALUE` never stops. */
  check<T>({ registers, order, length, scale }: Step<T>, stepsLeft: number): Stop | undefined {
    const half = order >> 1;
    const pair = (k: number): number =>
      registers[NORMS + 2 * k] * length + registers[NORMS + 2 * k - 2];
    const fall = Math.log(pair(half) / pair(order)) / (order - half) - Math.log(length);
    this.evidence = Math.max(0, this.evidence + (order >= 6 && fall < 1.3 ? 1 : -1));
    if (this.evidence === 0) this.calm = Math.min(2 * this.calm, 65_536);
    this.wait = this.evidence === 0 || this.evidence > 8 ? this.calm : 64;
    const needed = registers[REMAINING] / scale / length;
    if (this.evidence < 8 || needed <= (stepsLeft < Infinity ? stepsLeft : TOLERABLE_STEPS)) {
      return undefined;
    }
    return {
      reason: "stiff",
      advice:
        `The problem is probably stiff: stability holds the steps near ${Math.abs(length * scale).toExponential(1)}, ` +
        `so about ${needed.toExponential(0)} more are needed. Use an implicit method, or allow that many steps.`,
    };
  }
}
