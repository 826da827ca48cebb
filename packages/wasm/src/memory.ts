import { EncloseError } from "@enclose/core";

const PAGE = 65536;

/**
 * Grows `memory` to at least `bytes`. Growth detaches earlier views of its buffer.
 *
 * @throws `limit-exceeded` if the engine has no room.
 */
export function reserve(memory: WebAssembly.Memory, bytes: number): void {
  const missing = Math.ceil((bytes - memory.buffer.byteLength) / PAGE);
  if (missing <= 0) return;
  try {
    memory.grow(missing);
  } catch {
    throw new EncloseError(
      "limit-exceeded",
      `this needs ${Math.ceil(bytes / 1e6)} MB of WebAssembly memory, which is not available`,
    );
  }
}
