import { EncloseError, isEncloseError } from "@enclose/core";
import type { Command } from "commander";
import { jsonOption, timeLimitOption } from "../options.js";
import { jsonInterval, showInterval } from "../output/interval.js";
import type { Terminal } from "../terminal.js";
import { type DigitsOptions, digitsOption, evalToDigits } from "./eval-digits.js";
import { evalToTolerance, type RangeFlags, rangeOption } from "./eval-range.js";

const EXAMPLES = `
Numbers mean exactly what is written. Quote what your shell would expand.

Examples:
  enclose eval '0.1 + 0.2'
  enclose eval 'exp(pi*sqrt(163))' --digits 50
  enclose eval 'x^2 - 2*x*y' 'x=[1,2]' y=1/3
  enclose eval 'x*sin(x) - x' 'x=[0,10]' --tolerance 1e-9
  enclose eval 'sum(k = 1..n, 1/k^2)' n=1000 --json`;

const ASSIGNMENT =
  /^\s*([\p{L}_][\p{L}\p{M}\d_₀-₉]*)(?:\[(\s*-?\d+\s*(?:,\s*-?\d+\s*)*)\])?\s*=(.*)$/su;

/** The `NAME=VALUE` arguments: single values, which stay exact, and ranges. */
async function readAssignments(
  assignments: readonly string[],
): Promise<Record<"constants" | "ranges", Record<string, string>>> {
  const { parseRange, rangeBounds } = await import("@enclose/expression/compiler");
  const [constants, ranges] = [Object.create(null), Object.create(null)];
  for (const text of assignments) {
    const [, base, indices, value] = ASSIGNMENT.exec(text) ?? [];
    if (base === undefined) {
      const advice = "quote an expression or a range that has spaces, as in 'x=[1, 2]'";
      throw new EncloseError("syntax", `expected NAME=VALUE, not "${text}"; ${advice}`);
    }
    const name = indices ? `${base}[${indices.split(",").map(Number)}]` : base;
    if (name === "pi" || name === "π")
      throw new EncloseError("invalid-argument", "pi cannot be given a value");
    if (name in constants || name in ranges)
      throw new EncloseError("invalid-argument", `${name} is given twice`);
    try {
      const { graph, range } = parseRange(value);
      const isRange = value.trimStart().startsWith("[");
      if (isRange) rangeBounds(graph, range);
      (isRange ? ranges : constants)[name] = value;
    } catch (error) {
      if (!isEncloseError(error)) throw error;
      throw new EncloseError(error.code, `the value of ${name}: ${error.detail}`);
    }
  }
  return { constants, ranges };
}

export function addEval(program: Command, terminal: Terminal): void {
  const command = program
    .command("eval")
    .description("enclose the value of an expression, or its range over intervals")
    .argument("<expression>", "such as 'sin(x)^2 + 1/3'")
    .argument("[values...]", "NAME=VALUE, where VALUE is a constant or [lo,hi]")
    .addOption(digitsOption())
    .addOption(rangeOption())
    .addOption(timeLimitOption())
    .addOption(jsonOption())
    // An expression may start with a minus sign.
    .allowUnknownOption()
    .addHelpText("after", EXAMPLES);
  command.action(
    async (text: string, assignments: string[], options: DigitsOptions & RangeFlags) => {
      const stray = [text, ...assignments].find((argument) =>
        /^--[a-z][a-z-]+(=|$)/.test(argument),
      );
      if (stray) command.error(`error: unknown option '${stray}'`);
      const { evaluate, parseFormula } = await import("@enclose/expression");
      const { constants, ranges } = await readAssignments(assignments);
      const formula = parseFormula(text, { constants, inputs: Object.keys(ranges) });
      if (options.digits) return evalToDigits(formula, ranges, options.digits, options, terminal);
      const { tolerance } = options;
      if (tolerance) return evalToTolerance(formula, ranges, tolerance, options, terminal);
      const {
        values: [value],
        regularity,
      } = evaluate(formula, ranges);
      terminal.finish(
        { status: "verified", value: jsonInterval(value), regularity },
        options,
        () => {
          if (value.lo > value.hi) return ["empty: the expression is undefined here"];
          const caveat =
            "The expression may be undefined here. This encloses the values it does take.";
          return regularity === "unknown" ? [showInterval(value), caveat] : [showInterval(value)];
        },
      );
    },
  );
}
