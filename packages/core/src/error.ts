/** The kinds of bad input. A code never changes its meaning. */
export type ErrorCode =
  /** A value has the wrong type, or lies outside what the function accepts. */
  | "invalid-argument"
  /** Sizes that must agree do not. */
  | "dimension-mismatch"
  /** NaN or an infinity, where a finite number is needed. */
  | "non-finite"
  /** Text that cannot be read. */
  | "syntax"
  /** Text that could be read in two ways. */
  | "ambiguous"
  /** A name that is not defined. */
  | "unknown-name"
  /** A model that reads well but does not state the problem asked for. */
  | "invalid-model"
  /** Past a stated limit of size or nesting. */
  | "limit-exceeded"
  /** Valid, but this arithmetic, method or format version cannot do it. */
  | "unsupported"
  /** A file or connection that cannot be read or written. */
  | "io";

/** Where in a text the fault is. Lines and columns count from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

function describe({ file, line, column }: Place): string {
  const parts = [file, line && `line ${line}`, column && `column ${column}`].filter(Boolean);
  return parts.length > 0 ? `${parts.join(", ")}: ` : "";
}

/**
 * Bad input. A proof that fails is no error: it returns an unverified result.
 *
 * Branch on `code`; the wording of `message` may improve between releases.
 */
export class EncloseError extends Error {
  override readonly name = "EncloseError";

  constructor(
    readonly code: ErrorCode,
    /** The message without its place. */
    readonly detail: string,
    readonly place: Place = {},
  ) {
    super(describe(place) + detail);
  }
}

/** Like `instanceof`, but also true for errors from another installed copy of this package. */
export function isEncloseError(error: unknown): error is EncloseError {
  return error instanceof Error && error.name === "EncloseError";
}
