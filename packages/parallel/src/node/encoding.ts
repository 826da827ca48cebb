// Plain data as JSON, with nothing lost. What JSON lacks is written {"$": [type, text]}.
import { endianness } from "node:os";

/** The doubles in little-endian order. The result may share their memory. */
export function bytesOf(values: Float64Array): Buffer {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return endianness() === "LE" ? bytes : Buffer.from(bytes).swap64();
}

/** A copy of little-endian doubles. */
export function doublesOf(bytes: Uint8Array): Float64Array {
  const copy = new Uint8Array(bytes);
  if (endianness() === "BE") Buffer.from(copy.buffer).swap64();
  return new Float64Array(copy.buffer);
}

/** `value` in the types of JSON. Keys that hold `undefined` are left out. */
export function encode(value: unknown): unknown {
  if (typeof value === "number") {
    if (Object.is(value, -0)) return { $: ["number", "-0"] };
    return Number.isFinite(value) ? value : { $: ["number", String(value)] };
  }
  if (typeof value === "bigint") return { $: ["bigint", String(value)] };
  if (value === undefined) return { $: ["undefined", ""] };
  if (value instanceof Float64Array) return { $: ["doubles", bytesOf(value).toString("base64")] };
  if (Array.isArray(value)) return Array.from(value, encode);
  if (typeof value !== "object" || value === null) return value;
  // A key of the data's own that starts with "$" gets another.
  const entries = Object.entries(value)
    .filter(([, part]) => part !== undefined)
    .map(([key, part]) => [key.replace(/^\$/, "$$$$"), encode(part)]);
  return Object.fromEntries(entries);
}

/** The inverse of {@link encode}. */
export function decode(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(decode);
  if (typeof value !== "object" || value === null) return value;
  if (!("$" in value)) {
    const entries = Object.entries(value);
    return Object.fromEntries(entries.map(([key, part]) => [key.replace(/^\$/, ""), decode(part)]));
  }
  const [type, text] = value.$ as [string, string];
  if (type === "number") return Number(text);
  if (type === "bigint") return BigInt(text);
  return type === "doubles" ? doublesOf(Buffer.from(text, "base64")) : undefined;
}
