import { exact } from "@enclose/oracle";
import { expect } from "vitest";

export const henon = (a) => `
var x in [-1.5, 1.5]
var y in [-0.45, 0.45]
next x = 1 + y - ${a}*x^2
next y = 0.3*x`;

export const LORENZ = "x' = 10*(y - x)\ny' = 28*x - y - x*z\nz' = x*y - 8/3*z";

/** In polar coordinates r' = r(1 − r²)/10 and θ' = 1: the unit circle has period 2π and multiplier e^(−2π/5). */
export const CIRCLE = "let g = (1 - x^2 - y^2)/10\nx' = g*x - y\ny' = g*y + x";

/** The period-15 point of `henon(1.422)`, from Newton's method at 200 digits. */
export const SINK = {
  x: "1.195769365067550336041100983965548935233723559480680105300370735083968214951032434",
  y: "0.05050761649556464888828848017561610168414268082837062814105551657822929646905396916",
};

export const holds = (bounds, value) => exact(String(value)).within(bounds);

export function expectTight(bounds, value, width) {
  expect(holds(bounds, value), `${value} in ${JSON.stringify(bounds)}`).toBe(true);
  expect(exact(bounds.hi).sub(bounds.lo).nearest()).toBeLessThanOrEqual(width);
}

export function expectRefused(work, code, message) {
  expect(work).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
}
