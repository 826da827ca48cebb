// The order and the length of each step. Sources: Jorba and Zou, "A Software Package for the
// Numerical Integration of ODEs by Means of High-Order Taylor Methods", sections 3.3 and 4.3; Abad,
// Barrio, Blesa and Rodríguez, "Algorithm 924: TIDES", section 2.

import { parseDecimal, roundToDigits } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { NORMS, PEAK, RADIUS, TIME } from "./engine.js";
import { checkPositive, refuse } from "./input.js";
import type { Step } from "./step.js";
import type { Constant, MethodOptions } from "./types.js";

const METHODS = ["jorba-zou", "jorba-zou-1", "tides", "tides-minimal"];
const MAX_ORDER = 5000;
/** How far above the tolerance's own order the TIDES rules may go as the state's size changes. */
const ORDER_HEADROOM = 8;

/** Tolerances are kept as logarithms, since they may be far below the least double. */
function logTolerance(name: string, value: Constant): number {
  const exact = parseDecimal(String(value));
  if (!exact || exact.num <= 0n || exact.num >= exact.den) {
    return refuse(`${name} must be a number between 0 and 1, not ${value}`);
  }
  const { digits, exponent } = roundToDigits(exact, 15, "nearest");
  return Math.log(Number(digits) / 1e14) + exponent * Math.LN10;
}

const jorbaZouOrder = (log: number): number => Math.ceil(1 - log / 2);

/** `ln(eᵃ + eᵇ)`. */
const logSum = (a: number, b: number): number =>
  Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));

/** The rules for order and step. It holds no state, so trajectories can share it. */
export class Control {
  readonly method: string;
  /** The highest order that it will ask for. */
  readonly capacity: number;
  readonly fixedOrder: boolean;
  readonly fixedStep: boolean;
  /** That step, or 0. */
  readonly fixedLength: number;
  readonly logAbsolute: number;
  readonly logRelative: number;
  /** A state below this size is held to the absolute tolerance. */
  private readonly small: number;
  /** By order, the fraction of the radius of convergence to step. */
  private readonly fractions: Float64Array;
  private readonly tides: boolean;
  private readonly optimalOrder: boolean;
  private readonly limitsTerms: boolean;
  private readonly maxStep: number;
  private readonly rule: MethodOptions["step"];

  constructor(
    private readonly options: MethodOptions,
    bits: number,
  ) {
    const { method = "jorba-zou", order, step, maxStep = Infinity } = options;
    if (!METHODS.includes(method)) refuse(`method must be ${METHODS.join(" or ")}, not ${method}`);
    const { tolerance = `1e-${Math.ceil(bits * Math.LOG10E * Math.LN2)}` } = options;
    const log = (name: "absoluteTolerance" | "relativeTolerance"): number =>
      logTolerance(options[name] === undefined ? "tolerance" : name, options[name] ?? tolerance);
    this.logAbsolute = log("absoluteTolerance");
    this.logRelative = log("relativeTolerance");
    this.small = Math.max(Math.exp(this.logAbsolute - this.logRelative), 1e-250);
    this.tides = method.startsWith("tides");
    this.optimalOrder = order === undefined;
    this.limitsTerms = method === "jorba-zou";
    this.maxStep = checkPositive("maxStep", maxStep);
    this.rule =
      step === undefined || typeof step === "function" ? step : checkPositive("step", step);
    this.fixedStep = typeof step === "number";
    this.fixedLength = typeof step === "number" ? step : 0;
    this.method = step === undefined ? method : this.fixedStep ? "fixed" : "custom";
    checkWhole("orderIncrement", options.orderIncrement ?? 0, -MAX_ORDER, MAX_ORDER);
    checkWhole("minOrder", options.minOrder ?? 2, 2, MAX_ORDER);

    const usual = jorbaZouOrder(this.logRelative);
    if (typeof order === "function") this.capacity = Math.max(100, 2 * usual);
    else if (order !== undefined)
      this.capacity = checkWhole("order", order, this.fixedStep ? 1 : 2, MAX_ORDER);
    else this.capacity = this.tides ? this.tidesOrder(this.logRelative) + ORDER_HEADROOM : usual;
    if (this.capacity > 2 * MAX_ORDER)
      refuse(`that tolerance needs an order over ${2 * MAX_ORDER}`);
    this.fixedOrder =
      order === undefined ? !this.tides && this.small <= 1 : typeof order === "number";
    // At the optimal order the fraction is e⁻². Any other order must meet the tolerance by its step.
    this.fractions = Float64Array.from({ length: this.capacity + 1 }, (_, p) => {
      const optimal = order === undefined ? -2 : Math.min(this.logRelative / p, -0.7);
      return Math.exp(optimal - 0.7 / (p - 1));
    });
  }

