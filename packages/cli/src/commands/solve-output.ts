import { parseDecimal, type Rational } from "@enclose/core";
import { alignedLines, jsonInterval, showAroundZero, showInterval } from "../output/interval.js";

/** One real enclosure. Its approximate `size` only decides how it is shown. */
interface Part {
  readonly ends: { readonly lo: Rational; readonly hi: Rational };
  readonly size: number;
  readonly holdsZero: boolean;
}

function partOf(texts: readonly string[]): Part {
  const [lo, hi] = texts.map((text) => parseDecimal(text) as Rational);
  const size = Math.max(...texts.map((text) => Math.abs(Number(text))));
  return { ends: { lo, hi }, size, holdsZero: lo.num <= 0n && hi.num >= 0n };
}

/** The solution of a linear system, for printing. */
export class Unknowns {
  /** Row after row; each is its real part, and its imaginary part if the system is complex. */
  private readonly entries: Part[][];

  /** `decimals` is the solver's list: row after row, all real parts before the imaginary ones. */
  constructor(
    decimals: readonly (readonly string[])[],
    private readonly columns: number,
    complex: boolean,
  ) {
    const parts = decimals.map(partOf);
    const count = complex ? parts.length / 2 : parts.length;
    this.entries = parts.slice(0, count).map((re, p) => (complex ? [re, parts[count + p]] : [re]));
  }

  /** Whether each part is negligible, or has a relative width of at most 10^-`digits`. */
  reach(digits: number): boolean {
    const scale = 10n ** BigInt(digits);
    const negligible = this.negligible();
    return this.entries.flat().every(({ ends: { lo, hi }, holdsZero, size }) => {
      if (holdsZero) return size <= negligible;
      const width = hi.num * lo.den - lo.num * hi.den;
      return width * scale <= (lo.num < 0n ? -lo.num : lo.num) * hi.den;
    });
  }

  json(digits: number): unknown[] {
    const values = this.entries.map((parts) => {
      const [re, im] = parts.map(({ ends }) => jsonInterval(ends, digits));
      return im ? { re, im } : re;
    });
    const { columns } = this;
    if (columns === 1) return values;
    return Array.from({ length: values.length / columns }, (_, i) =>
      values.slice(i * columns, (i + 1) * columns),
    );
  }

  lines(digits: number): string[] {
    const { columns } = this;
    const negligible = this.negligible();
    return alignedLines(
      this.entries.map((parts, p) => {
        const [re, im] = parts.map(({ ends, holdsZero, size }) =>
          holdsZero && size <= negligible ? showAroundZero(ends) : showInterval(ends, digits),
        );
        const place = columns > 1 ? `${Math.floor(p / columns) + 1},${(p % columns) + 1}` : p + 1;
        return [`x[${place}]`, im ? `(${re}) + (${im})i` : re];
      }),
    );
  }

  /** An enclosure of zero within this size is shown as `0 ± radius`. */
  private negligible(): number {
    return this.entries.flat().reduce((most, { size }) => Math.max(most, 1e-15 * size), 1e-300);
  }
}
