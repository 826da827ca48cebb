// The determinants of Shewchuk's predicates, with filters that also cover underflow and overflow.
//
// Rounding. If each monomial passes through at most k roundings, the determinant errs by at most
// γ(k)·P, where the permanent P has every monomial made positive. The computed permanent is at least
// (1 − u)^k·P. For k ≤ 16, (k + 1)u times it, even rounded twice more, is a bound.
//
// Underflow. A product that underflows errs by up to 2^-1075, which later factors multiply. There
// are under 100 products, and the later factors of each total under 10 times the quantity that
// multiplies UNDERFLOW below. So that term is over 2^60 times the effect on both determinants.
//
// Overflow. Each step of the permanent is as large as its twin, so the bound becomes Infinity or NaN.
//
// Strings, null and booleans would be coerced by the subtractions. The `typeof` tests find them, and
// cost nothing once compiled for numbers.
import { UNIT_ROUNDOFF } from "@enclose/eft";
import { settleSign } from "./exact.js";
import { type Sign, signBeyond } from "./sign.js";

/** 2^-1000. */
const UNDERFLOW = 9.332636185032189e-302;

/**
 * The side of the plane through a, b and c on which d lies: 1 if, seen from d, they run clockwise,
 * −1 if counter-clockwise, 0 if the four are coplanar. It is the sign of det(a − d, b − d, c − d).
 *
 * Guarantee: exact for all finite doubles. Other coordinates throw.
 */
export function orient3d(
  ax: number,
  ay: number,
  az: number,
  bx: number,
  by: number,
  bz: number,
  cx: number,
  cy: number,
  cz: number,
  dx: number,
  dy: number,
  dz: number,
): Sign {
  const x1 = ax - dx;
  const y1 = ay - dy;
  const z1 = az - dz;
  const x2 = bx - dx;
  const y2 = by - dy;
  const z2 = bz - dz;
  const x3 = cx - dx;
  const y3 = cy - dy;
  const z3 = cz - dz;
  const det = z1 * (x2 * y3 - x3 * y2) + z2 * (x3 * y1 - x1 * y3) + z3 * (x1 * y2 - x2 * y1);
  const permanent =
    Math.abs(z1) * (Math.abs(x2 * y3) + Math.abs(x3 * y2)) +
    Math.abs(z2) * (Math.abs(x3 * y1) + Math.abs(x1 * y3)) +
    Math.abs(z3) * (Math.abs(x1 * y2) + Math.abs(x2 * y1));
  // k = 8: three offsets, two products and three sums.
  const bound =
    9 * UNIT_ROUNDOFF * permanent + UNDERFLOW * (1 + Math.abs(z1) + Math.abs(z2) + Math.abs(z3));
  const numbers =
    typeof ax === "number" &&
    typeof ay === "number" &&
    typeof az === "number" &&
    typeof bx === "number" &&
    typeof by === "number" &&
    typeof bz === "number" &&
    typeof cx === "number" &&
    typeof cy === "number" &&
    typeof cz === "number" &&
    typeof dx === "number" &&
    typeof dy === "number" &&
    typeof dz === "number";
  if (numbers && Math.abs(det) > bound) return signBeyond(det, 0);
  // Six monomials of degree 3: 6·2^(3·16) < 2^53.
  return settleSign([ax, ay, az, bx, by, bz, cx, cy, cz, dx, dy, dz], 3, det, 16);
}

/**
 * For a, b and c counter-clockwise: 1 if d is inside the circle through them, −1 if outside, 0 if on
 * it. For a clockwise triangle the sign is reversed.
 *
 * Guarantee: exact for all finite doubles. Other coordinates throw.
 */
export function incircle(
  ax: number,
  ay: number,
  bx: number,
  by: number,
  cx: number,
  cy: number,
  dx: number,
  dy: number,
): Sign {
  const x1 = ax - dx;
  const y1 = ay - dy;
  const x2 = bx - dx;
  const y2 = by - dy;
  const x3 = cx - dx;
  const y3 = cy - dy;
  const w1 = x1 * x1 + y1 * y1;
  const w2 = x2 * x2 + y2 * y2;
  const w3 = x3 * x3 + y3 * y3;
  const det = w1 * (x2 * y3 - x3 * y2) + w2 * (x3 * y1 - x1 * y3) + w3 * (x1 * y2 - x2 * y1);
  // As |x2·y3| + |x3·y2| ≤ (w2 + w3)/2, this bounds the permanent, and is short enough to inline.
  // Each term of `det` is at most half of it, so none overflows first.
  const permanent = w1 * (w2 + w3) + w2 * w3;
  // k = 11: four offsets, three products and four sums.
  const bound = 12 * UNIT_ROUNDOFF * permanent + UNDERFLOW * (1 + w1 + w2 + w3);
  const numbers =
    typeof ax === "number" &&
    typeof ay === "number" &&
    typeof bx === "number" &&
    typeof by === "number" &&
    typeof cx === "number" &&
    typeof cy === "number" &&
    typeof dx === "number" &&
    typeof dy === "number";
  if (numbers && Math.abs(det) > bound) return signBeyond(det, 0);
  // Twelve monomials of degree 4: 12·2^(4·12) < 2^53.
  return settleSign([ax, ay, bx, by, cx, cy, dx, dy], 2, det, 12);
}

