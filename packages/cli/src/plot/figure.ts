// What a command wants drawn, as plain data.
import type { Bounds } from "@enclose/core";

interface Styled {
  /** Its entry in the legend. Marks with one label share a colour. */
  readonly label?: string;
}

/** Points joined in order, or drawn as dots. What is not finite is left out. */
export interface Curve extends Styled {
  readonly kind: "line" | "dots";
  readonly x: readonly number[];
  readonly y: readonly number[];
}

/** The region between two curves, such as an enclosure over time. */
export interface Band extends Styled {
  readonly kind: "band";
  readonly x: readonly number[];
  readonly y: readonly Bounds[];
}

/** Rectangles, drawn a pixel larger all round so that even a point shows. */
export interface Boxes extends Styled {
  readonly kind: "boxes";
  readonly x: readonly Bounds[];
  readonly y: readonly Bounds[];
}

export type Mark = Curve | Band | Boxes;

export interface Panel {
  readonly xLabel: string;
  readonly yLabel: string;
  readonly marks: readonly Mark[];
  /** In pixels. The width is 800. Default 240. */
  readonly height?: number;
}

/** Panels, one below the other. */
export interface Figure {
  readonly title: string;
  readonly panels: readonly Panel[];
}

/** Keeps an evenly thinned share of a stream of any length, and always its last item. */
export class Thinned<T> {
  private kept: T[] = [];
  private last: T | undefined;
  private seen = 0;
  private stride = 1;

  constructor(private readonly most: number) {}

  add(item: T): void {
    this.last = item;
    if (this.seen++ % this.stride === 0) this.kept.push(item);
    if (this.kept.length <= this.most) return;
    this.kept = this.kept.filter((_, i) => i % 2 === 0);
    this.stride *= 2;
  }

  items(): T[] {
    return this.last === this.kept.at(-1) ? this.kept : [...this.kept, this.last as T];
  }
}
