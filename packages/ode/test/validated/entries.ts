// Entries `[mid, rad]`, and their exact members.
import { doubleWithExponent, exact } from "@enclose/oracle";
import fc from "fast-check";

export const midRad = (entries) => ({
  mid: Float64Array.from(entries, ([mid]) => mid),
  rad: Float64Array.from(entries, ([, rad]) => rad),
});
export const holds = (x, i, value) => exact(value).sub(x.mid[i]).abs().atMost(x.rad[i]);
/** The end of an entry that is farther from zero. */
export const outer = ([mid, rad]) => exact(mid).add(mid < 0 ? -rad : rad);

export const moderate = doubleWithExponent(-2, 2);
export const number = fc.oneof(
  moderate,
  moderate,
  doubleWithExponent(-1074, -400),
  doubleWithExponent(200, 300),
);
export const entry = (mid) =>
  fc.tuple(mid, fc.constantFrom(0, 0, 1e-16, 0.3)).map(([x, share]) => [x, Math.abs(x) * share]);

/** Also entries about zero, where no rounding of a midpoint covers that of the radius. */
export const anyEntry = fc.oneof(
  { arbitrary: entry(number), weight: 3 },
  number.map((x) => [0, Math.abs(x)]),
);
