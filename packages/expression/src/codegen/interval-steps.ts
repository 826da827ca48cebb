// Interval operations as WebAssembly SIMD text, for KernelWriter.step.
//
// An interval is the vector [−lo, hi], so both lanes are upper bounds and round the same way.
// Invariant: it is never empty, and no lane is NaN or −∞. A step whose result would be empty leaves
// the function instead. Ω is the largest double.

type Text = string;

const get = (name: string): Text => `(local.get $${name})`;
const set = (name: string, x: Text): Text => `(local.set $${name} ${x})`;
const f = (op: string, ...args: Text[]): Text => `(f64x2.${op} ${args.join(" ")})`;
const bits = (op: string, ...args: Text[]): Text => `(v128.${op} ${args.join(" ")})`;

/** Two of the four lanes of `x` and `y`. */
function lanes(x: Text, y: Text, first: number, second: number): Text {
  const bytes = [first, second].flatMap((lane) =>
    Array.from({ length: 8 }, (_, k) => 8 * lane + k),
  );
  return `(i8x16.shuffle ${bytes.join(" ")} ${x} ${y})`;
}

function write() {
  const [a, b, c, t, u, v, w] = ["a", "b", "c", "t", "u", "v", "w"].map(get);
  const [zero, one, inf, most, least, flip] = ["zero", "one", "inf", "most", "least", "flip"].map(
    get,
  );
  const swap = (x: Text): Text => lanes(x, x, 1, 0);
  const positive = (x: Text): Text => f("gt", x, zero);
  const select = (mask: Text, yes: Text, no: Text): Text => bits("bitselect", yes, no, mask);
  const both = (mask: Text): Text => bits("and", mask, swap(mask));
  const holdsZero = (x: Text): Text => both(f("ge", x, zero));
  const leaveIf = (test: Text): Text => `(if ${test} (then (return (i32.const 1))))`;
  // hi − lo ≥ 0. Rounding keeps the sign, and NaN or a lane of −∞ fails.
  const nonempty = (x: Text): Text => f("ge", f("add", x, swap(x)), zero);
  const checked = (x: Text): Text =>
    `${set("t", x)} ${leaveIf(`(i32.eqz (v128.any_true ${nonempty(t)}))`)} ${t}`;

  // An upper bound on each real z, from x = max(fl(z), −Ω) and a mask that is set where z > 0.
  // As z < succ(x), it is enough to add more than half the gap above x:
  //  - for |x| ≥ 2^-969, fl(φ|x|) is that, and the sum is succ(x) (Rump, Ogita, Morikura and Oishi);
  //  - below, the gap is at most 2^-1022 < fl(φ·2^-969). So an underflow becomes a normal number.
  // +∞ stays, and x ≥ −Ω rules out ∞ − ∞. A set mask is a NaN, which pmin ignores; a clear mask is 0,
  // which caps the bound. So signs and exact zeros survive.
  const up = (x: Text, mask: Text): Text => {
    const step = f("mul", f("pmax", f("abs", w), get("floor")), get("phi"));
    return `${set("w", x)} ${f("pmin", f("add", w, step), mask)}`;
  };
  const finiteBelow = (x: Text): Text => f("pmax", least, x);

  // As addUp: t − a < b or t − b < a holds just when t < a + b. Then t ≠ 0, and its successor is one
  // step of its bit pattern, which also takes an overflow to −∞ back to −Ω. The result is the tightest.
  const low = bits("or", f("lt", f("sub", t, a), b), f("lt", f("sub", t, b), a));
  const add = `${set("t", f("add", a, b))} (i64x2.add ${t} ${bits("and", low, bits("or", f("lt", t, zero), get("bit")))})`;

  // With t = swap(a), u = [hi b, hi b] and v = [−lo b, −lo b], the lanes of a·u, t·v, −t·u and −a·v
  // are the four products of ends, negated in the first lane. Rounding is monotone, so the largest
  // rounded one is the rounded largest. pmax skips a NaN from 0·∞, which stands for 0. So that this 0
  // is not lost, −a·v takes ±Ω for ±∞: it is then never NaN, and still a product of members. Where
  // that lowers it, it is positive with an infinite factor, and a·u or t·v is +∞. If 0·∞ arises from
  // an end 0 of one operand, a finite end of the other gives the 0, or else the other is the whole
  // line: then the first operand is [0, 0] and −a·v is 0, or the product is unbounded both ways.
  // A positive product exists just when a, u or t, v are both positive.
  const products = [f("mul", a, u), f("mul", t, v), f("mul", f("neg", t), u)];
  const bounded = f("mul", f("neg", f("pmin", a, most)), f("pmin", v, most));
  const mul = `${set("t", swap(a))} ${set("u", lanes(b, b, 1, 1))} ${set("v", lanes(b, b, 0, 0))} ${up(
    products.reduce((largest, x) => f("pmax", largest, x), finiteBelow(bounded)),
    bits("or", positive(f("pmin", a, u)), positive(f("pmin", t, v))),
  )}`;

  // [−1/hi, 1/lo] = −1/swap(a). A lane is unbounded if its divisor is 0, or if 0 is inside a.
  const unbounded = bits("or", f("eq", t, zero), positive(f("pmin", a, t)));
  const reciprocal = `${leaveIf(`(i64x2.all_true ${f("eq", a, zero)})`)} ${set("t", swap(a))}
    ${set("u", up(finiteBelow(f("div", f("neg", one), t)), f("lt", t, zero)))} ${select(unbounded, inf, u)}`;

  const roots = bits("xor", f("sqrt", f("pmax", bits("xor", a, flip), zero)), flip);
  const part = (x: Text): Text =>
    `${set("t", f("pmin", a, x))} ${select(nonempty(t), t, f("neg", inf))}`;

  // The members of c that are b over a positive member of a, or −∞ if there are none. A lane of b that
  // is positive is divided by the least such member, taken as +0 if a reaches zero, and any other lane
  // by the largest. The least is finite, and a lane that is not positive is too, so there is no ∞/∞.
  // The only other NaN is 0/0, where a has no positive member, and then the result is not used.
  const nearest = f("abs", f("pmin", lanes(a, a, 0, 0), zero));
  const quotient = up(finiteBelow(f("div", b, select(positive(b), nearest, u))), positive(b));
  const overPositive = `${set("u", lanes(a, a, 1, 1))} ${set("t", f("pmin", c, quotient))}
    ${select(bits("and", positive(u), nonempty(t)), t, f("neg", inf))}`;
  // Negating both a and b does the negative members. If 0·x = 0 is possible, then every x is.
  const mulRev = `${set("v", overPositive)} ${set("a", swap(a))} ${set("b", swap(b))} ${set("u", overPositive)}
    ${checked(select(bits("and", holdsZero(a), holdsZero(b)), c, f("pmax", u, v)))}`;

  return {
    /** From the pair lo, hi. Leaves unless that is a nonempty interval. */
    read: checked(bits("xor", a, flip)),
    /** To the pair lo, hi, with no −0. */
    write: f("add", bits("xor", a, flip), zero),
    neg: swap(a),
    add,
    sub: `${set("b", swap(b))} ${add}`,
    mul,
    /** `a` times any number from `b` to `c`, which are positive and finite in both lanes. */
    scale: up(f("pmax", finiteBelow(f("mul", a, b)), f("mul", a, c)), positive(a)),
    /** `a` times `b`, a power of two that is at least 1: exact but for overflow. */
    scaleExactly: finiteBelow(f("mul", a, b)),
    /**
     * Bounds x·|y| in each lane, from bounds `a` ≥ x and `b` ≥ y that are positive just when x and y
     * are. If they are not, then |x| ≥ |a| and |y| ≥ |b|, and both are finite, so there is no 0·∞.
     */
    signedProduct: up(finiteBelow(f("mul", a, f("abs", b))), positive(a)),
    reciprocal,
    sqrt: `${leaveIf(`(f64.lt (f64x2.extract_lane 1 ${a}) (f64.const 0))`)} ${up(roots, positive(w))}`,
    abs: `${set("t", swap(a))} ${lanes(f("pmin", f("pmin", a, t), zero), f("pmax", a, t), 0, 3)}`,
    min: lanes(f("pmax", a, b), f("pmin", a, b), 0, 3),
    max: lanes(f("pmin", a, b), f("pmax", a, b), 0, 3),
    sign: f("sub", bits("and", positive(a), one), bits("and", f("lt", a, zero), one)),
    dabs: select(f("ge", a, zero), one, f("neg", one)),
    dsign: lanes(zero, bits("and", holdsZero(a), inf), 0, 3),
    hull: f("pmax", a, b),
    intersection: checked(f("pmin", a, b)),
    /** The hull of what `a` shares with `b` or `c`. */
    meetEither: `${set("u", part(b))} ${set("v", part(c))} ${checked(f("pmax", u, v))}`,
    /** The hull of the members of `c` that give a member of `b` when multiplied by one of `a`. */
    mulRev,
  };
}

let steps: ReturnType<typeof write> | undefined;

/** The text of each step. Operands are `a`, `b` and `c`, in that order. */
export function intervalSteps(): ReturnType<typeof write> {
  steps ??= write();
  return steps;
}
