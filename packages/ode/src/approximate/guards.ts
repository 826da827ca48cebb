// Reasons to shorten a step that the states' last coefficients do not show.
import type { Control } from "./control.js";
import { NORMS } from "./engine.js";
import type { Step } from "./step.js";

/** Errors are measured against the sum of the row's lower terms, or `floor` if that is more. */
function limitBy<T>(step: Step<T>, control: Control, row: number, floor: 0 | 1): void {
  const { terms } = step;
  const degree = step.degreeOf(row);
  if (degree < 4 || degree === step.program.rows[row].degree) return;
  step.lane.estimate(row, degree, terms);
  const last = Math.log(Math.abs(terms[degree]));
  const before = Math.log(Math.abs(terms[degree - 1]));
  const margin = control.logRelative / (degree + 1);
  // A step that is too long inflates the sum, so repeat until the length settles.
  for (let tries = 0; tries < 400; tries++) {
    let size = 0;
    for (let k = degree >> 1; k >= 0; k--) size = size * step.length + Math.abs(terms[k]);
    if (size === 0 && floor === 0) return;
    const log = Math.log(Math.max(size, floor));
    const most = Math.exp(Math.min((log - last) / degree, (log - before) / (degree - 1)) + margin);
    const settled = !(most < 0.9 * step.length);
    step.length = Math.min(step.length, most);
    if (settled) return;
  }
}

/** Shortens the step until the series of the partials and of `rows` converge. `false` on overflow. */
export function limitByRows<T>(step: Step<T>, control: Control, rows: readonly number[]): boolean {
  const { inputCount, time } = step.program;
  for (let row = time + 1; row < inputCount; row++) limitBy(step, control, row, 1);
  for (let i = 0; i < rows.length; i++) limitBy(step, control, rows[i], 0);
  return step.length > 0;
}

/**
 * A far pulse or switch is too small to show in the states' series, but its exponent's series sees
 * it coming. So an exponent may move freely only while it stays far beyond the tolerance's own, and
 * otherwise by no more than keeps the exponential's last terms falling.
 */
export function limitByExponents<T>(
  step: Step<T>,
  control: Control,
  rows: readonly number[],
): void {
  const { terms } = step;
  for (let i = 0; i < rows.length; i++) {
    const degree = step.degreeOf(rows[i]);
    step.lane.estimate(rows[i], degree, terms);
    const allowed = Math.max(0.3 * step.order, Math.abs(terms[0]) + 2 * control.logRelative);
    for (let tries = 0; tries < 2000; tries++) {
      let change = 0;
      for (let k = degree; k > 0; k--) change = (change + Math.abs(terms[k])) * step.length;
      if (!(change > allowed)) break;
      step.length *= 0.7;
    }
  }
}

function logAllowed<T>(step: Step<T>, control: Control): number {
  return control.logAllowed(Math.max(step.registers[NORMS], step.previousNorm || 0));
}

/**
 * For a series whose last coefficients say nothing, as those of a polynomial or of a gap:
 * halves the step until its defect, at `fraction` of its length, is small. Says whether it had to.
 */
export function shortenBlindStep<T>(step: Step<T>, control: Control, fraction: number): boolean {
  const allowed = logAllowed(step, control);
  // The error of a polynomial of order p is about its defect times the step, divided by p.
  const logError = (): number =>
    step.logDefect(step.length * fraction) +
    Math.log(Math.abs(step.length * step.scale) / step.order);
  let halvings = 0;
  for (; halvings < 200 && !(logError() <= allowed); halvings++) step.shorten(0.5);
  return halvings > 0;
}

/**
 * Shortens the step by a fifth, up to five times, while its defect is over ten times the tolerance.
 * Says whether it passed. Source: Abad, Barrio, Blesa and Rodríguez, "Algorithm 924: TIDES", (4).
 */
export function controlDefect<T>(step: Step<T>, control: Control, fraction: number): boolean {
  const allowed = logAllowed(step, control) + Math.LN10;
  for (let tries = 0; !(step.logDefect(step.length * fraction) <= allowed); tries++) {
    if (tries === 5) return false;
    step.shorten(0.8);
  }
  return true;
}
