// Runs one vector of ITF1788 and compares the outcome.
import { rank } from "@enclose/oracle";
import { dot, sum } from "@enclose/summation";
import * as decorated from "../src/decorated.js";
import * as bare from "../src/index.js";

const reductions = {
  sum_nearest: sum,
  sum_abs_nearest: (x) => sum(x.map(Math.abs)),
  sum_sqr_nearest: (x) => dot(x, x),
  dot_nearest: dot,
};

/** The name here of the operation that a vector runs. */
export const operationOf = ({ name }) => name.replace(/^[bd]-|(Bin|Ten)$/g, "");

export function run(vector) {
  const { name, operands, expected } = vector;
  const operation = operationOf(vector);
  if (name in reductions) return { results: [reductions[name](...operands)] };
  const isDecorated = [...operands, ...expected].some((value) => value.decoration);
  const f = (isDecorated ? decorated : bare)[operation];
  let signal: string | undefined;
  const onSignal = (raised) => {
    signal = raised;
  };
  let args = /ToInterval|setDec|intervalPart/.test(name) ? [...operands, { onSignal }] : operands;
  if (name === "pownRevBin") args = [operands[0], operands[2], operands[1]];
  const result = f(...args);
  return { results: name === "midRad" ? [result.mid, result.rad] : [result].flat(), signal };
}

/**
 * "same", "next" if an end is one double further out, "narrower" if the result lies strictly inside
 * the expected one, and otherwise "different".
 */
function compareValue(ours, theirs) {
  if (typeof theirs !== "object")
    return ours === theirs || Object.is(ours, theirs) ? "same" : "different";
  if (ours.decoration !== theirs.decoration) return "different";
  if (theirs.decoration === "ill") return Number.isNaN(ours.lo) ? "same" : "different";
  const out = [rank(theirs.lo) - rank(ours.lo), rank(ours.hi) - rank(theirs.hi)];
  if (out.every((end) => end === 0n)) return "same";
  if (out.every((end) => end === 0n || end === 1n)) return "next";
  return out.every((end) => end <= 0n) ? "narrower" : "different";
}

export function verdict(vector) {
  const { results, signal } = run(vector);
  if (signal !== vector.signal || results.length !== vector.expected.length) return "different";
  const verdicts = results.map((result, i) => compareValue(result, vector.expected[i]));
  return ["different", "narrower", "next", "same"].find((kind) => verdicts.includes(kind));
}
