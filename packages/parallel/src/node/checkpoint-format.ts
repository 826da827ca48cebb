// Version 1 of the checkpoint format, which docs/parallel.md sets out. Every later release reads it.
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { EncloseError, type ErrorCode } from "@enclose/core";
import type { SearchState } from "@enclose/optimize/search";
import type { SearchTask } from "../task.js";
import { bytesOf, doublesOf, encode } from "./encoding.js";

const DIGEST_BYTES = 32;

interface Header extends Pick<SearchState, "dimension" | "stride" | "order" | "boxes"> {
  readonly task: Record<string, unknown>;
  /** How many doubles are in `notes`, `incumbent`, `open`, `found` and `aside`. */
  readonly lengths: number[];
}

function digestOf(chunks: readonly Uint8Array[]): Buffer {
  const hash = createHash("sha256");
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest();
}

function describe({ kind, model, options = {} }: SearchTask): Header["task"] {
  return encode({ kind, model, options }) as Header["task"];
}

/** The bytes of a checkpoint, in pieces that may share the state's memory. */
export function writeCheckpoint(task: SearchTask, state: SearchState): Buffer[] {
  const { dimension, stride, order, boxes, incumbent, open, found, aside } = state;
  const lists = [Float64Array.from(state.notes), incumbent, open, found, aside];
  const lengths = lists.map((list) => list.length);
  const header: Header = { task: describe(task), dimension, stride, order, boxes, lengths };
  const chunks = [
    Buffer.from(`enclose-checkpoint 1\n${JSON.stringify(header)}\n`),
    ...[Float64Array.of(state.upper, state.waived), ...lists].map(bytesOf),
  ];
  return [...chunks, digestOf(chunks)];
}

const MISMATCHES = {
  kind: "another kind of search",
  model: "another model",
  options: "other options or data",
};

/** The state in `bytes`, bit for bit. It refuses all but an intact checkpoint of `task`. */
export function readCheckpoint(
  bytes: Buffer,
  task: SearchTask,
  start: SearchState,
  file: string,
): SearchState {
  const refuse: (code: ErrorCode, why: string) => never = (code, why) => {
    const detail = `${why}. It is left as it is; name another file to start afresh`;
    throw new EncloseError(code, detail, { file });
  };
  const [first, version] =
    /^enclose-checkpoint (\d+)\n/.exec(bytes.toString("latin1", 0, 32)) ?? [];
  if (!first) refuse("syntax", "this file is not a checkpoint");
  if (version !== "1") {
    refuse("unsupported", `this checkpoint has version ${version}, and needs a later release`);
  }
  const body = bytes.subarray(0, -DIGEST_BYTES);
  if (!digestOf([body]).equals(bytes.subarray(-DIGEST_BYTES))) {
    refuse("syntax", "this checkpoint is damaged: its checksum is wrong");
  }
  let at = body.indexOf("\n", first.length) + 1;
  let header: Header;
  try {
    header = JSON.parse(body.toString("utf8", first.length, at));
    const doubles = header.lengths.reduce((sum, length) => sum + length, 2);
    const isWhole = header.lengths.length === 5 && at + 8 * doubles === body.length;
    if (!(isWhole && header.task)) throw new RangeError();
  } catch {
    refuse("syntax", "this checkpoint is damaged: its header does not describe it");
  }
  const wanted = describe(task);
  for (const [key, what] of Object.entries(MISMATCHES)) {
    if (isDeepStrictEqual(header.task[key], wanted[key])) continue;
    refuse("invalid-argument", `this checkpoint was made for ${what}`);
  }
  const [[upper, waived], saved, incumbent, open, found, aside] = [2, ...header.lengths].map(
    (length) => {
      at += 8 * length;
      return doublesOf(body.subarray(at - 8 * length, at));
    },
  );
  const layout = ["dimension", "stride", "order"] as const;
  if (layout.some((key) => header[key] !== start[key]) || saved.length > start.notes.length) {
    refuse("unsupported", "the boxes in this checkpoint are not laid out as this search's are");
  }
  const { boxes } = header;
  // A search may have gained notes since. They start at their first values.
  const notes = [...saved, ...start.notes.slice(saved.length)];
  return { ...start, upper, waived, boxes, notes, incumbent, open, found, aside };
}
