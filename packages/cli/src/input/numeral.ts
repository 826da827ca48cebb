// Numbers as people and programs write them, rewritten as plain decimals with no loss of digits.

export type DecimalMark = "point" | "comma";

/** A decimal or fraction as text, or the interval between two. */
export type Real = string | { readonly lo: string; readonly hi: string };

/** What one cell of a matrix holds. */
export type Entry = Real | { readonly re: Real; readonly im: Real };

const PLAIN = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const GROUPED: Record<DecimalMark, RegExp> = {
  point: /^[+-]?[1-9]\d{0,2}(?:[,'’\u00a0\u202f]\d{3})+(?:\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(?:[.'’\u00a0\u202f]\d{3})+(?:,\d*)?$/,
};

/** Typographic minus signs, full-width characters and Fortran's exponent letter, as ASCII. */
function toAscii(text: string): string {
  return text
    .replace(/[−–]/g, "-")
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(/(?<=[\d.,])[dD](?=[+-]?\d)/g, "e")
    .trim();
}

/** The cell as a plain decimal, or `undefined` if it is none under that decimal mark. */
export function readDecimal(cell: string, mark: DecimalMark): string | undefined {
  if (mark === "point" && PLAIN.test(cell)) return cell;
  let text = toAscii(cell);
  if (GROUPED[mark].test(text))
    text = text.replace(mark === "point" ? /[^\d.+-]/g : /[^\d,+-]/g, "");
  if (mark === "comma") {
    if (text.includes(".")) return undefined;
    text = text.replace(",", ".");
  }
  return PLAIN.test(text) ? text : undefined;
}

function readScalar(cell: string, mark: DecimalMark): string | undefined {
  const decimal = readDecimal(cell, mark);
  if (decimal !== undefined) return decimal;
  const fraction = /^([+-]?\d+) ?\/ ?(0*[1-9]\d*)$/.exec(toAscii(cell));
  return fraction ? `${fraction[1]}/${fraction[2]}` : undefined;
}

/** The two scalars in `a, b` or `a; b`. */
function readPair(inner: string, mark: DecimalMark): [string, string] | undefined {
  const separator = inner.includes(";") ? ";" : ",";
  const parts = inner.split(separator);
  // Where a comma separates the two, a point in them does not group thousands.
  if (parts.length !== 2 || (separator === "," && mark === "comma" && inner.includes(".")))
    return undefined;
  const [first, second] = parts.map((part) => readScalar(part, mark));
  return first === undefined || second === undefined ? undefined : [first, second];
}

/** `2-3i`, `4j`, NumPy's `(2-3j)` or Octave's `(2,-3)`. */
function readComplex(text: string, mark: DecimalMark): Entry | undefined {
  const bracketed = text.startsWith("(") && text.endsWith(")");
  const body = (bracketed ? text.slice(1, -1) : text)
    .replace(/ ?([+-]) ?/g, "$1")
    .replace("+-", "-");
  if (!/[ij]$/.test(body)) {
    const pair = bracketed && mark === "point" ? readPair(body, mark) : undefined;
    return pair && { re: pair[0], im: pair[1] };
  }
  // The imaginary part starts at the first sign that neither leads nor belongs to an exponent.
  const cut = Math.max(0, body.search(/(?<=[^eE])[+-]/));
  const re = cut === 0 ? "0" : readScalar(body.slice(0, cut), mark);
  const im = readScalar(body.slice(cut, -1).replace(/^[+-]$/, "$&1"), mark);
  return re === undefined || im === undefined ? undefined : { re, im };
}

/** A decimal, a fraction `1/3`, an interval `[1, 2]` or a complex number; otherwise `undefined`. */
export function readEntry(cell: string, mark: DecimalMark): Entry | undefined {
  const scalar = readScalar(cell, mark);
  if (scalar !== undefined) return scalar;
  const text = toAscii(cell);
  if (!(text.startsWith("[") && text.endsWith("]"))) return readComplex(text, mark);
  const ends = readPair(text.slice(1, -1), mark);
  return ends && { lo: ends[0], hi: ends[1] };
}

/** Whether the cell was meant as a number, even a damaged one, rather than as a title or a name. */
export function looksNumeric(cell: string): boolean {
  return /^(?:[[(+\-.,]*\d|[+-]?(?:nan|inf|infinity|na|n\/a|null)$|#(?:n\/a|\w+[!?/]))/i.test(
    toAscii(cell),
  );
}
