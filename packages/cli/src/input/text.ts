import { readFileSync, statSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { EncloseError, isEncloseError } from "@enclose/core";

/** The largest file, also after unpacking. The engine's longest string is a little above it. */
const MAX_BYTES = 500_000_000;

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "this is a folder, not a file",
  EACCES: "permission is denied",
  ERR_BUFFER_TOO_LARGE: "it unpacks to more than 500 MB",
};

/** A failed read or write of `file`, as bad input. */
export function fileError(error: unknown, file: string): EncloseError {
  if (isEncloseError(error)) return error;
  const { code = "", message } = error as NodeJS.ErrnoException;
  return new EncloseError("io", CAUSES[code] ?? message, { file });
}

function readBytes(file: string): Buffer {
  try {
    if (file !== "-" && statSync(file).size > MAX_BYTES) {
      throw new EncloseError("limit-exceeded", "the file is larger than 500 MB", { file });
    }
    const bytes = readFileSync(file === "-" ? 0 : file);
    const gzip = bytes[0] === 0x1f && bytes[1] === 0x8b;
    return gzip ? gunzipSync(bytes, { maxOutputLength: MAX_BYTES }) : bytes;
  } catch (error) {
    throw fileError(error, file);
  }
}

function decode(bytes: Buffer): string {
  // Without a mark, UTF-16 shows as the zero byte of its first, ASCII, character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Code pages agree on ASCII, which is all that numbers are made of. A wrong guess can garble a
    // comment or a name, and a garbled name is reported as unknown.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

/**
 * The text of a file, or of standard input for `-`, with `\n` line ends and no byte-order mark.
 * It may be UTF-8, UTF-16 or in a Windows code page, and packed by gzip.
 */
export function readText(file: string): string {
  const bytes = readBytes(file);
  if (bytes.subarray(0, 4).toString("latin1") === "PK\x03\x04") {
    throw new EncloseError("unsupported", "this is a workbook or archive; save it as CSV", {
      file,
    });
  }
  const text = decode(bytes);
  if (text.includes("\0")) {
    throw new EncloseError("unsupported", "this is not text in UTF-8, UTF-16 or a code page", {
      file,
    });
  }
  // DOS programs end a file with Ctrl-Z.
  const end = text.endsWith("\x1a") ? -1 : undefined;
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, "")
    .replace(/\r+\n?/g, (ends) => (ends.endsWith("\n") ? "\n" : "\n".repeat(ends.length)));
}

/** Runs `work` on text from `file`, and adds the file's name to the errors that it throws. */
export function inFile<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!isEncloseError(error) || error.place.file) throw error;
    throw new EncloseError(error.code, error.detail, { ...error.place, file });
  }
}

/** Text from a file, cut short and quoted for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
