// Test matrices. A4, A6 and H21 are those of Rump, "Inversion of Extremely Ill-Conditioned Matrices
// in Floating-Point" (2009).
import { exact, seededRandom } from "@enclose/oracle";

const grid = <T>(n: number, entry: (i: number, j: number) => T): T[][] =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));

const parse = (text: string): number[][] =>
  text
    .trim()
    .split("\n")
    .map((line) => line.trim().split(/ +/).map(Number));

export const A4 = parse(`
  -5046135670319638 -3871391041510136 -5206336348183639 -6745986988231149
  -640032173419322 8694411469684959 -564323984386760 -2807912511823001
  -16935782447203334 -18752427538303772 -8188807358110413 -14820968618548534
  -1069537498856711 -14079150289610606 7074216604373039 7257960283978710`);

export const A6 = parse(`
  1810371096161830 -2342429902418850 2483279165876947 -3747279334964253 -3262424857701958 -3083142983440029
  -4670543938170405 -1397606024304777 60011496034489 1689416277492541 -1500903035774466 3966198838365752
  -1064600276464066 -7561599142730362 4805299117903646 -6663945806445749 -7071076225762059 -52156788818356
  13002500911063530 2223055422646289 -1553584081743862 -5252100317685933 7524433713832350 -6396043249912008
  -395183142691090 -2180846347388541 1450541682835654 -3629498209925700 -1866168768872108 1230298410784196
  2337744233608461 1359019382927754 1241733688092475 1803080888028433 -2648685047371017 -7046414836143443`);

/** The Hilbert matrix times lcm(1, …, 41), which makes it exact in doubles. */
export const H21 = grid(21, (i, j) => Number(219060189739591200n / BigInt(i + j + 1)));

export const hilbert = (n: number): string[][] => grid(n, (i, j) => `1/${i + j + 1}`);

/** The Hilbert matrix rounded to a sum of `count` matrices of doubles. */
export function hilbertParts(n: number, count: number): number[][][] {
  const rest = grid(n, (i, j) => exact(1).div(i + j + 1));
  return Array.from({ length: count }, () =>
    grid(n, (i, j) => {
      const part = rest[i][j].nearest();
      rest[i][j] = rest[i][j].sub(part);
      return part;
    }),
  );
}

/** L·U for unit triangular integer factors. With n = 50 and bound 2500 its condition is 4.6e296. */
export function unimodular(n: number, bound: number): number[][] {
  let state = 1;
  const draw = (): number => {
    state = (48271 * state) % 2147483647;
    return (state % (2 * bound + 1)) - bound;
  };
  const [l, u] = [0, 1].map(() => grid(n, (i, j) => Number(i === j)));
  for (let i = 0; i < n; i++) for (let j = 0; j < i; j++) [l[i][j], u[j][i]] = [draw(), draw()];
  return grid(n, (i, j) => l[i].reduce((sum, x, k) => sum + x * u[k][j], 0));
}

/** A uniformly random orthogonal matrix: Gram-Schmidt, twice over, on Gaussian rows. */
export function orthogonal(n: number, seed: number): Float64Array[] {
  const random = seededRandom(seed);
  const gaussian = (): number =>
    Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const rows: Float64Array[] = [];
  while (rows.length < n) {
    const v = Float64Array.from({ length: n }, gaussian);
    for (const q of [...rows, ...rows]) {
      let share = 0;
      for (let j = 0; j < n; j++) share += q[j] * v[j];
      for (let j = 0; j < n; j++) v[j] -= share * q[j];
    }
    const norm = Math.hypot(...v);
    rows.push(v.map((x) => x / norm));
  }
  return rows;
}

/** U·Σ·Vᵀ, flat, with singular values that fall geometrically from 1 to 1/condition. */
export function withCondition(
  u: Float64Array[],
  v: Float64Array[],
  condition: number,
): Float64Array {
  const n = u.length;
  const sigma = u.map((_, k) => condition ** (-k / (n - 1)));
  const a = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    const row = u[i].map((x, k) => x * sigma[k]);
    for (let j = 0; j < n; j++) {
      const other = v[j];
      let sum = 0;
      for (let k = n - 1; k >= 0; k--) sum += row[k] * other[k];
      a[i * n + j] = sum;
    }
  }
  return a;
}

/** A times a vector of ones, in floating point. */
export function rowSums(a: Float64Array, n: number): Float64Array {
  return Float64Array.from({ length: n }, (_, i) =>
    a.subarray(i * n, (i + 1) * n).reduce((x, y) => x + y),
  );
}
