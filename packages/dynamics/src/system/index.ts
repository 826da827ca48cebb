import { EncloseError } from "@enclose/core";
import { parseModel } from "@enclose/expression";
import type { IntervalArray } from "@enclose/verified-linear/small";
import { checkObject, refuse } from "../input.js";
import { identity, midpoints, minus, points } from "../matrices.js";
import { returnMap, timeMap } from "./flow.js";
import { MapSystem } from "./map.js";
import type { ModelSettings, Piece, System, SystemOptions } from "./types.js";

function readModel(text: string, options: ModelSettings): ReturnType<typeof parseModel> {
  if (typeof text !== "string") refuse("the model", "text", typeof text);
  checkObject("options", options);
  return parseModel(text, { file: options.file });
}

export function mapOf(text: string, options: ModelSettings): MapSystem {
  return new MapSystem(readModel(text, options), options.file);
}

/** The map that a model and its options stand for. `precise` trades speed for tight images of points. */
export function systemOf(text: string, options: SystemOptions, precise = false): System {
  const model = readModel(text, options);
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
