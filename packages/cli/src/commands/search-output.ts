// Lists and pictures of the boxes that a search gives.
import { resolve } from "node:path";
import { type Bounds, EncloseError } from "@enclose/core";
import type { Box, Search } from "@enclose/optimize/search";
import { showBox } from "../output/interval.js";
import type { Mark } from "../plot/figure.js";
import { writePlot } from "../plot/files.js";

/** The most boxes that are not answers to print for a person. JSON has them all. */
const MAX_SHOWN = 10;
/** The most examined boxes to draw. The first are the largest. */
const MAX_DRAWN = 3000;

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Each box under a numbered heading. */
export function boxLines(heading: string, boxes: readonly Box[], most = Infinity): string[] {
  const lines = boxes
    .slice(0, most)
    .flatMap((box, i) => [
      "",
      boxes.length > 1 ? `${heading} ${i + 1}` : heading,
      ...showBox(box).map((line) => `  ${line}`),
    ]);
  const more = boxes.length - most;
  return more > 0 ? [...lines, "", `… and ${more} more, which --json lists.`] : lines;
}

/** As {@link boxLines}, for the first few. */
export function someBoxLines(heading: string, boxes: readonly Box[]): string[] {
  return boxLines(heading, boxes, MAX_SHOWN);
}

/** A picture of a search, in its first two unknowns. */
export class BoxPicture {
  private readonly examined: Box[] = [];
  private readonly axes: readonly string[];

  constructor(
    private readonly file: string,
    private readonly model: string,
    { names }: Search<unknown>,
  ) {
    if (names.length < 2) {
      throw new EncloseError(
        "invalid-argument",
        "--plot needs two unknowns, and this model has one",
      );
    }
    if (resolve(file) === resolve(model)) {
      throw new EncloseError("invalid-argument", "the model and --plot must be different files");
    }
    this.axes = names.slice(0, 2);
  }

  /** For `onBox`. */
  readonly add = (box: Float64Array): void => {
    if (this.examined.length >= MAX_DRAWN) return;
    const sides = this.axes.map((name, k) => [name, { lo: box[2 * k], hi: box[2 * k + 1] }]);
    this.examined.push(Object.fromEntries(sides));
  };

  /** Draws the boxes examined, then those left, and a dot on each answer. */
  async write(left: [label: string, Box[]], answers: [label: string, Box[]]): Promise<void> {
    const [xLabel, yLabel] = this.axes;
    const isBounded = (box: Box): boolean =>
      this.axes.every((name) => box[name].hi - box[name].lo < Infinity);
    const layer = (label: string, all: readonly Box[]): Mark & { kind: "boxes" } => {
      const boxes = all.filter(isBounded);
      return {
        kind: "boxes",
        label,
        x: boxes.map((box) => box[xLabel]),
        y: boxes.map((box) => box[yLabel]),
      };
    };
    const centres = (sides: readonly Bounds[]): number[] =>
      sides.map(({ lo, hi }) => lo / 2 + hi / 2);
    const found = layer(...answers);
    const dots: Mark = {
      kind: "dots",
      label: found.label,
      x: centres(found.x),
      y: centres(found.y),
    };
    const marks = [layer("examined", this.examined), layer(...left), found, dots];
    const panel = { xLabel, yLabel, height: 640, marks: marks.filter(({ x }) => x.length > 0) };
    await writePlot(this.file, { title: this.model, panels: [panel] });
  }
}
