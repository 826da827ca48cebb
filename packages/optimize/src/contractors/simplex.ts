/** Violations and pivots below this count as zero, in rows and variables of size about 1. */
const SMALL = 1e-9;

/**
 * Small dense linear programs, by the dual simplex method: minimise c·x subject to A·x ≤ b and
 * lo ≤ x ≤ hi. Approximate: callers check what they take from it.
 *
 * Every iterate is dual feasible, so the multipliers give a bound however early it stops.
 */
export class Simplex {
  /** `rows` rows of `size` + 1 numbers: A, then b. */
  readonly table: Float64Array;
  rows = 0;
  readonly lo: Float64Array;
  readonly hi: Float64Array;
  readonly x: Float64Array;
  /** One multiplier ≥ 0 for each row: the dual solution, or a ray that shows infeasibility. */
  readonly multipliers: Float64Array;
  /** Row i is the change in x that raises active constraint i by 1 and keeps the others. */
  private readonly edges: Float64Array;
  /** A row's number, or −1 for a bound. */
  private readonly active: Int32Array;
  private readonly duals: Float64Array;
  private readonly rates: Float64Array;

  constructor(
    readonly size: number,
    maxRows: number,
  ) {
    this.table = new Float64Array(maxRows * (size + 1));
    this.multipliers = new Float64Array(maxRows);
    this.lo = new Float64Array(size);
    this.hi = new Float64Array(size);
    this.x = new Float64Array(size);
    this.edges = new Float64Array(size * size);
    this.active = new Int32Array(size);
    this.duals = new Float64Array(size);
    this.rates = new Float64Array(size);
  }

  /** False if the program seems infeasible. */
  solve(cost: ArrayLike<number>): boolean {
    const { size, x, edges, active, duals, rates, multipliers } = this;
    edges.fill(0);
    active.fill(-1);
    for (let j = 0; j < size; j++) {
      const atTop = cost[j] < 0;
      x[j] = atTop ? this.hi[j] : this.lo[j];
      edges[j * size + j] = atTop ? 1 : -1;
      // Distinct small costs break the ties on which the method could cycle.
      duals[j] = Math.abs(cost[j]) + 1e-11 * (1 + j / size);
    }
    multipliers.fill(0);
    for (let count = 0; count < 20 + 8 * size; count++) {
      const [entering, violation] = this.mostViolated();
      if (violation <= SMALL) break;
      let leaving = -1;
      for (let i = 0; i < size; i++) {
        if (!(rates[i] > SMALL)) continue;
        if (leaving < 0 || duals[i] * rates[leaving] < duals[leaving] * rates[i]) leaving = i;
      }
      if (leaving < 0) {
        for (let i = 0; i < size; i++) {
          if (active[i] >= 0) multipliers[active[i]] = Math.max(-rates[i], 0);
        }
        if (entering >= 0) multipliers[entering] = 1;
        return false;
      }
      this.pivot(leaving, violation);
      active[leaving] = entering;
    }
    for (let i = 0; i < size; i++)
      if (active[i] >= 0) multipliers[active[i]] = Math.max(duals[i], 0);
    return true;
  }

  /** The constraint that x breaks most, and by how much. Sets `rates` to its change along each edge. */
  private mostViolated(): [number, number] {
    const { size, x, table, edges, rates } = this;
    let worst = 0;
    let row = -1;
    let variable = 0;
    for (let j = 0; j < size; j++) {
      const violation = Math.max(this.lo[j] - x[j], x[j] - this.hi[j]);
      if (violation > worst) {
        worst = violation;
        variable = j;
      }
    }
    for (let r = 0, at = 0; r < this.rows; r++, at += size + 1) {
      let violation = -table[at + size];
      for (let j = 0; j < size; j++) violation += table[at + j] * x[j];
      if (violation > worst) {
        worst = violation;
        row = r;
      }
    }
    const sign = x[variable] > this.hi[variable] ? 1 : -1;
    for (let i = 0, at = row * (size + 1); i < size; i++) {
      let rate = row < 0 ? sign * edges[i * size + variable] : 0;
      if (row >= 0) for (let j = 0; j < size; j++) rate += table[at + j] * edges[i * size + j];
      rates[i] = rate;
    }
    return [row, worst];
  }

  private pivot(leaving: number, violation: number): void {
    const { size, x, edges, duals, rates } = this;
    const at = leaving * size;
    const dual = duals[leaving] / rates[leaving];
    for (let j = 0; j < size; j++) {
      edges[at + j] /= rates[leaving];
      x[j] -= violation * edges[at + j];
    }
    for (let i = 0; i < size; i++) {
      const rate = rates[i];
      if (i === leaving || rate === 0) continue;
      duals[i] -= dual * rate;
      for (let j = 0; j < size; j++) edges[i * size + j] -= rate * edges[at + j];
    }
    duals[leaving] = dual;
  }
}
