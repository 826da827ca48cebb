import { fail, shorten, type Token, tokenize } from "./tokens.js";

/** Brackets, signs, powers and calls may nest this deep. */
export const MAX_DEPTH = 256;

/** `from..to`, both included. */
export interface Span {
  readonly from: Syntax;
  readonly to: Syntax;
}

/** `i = from..to` */
export interface Loop extends Span {
  readonly at: Token;
}

/** A name with what follows it, as in `x[i]'(0)`. */
export interface Reference {
  readonly kind: "reference";
  readonly at: Token;
  readonly indices: readonly Syntax[];
  readonly primes: number;
  readonly call?: readonly Syntax[];
}

/** An expression as written. Chains are flat, so a long sum is not a deep tree. */
export type Syntax =
  | Reference
  | { readonly kind: "number"; readonly at: Token }
  | { readonly kind: "negate"; readonly at: Token; readonly operand: Syntax }
  | { readonly kind: "list"; readonly at: Token; readonly items: readonly Syntax[] }
  | { readonly kind: "series"; readonly at: Token; readonly loop: Loop; readonly body: Syntax }
  | {
      readonly kind: "chain";
      readonly at: Token;
      readonly first: Syntax;
      readonly rest: readonly (readonly [operator: Token, operand: Syntax])[];
    };

function describe({ kind, text }: Token): string {
  if (kind === "end") return "the end of the text";
  return text === "\n" ? "the end of the line" : `"${shorten(text)}"`;
}

/** Reads expressions by recursive descent. */
export class ExpressionParser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(text: string) {
    this.tokens = tokenize(text);
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  take(): Token {
    const token = this.peek();
    this.position++;
    return token;
  }

  /** Takes the next token if it is one of these. */
  accept(...texts: string[]): Token | undefined {
    return texts.includes(this.peek().text) ? this.take() : undefined;
  }

  expect(text: string, example: string): Token {
    return this.accept(text) ?? this.unexpected(`"${text}", as in ${example}`);
  }

  name(example: string): Token {
    return this.peek().kind === "name" ? this.take() : this.unexpected(`a name, as in ${example}`);
  }

  unexpected(wanted: string): never {
    return fail("syntax", `expected ${wanted}, but found ${describe(this.peek())}`, this.peek());
  }

  /** Refuses what follows a whole expression, with the likely cause. */
  trailing(wanted: string): never {
    const [last, next] = [this.tokens[this.position - 1], this.peek()];
    if (next.text === "<" || next.text === ">") {
      fail("syntax", `strict inequalities are not supported; write ${next.text}=`, next);
    }
    if (next.text === "," && last.kind === "number" && this.peek(1).kind === "number") {
      fail("syntax", "a comma cannot stand here; write decimals with a point, as in 0.5", next);
    }
    if (last.kind === "number" && /^(\d{3}(?!\d)|_\d)/.test(next.text)) {
      fail("syntax", "write a number without separators, as in 1000000 or 1e6", next);
    }
    if (next.kind === "number" || next.kind === "name" || next.text === "(") {
      const [left, right] = [shorten(last.text), shorten(next.text)];
      const call = last.kind === "name" ? `, or ${left}(${right}) for a function` : "";
      fail("syntax", `an operator is missing; write ${left}*${right} for a product${call}`, next);
    }
    return this.unexpected(wanted);
  }

  /** Counts one more level of nesting while `read` runs. */
  nested<T>(read: () => T): T {
    this.descend();
    const result = read();
    this.depth--;
    return result;
  }

  expression(): Syntax {
    return this.chain("+", "-", () => this.chain("*", "/", () => this.signed()));
  }

  /** `i = 1..n` or `i in 1..n` */
  loop(): Loop {
    const at = this.name("i in 1..10");
    if (!this.accept("=")) this.expect("in", "i in 1..10");
    const from = this.expression();
    this.expect("..", "1..10");
    return { at, from, to: this.expression() };
  }

  /** Items between commas, up to the bracket that closes `open`. */
  items<T>(open: Token, read: () => T): T[] {
    const items = [read()];
    while (this.accept(",") && this.peek().text !== "]") items.push(read());
    this.close(open);
    return items;
  }

  private close(open: Token): void {
    const closer = open.text === "(" ? ")" : "]";
    if (this.accept(closer)) return;
    if (this.peek().kind === "end" || this.peek().line > this.tokens[this.position - 1].line) {
      fail("syntax", `this "${open.text}" is not closed; add "${closer}"`, open);
    }
    this.trailing(`"${closer}"`);
  }

  private descend(): void {
    if (++this.depth > MAX_DEPTH) {
      const advice = "name the inner parts with let";
      fail("limit-exceeded", `this nests more than ${MAX_DEPTH} deep; ${advice}`, this.peek());
    }
  }

  private chain(one: string, other: string, operand: () => Syntax): Syntax {
    const first = operand();
    const rest: [Token, Syntax][] = [];
    for (let at = this.accept(one, other); at; at = this.accept(one, other)) {
      rest.push([at, operand()]);
    }
    return rest.length > 0 ? { kind: "chain", at: first.at, first, rest } : first;
  }

  private signed(): Syntax {
    this.descend();
    const sign = this.accept("-", "+");
    let result = sign ? this.signed() : this.primary();
    const power = this.accept("^");
    if (power)
      result = { kind: "chain", at: result.at, first: result, rest: [[power, this.signed()]] };
    this.depth--;
    return sign?.text === "-" ? { kind: "negate", at: sign, operand: result } : result;
  }

  private primary(): Syntax {
    const at = this.peek();
    if (at.kind === "number") return { kind: "number", at: this.take() };
    if (at.kind === "name") return this.reference();
    if (this.accept("["))
      return { kind: "list", at, items: this.items(at, () => this.expression()) };
    if (at.text === "/") {
      const neighbours = [this.tokens[this.position - 1]?.text, this.peek(1).text];
      if (neighbours.includes("/")) fail("syntax", "start a comment with #", at);
    }
    if (!this.accept("(")) this.unexpected('a number, a name or "("');
    const inner = this.expression();
    this.close(at);
    return inner;
  }

  private reference(): Syntax {
    const at = this.take();
    if ((at.text === "sum" || at.text === "prod") && this.peek().text === "(") {
      const open = this.take();
      const loop = this.loop();
      this.expect(",", `${at.text}(i = 1..10, x[i])`);
      const body = this.expression();
      this.close(open);
      return { kind: "series", at, loop, body };
    }
    let indices: Syntax[] = [];
    let primes = 0;
    for (let next = this.accept("[", "'"); next; next = this.accept("[", "'")) {
      if (next.text === "'") primes++;
      else indices = indices.concat(this.items(next, () => this.expression()));
      if (Math.max(primes, indices.length) > MAX_DEPTH) {
        fail("limit-exceeded", `a name may have at most ${MAX_DEPTH} indices or primes`, at);
      }
    }
    const open = this.accept("(");
    const call = open && this.items(open, () => this.expression());
    return { kind: "reference", at, indices, primes, call };
  }
}
