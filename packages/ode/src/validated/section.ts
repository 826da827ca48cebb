// Affine sections, and the projection of a set onto one along the flow.

import type { Ball } from "@enclose/ball";
import { type Bounds, EncloseError } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { gradient, interpreter, parseFormula } from "@enclose/expression";
import { dependsOn } from "@enclose/expression/compiler";
import { div, interval } from "@enclose/interval-nearest";
import { inOption } from "../approximate/input.js";
import { type Doubleton, spread } from "./doubleton.js";
import {
  add,
  boundsOf,
  identity,
  intersect,
  type MidRad,
  multiply,
  part,
  setBounds,
  times,
  zeros,
} from "./midrad.js";
import { readConstant } from "./quantities.js";
import { workingBalls } from "./settings.js";
import type { Section } from "./types.js";

/** The operations under which a formula with constant derivatives is affine everywhere. */
const AFFINE = ["input", "add", "sub", "mul", "div", "neg"];

/** The normal and the offset of an equation in the states. */
function readEquation(text: string, states: readonly string[]): Ball[] {
  const balls = workingBalls();
  const sides = text.split("=");
  if (sides.length !== 2) refuseValue("section", 'an equation such as "z = 27"', text);
  const formula = inOption("section", text, () => parseFormula(sides, { inputs: states }));
  const varies = dependsOn(formula);
  const affine = formula.nodes.every((node, id) => {
    if (!varies[id]) return true;
    if (node.op === "mul") return !(varies[node.a] && varies[node.b]);
    return node.op === "div" ? !varies[node.b] : AFFINE.includes(node.op);
  });
  if (!affine) refuseValue("section", "affine in the states", text);
  const origin = states.map(() => balls.fromNumber(0));
  const [left, right] = interpreter(formula, balls)(origin);
  const [ofLeft, ofRight] = formula.outputs.map((output) =>
    interpreter(gradient({ ...formula, outputs: [output] }), balls)(origin),
  );
  return [...ofLeft.map((slope, i) => balls.sub(slope, ofRight[i])), balls.sub(right, left)];
}

function readSection(section: Section, states: readonly string[]): Bounds[] {
  const balls = workingBalls();
  if (typeof section === "string") return readEquation(section, states).map(balls.bounds);
  if (!Array.isArray(section?.normal))
    refuseValue("section", "an equation or {normal, offset}", section);
  const { normal, offset } = section;
  if (normal.length !== states.length) {
    throw new EncloseError(
      "dimension-mismatch",
      `section.normal needs ${states.length} numbers, not ${normal.length}`,
    );
  }
  const values = normal.map((x, i) => readConstant(balls, `section.normal[${i}]`, x));
  return [...values, readConstant(balls, "section.offset", offset)].map(balls.bounds);
}

/** The points with `normal·x = offset`, in a space that may have parameters after the states. */
export class Hyperplane {
  readonly normal: MidRad;
  readonly offset: MidRad = zeros(1);
  /** If the normal lies along an axis: that axis, and the section's place on it. */
  readonly axis: { readonly index: number; readonly value: Bounds } | undefined;
  private readonly turned: MidRad;
  private readonly scalar: MidRad = zeros(1);

  constructor(
    section: Section,
    states: readonly string[],
    private readonly n: number,
  ) {
    const entries = readSection(section, states);
    if (!entries.every(({ lo, hi }) => hi - lo < Infinity)) {
      throw new EncloseError("non-finite", "the section has a coefficient that is not finite");
    }
    const offset = entries.pop() as Bounds;
    const used = entries.flatMap(({ lo, hi }, i) => (lo === 0 && hi === 0 ? [] : i));
    if (!entries.some(({ lo, hi }) => lo > 0 || hi < 0)) {
      throw new EncloseError("invalid-argument", "the section's normal is zero");
    }
    this.normal = zeros(n);
    for (const i of used) setBounds(this.normal, i, entries[i].lo, entries[i].hi);
    setBounds(this.offset, 0, offset.lo, offset.hi);
    const [index] = used;
    this.axis = used.length === 1 ? { index, value: div(offset, entries[index]) } : undefined;
    this.turned = zeros(n);
  }

  /** Encloses `normal·x` for the vector at the front of `x`. */
  along(out: MidRad, x: MidRad): void {
    multiply(out, this.normal, x, 1, this.n, 1);
  }

  /** Encloses `normal·x − offset` on a box. */
  height(out: MidRad, box: MidRad): void {
    this.along(out, box);
    add(out, out, this.offset, -1);
  }

  /** Encloses `normal·x − offset` on a set of scale 0 about `centre`. */
  heightOfSet(out: MidRad, centre: MidRad, set: Doubleton): void {
    const { n, normal, scalar } = this;
    const g = set.spans.rad.length;
    const turned = g <= n ? this.turned : zeros(g);
    this.height(out, centre);
    scalar.mid[0] = 0;
    multiply(turned, normal, set.generators, 1, n, g);
    spread(scalar, turned, set.spans);
    add(out, out, scalar);
    multiply(turned, normal, set.frame, 1, n, n);
    spread(scalar, turned, set.radii);
    add(out, out, scalar);
    this.height(scalar, set.box);
    intersect(out, scalar);
  }

  /**
   * For velocities f with `normal·f` in `rate`, which excludes zero, encloses the slope
   * w = f / (normal·f) and the projection I − w·normalᵀ onto the section along them.
   */
  projection(velocity: MidRad, rate: Bounds): { slope: MidRad; matrix: MidRad } {
    const { n, normal, axis, scalar } = this;
    const [slope, outer, matrix] = [zeros(n), zeros(n * n), identity(n)];
    const invert = (out: MidRad, x: Bounds): void => {
      const { lo, hi } = div(interval(1), x);
      setBounds(out, 0, lo, hi);
    };
    invert(scalar, rate);
    times(slope, velocity, 0, scalar, 0);
    // Along the axis, the velocity cancels.
    if (axis) invert(part(slope, axis.index, 1), boundsOf(normal, axis.index));
    multiply(outer, slope, normal, n, 1, n);
    add(matrix, matrix, outer, -1);
    return { slope, matrix };
  }
}