  /** The order for a state of size `norm`, which had the size `previous` one step earlier. */
  order(t: number, norm: number, previous: number): number {
    const { order, method } = this.options;
    if (typeof order === "function") {
      return checkWhole("the order rule's result", order({ t, norm }), 2, this.capacity);
    }
    if (!this.tides) return jorbaZouOrder(norm <= this.small ? this.logAbsolute : this.logRelative);
    const log =
      method === "tides"
        ? this.logAllowed(Math.max(norm, previous))
        : Math.min(this.logAbsolute - Math.log(Math.min(norm, previous)), this.logRelative);
    return Math.min(this.tidesOrder(log) || 2, this.capacity);
  }

  /** The logarithm of `absolute + size · relative`. */
  logAllowed(size: number): number {
    return logSum(this.logAbsolute, this.logRelative + Math.log(size));
  }

  /** Sets `step.reference`, the size that errors are measured against. */
  measure<T>(step: Step<T>): void {
    const norm = step.registers[NORMS];
    step.reference = norm > this.small ? norm : Math.min(this.small, 1);
  }

  /** Sets `step.length` from the norms of the jet. */
  choose<T>(step: Step<T>): void {
    if (this.tides) this.tidesStep(step);
    else if (!this.fixedStep) this.jorbaZouStep(step);
    if (this.rule !== undefined) this.apply(this.rule, step);
    const unit = Math.abs(step.scale);
    if (step.length * unit > this.maxStep) step.length = this.maxStep / unit;
  }

  private tidesOrder(log: number): number {
    const { minOrder = 6, orderIncrement = 5 } = this.options;
    return Math.max(minOrder, Math.floor(-log / 2) + orderIncrement);
  }

  private jorbaZouStep<T>(step: Step<T>): void {
    const { registers, order, reference } = step;
    let radius = this.small === 1 ? registers[RADIUS] : 0;
    // The engine has already looked at the terms of a slightly longer step.
    const tame = radius > 0 && this.optimalOrder && registers[PEAK] <= reference;
    if (radius === 0) {
      const last = Math.log(reference / registers[NORMS + 2 * order]) / order;
      const before = Math.log(reference / registers[NORMS + 2 * order - 2]) / (order - 1);
      radius = Math.exp(Math.min(before, last));
    }
    let length = radius * this.fractions[order];
    if (this.limitsTerms && !tame) {
      // No term may exceed the state, or the sum would lose digits to cancellation.
      let power = 1;
      for (let k = 1; k <= order; k++) {
        power *= length;
        if (registers[NORMS + 2 * k] * power > reference) {
          power = reference / registers[NORMS + 2 * k];
          length = Math.exp(Math.log(power) / k);
        }
      }
    }
    step.length = length;
  }

  /** The published floor of a hundredth of the last step is left out: it overrides the estimate. */
  private tidesStep<T>(step: Step<T>): void {
    const { registers, order } = step;
    const allowed = this.logAllowed(Math.max(registers[NORMS], step.previousNorm || 0));
    const last = (allowed - Math.log(registers[NORMS + 2 * order])) / order;
    const before = (allowed - Math.log(registers[NORMS + 2 * order - 2])) / (order - 1);
    const most = (100 * step.previousDuration) / Math.abs(step.scale);
    step.length = 0.9 * Math.min(Math.exp(Math.min(last, before)), most);
  }

  private apply<T>(rule: NonNullable<MethodOptions["step"]>, step: Step<T>): void {
    const { registers, order } = step;
    const unit = Math.abs(step.scale);
    if (typeof rule === "number") {
      step.length = rule / unit;
      return;
    }
    const norms = Array.from({ length: order + 1 }, (_, k) => registers[NORMS + 2 * k] / unit ** k);
    const chosen = rule({ t: registers[TIME], order, norms, proposed: step.length * unit });
    step.length = checkPositive("the step rule's result", chosen) / unit;
  }
}
