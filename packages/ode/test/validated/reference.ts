// Trajectories to over 60 digits, by Taylor series in BigInt fixed point. It shares no code with the
// packages: fields are trees of its own, and elementary functions come from decimal.js.
import { Decimal, exact } from "@enclose/oracle";

const BITS = 260n;
const ONE = 1n << BITS;
const ORDER = 36;
const Precise = Decimal.clone({ precision: 85 });

export const fixed = (x) => (exact(x).num << BITS) / exact(x).den;
export const fraction = (x) => exact({ num: x, den: ONE });
const mul = (a, b) => (a * b) >> BITS;
const div = (a, b) => (a << BITS) / b;

function elementary(name, x) {
  const value = new Precise(x.toString()).div(ONE.toString())[name === "log" ? "ln" : name]();
  return BigInt(value.mul(ONE.toString()).toFixed(0));
}

/** A tree is a name, a decimal, or `[operation, ...operands]`. This is its text in a model. */
export function textOf(tree) {
  if (typeof tree === "string") return `(${tree})`;
  const [op, a, b] = tree;
  return b === undefined ? `${op}(${textOf(a)})` : `(${textOf(a)} ${op} ${textOf(b)})`;
}

function sum(from, to, term) {
  let total = 0n;
  for (let j = from; j <= to; j++) total += term(j);
  return total;
}

/** Coefficient `k ≥ 1` of u, where u' = g·a'. */
const integral = (a, g, k) => (sum(1, k, (j) => BigInt(j) * a[j] * g[k - j]) >> BITS) / BigInt(k);

/** Builds series that grow by one coefficient at a time, in the order of `rules`. */
function build(tree, variables, rules) {
  const series = (rule, carried) => {
    const values = [];
    rules.push({ values, rule, carried });
    return values;
  };
  const constant = (x) => series((k) => (k === 0 ? fixed(x) : 0n));
  if (typeof tree === "string") return variables[tree] ?? constant(tree);
  const op = tree[0];
  const [a, b] = tree.slice(1).map((operand) => build(operand, variables, rules));
  const product = (x, y) => series((k) => sum(0, k, (j) => x[j] * y[k - j]) >> BITS);
  const quotient = (x, y) => {
    const u = series((k) => div(x[k] - (sum(1, k, (j) => y[j] * u[k - j]) >> BITS), y[0]));
    return u;
  };
  // After the first step, a function's value comes from its own series.
  const primitive = (name, slope) =>
    series((k) => (k === 0 ? elementary(name, a[0]) : slope(k)), true);
  if (op === "+" || op === "-") return series((k) => (op === "+" ? a[k] + b[k] : a[k] - b[k]));
  if (op === "*") return product(a, b);
  if (op === "/") return quotient(a, b);
  if (op === "sin" || op === "cos") {
    const sin = primitive("sin", (k) => integral(a, cos, k));
    const cos = primitive("cos", (k) => -integral(a, sin, k));
    return op === "sin" ? sin : cos;
  }
  let slope = [];
  const u = primitive(op, (k) => integral(a, slope, k));
  const withOne = (x, sign) => series((k) => (k === 0 ? ONE : 0n) + sign * x[k]);
  slope = {
    exp: () => u,
    log: () => quotient(constant("1"), a),
    sqrt: () => quotient(constant("0.5"), u),
    atan: () => quotient(constant("1"), withOne(product(a, a), 1n)),
    tanh: () => withOne(product(u, u), -1n),
  }[op]();
  return u;
}

/**
 * The solution at time `to` of `name' = field[name]`, from the fixed-point values `start`, which
 * has `t` and any parameters too.
 */
export function trajectory(field, start, to) {
  const variables = Object.fromEntries(Object.entries(start).map(([name, x]) => [name, [x]]));
  const rules = [];
  const slopes = Object.keys(start).map((name) =>
    build(field[name] ?? (name === "t" ? "1" : "0"), variables, rules),
  );
  const states = Object.values(variables);
  for (let left = to - start.t; left !== 0n; ) {
    for (let k = 0; k < ORDER; k++) {
      for (const { values, rule } of rules) values[k] ??= rule(k);
      states.forEach((x, i) => {
        x[k + 1] = slopes[i][k] / BigInt(k + 1);
      });
    }
    const kept = [...states, ...rules.filter(({ carried }) => carried).map(({ values }) => values)];
    const bits = (x) => (x < 0n ? -x : x).toString(2).length - Number(BITS);
    const reach = kept.flatMap((x) =>
      [1, 2, 3].map((i) => (-212 - bits(x.at(-i))) / (x.length - i)),
    );
    const most = fixed(2 ** Math.min(...reach, -1));
    const toward = left > 0n ? most : -most;
    const h = left / toward === 0n ? left : toward;
    const ends = kept.map((x) => x.reduceRight((total, c) => mul(total, h) + c, 0n));
    for (const { values } of rules) values.length = 0;
    kept.forEach((x, i) => {
      x.splice(0, x.length, ends[i]);
    });
    left -= h;
  }
  return Object.fromEntries(Object.entries(variables).map(([name, [x]]) => [name, x]));
}

/** The derivative in the initial value `by`, as a difference quotient good to about 28 digits. */
export function derivative(field, start, to, by, end = trajectory(field, start, to)) {
  const moved = trajectory(field, { ...start, [by]: start[by] + (ONE >> 100n) }, to);
  return Object.fromEntries(
    Object.keys(end).map((name) => [name, (moved[name] - end[name]) << 100n]),
  );
}

/** Whether bounds hold a value that is known to within `slack`. */
export function holds({ lo, hi }, value, slack = "1e-58") {
  return fraction(value).within({ lo: exact(lo).sub(slack), hi: exact(hi).add(slack) });
}
