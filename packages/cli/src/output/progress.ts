import type { Terminal } from "../terminal.js";

/** Work that ends sooner than this, in milliseconds, shows no progress. */
const QUIET_START = 300;

/**
 * Runs `work`, which may call `show` with a line of progress. The line goes to standard error, on a
 * terminal only, and is wiped when the work ends.
 */
export async function withProgress<T>(
  terminal: Terminal,
  work: (show: (line: string) => void) => T | Promise<T>,
): Promise<T> {
  const { stderr } = terminal.streams;
  if (!stderr.isTTY) return work(() => {});
  const { createLogUpdate } = await import("log-update");
  // Hiding the cursor would hook Ctrl-C, which then could not interrupt synchronous work.
  const update = createLogUpdate(stderr, { showCursor: true });
  const start = performance.now();
  try {
    return await work((line) => {
      if (performance.now() - start > QUIET_START) update(line);
    });
  } finally {
    update.clear();
  }
}
