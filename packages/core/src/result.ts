/** The real numbers from `lo` to `hi`. */
export interface Bounds {
  readonly lo: number;
  readonly hi: number;
}

/** What every result that was not proved has. None of its fields could pass for the answer. */
export interface Unverified<Reason extends string = string> {
  readonly status: "unverified";
  /** A stable name for the cause, such as `"time-limit"`. */
  readonly reason: Reason;
  /** For a person: what happened, and what to try. */
  readonly advice: string;
}
