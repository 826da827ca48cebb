// The remainders of all states together, as a set `frame·radii` that the step's Jacobian carries.
// Source: Lin and Stadtherr, "Validated Solutions of Initial Value Problems for Parametric ODEs",
// (30) to (37).
import { encloseInverse, type IntervalArray, intervalArray } from "@enclose/verified-linear/small";
import {
  Carrier,
  type Doubleton,
  doubleton,
  type StepMap,
  spread,
} from "../validated/doubleton.js";
import { add, allFinite, type MidRad, multiply, setBounds, zeros } from "../validated/midrad.js";

export class Remainder {
  private set: Doubleton;
  private next: Doubleton;
  private readonly carrier: Carrier;
  private readonly ends: IntervalArray;
  private readonly frameEnds: IntervalArray;
  private readonly turned: MidRad;
  private readonly inverse: MidRad;
  private readonly square: MidRad;
  private readonly vector: MidRad;

  constructor(
    private readonly n: number,
    private readonly orthogonal: boolean,
  ) {
    this.set = doubleton(n, 0, false);
    this.next = doubleton(n, 0, false);
    this.carrier = new Carrier(n);
    this.ends = intervalArray(n * n);
    this.turned = zeros(n * n);
    this.frameEnds = { lo: this.turned.mid, hi: this.turned.mid };
    this.inverse = zeros(n * n);
    this.square = zeros(n * n);
    this.vector = zeros(n);
  }

  /** A bound on one state's remainder. */
  radius(state: number): number {
    return this.set.spill.rad[state];
  }

  /** Gives one state a remainder of its own, which makes the whole set a box. */
  replace(state: number, radius: number): void {
    const { n } = this;
    const { frame, radii, spill } = this.set;
    spill.rad[state] = radius;
    for (let at = 0; at < n * n; at++) frame.mid[at] = at % (n + 1) === 0 ? 1 : 0;
    for (let i = 0; i < n; i++) radii.rad[i] = spill.rad[i];
  }

  /** Takes the set through a step. False, with nothing changed, on overflow or a singular frame. */
  carry(map: StepMap): boolean {
    const { set, next } = this;
    if (!(this.orthogonal ? this.carrier.carry(next, set, map) : this.follow(map))) return false;
    this.set = next;
    this.next = set;
    return true;
  }

  /** The parallelepiped method: the new frame is the midpoint of the old one's image. */
  private follow({ matrix, error }: StepMap): boolean {
    const { n, set, next, turned, inverse, square, vector, ends } = this;
    multiply(turned, matrix, set.frame, n, n, n);
    if (!(allFinite(turned) && encloseInverse(this.frameEnds, n, ends))) return false;
    next.frame.mid.set(turned.mid);
    for (let at = 0; at < n * n; at++) setBounds(inverse, at, ends.lo[at], ends.hi[at]);
    multiply(square, inverse, turned, n, n, n);
    spread(next.radii, square, set.radii);
    spread(vector, inverse, error);
    add(next.radii, next.radii, vector);
    spread(next.spill, matrix, set.spill);
    add(next.spill, next.spill, error);
    this.carrier.measure(next);
    return allFinite(next.radii) && allFinite(next.spill);
  }
}
