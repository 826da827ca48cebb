import { type BallArithmetic, ballArithmetic, proveDigits } from "@enclose/ball";
import { limbArithmetic } from "@enclose/ball/limbs";
import { interpreter, parseFormula } from "@enclose/expression";
import { seededRandom } from "@enclose/oracle";
import { Decimal } from "decimal.js";
import { type Run, type Suite, time } from "../harness.js";

const PEER_NAMES = {
  add: "add",
  mul: "mul",
  div: "div",
  sqrt: "sqrt",
  exp: "exp",
  log: "ln",
  sin: "sin",
} as const;
type Name = keyof typeof PEER_NAMES;

const WITH_GOAL: readonly Name[] = ["mul", "div", "exp", "log", "sin"];

/** Numbers from 1 to 3 with all their digits, so that every ball has a radius. */
function operands(count: number, digits: number, seed: number): string[] {
  const random = seededRandom(seed);
  const digit = (): number => Math.floor(Math.abs(random()) * 10) % 10;
  return Array.from(
    { length: count },
    (_, i) => `${1 + (i % 2)}.${Array.from({ length: digits - 1 }, digit).join("")}`,
  );
}

function compare<T>(
  run: Run,
  form: string,
  arithmetic: BallArithmetic<T>,
  digits: number,
  name: Name,
): void {
  const count = ["add", "mul", "div"].includes(name) ? 32 : 2;
  const [xs, ys] = [1, 2].map((seed) => operands(count, digits, seed));
  // decimal.js holds 1025 digits of π, and its sine wants the precision and the argument's digits
  // within that. So at 1000 digits both sides take the sine of an argument of 15.
  const texts = name === "sin" && digits > 500 ? xs.map((text) => text.slice(0, 16)) : xs;
  const Peer = Decimal.clone({ precision: digits });
  const [a, b] = [texts, ys].map((list) => list.map((text) => new Peer(text)));
  const [x, y] = [texts, ys].map((list) => list.map(arithmetic.from));
  const operation: (x: T, y: T) => T = arithmetic[name];
  const method: (this: Decimal, y: Decimal) => Decimal = Peer.prototype[PEER_NAMES[name]];
  const enclosures = x.map((value, i) => operation(value, y[i]));
  const agree = (ours: T, theirs: Decimal): boolean =>
    arithmetic.toDecimals(ours, { digits: digits + 5 }).every((end) =>
      theirs
        .sub(end)
        .abs()
        .lt(`1e${3 - digits}`),
    );
  let answers: Decimal[] = [];
  const theirs = time(
    () => {
      answers = a.map((value, i) => method.call(value, b[i]));
    },
    { per: count, duration: 150, check: () => answers.every((t, i) => agree(enclosures[i], t)) },
  );
  const ours = time(() => x.map((value, i) => operation(value, y[i])), {
    per: count,
    duration: 150,
    check: (results) => results.every((result, i) => agree(result, answers[i])),
  });
  const goal = form === "ball" && WITH_GOAL.includes(name) ? 1 / 5 : undefined;
  run.report({
    name: `${form} ${name}, ${digits} digits`,
    unit: "ns",
    ours,
    peer: "decimal.js",
    theirs,
    goal,
  });
}

const RUMP = "333.75*y^6 + x^2*(11*x^2*y^2 - y^6 - 121*y^4 - 2) + 5.5*y^8 + x/(2*y)";

/** One cold run from text to digits. `x` and `y` are inputs, so that the parser folds nothing. */
function hundredDigits(run: Run, name: string, text: string, truth: Decimal): void {
  const work = () => {
    const formula = parseFormula(text, { inputs: ["x", "y"] });
    return proveDigits((balls) => interpreter(formula, balls)([77617, 33096].map(balls.from))[0], {
      digits: 100,
    });
  };
  const ours = time(work, {
    samples: 1,
    check: (result) => result.status === "verified" && result.text === truth.toPrecision(100),
  });
  run.report({
    name: `${name}, 100 proved digits`,
    unit: "ns",
    ours,
    peer: "one second",
    theirs: 1e9,
    goal: 1,
  });
}

export const suite: Suite = (run) => {
  const Long = Decimal.clone({ precision: 130 });
  hundredDigits(run, "Rump's expression", RUMP, new Long(-54767).div(66192));
  hundredDigits(run, "exp(π√163)", "exp(pi*sqrt(163))", Long.acos(-1).mul(Long.sqrt(163)).exp());
  for (const digits of [100, 1000]) {
    for (const name of Object.keys(PEER_NAMES) as Name[]) {
      compare(run, "ball", ballArithmetic({ digits }), digits, name);
    }
  }
  for (const name of ["add", "mul", "div"] as const) {
    compare(run, "limbs", limbArithmetic({ digits: 100 }), 100, name);
  }
};
