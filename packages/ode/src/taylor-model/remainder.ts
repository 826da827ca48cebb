// The remainders of all states together, as a set `frame·radii` that the step's Jacobian carries.
// Source: Lin and Stadtherr, "Validated Solutions of Initial Value Problems for Parametric ODEs",
// (30) to (37).
import { approximateInverse } from "@enclose/verified-linear/small";
import {
  Carrier,
  type Doubleton,
  doubleton,
  type StepMap,
  spread,
} from "../validated/doubleton.js";
import type { Jet } from "../validated/jets/jets.js";
import {
  add,
  allFinite,
  FLOOR,
  GROW,
  growth,
  identity,
  type MidRad,
  magnitude,
  multiply,
  zeros,
} from "../validated/midrad.js";
import type { RemainderMethod } from "./types.js";

/** Of two sets, one that has grown this many times wider than their common box starts again from it. */
const OUTGROWN = 32;
const ROUNDING_SHARE = 1e-14;

/** One enclosure of the remainder, now and after the prepared step. */
interface Track {
  now: Doubleton;
  next: Doubleton;
  /** Whether `next` was found. */
  valid: boolean;
  readonly orthogonal: boolean;
}

export class Remainder {
  private readonly tracks: Track[];
  private readonly carrier: Carrier;
  private readonly turned: MidRad;
  private readonly inverse: MidRad;
  private readonly square: MidRad;
  private readonly vector: MidRad;
  private readonly defects: Float64Array;
  /** A box around the remainder. */
  private readonly box: Float64Array;
  /** The single point 0 in a frame of our choice, and the map that adds the box to it. */
  private readonly seed: Doubleton;
  private readonly sowing: StepMap;
  private isBox = true;

  constructor(
    private readonly n: number,
    method: Exclude<RemainderMethod, "naive">,
  ) {
    const kinds = method === "both" && n > 1 ? [true, false] : [method !== "parallelepiped"];
    this.tracks = kinds.map((orthogonal) => {
      return { now: doubleton(n, 0, false), next: doubleton(n, 0, false), valid: true, orthogonal };
    });
    this.carrier = new Carrier(n);
    this.turned = zeros(n * n);
    this.inverse = zeros(n * n);
    this.square = zeros(n * n);
    this.vector = zeros(n);
    this.defects = new Float64Array(n);
    this.box = new Float64Array(n);
    this.seed = doubleton(n, 0, false);
    this.seed.radii.rad[0] = FLOOR;
    this.sowing = {
      matrix: identity(n),
      error: { ...zeros(n), rad: this.box },
      derivative: zeros(0),
    };
  }

  /** A bound on one state's remainder. */
  radius(state: number): number {
    return this.box[state];
  }

  /** Gives one state a remainder of its own, which makes the whole set a box. */
  replace(state: number, radius: number): void {
    this.box[state] = radius;
    this.isBox = true;
    for (const { now } of this.tracks) this.restart(now);
  }

  /**
   * Turns the orthogonal frame of a new box that is mere rounding, so that its first axis is the velocity.
   * The flow carries that direction into itself, and errors gather along it.
   */
  align({ mid, width }: Jet): void {
    const { n, box, seed } = this;
    const track = this.tracks[0];
    if (!(this.isBox && track.orthogonal)) return;
    this.isBox = false;
    let excess = 0;
    for (let i = 0; i < n; i++) {
      seed.frame.mid[i * n] = mid[width + i];
      excess += box[i] - ROUNDING_SHARE * Math.abs(mid[i]);
    }
    if (excess <= 0 && !this.carrier.carry(track.now, seed, this.sowing)) this.restart(track.now);
  }

  /** Finds the set after a step. False on overflow or a singular frame. */
  prepare(map: StepMap): boolean {
    let found = false;
    for (const track of this.tracks) {
      const { now, next } = track;
      track.valid = track.orthogonal
        ? this.carrier.carry(next, now, map)
        : this.follow(next, now, map);
      found ||= track.valid;
    }
    return found;
  }

  accept(): void {
    const { n, box, tracks, vector } = this;
    for (let i = 0; i < n; i++) box[i] = Infinity;
    for (const track of tracks) {
      const { now, next } = track;
      track.now = next;
      track.next = now;
      for (let i = 0; track.valid && i < n; i++) box[i] = Math.min(box[i], next.spill.rad[i]);
    }
    if (tracks.length === 1) return;
    for (const { now, valid } of tracks) {
      spread(vector, now.frame, now.radii);
      let excess = 0;
      for (let i = 0; i < n; i++) {
        excess += vector.rad[i] - OUTGROWN * box[i];
        now.spill.rad[i] = box[i];
      }
      if (!(valid && excess <= 0)) this.restart(now);
    }
  }

  private restart({ frame, radii, spill }: Doubleton): void {
    const { n, box } = this;
    for (let at = 0; at < n * n; at++) frame.mid[at] = at % (n + 1) === 0 ? 1 : 0;
    for (let i = 0; i < n; i++) {
      radii.rad[i] = box[i];
      spill.rad[i] = box[i];
    }
  }

  /**
   * The parallelepiped method: the new frame A is the midpoint of the old one's image. So a point of
   * the image is A·v + w, for v in the old radii and w in a box, and it remains to bound z = A⁻¹·w.
   * For any matrix R, z = R·w + (I − R·A)·z. If the rows of |I − R·A| sum to at most 1/2, then
   * max|z| ≤ 2·max|R·w|, and each row's sum times that bounds its second term.
   */
  private follow(next: Doubleton, now: Doubleton, { matrix, error }: StepMap): boolean {
    const { n, turned, inverse, square, vector, defects } = this;
    const { frame, radii, spill } = next;
    multiply(turned, matrix, now.frame, n, n, n);
    for (let at = 0; at < n * n; at++) {
      frame.mid[at] = turned.mid[at];
      turned.mid[at] = 0;
    }
    if (!approximateInverse(frame.mid, n, inverse.mid)) return false;
    spread(vector, turned, now.radii);
    add(vector, vector, error);
    spread(radii, inverse, vector);
    multiply(square, inverse, frame, n, n, n);
    let largest = 0;
    for (let i = 0; i < n; i++) {
      square.mid[i * n + i] -= 1;
      let sum = 0;
      for (let j = 0; j < n; j++) sum += magnitude(square, i * n + j);
      defects[i] = sum * growth(n + 1);
      if (!(defects[i] <= 0.5)) return false;
      largest = Math.max(largest, radii.rad[i]);
    }
    for (let i = 0; i < n; i++) {
      radii.rad[i] = (now.radii.rad[i] + radii.rad[i] + 2 * defects[i] * largest) * GROW;
    }
    spread(spill, matrix, now.spill);
    add(spill, spill, error);
    this.carrier.measure(next);
    return allFinite(radii) && allFinite(spill);
  }
}