/**
 * For `orient3d(a, b, c, d) = 1`: 1 if e is inside the sphere through the four, −1 if outside, 0 if
 * on it. For the other orientation the sign is reversed.
 *
 * Guarantee: exact for all finite doubles. Other coordinates throw.
 */
export function insphere(
  ax: number,
  ay: number,
  az: number,
  bx: number,
  by: number,
  bz: number,
  cx: number,
  cy: number,
  cz: number,
  dx: number,
  dy: number,
  dz: number,
  ex: number,
  ey: number,
  ez: number,
): Sign {
  const x1 = ax - ex;
  const y1 = ay - ey;
  const z1 = az - ez;
  const x2 = bx - ex;
  const y2 = by - ey;
  const z2 = bz - ez;
  const x3 = cx - ex;
  const y3 = cy - ey;
  const z3 = cz - ez;
  const x4 = dx - ex;
  const y4 = dy - ey;
  const z4 = dz - ez;
  const w1 = x1 * x1 + y1 * y1 + z1 * z1;
  const w2 = x2 * x2 + y2 * y2 + z2 * z2;
  const w3 = x3 * x3 + y3 * y3 + z3 * z3;
  const w4 = x4 * x4 + y4 * y4 + z4 * z4;
  // The minors of the x and y columns, and their permanents.
  const m12 = x1 * y2 - x2 * y1;
  const p12 = Math.abs(x1 * y2) + Math.abs(x2 * y1);
  const m13 = x1 * y3 - x3 * y1;
  const p13 = Math.abs(x1 * y3) + Math.abs(x3 * y1);
  const m14 = x1 * y4 - x4 * y1;
  const p14 = Math.abs(x1 * y4) + Math.abs(x4 * y1);
  const m23 = x2 * y3 - x3 * y2;
  const p23 = Math.abs(x2 * y3) + Math.abs(x3 * y2);
  const m24 = x2 * y4 - x4 * y2;
  const p24 = Math.abs(x2 * y4) + Math.abs(x4 * y2);
  const m34 = x3 * y4 - x4 * y3;
  const p34 = Math.abs(x3 * y4) + Math.abs(x4 * y3);
  const det =
    w4 * (z1 * m23 - z2 * m13 + z3 * m12) -
    w3 * (z1 * m24 - z2 * m14 + z4 * m12) +
    (w2 * (z1 * m34 - z3 * m14 + z4 * m13) - w1 * (z2 * m34 - z3 * m24 + z4 * m23));
  const permanent =
    w4 * (Math.abs(z1) * p23 + Math.abs(z2) * p13 + Math.abs(z3) * p12) +
    w3 * (Math.abs(z1) * p24 + Math.abs(z2) * p14 + Math.abs(z4) * p12) +
    (w2 * (Math.abs(z1) * p34 + Math.abs(z3) * p14 + Math.abs(z4) * p13) +
      w1 * (Math.abs(z2) * p34 + Math.abs(z3) * p24 + Math.abs(z4) * p23));
  // k = 16: five offsets, four products and seven sums.
  const size = 1 + w1 + w2 + w3 + w4;
  const bound = 17 * UNIT_ROUNDOFF * permanent + UNDERFLOW * size * size;
  const numbers =
    typeof ax === "number" &&
    typeof ay === "number" &&
    typeof az === "number" &&
    typeof bx === "number" &&
    typeof by === "number" &&
    typeof bz === "number" &&
    typeof cx === "number" &&
    typeof cy === "number" &&
    typeof cz === "number" &&
    typeof dx === "number" &&
    typeof dy === "number" &&
    typeof dz === "number" &&
    typeof ex === "number" &&
    typeof ey === "number" &&
    typeof ez === "number";
  if (numbers && Math.abs(det) > bound) return signBeyond(det, 0);
  // 72 monomials of degree 5: 72·2^(5·9) < 2^53.
  return settleSign([ax, ay, az, bx, by, bz, cx, cy, cz, dx, dy, dz, ex, ey, ez], 3, det, 9);
}
