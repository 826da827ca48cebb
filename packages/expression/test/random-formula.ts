import { Decimal } from "@enclose/oracle";

export const Real = Decimal.clone({ precision: 45 });
const NAN = new Real(Number.NaN);
const finite = (x) => (x.isFinite() ? x : NAN);
// decimal.js is slow or refuses outright on huge arguments.
const modest = (f) => (x) => (x.abs().lt(30) ? f(x) : undefined);

/** Each function of the language in decimal.js: NaN where undefined, nothing where out of reach. */
export const UNARY = {
  sqrt: (x) => x.sqrt(),
  abs: (x) => x.abs(),
  sign: (x) => new Real(Real.sign(x)),
  exp: modest((x) => x.exp()),
  expm1: modest((x) => x.exp().sub(1)),
  log: (x) => x.ln(),
  log1p: (x) => x.add(1).ln(),
  ...Object.fromEntries(
    [
      "sin",
      "cos",
      "tan",
      "asin",
      "acos",
      "atan",
      "sinh",
      "cosh",
      "tanh",
      "asinh",
      "acosh",
      "atanh",
    ].map((name) => [name, modest((x) => x[name]())]),
  ),
};

export const BINARY = {
  min: (x, y) => Real.min(x, y),
  max: (x, y) => Real.max(x, y),
  atan2: (y, x) => (y.isZero() && x.isZero() ? NAN : Real.atan2(y.isZero() ? 0 : y, x)),
};

const OPERATORS = { "+": "add", "-": "sub", "*": "mul", "/": "div" };

/** The exact decimal of a double of moderate size. */
export const real = (x) => new Real(x.toPrecision(60));

/** A random expression in x and y: its text, and its value by an evaluator of its own. */
export function randomFormula(random, depth, functions = Object.keys(UNARY)) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  const make = (text, f, ...parts) => ({
    text,
    at(point) {
      const args = parts.map((part) => part.at(point));
      if (args.includes(undefined)) return undefined;
      if (args.some((x) => x.isNaN())) return NAN;
      const value = f(...args);
      return value && finite(value);
    },
  });
  const kind = random();
  if (depth === 0 || kind < 0.05) {
    const text = pick(["x", "x", "x", "y", "y", "0", "1", "2", "0.1", "3.5"]);
    return { text, at: (point) => point[text] ?? new Real(text) };
  }
  const [a, b] = [0, 1].map(() => randomFormula(random, depth - 1, functions));
  if (kind < 0.55) {
    const op = pick(Object.keys(OPERATORS));
    return make(`(${a.text} ${op} ${b.text})`, (x, y) => x[OPERATORS[op]](y), a, b);
  }
  if (kind < 0.6) return make(`(-${a.text})`, (x) => x.neg(), a);
  if (kind < 0.72) {
    const n = pick([-3, -2, -1, 0, 2, 3, 4, 5, 13]);
    return make(`(${a.text})^${n}`, (x) => x.pow(n), a);
  }
  if (kind < 0.8) {
    const name = pick(functions.includes("atan") ? Object.keys(BINARY) : ["min", "max"]);
    return make(`${name}(${a.text}, ${b.text})`, BINARY[name], a, b);
  }
  const name = pick(functions);
  return make(`${name}(${a.text})`, UNARY[name], a);
}

/** Whether `x` is in the interval, allowing for the oracle's own rounding. */
export function holds({ lo, hi }, x) {
  const slack = x.abs().add(1).mul("1e-28");
  const end = (e) => (Number.isFinite(e) ? real(e) : new Real(e));
  return x.add(slack).gte(end(lo)) && x.sub(slack).lte(end(hi));
}

export function randomBox(random) {
  const end = () => Math.round((random() - 0.4) * 32) / 8;
  return [0, 1].map(() => {
    const lo = end();
    return { lo, hi: lo + [0, 1 / 1024, 0.25, 2][Math.floor(random() * 4)] };
  });
}

/** A corner or an inner point, as doubles with few bits. */
export function randomPoint(random, box) {
  return box.map(({ lo, hi }) => lo + ((hi - lo) * Math.floor(random() * 9)) / 8);
}
