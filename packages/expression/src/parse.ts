import { EncloseError, isEncloseError } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { checkNameList, type Formula, type Graph } from "./graph.js";
import { ExpressionParser, type Syntax } from "./language/expression-parser.js";
import { lowerRange, ModelReader } from "./language/model-reader.js";
import { Scope } from "./language/scope.js";
import { parseStatements, rangeOf } from "./language/statement-parser.js";
import type { Model, Range } from "./model.js";

export interface ModelOptions {
  /** The file that errors name. */
  readonly file?: string;
}

/**
 * Reads a model. Every number in it means exactly what is written.
 *
 * @throws an error with the line and column of the fault.
 */
export function parseModel(text: string, options: ModelOptions = {}): Model {
  checkOptions(options, ["file"]);
  const { file } = options;
  try {
    return new ModelReader(parseStatements(text)).read();
  } catch (error) {
    if (!isEncloseError(error) || file === undefined) throw error;
    throw new EncloseError(error.code, error.detail, { ...error.place, file });
  }
}

function readExpression(text: string): Syntax {
  const parser = new ExpressionParser(text);
  while (parser.accept("\n"));
  const syntax = parser.expression();
  while (parser.accept("\n", ";"));
  if (parser.peek().kind !== "end") parser.trailing("the end of the expression");
  return syntax;
}

export interface FormulaOptions {
  /** The inputs, in order. By default every free name is one, in the order of first use. */
  readonly inputs?: readonly string[];
  /** Names that stand for constant expressions, as `const` does in a model: `{ n: 10, h: "1/3" }`. */
  readonly constants?: Readonly<Record<string, string | number>>;
}

/**
 * Reads one expression, or a list of them as a formula with several outputs.
 *
 * @example
 * parseFormula("x^2 + 0.1*y").inputs; // ["x", "y"]
 */
export function parseFormula(
  text: string | readonly string[],
  options: FormulaOptions = {},
): Formula {
  checkOptions(options, ["inputs", "constants"]);
  const { inputs, constants = {} } = options;
  let open = false;
  const scope: Scope = new Scope((name, { primes }) => {
    const free =
      open && primes === 0 && !/^(e|inf|Infinity|NaN)$/.test(name) && !scope.builtins.has(name);
    return free ? scope.graph.input(name) : undefined;
  }, "give it a value");
  const lower = (source: string): number => scope.lower(readExpression(source), new Map());
  for (const [name, value] of Object.entries(constants)) {
    scope.values.set(name, typeof value === "number" ? scope.graph.constant(value) : lower(value));
  }
  if (inputs !== undefined) checkNameList(inputs, "inputs");
  for (const name of inputs ?? []) {
    if (scope.values.has(name))
      throw new EncloseError("invalid-argument", `${name} is given twice`);
    scope.values.set(name, scope.graph.input(name));
  }
  open = inputs === undefined;
  return scope.graph.formula((Array.isArray(text) ? text : [text]).map(lower));
}

/** Reads a constant such as `20*pi`, or a range such as `[0, 1/3]`, into a graph without inputs. */
export function parseRange(text: string): { graph: Graph; range: Range } {
  const scope = new Scope(() => undefined, "only a constant can stand here");
  const syntax = readExpression(text);
  const range = lowerRange(
    scope,
    syntax.kind === "list" ? rangeOf(syntax) : [syntax, syntax],
    new Map(),
  );
  return { graph: { nodes: scope.graph.nodes, inputs: [] }, range };
}
