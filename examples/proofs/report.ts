// What the proof scripts share: stopping on a failed proof, printing and drawing.
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Bounds, Unverified } from "@enclose/core";
import type { Multiplier, PeriodicPoint, PeriodicSearchResult } from "@enclose/dynamics";
import { interval, toDecimals } from "@enclose/interval-nearest";
import { polynomials, type TaylorModel } from "@enclose/taylor-models";
import type { Figure, Mark } from "../../packages/cli/src/plot/figure.js";
import { writePlot } from "../../packages/cli/src/plot/files.js";

type Box = Readonly<Record<string, Bounds>>;

/** The result, unless it is unverified. */
export function proved<R extends { status: string }>(
  result: R,
): Exclude<R, { status: "unverified" }> {
  if (result.status !== "unverified") return result as Exclude<R, { status: "unverified" }>;
  const { reason, advice } = result as unknown as Unverified;
  throw new Error(`not proved (${reason}): ${advice}`);
}

/** Decimal ends, rounded outward. */
export function show({ lo, hi }: Bounds, digits = 16): string {
  return `[${toDecimals(interval(lo, hi), { digits })?.join(", ")}]`;
}

/** A multiplier, with its imaginary part unless it is proved real. */
export function showMultiplier({ re, im }: Multiplier, digits: number): string {
  return show(re, digits) + (im.lo === 0 && im.hi === 0 ? "" : ` + ${show(im, digits)}i`);
}

/** The points of a search, if each box is proved to hold just one, and that within the ranges. */
export function counted(result: PeriodicSearchResult): PeriodicPoint[] {
  const { roots } = proved(result);
  if (roots.every(({ unique, onBoundary }) => unique && !onBoundary)) return roots;
  throw new Error("not proved: the boxes do not give an exact count");
}

/** A bound, rounded up to two digits. */
export function atMost(bound: number): string {
  return Number(toDecimals(interval(bound), { digits: 2 })?.[1]).toExponential(1);
}

export function boxes(label: string, list: readonly Box[], x: string, y: string): Mark {
  return { kind: "boxes", label, x: list.map((box) => box[x]), y: list.map((box) => box[y]) };
}

/** Dots or a line through points, which are pairs or the middles of boxes in `x` and `y`. */
export function through(
  kind: "dots" | "line",
  label: string,
  points: readonly (Box | number[])[],
): Mark {
  const along = (name: string, k: number): number[] =>
    points.map((point) =>
      Array.isArray(point) ? point[k] : (point[name].lo + point[name].hi) / 2,
    );
  return { kind, label, x: along("x", 0), y: along("y", 1) };
}

/** The curves, or the edges of the patches, that Taylor models in one or two variables follow. */
export function outline(
  label: string,
  pieces: readonly { readonly models: Readonly<Record<string, TaylorModel>> }[],
  x: string,
  y: string,
): Mark {
  const { variables, order } = pieces[0].models[x];
  const algebra = polynomials({ variables, order });
  const steps = Array.from({ length: 9 }, (_, k) => k / 4 - 1);
  const edges = [
    (s: number) => [s, -1],
    (s: number) => [1, s],
    (s: number) => [-s, 1],
    (s: number) => [-1, -s],
  ];
  const path = variables === 1 ? steps.map((s) => [s]) : edges.flatMap((edge) => steps.map(edge));
  // A NaN lifts the pen between pieces.
  const along = (name: string): number[] =>
    pieces.flatMap(({ models }) => [
      ...path.map((at) => algebra.evaluate(models[name], at)),
      Number.NaN,
    ]);
  return { kind: "line", label, x: along(x), y: along(y) };
}

/** Writes examples/out/NAME.svg. */
export async function draw(name: string, figure: Figure): Promise<void> {
  const folder = fileURLToPath(new URL("../out/", import.meta.url));
  mkdirSync(folder, { recursive: true });
  await writePlot(`${folder}${name}.svg`, figure);
  console.log(`Drawn in examples/out/${name}.svg`);
}
