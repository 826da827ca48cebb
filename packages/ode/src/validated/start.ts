// Turns a model and a caller's options into the set, parameters and time that a run starts from.

import type { Ball, BallArithmetic } from "@enclose/ball";
import { EncloseError } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { type Doubleton, doubleton } from "./doubleton.js";
import { type Field, MAX_DIMENSION } from "./field.js";
import { checkedTime, isWide, readConstant, readQuantity, readRange } from "./quantities.js";
import type { Settings } from "./settings.js";
import { type Snapshot, Stepper } from "./stepper.js";
import type { AffineSet, Quantity, ValidatedOptions } from "./types.js";

type Balls = BallArithmetic<Ball>;

/** A direction in which the initial set extends, and how far either way. */
interface Generator {
  readonly direction: readonly number[];
  readonly span: Ball;
}

/** The values that a caller gives, checked against the names that may have one. */
function given(
  option: string,
  values: Readonly<Record<string, Quantity>> | undefined,
  names: readonly string[],
): Map<string, Quantity> {
  if (values === undefined) return new Map();
  if (typeof values !== "object" || values === null || Array.isArray(values)) {
    refuseValue(option, "an object from names to values", values);
  }
  const stranger = Object.keys(values).find((name) => !names.includes(name));
  if (stranger !== undefined) {
    const known =
      names.length > 0 ? `the model has ${names.slice(0, 12).join(", ")}` : "the model has none";
    throw new EncloseError("unknown-name", `${option} names ${stranger}, but ${known}`);
  }
  return new Map(Object.entries(values));
}

export function readParameters(
  field: Field,
  balls: Balls,
  options: ValidatedOptions,
  earlier?: Snapshot,
): Map<string, Ball> {
  const { parameters, variables, controls, graph } = field.model;
  const declared = [...parameters, ...variables, ...controls].map(({ name }) => name);
  const chosen = given("parameters", options.parameters, declared);
  const kept = new Map(earlier?.constants);
  const values = new Map<string, Ball>();
  for (const parameter of field.parameters) {
    const { name, range } = parameter;
    const value = chosen.get(name);
    if (earlier?.variables.includes(name)) {
      if (value === undefined) continue;
      throw new EncloseError("invalid-argument", `${name} is part of the set, and cannot change`);
    }
    if (value !== undefined) values.set(name, readQuantity(balls, name, value));
    else if (!kept.has(name) && controls.some((x) => x === parameter && x.pieces > 1)) {
      throw new EncloseError("unsupported", `the control ${name} needs a value among parameters`);
    } else values.set(name, kept.get(name) ?? readRange(balls, name, graph, range));
  }
  return values;
}

export function readInitial(
  field: Field,
  balls: Balls,
  options: ValidatedOptions,
  known: Map<string, Ball>,
): Ball[] {
  const chosen = given("initial", options.initial, field.states);
  return field.model.states.map(({ name, initial, line }): Ball => {
    const label = `the initial value of ${name}`;
    const value = chosen.get(name);
    if (value !== undefined) return readQuantity(balls, label, value);
    if (initial) return readRange(balls, label, field.model.graph, initial, known);
    throw new EncloseError(
      "invalid-model",
      `${name} has no initial value, such as ${name}(0) = 1`,
      {
        line,
      },
    );
  });
}

/** The centre of an affine set. Its generators are appended to `generators`. */
function readAffine(balls: Balls, n: number, set: AffineSet, generators: Generator[]): Ball[] {
  const { centre, matrix, box } = set ?? {};
  const fits = (list: ArrayLike<unknown> | undefined, length: number): boolean =>
    typeof list === "object" && list?.length === length;
  const lists = Array.isArray(box) && Array.isArray(matrix);
  if (
    !(lists && fits(centre, n) && fits(matrix, n) && matrix.every((row) => fits(row, box.length)))
  ) {
    throw new EncloseError(
      "dimension-mismatch",
      `set needs a centre of ${n} numbers, a box, and a matrix of ${n} rows as long as the box`,
    );
  }
  const number = (name: string, x: number): Ball =>
    typeof x === "number" ? readQuantity(balls, name, x) : refuseValue(name, "a number", x);
  const point = Array.from(centre, (x, i) => number(`set.centre[${i}]`, x));
  box.forEach((side, j) => {
    const value = readQuantity(balls, `set.box[${j}]`, side);
    const direction = matrix.map((row) => row[j]);
    direction.forEach((x, i) => {
      const entry = number(`set.matrix[${i}][${j}]`, x);
      point[i] = balls.add(point[i], balls.mul(entry, balls.midpoint(value)));
    });
    generators.push({ direction, span: balls.radius(value) });
  });
  return point;
}

