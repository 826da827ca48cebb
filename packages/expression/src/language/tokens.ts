import { EncloseError, type ErrorCode } from "@enclose/core";

export interface Token {
  /** `break` ends a statement. */
  readonly kind: "number" | "name" | "symbol" | "break" | "end";
  /** In its plain spelling. */
  readonly text: string;
  readonly line: number;
  readonly column: number;
}

const MAX_LENGTH = 20_000_000;

/** Throws an error that points at a token. */
export function fail(code: ErrorCode, detail: string, at: Pick<Token, "line" | "column">): never {
  throw new EncloseError(code, detail, { line: at.line, column: at.column });
}

/** Text cut to a length that fits in a message. */
export function shorten(text: string): string {
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}

const SPELLINGS: Readonly<Record<string, string>> = {
  "**": "^",
  "==": "=",
  "−": "-",
  "–": "-",
  "×": "*",
  "·": "*",
  "⋅": "*",
  "÷": "/",
  "≤": "<=",
  "≥": ">=",
  "′": "'",
  "’": "'",
  π: "pi",
  "∞": "inf",
  "∈": "in",
};

const ADVICE: Readonly<Record<string, string>> = {
  "{": "group with ( )",
  "}": "group with ( )",
  "|": "write abs(x)",
  "√": "write sqrt(x)",
  "%": "write mod(i, n) for a remainder, or start a comment with #",
  "!": "write prod(k = 1..n, k) for a factorial",
  '"': "write two primes as ''",
  "″": "write two primes as ''",
  ".": "write a number as 0.5 and a range as 1..10",
  "\\": "a statement runs on inside brackets or after an operator",
  "±": "write a range as [lo, hi]",
};

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

// Groups: line end, number, name, symbol, superscript. Blanks and comments fill none.
const PATTERN =
  /(\r\n?|\n)|[^\S\r\n]+|#[^\r\n]*|((?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+\-−]?\d+)?)|([\p{L}_][\p{L}\p{M}\d_₀-₉]*|[∞∈])|(\*\*|[<>=]=|\.\.|[-+*/^()[\],:;=<>'−–×·⋅÷≤≥′’])|(⁻?[⁰¹²³⁴-⁹]+)/uy;

/** After a superscript, this would raise the exponent and not the power. */
const POWER_AHEAD = /\s*(?:\^|\*\*|[⁻⁰¹²³⁴-⁹])/y;

function refuseCharacter(text: string, offset: number, line: number, column: number): never {
  const code = text.codePointAt(offset) as number;
  const character = String.fromCodePoint(code);
  const shown = /\p{C}/u.test(character)
    ? `the character U+${code.toString(16).toUpperCase().padStart(4, "0")}`
    : `"${character}"`;
  const advice = ADVICE[character] ?? "remove it, or put it in a comment after #";
  return fail("syntax", `${shown} has no meaning here; ${advice}`, { line, column });
}

/** Splits text into tokens. A line end inside brackets or after an operator ends no statement. */
export function tokenize(text: string): Token[] {
  if (typeof text !== "string") {
    throw new EncloseError("invalid-argument", `expected text, not ${typeof text}`);
  }
  if (text.length > MAX_LENGTH) {
    throw new EncloseError("limit-exceeded", `a model may have at most ${MAX_LENGTH} characters`);
  }
  const tokens: Token[] = [];
  let offset = text.startsWith("\uFEFF") ? 1 : 0;
  let [line, lineStart, depth] = [1, offset, 0];
  const push = (kind: Token["kind"], spelling: string): void => {
    const plain = Object.hasOwn(SPELLINGS, spelling) ? SPELLINGS[spelling] : spelling;
    tokens.push({ kind, text: plain, line, column: offset - lineStart + 1 });
  };
  while (offset < text.length) {
    PATTERN.lastIndex = offset;
    const [whole, lineEnd, number, name, symbol, raised] =
      PATTERN.exec(text) ?? refuseCharacter(text, offset, line, offset - lineStart + 1);
    if (lineEnd) {
      const last = tokens.at(-1);
      const runsOn = last?.kind === "symbol" && !")]'".includes(last.text);
      if (depth <= 0 && !runsOn) push("break", "\n");
      [line, lineStart] = [line + 1, offset + whole.length];
    } else if (number) push("number", number.replace("−", "-"));
    else if (name) push("name", name);
    else if (symbol) {
      push(symbol === ";" ? "break" : "symbol", symbol);
      depth += Number("([".includes(symbol)) - Number(")]".includes(symbol));
    } else if (raised) {
      POWER_AHEAD.lastIndex = offset + whole.length;
      if (POWER_AHEAD.test(text)) {
        const at = { line, column: offset - lineStart + 1 };
        fail("syntax", "a power of a power needs brackets, as in (x²)^3", at);
      }
      push("symbol", "^");
      if (raised.startsWith("⁻")) push("symbol", "-");
      push("number", Array.from(raised.replace("⁻", ""), (c) => SUPERSCRIPTS.indexOf(c)).join(""));
    }
    offset += whole.length;
  }
  push("end", "");
  return tokens;
}
