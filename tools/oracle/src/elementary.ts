// Elementary functions of doubles in BigInt fixed point, from plain Taylor series and Newton's method.
// It is a reference, not a proof: results are good to about 2^-150 relatively, and to that much of
// their distance from the leading term where the argument is tiny. It uses no tables.
import { exact, Fraction } from "./fraction.js";

const size = (n: bigint): bigint => (n < 0n ? -n : n);
const length = (n: bigint): number => size(n).toString(2).length;
const shift = (n: bigint, by: number): bigint => (by >= 0 ? n << BigInt(by) : n >> BigInt(-by));

/** Arithmetic on integers that stand for multiples of 2^-bits. */
class Fixed {
  readonly one: bigint;
  private readonly places: bigint;
  private knownPi?: bigint;
  private knownLn2?: bigint;

  constructor(readonly bits: number) {
    this.places = BigInt(bits);
    this.one = 1n << this.places;
  }

  of(x: number): bigint {
    const { num, den } = exact(x);
    return this.div(num, den);
  }

  mul(a: bigint, b: bigint): bigint {
    return (a * b) >> this.places;
  }

  div(a: bigint, b: bigint): bigint {
    return (a << this.places) / b;
  }

  /** `a·2^scale` as an exact fraction. */
  value(a: bigint, scale = 0): Fraction {
    const by = scale - this.bits;
    return by >= 0 ? new Fraction(shift(a, by), 1n) : new Fraction(a, shift(1n, -by));
  }

  sqrt(a: bigint): bigint {
    if (a === 0n) return a;
    const square = a << this.places;
    const dropped = Math.max(0, (length(square) >> 1) - 50);
    let root = shift(
      BigInt(Math.ceil(Math.sqrt(Number(shift(square, -2 * dropped)))) + 2),
      dropped,
    );
    for (;;) {
      const next = (root + square / root) >> 1n;
      if (next >= root) return root;
      root = next;
    }
  }

  /** The sums of the even and of the odd terms x^k/k!, alternating for the circular functions. */
  waves(x: bigint, circular: boolean): [bigint, bigint] {
    const sums: [bigint, bigint] = [0n, 0n];
    for (let k = 0, term = this.one; size(term) > 1n; term = this.mul(term, x) / BigInt(++k)) {
      sums[k & 1] += circular && k & 2 ? -term : term;
    }
    return sums;
  }

  /** atan x or atanh x, for |x| well below 1. */
  arc(x: bigint, circular: boolean): bigint {
    const ratio = this.mul(x, circular ? -x : x);
    let sum = 0n;
    for (let k = 1n, power = x; size(power) > 1n; k += 2n, power = this.mul(power, ratio)) {
      sum += power / k;
    }
    return sum;
  }

  get pi(): bigint {
    this.knownPi ??= 4n * (this.arc(this.one / 2n, true) + this.arc(this.one / 3n, true));
    return this.knownPi;
  }

  get ln2(): bigint {
    this.knownLn2 ??= 2n * (this.arc(this.one / 5n, false) + this.arc(this.one / 7n, false));
    return this.knownLn2;
  }

  /** e^x. Far outside the range of doubles it is only some number as far out. */
  exp(x: bigint): Fraction {
    const twos = x / this.ln2;
    if (size(twos) > 1200n) return this.value(this.one, twos > 0n ? 1200 : -1200);
    const [even, odd] = this.waves(x - twos * this.ln2, false);
    return this.value(even + odd, Number(twos));
  }

  /** ln(num/den). */
  log({ num, den }: { num: bigint; den: bigint }): bigint {
    let twos = length(num) - length(den);
    const scaled = (): bigint => shift(num, this.bits - twos) / den;
    if (scaled() * 2n > this.one * 3n) twos++;
    else if (scaled() * 4n < this.one * 3n) twos--;
    const m = scaled();
    return BigInt(twos) * this.ln2 + 2n * this.arc(this.div(m - this.one, m + this.one), false);
  }

  ln(a: bigint): bigint {
    return this.log({ num: a, den: this.one });
  }

  /** The angle of (x, y). Turning by the engine's estimate leaves a small angle for the series. */
  angle(y: bigint, x: bigint): bigint {
    const drop = Math.max(length(x), length(y)) - 60;
    const guess = this.of(Math.atan2(Number(shift(y, -drop)), Number(shift(x, -drop))));
    const [cos, sin] = this.waves(guess, true);
    return guess + this.arc(this.div(y * cos - x * sin, x * cos + y * sin), true);
  }
}