function shapeOf(
  n: number,
  generators: Generator[],
  settings: Settings,
  derivative: boolean,
): Doubleton {
  const { balls } = settings.precision;
  const g = generators.length;
  const shape = doubleton(n, g, derivative);
  const sizes = generators.map(({ span }) => (span.lead === 0 ? -Infinity : span.top));
  if (settings.scaled) shape.scale = Math.min(0, Math.max(-balls.bits, ...sizes));
  generators.forEach(({ direction, span }, j) => {
    shape.spans.rad[j] = balls.bounds(balls.ldexp(span, -shape.scale)).hi;
    direction.forEach((x, i) => {
      shape.generators.mid[i * g + j] = x;
    });
  });
  // No box is known yet, other than the one that the generators give.
  shape.box.rad.fill(Infinity);
  return shape;
}

export function readTime({ model }: Field, balls: Balls, from: number | string | undefined): Ball {
  if (from !== undefined) return readConstant(balls, "from", from);
  const { graph, start } = model;
  if (start === undefined) return balls.fromNumber(0);
  return readRange(balls, "the initial time", graph, { lo: start, hi: start });
}

function fresh(field: Field, options: ValidatedOptions, settings: Settings): Snapshot {
  const { balls } = settings.precision;
  const n = field.states.length;
  const parameters = readParameters(field, balls, options);
  const uncertain = [...parameters].filter(([, value]) => isWide(balls, value));
  // Only states have high-precision centres, so a precise Jacobian is integrated as more states.
  const asStates = options.jacobian === true && settings.scaled;
  const dimension = n + (asStates ? n * n : 0) + uncertain.length;
  if (dimension > MAX_DIMENSION) {
    const counted = asStates ? "states, entries of the Jacobian" : "states";
    throw new EncloseError(
      "limit-exceeded",
      `there are ${dimension} ${counted} and uncertain parameters; the limit is ${MAX_DIMENSION}`,
    );
  }
  const partials = asStates ? field.partials() : [];
  const generators: Generator[] = [];
  const values = [
    ...(options.set === undefined
      ? readInitial(field, balls, options, parameters)
      : readAffine(balls, n, options.set, generators)),
    ...partials.map((_, at) => balls.fromNumber(at % (n + 1) === 0 ? 1 : 0)),
    ...uncertain.map(([, value]) => value),
  ];
  const point = values.map((value, i) => {
    if (!isWide(balls, value)) return value;
    generators.push({ direction: values.map((_, k) => +(k === i)), span: balls.radius(value) });
    return balls.midpoint(value);
  });
  return {
    variables: [...field.states, ...partials, ...uncertain.map(([name]) => name)],
    point: [...point, checkedTime(balls, "the initial time", readTime(field, balls, options.from))],
    constants: [...parameters].filter(([, value]) => !isWide(balls, value)),
    shape: shapeOf(dimension, generators, settings, options.jacobian === true && !asStates),
  };
}

function continued(field: Field, options: ValidatedOptions, settings: Settings, earlier: Snapshot) {
  const { variables, shape } = earlier;
  const n = field.states.length;
  const isParameter = (name: string): boolean =>
    name.startsWith("∂") || field.parameters.some((parameter) => parameter.name === name);
  const fits = field.states.every((name, i) => variables?.[i] === name);
  if (!(fits && variables.slice(n).every(isParameter))) {
    throw new EncloseError("invalid-argument", "set comes from a model with other variables");
  }
  if (options.from !== undefined) {
    throw new EncloseError("invalid-argument", "a returned set has its own time: leave out from");
  }
  const asStates = variables[n]?.startsWith("∂");
  if (options.jacobian && !asStates && !shape.derivative) {
    throw new EncloseError("invalid-argument", "set was computed without jacobian, so it has none");
  }
  const constants = [...readParameters(field, settings.precision.balls, options, earlier)];
  const derivative = options.jacobian ? shape.derivative : undefined;
  return { ...earlier, constants, shape: { ...shape, derivative } };
}

/** A stepper at the start of the run that `options` describe. */
export function startStepper(field: Field, options: ValidatedOptions, settings: Settings): Stepper {
  const { set, initial } = options;
  if (set !== undefined && initial !== undefined) {
    throw new EncloseError("invalid-argument", "give initial or set, not both");
  }
  const origin: Snapshot =
    typeof set === "object" && set !== null && "snapshot" in set && set.snapshot
      ? continued(field, options, settings, set.snapshot)
      : fresh(field, options, settings);
  return new Stepper(field.jets(origin.variables), settings, origin);
}
