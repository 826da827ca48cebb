import { EncloseError } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { type Model, parseModel } from "@enclose/expression";
import type { IntervalArray } from "@enclose/verified-linear/small";
import { checkObject } from "../input.js";
import { identity, midpoints, minus, points } from "../matrices.js";
import { returnMap, timeMap } from "./flow.js";
import { MapSystem } from "./map.js";
import type { ModelSettings, Piece, System, SystemOptions } from "./types.js";

export function readModel(source: string | Model, options: ModelSettings): Model {
  checkObject("options", options);
  if (typeof source === "string") return parseModel(source, { file: options.file });
  return Array.isArray(source?.next)
    ? source
    : refuseValue("the model", "text or a parsed model", typeof source);
}

/** Text that tells problems apart. A parsed model holds BigInts. */
export function signatureOf(parts: readonly unknown[]): string {
  return JSON.stringify(parts, (_, value) => (typeof value === "bigint" ? `${value}n` : value));
}

export function mapOf(source: string | Model, options: ModelSettings): MapSystem {
  return new MapSystem(readModel(source, options), options.file);
}

/** The map that a model and its options stand for. `precise` trades speed for tight images of points. */
export function systemOf(source: string | Model, options: SystemOptions, precise = false): System {
  const model = readModel(source, options);
  const { section, direction, time, file } = options;
  if (model.states.length === 0) {
    if ((section ?? direction ?? time) === undefined) return new MapSystem(model, file);
    throw new EncloseError("invalid-model", "a section or a time needs differential equations", {
      file,
    });
  }
  if ((section === undefined) === (time === undefined)) {
    throw new EncloseError(
      "invalid-argument",
      'a flow needs either a section, such as "z = 27", or a time',
    );
  }
  return (section === undefined ? timeMap : returnMap)(model, options, precise);
}

/** A box, as a piece about its middle. */
export function pieceOf(box: IntervalArray): Piece {
  const centre = points(midpoints(box));
  return { centre, matrix: identity(box.lo.length), offsets: minus(box, centre) };
}
