import { type DoubleDouble, doubleDouble, type QuadDouble, quadDouble } from "@enclose/expansions";
import * as arrays from "@enclose/expansions/arrays";
import * as dd from "@enclose/expansions/double-double";
import { Decimal, exactSum, seededRandom } from "@enclose/oracle";
import * as peer from "double-double";
import { type Run, type Suite, time } from "../harness.js";

const N = 1024;
const Real = Decimal.clone({ precision: 80 });
type Terms = readonly number[];
type Truth = (x: Decimal, y: Decimal) => Decimal;

function real(terms: Terms): Decimal {
  const { num, den } = exactSum(terms);
  return new Real(String(num)).div(String(den));
}

const truths = {
  add: (x, y) => x.add(y),
  sub: (x, y) => x.sub(y),
  mul: (x, y) => x.mul(y),
  div: (x, y) => x.div(y),
  sqrt: (x) => x.sqrt(),
  exp: (x) => x.exp(),
  sin: (x) => x.sin(),
  cos: (x) => x.cos(),
} satisfies Record<string, Truth>;

/** Whether a spread of the results is within `tolerance`, relative to the truth or to 1. */
function checker(
  x: Terms[],
  y: Terms[],
  truth: Truth,
  at: (i: number) => Terms,
  tolerance: number,
) {
  return (): boolean =>
    [0, 333, 700, N - 1].every((i) => {
      const expected = truth(real(x[i]), real(y[i]));
      return real(at(i)).sub(expected).abs().lte(expected.abs().add(1).mul(tolerance));
    });
}

function operands(seed: number): QuadDouble[] {
  const random = seededRandom(seed);
  return Array.from({ length: N }, () => quadDouble.sqrt(quadDouble.from(0.1 + 9 * random())));
}
const [qx, qy] = [operands(1), operands(2)];
const [x, y] = [qx, qy].map((list) => list.map((q): DoubleDouble => [q[0], q[1]]));
const out: Terms[] = x.slice();

