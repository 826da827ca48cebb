/** Where a command writes: results to `stdout`; notes, errors and progress to `stderr`. */
export interface Streams {
  readonly stdout: NodeJS.WritableStream;
  readonly stderr: NodeJS.WritableStream & { readonly isTTY?: boolean };
}

/** What a command ends with: `status`, and the other fields of its JSON form. */
export interface Outcome {
  readonly status: "verified" | "approximate" | "unverified";
  readonly reason?: string;
  readonly advice?: string;
  readonly [field: string]: unknown;
}

/** The version of the JSON results. Fields may be added without changing it. */
const JSON_VERSION = 1;

/** Text from users' files must not drive the terminal, so control characters become visible. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "\ufffd");
}

/** One run of the command: its streams, and the exit code it has earned. */
export class Terminal {
  exitCode = 0;

  constructor(readonly streams: Streams) {}

  /** A line for the person, on standard error. */
  note(message: string): void {
    this.streams.stderr.write(`${printable(message)}\n`);
  }

  /**
   * Prints the outcome as JSON, or else the `lines` for a person. An unverified outcome gets its
   * reason and advice printed first, and exit code 1.
   */
  finish(outcome: Outcome, options: { json?: boolean }, lines: () => readonly string[]): void {
    const failed = outcome.status === "unverified";
    if (failed) this.exitCode = 1;
    const verdict = failed ? [`Not proved (${outcome.reason}). ${outcome.advice}`] : [];
    const text = options.json
      ? JSON.stringify({ version: JSON_VERSION, ...outcome })
      : printable([...verdict, ...lines()].join("\n"));
    this.streams.stdout.write(`${text}\n`);
  }
}
