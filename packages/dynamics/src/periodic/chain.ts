// Boxes around all the points of a periodic orbit, narrowed against each other.
import { type HullConsistency, hullConsistency } from "@enclose/optimize/contractors";
import { type Cell, cutPoint, type Tree } from "@enclose/optimize/search";
import type { MapSystem } from "../system/map.js";

const ROUNDS = 2;
/** A later point's box is cut while it spans this share of the region, or of its distance from zero. */
const LARGE_SHARE = 0.5;
/** Where narrowing is weak such cuts only multiply the boxes, so there are at most this many a point. */
const CUTS_PER_POINT = 3;

/**
 * A cell's box is around the first point, and its data holds boxes around the others. Sweeping back along
 * them inverts the map where that can be done, which shrinks the directions that the map stretches.
 */
export class Chain {
  /** The first cell's data. */
  readonly start: number[];
  private readonly link: HullConsistency;
  private readonly size: number;
  private readonly point: Float64Array;

  constructor(
    readonly map: MapSystem,
    readonly period: number,
    readonly region: Float64Array,
  ) {
    const { formula, names, parameters } = map;
    this.size = 2 * names.length;
    this.start = Array.from({ length: this.size * (period - 1) }, (_, at) =>
      at % 2 ? Infinity : -Infinity,
    );
    this.link = hullConsistency(formula, parameters);
    this.point = new Float64Array(this.size);
  }

  /** Narrows point k and the next against each other. */
  private tighten({ box, data }: Cell, k: number): boolean {
    const { size, point, link } = this;
    const from = k === 0 ? box : data;
    const to = k === this.period - 1 ? box : data;
    const fromAt = k === 0 ? 0 : (k - 1) * size;
    const toAt = to === box ? 0 : k * size;
    for (let i = 0; i < size; i++) {
      point[i] = from[fromAt + i];
      link.targets[i] = to[toAt + i];
    }
    if (!link.narrow(point)) return false;
    for (let i = 0; i < size; i++) from[fromAt + i] = point[i];
    for (let i = 0; i < size; i += 2) {
      to[toAt + i] = Math.max(to[toAt + i], link.ranges[i]);
      to[toAt + i + 1] = Math.min(to[toAt + i + 1], link.ranges[i + 1]);
      if (to[toAt + i] > to[toAt + i + 1]) return false;
    }
    return true;
  }

  /** Sweeps forward and back. False if no orbit is left. */
  narrow(cell: Cell): boolean {
    for (let round = 0; round < ROUNDS; round++) {
      for (let k = 0; k < this.period; k++) if (!this.tighten(cell, k)) return false;
      for (let k = this.period - 2; k >= 0; k--) if (!this.tighten(cell, k)) return false;
    }
    return true;
  }

  /** Boxes around the orbit of every periodic point in `box`, one after another, if there may be any. */
  around(box: Float64Array): Float64Array | undefined {
    const cell = { box: box.slice(), data: Float64Array.from(this.start), bound: 0, depth: 0 };
    return this.narrow(cell) ? Float64Array.of(...cell.box, ...cell.data) : undefined;
  }

  /**
   * Cuts the box of a later point in two, if one is as large as much of the region. The first cuts then
   * choose the orbit's route, which tells far more than its start does. False if none was cut.
   */
  cut(cell: Cell, tree: Tree): boolean {
    const { region, size, period } = this;
    const { data } = cell;
    if (cell.depth >= CUTS_PER_POINT * period) return false;
    let widest = -1;
    let most = LARGE_SHARE;
    for (let at = 0; at < data.length; at += 2) {
      const scale = Math.max(region[(at % size) + 1] - region[at % size], data[at], -data[at + 1]);
      const share = (data[at + 1] - data[at]) / scale;
      if (share > most && share < Infinity) [widest, most] = [at, share];
    }
    if (widest < 0) return false;
    const [lo, hi] = data.subarray(widest, widest + 2);
    const middle = cutPoint(lo, hi);
    for (const half of [
      [middle, hi],
      [lo, middle],
    ]) {
      data.set(half, widest);
      tree.push(cell);
    }
    return true;
  }
}
