// The last resort of every predicate. `coordinates` lists points of `dimension` entries each. The
// determinant has a row for each point but the last: its offset from the last, followed, if that
// makes the matrix square, by the offset's squared length.
import { EncloseError } from "@enclose/core";
import { exponent, ldexp, powerOfTwo } from "@enclose/eft";
import { type Sign, signBeyond } from "./sign.js";

function checkCoordinates(coordinates: number[], dimension: number): void {
  for (let i = 0; i < coordinates.length; i++) {
    const value = coordinates[i];
    if (Number.isFinite(value)) continue;
    const name = "abcde"[Math.floor(i / dimension)] + "xyz"[i % dimension];
    throw typeof value === "number"
      ? new EncloseError("non-finite", `the coordinate ${name} is ${value}`)
      : new EncloseError(
          "invalid-argument",
          `${name} must be a number, not of type ${typeof value}`,
        );
  }
}

/** The coordinates times one power of two that makes all of them integers. */
function toIntegers(coordinates: number[]): bigint[] {
  let smallest = Number.MAX_VALUE;
  for (const x of coordinates) if (x !== 0) smallest = Math.min(smallest, Math.abs(x));
  const shift = 52 - exponent(smallest);
  return coordinates.map((x) => {
    const scaled = ldexp(x, shift);
    if (Number.isFinite(scaled)) return BigInt(scaled);
    const own = 52 - exponent(x);
    return BigInt(ldexp(x, own)) << BigInt(shift - own);
  });
}

/** Laplace's expansion. `minors[set]` is the minor of that set of columns in the first rows. */
function determinant(rows: bigint[][]): bigint {
  const minors = [1n];
  for (let set = 1; set < 1 << rows.length; set++) {
    let size = 0;
    for (let rest = set; rest !== 0; rest &= rest - 1) size++;
    let minor = 0n;
    for (let rest = set; rest !== 0; rest &= rest - 1) {
      const bit = rest & -rest;
      minor = rows[size - 1][31 - Math.clz32(bit)] * minors[set ^ bit] - minor;
    }
    minors.push(minor);
  }
  return minors[minors.length - 1];
}

/** The sign of the determinant, in integer arithmetic. Coordinates that are not finite throw. */
export function exactSign(coordinates: number[], dimension: number): Sign {
  checkCoordinates(coordinates, dimension);
  const integers = toIntegers(coordinates);
  const last = coordinates.length - dimension;
  const rows: bigint[][] = [];
  for (let start = 0; start < last; start += dimension) {
    const row: bigint[] = [];
    for (let k = 0; k < dimension; k++) row.push(integers[start + k] - integers[last + k]);
    if (last > dimension * dimension) row.push(row.reduce((total, x) => total + x * x, 0n));
    rows.push(row);
  }
  const value = determinant(rows);
  return value > 0n ? 1 : value < 0n ? -1 : 0;
}

/**
 * The sign, after a filter failed on the `rounded` determinant. Two common cases need no BigInt:
 * points that share a coordinate, and points on a grid so coarse that nothing was rounded. The
 * caller shows that nothing is rounded when the offsets are integers of up to `bits` bits.
 */
export function settleSign(
  coordinates: number[],
  dimension: number,
  rounded: number,
  bits: number,
): Sign {
  checkCoordinates(coordinates, dimension);
  const last = coordinates.length - dimension;
  let widest = 0;
  for (let k = 0; k < dimension; k++) {
    let width = 0;
    for (let i = k; i < last; i += dimension) {
      width = Math.max(width, Math.abs(coordinates[i] - coordinates[last + k]));
    }
    if (width === 0) return 0;
    widest = Math.max(widest, width);
  }
  // Offsets are under 2^bits units. In this range no fifth power of a unit or an offset underflows
  // or overflows. Scaling a nonzero coordinate gives a nonzero integer only if it is exact.
  if (widest > 1e-50 && widest < 1e50) {
    const perUnit = powerOfTwo(bits - 1 - exponent(widest));
    const onGrid = (x: number): boolean =>
      x === 0 || (x * perUnit !== 0 && Number.isInteger(x * perUnit));
    if (coordinates.every(onGrid)) return signBeyond(rounded, 0);
  }
  return exactSign(coordinates, dimension);
}