const contexts = new Map<number, Fixed>();

function fixed(extraBits: number): Fixed {
  const bits = 64 * Math.ceil((192 + extraBits) / 64);
  if (!contexts.has(bits)) contexts.set(bits, new Fixed(bits));
  return contexts.get(bits) as Fixed;
}

/** About how many zeros follow the point in x. */
const zeros = (x: number): number => (x === 0 ? 0 : Math.max(0, -Math.log2(Math.abs(x))));

/** A function that is evaluated finely enough to see the cubic term of a tiny argument. */
function unary(f: (c: Fixed, x: bigint) => bigint | Fraction): (x: number) => Fraction {
  return (x) => {
    const c = fixed(3 * zeros(x));
    const result = f(c, c.of(x));
    return typeof result === "bigint" ? c.value(result) : result;
  };
}

/** The cosine and the sine. */
function circle(x: number): [Fraction, Fraction] {
  const c = fixed(3 * zeros(x) + 64);
  const wide = fixed(c.bits - 192 + zeros(1 / x));
  const quarters = (4n * wide.of(x) + (x < 0 ? -wide.pi : wide.pi)) / (2n * wide.pi);
  let [cos, sin] = c.waves(shift(wide.of(x) - (quarters * wide.pi) / 2n, c.bits - wide.bits), true);
  for (let turn = quarters & 3n; turn > 0n; turn--) [cos, sin] = [-sin, cos];
  return [c.value(cos), c.value(sin)];
}

function power(x: number, y: Fraction): Fraction {
  const c = fixed(128 + zeros(y.nearest()));
  return c.exp((c.log(exact(x)) * y.num) / y.den);
}

function logarithm(x: number, base?: number): Fraction {
  const c = fixed(64);
  const natural = c.log(exact(x));
  return c.value(base ? c.div(natural, c.log(exact(base))) : natural);
}

const leg = (c: Fixed, x: bigint): bigint => c.sqrt(size(c.mul(x, x) - c.one));

type Unary = `${"a" | ""}${"sin" | "cos" | "tan"}${"h" | ""}`;
type Exponential = `exp${"" | "2" | "10" | "m1"}` | `log${"" | "2" | "10" | "1p"}`;

/** Reference values of the elementary functions, for finite arguments inside their domains. */
export const reference: Record<Unary | Exponential, (x: number) => Fraction> & {
  pi(bits?: number): Fraction;
  pow(x: number, y: number): Fraction;
  root(x: number, y: number): Fraction;
  atan2(y: number, x: number): Fraction;
} = {
  pi: (bits = 0) => fixed(bits).value(fixed(bits).pi),
  exp: unary((c, x) => c.exp(x)),
  exp2: (x) => power(2, exact(x)),
  exp10: (x) => power(10, exact(x)),
  expm1: unary((c, x) => c.exp(x).sub(1)),
  log: (x) => logarithm(x),
  log2: (x) => logarithm(x, 2),
  log10: (x) => logarithm(x, 10),
  log1p: unary((c, x) => c.ln(c.one + x)),
  sin: (x) => circle(x)[1],
  cos: (x) => circle(x)[0],
  tan: (x) => circle(x).reduce((cos, sin) => sin.div(cos)),
  asin: unary((c, x) => c.angle(x, leg(c, x))),
  acos: (x) => {
    const c = fixed(64);
    return c.value(c.angle(leg(c, c.of(x)), c.of(x)));
  },
  atan: unary((c, x) => c.angle(x, c.one)),
  sinh: unary((c, x) => c.exp(x).sub(c.exp(-x)).div(2)),
  cosh: unary((c, x) => c.exp(x).add(c.exp(-x)).div(2)),
  tanh: unary((c, x) => exact(1).sub(exact(2).div(c.exp(2n * x).add(1)))),
  asinh: unary((c, x) => (x < 0n ? -1n : 1n) * c.ln(size(x) + c.sqrt(c.mul(x, x) + c.one))),
  acosh: unary((c, x) => c.ln(x + leg(c, x))),
  atanh: unary((c, x) => c.log({ num: c.one + x, den: c.one - x }) / 2n),
  pow: (x, y) => power(x, exact(y)),
  root: (x, y) => power(x, exact(1).div(y)),
  atan2(y, x) {
    const [a, b] = [exact(y), exact(x)];
    const [rise, run] = [a.num * b.den, b.num * a.den];
    const c = fixed(x > 0 ? 3 * Math.max(0, length(run) - length(rise)) : 0);
    return c.value(c.angle(rise, run));
  },
};