/** A loop each, here and below, so that every call site sees one function. */
function scalars(run: Run): void {
  // The peer stores the small term first.
  const [px, py] = [x, y].map((list) => list.map((v) => [v[1], v[0]]));
  const { add, sub, mul, div, sqrt, addNumber, mulNumber, divNumber } = dd;
  const { sin, cos } = doubleDouble;
  const { ddAddDd, ddDiffDd, ddMultDd, ddDivDd, ddSqrt, ddSin, ddCos } = peer;
  const { ddAddDouble, ddMultDouble2, ddDivDouble } = peer;
  const heads = y.map((v) => [v[0]]);

  function row(name: string, truth: Truth, ours: () => void, theirs: () => void): void {
    const check = checker(x, name.endsWith("Number") ? heads : y, truth, (i) => out[i], 1e-30);
    // Turn about, so that both meet the same states of the machine and the collector.
    const turns = Array.from({ length: 6 }, () =>
      [ours, theirs].map((work) => time(work, { per: N, check, duration: 30 })),
    );
    // The median: a rare quiet spell of the machine favours whichever side it falls on.
    const typical = (side: number): number => turns.map((t) => t[side]).sort((a, b) => a - b)[2];
    run.report({
      name: `double-double ${name}`,
      unit: "ns",
      ours: typical(0),
      peer: "double-double",
      theirs: typical(1),
      goal: 1,
    });
  }
  row(
    "add",
    truths.add,
    () => {
      for (let i = 0; i < N; i++) out[i] = add(x[i], y[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddAddDd(px[i], py[i]);
    },
  );
  row(
    "sub",
    truths.sub,
    () => {
      for (let i = 0; i < N; i++) out[i] = sub(x[i], y[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddDiffDd(px[i], py[i]);
    },
  );
  row(
    "mul",
    truths.mul,
    () => {
      for (let i = 0; i < N; i++) out[i] = mul(x[i], y[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddMultDd(px[i], py[i]);
    },
  );
  row(
    "div",
    truths.div,
    () => {
      for (let i = 0; i < N; i++) out[i] = div(x[i], y[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddDivDd(px[i], py[i]);
    },
  );
  row(
    "sqrt",
    truths.sqrt,
    () => {
      for (let i = 0; i < N; i++) out[i] = sqrt(x[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddSqrt(px[i]);
    },
  );
  row(
    "addNumber",
    truths.add,
    () => {
      for (let i = 0; i < N; i++) out[i] = addNumber(x[i], y[i][0]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddAddDouble(px[i], py[i][1]);
    },
  );
  row(
    "mulNumber",
    truths.mul,
    () => {
      for (let i = 0; i < N; i++) out[i] = mulNumber(x[i], y[i][0]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddMultDouble2(py[i][1], px[i]);
    },
  );
  row(
    "divNumber",
    truths.div,
    () => {
      for (let i = 0; i < N; i++) out[i] = divNumber(x[i], y[i][0]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddDivDouble(px[i], py[i][1]);
    },
  );
  row(
    "sin",
    truths.sin,
    () => {
      for (let i = 0; i < N; i++) out[i] = sin(x[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddSin(px[i]);
    },
  );
  row(
    "cos",
    truths.cos,
    () => {
      for (let i = 0; i < N; i++) out[i] = cos(x[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddCos(px[i]);
    },
  );
  const { neg, max, less, from, toDecimal } = doubleDouble;
  const { ddNegativeOf, ddMax, ddLt, strToDd, ddToStr } = peer;
  const texts = x.map((v) => toDecimal(v, { digits: 33 }));
  row(
    "neg",
    (v) => v.neg(),
    () => {
      for (let i = 0; i < N; i++) out[i] = neg(x[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddNegativeOf(px[i]);
    },
  );
  row(
    "max",
    (v, w) => Real.max(v, w),
    () => {
      for (let i = 0; i < N; i++) out[i] = max(x[i], y[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddMax(px[i], py[i]);
    },
  );
  row(
    "less",
    (v, w) => Real.min(v, w),
    () => {
      for (let i = 0; i < N; i++) out[i] = less(x[i], y[i]) ? x[i] : y[i];
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = ddLt(px[i], py[i]) ? px[i] : py[i];
    },
  );
  row(
    "parse",
    (v) => v,
    () => {
      for (let i = 0; i < N; i++) out[i] = from(texts[i]);
    },
    () => {
      for (let i = 0; i < N; i++) out[i] = strToDd(texts[i]);
    },
  );
  const check = (text: string): boolean => real(x[0]).sub(text).abs().lt(1e-29);
  const ours = time(() => toDecimal(x[0]), { check });
  const theirs = time(() => ddToStr(px[0]), { check });
  run.report({
    name: "double-double print",
    unit: "ns",
    ours,
    peer: "double-double",
    theirs,
    goal: 1,
  });
}

function wholeArrays(run: Run): void {
  const [a, b, result] = [x, y, x].map(arrays.doubleDoubleArray);
  const cases = [
    ["add", 2.8, 1.5],
    ["mul", 2.9, 1.5],
    ["div", 14.7],
  ] as const;
  for (const [name, stated, goal] of cases) {
    const check = checker(x, y, truths[name], (i) => [result.hi[i], result.lo[i]], 1e-30);
    const operation = { add: arrays.add, mul: arrays.mul, div: arrays.div }[name];
    const work = (): void => {
      for (let k = 0; k < 4; k++) operation(a, b, { out: result });
    };
    const ours = time(work, { per: 4 * N, check });
    run.report({ name: `double-double array ${name}`, ours, ...run.stated("QD", stated), goal });
  }
}

function quads(run: Run): void {
  const { add, mul, div, sqrt, exp, sin } = quadDouble;
  function row(
    name: keyof typeof truths,
    stated: number,
    goal: number | undefined,
    work: () => void,
  ): void {
    const ours = time(work, { per: N, check: checker(qx, qy, truths[name], (i) => out[i], 1e-61) });
    run.report({ name: `quad-double ${name}`, ours, ...run.stated("QD", stated), goal });
  }
  row("add", 26.7, 2.5, () => {
    for (let i = 0; i < N; i++) out[i] = add(qx[i], qy[i]);
  });
  row("mul", 27.7, 2.5, () => {
    for (let i = 0; i < N; i++) out[i] = mul(qx[i], qy[i]);
  });
  row("div", 212, undefined, () => {
    for (let i = 0; i < N; i++) out[i] = div(qx[i], qy[i]);
  });
  row("sqrt", 536, undefined, () => {
    for (let i = 0; i < N; i++) out[i] = sqrt(qx[i]);
  });
  row("exp", 1963, undefined, () => {
    for (let i = 0; i < N; i++) out[i] = exp(qx[i]);
  });
  row("sin", 1903, undefined, () => {
    for (let i = 0; i < N; i++) out[i] = sin(qx[i]);
  });
}

export const suite: Suite = (run) => {
  scalars(run);
  wholeArrays(run);
  quads(run);
};
