import { ExpressionParser, type Loop, type Span, type Syntax } from "./expression-parser.js";
import { fail, type Token } from "./tokens.js";

/** A name being declared, with a span for each index. */
export interface Target {
  readonly at: Token;
  readonly spans: readonly Span[];
}

/** `= value` has both ends the same. */
export type RangeSyntax = readonly [lo: Syntax, hi: Syntax];

export interface Declaration {
  readonly kind: "param" | "var" | "control";
  readonly targets: readonly Target[];
  readonly range?: RangeSyntax;
  readonly integer: boolean;
  readonly pieces?: Syntax;
}

export interface Definition {
  readonly kind: "const" | "let" | "next";
  readonly target: Target;
  /** The arguments, if it defines a function. */
  readonly formals?: readonly Token[];
  readonly value: Syntax;
}

/** `a <= b <= c`, `a = b` or `a in [b, c]`. Derivatives and initial values have this form too. */
export interface Relation {
  readonly kind: "relation" | "always";
  readonly left: Syntax;
  readonly links: readonly (readonly [relation: Token, right: Syntax])[];
  readonly range?: RangeSyntax;
}

type Body =
  | Declaration
  | Definition
  | Relation
  | { readonly kind: "minimize" | "maximize" | "horizon"; readonly value: Syntax };

/** A statement, with the `for` loops around it, outermost first. */
export type Statement = Body & { readonly at: Token; readonly loops: readonly Loop[] };

export const KEYWORDS: readonly string[] = [
  "const",
  "let",
  "param",
  "var",
  "control",
  "next",
  "minimize",
  "maximize",
  "horizon",
  "always",
  "for",
  "in",
];

const MEANT: Readonly<Record<string, string>> = {
  min: "minimize",
  max: "maximize",
  minimise: "minimize",
  maximise: "maximize",
  parameter: "param",
  variable: "var",
  constant: "const",
  integer: "var n in [0, 9] integer",
  int: "var n in [0, 9] integer",
  subject: "each constraint on a line of its own",
};

function target(parser: ExpressionParser, keyword: string): Target {
  const at = parser.name(`${keyword} x`);
  const span = (): Span => {
    const from = parser.expression();
    return { from, to: parser.accept("..") ? parser.expression() : from };
  };
  let spans: Span[] = [];
  for (let open = parser.accept("["); open; open = parser.accept("[")) {
    spans = spans.concat(parser.nested(() => parser.items(open, span)));
    if (spans.length > 16) fail("limit-exceeded", "a name may have at most 16 indices", at);
  }
  return { at, spans };
}

/** The ends of `[lo, hi]`. */
export function rangeOf(syntax: Syntax): RangeSyntax {
  if (syntax.kind !== "list" || syntax.items.length !== 2) {
    fail("syntax", "a range has two ends in square brackets, as in [0, 1]", syntax.at);
  }
  return [syntax.items[0], syntax.items[1]];
}

function range(parser: ExpressionParser): RangeSyntax {
  if (parser.peek().text !== "[") parser.unexpected("a range such as [0, 1]");
  return rangeOf(parser.expression());
}

function declaration(parser: ExpressionParser, kind: Declaration["kind"]): Declaration {
  const targets = [target(parser, kind)];
  while (parser.accept(",")) targets.push(target(parser, kind));
  let ends: RangeSyntax | undefined;
  if (kind === "param" && parser.accept("=")) {
    const value = parser.expression();
    if (value.kind === "list") fail("syntax", 'write "in" before a range, not "="', value.at);
    ends = [value, value];
  } else if (kind !== "var" || (parser.peek().text !== "integer" && !atEnd(parser))) {
    parser.expect("in", `${kind} ${targets[0].at.text} in [0, 1]`);
    ends = range(parser);
  }
  const integer = kind === "var" && parser.accept("integer") !== undefined;
  const pieces = kind === "control" && parser.accept("pieces") ? parser.expression() : undefined;
  return { kind, targets, range: ends, integer, pieces };
}

function definition(parser: ExpressionParser, kind: Definition["kind"]): Definition {
  const defined = target(parser, kind);
  const open = kind === "let" && defined.spans.length === 0 ? parser.accept("(") : undefined;
  const formals = open && parser.items(open, () => parser.name("let f(x) = x^2"));
  parser.expect("=", `${kind} ${defined.at.text} = 1`);
  return { kind, target: defined, formals, value: parser.expression() };
}

function relation(parser: ExpressionParser, kind: Relation["kind"]): Relation {
  const left = parser.expression();
  if (parser.accept("in")) return { kind, left, links: [], range: range(parser) };
  const links: [Token, Syntax][] = [];
  for (let at = parser.accept("=", "<=", ">="); at; at = parser.accept("=", "<=", ">=")) {
    links.push([at, parser.expression()]);
  }
  if (links.length === 0) parser.trailing('"=", "<=" or ">=" (an objective starts with minimize)');
  return { kind, left, links };
}

function atEnd(parser: ExpressionParser): boolean {
  return parser.peek().kind === "break" || parser.peek().kind === "end";
}

function statement(parser: ExpressionParser, loops: readonly Loop[]): Statement {
  const at = parser.peek();
  const kind = at.text;
  switch (kind) {
    case "for": {
      parser.take();
      const loop = parser.loop();
      parser.expect(":", "for i in 1..10: x[i] >= 0");
      return parser.nested(() => statement(parser, [...loops, loop]));
    }
    case "param":
    case "var":
    case "control":
      parser.take();
      return { at, loops, ...declaration(parser, kind) };
    case "const":
    case "let":
    case "next":
      parser.take();
      return { at, loops, ...definition(parser, kind) };
    case "minimize":
    case "maximize":
    case "horizon":
      parser.take();
      parser.accept(":", "=");
      return { at, loops, kind, value: parser.expression() };
    case "always":
      parser.take();
      parser.accept(":");
      return { at, loops, ...relation(parser, kind) };
  }
  const lower = kind.toLowerCase();
  const meant = Object.hasOwn(MEANT, lower) ? MEANT[lower] : KEYWORDS.find((k) => k === lower);
  if (meant && parser.peek(1).kind === "name" && parser.peek(1).text !== "in") {
    fail("syntax", `no statement starts with "${kind}"; write ${meant}`, at);
  }
  return { at, loops, ...relation(parser, "relation") };
}

/** Reads a whole model. */
export function parseStatements(text: string): Statement[] {
  const parser = new ExpressionParser(text);
  const statements: Statement[] = [];
  while (parser.peek().kind !== "end") {
    if (parser.peek().kind === "break") parser.take();
    else {
      statements.push(statement(parser, []));
      if (!atEnd(parser)) parser.trailing("the end of the line");
    }
  }
  return statements;
}
