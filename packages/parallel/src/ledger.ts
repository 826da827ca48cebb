import { type Executor, messageOf } from "./executor.js";
import type { Reply, Work } from "./job.js";

/** The work is given up when this many rounds of jobs in a row have all failed. */
const MAX_FAILED_ROUNDS = 5;
/** The longest wait, in milliseconds, between looks at the clock, the signal and the workers. */
const TICK = 50;

/** What to do with the piece of work that a job stood for. */
export interface Account<Piece> {
  /** Takes in the reply. To refuse it, throws before changing anything. */
  accept(piece: Piece, reply: Reply): void;
  /** Takes back the piece as it was handed out. */
  restore(piece: Piece): void;
}

/** An unverified result whose workers kept failing. */
export interface WorkersFailed {
  readonly reason: "workers-failed";
  readonly advice: string;
}

/**
 * The record of the jobs that are out.
 *
 * Guarantee: each piece that is sent is accepted or restored, exactly once, by the time `recall`
 * returns. Only a reply that bears its own job's id is accepted, and none after `recall`.
 */
export class Ledger<Piece> {
  /** Set when further tries are hopeless. */
  failure?: WorkersFailed;
  private readonly out = new Map<string, { piece: Piece; controller: AbortController }>();
  private readonly run = crypto.getRandomValues(new Uint32Array(4)).join("-");
  private sent = 0;
  private failedRounds = 0;
  private wake?: () => void;

  constructor(
    private readonly executor: Executor,
    private readonly account: Account<Piece>,
    private readonly warn?: (message: string) => void,
  ) {}

  /** At least 1, so that a job is waiting when the first worker comes. */
  get workers(): number {
    return Math.max(1, this.executor.workers);
  }

  get size(): number {
    return this.out.size;
  }

  pieces(): Piece[] {
    return Array.from(this.out.values(), ({ piece }) => piece);
  }

  async send(piece: Piece, work: Work): Promise<void> {
    const { run, failedRounds } = this;
    const id = `${run}-${this.sent++}`;
    const controller = new AbortController();
    this.out.set(id, { piece, controller });
    try {
      const reply = await this.executor.run({ version: 1, id, run, work }, controller.signal);
      if (!this.out.has(id)) return;
      if (reply?.id !== id) throw new Error("the reply belongs to another job");
      this.account.accept(piece, reply);
      this.out.delete(id);
      this.failedRounds = 0;
    } catch (error) {
      if (!this.out.delete(id)) return;
      this.account.restore(piece);
      // Jobs that were out together and fail together, as when Redis restarts, count once.
      if (failedRounds >= this.failedRounds) this.noteFailure(messageOf(error));
    } finally {
      this.wake?.();
    }
  }

  private noteFailure(cause: string): void {
    if (++this.failedRounds >= MAX_FAILED_ROUNDS) {
      const advice = `The workers kept failing, so part of the work is not done: ${cause}.`;
      this.failure = { reason: "workers-failed", advice };
    } else if (this.failedRounds === 1) this.warn?.(`A job was lost and is sent again: ${cause}.`);
  }

  /** Resolves when a job ends, or after a short while. */
  change(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, TICK);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Takes back all that is out. */
  recall(): void {
    const entries = [...this.out.values()];
    this.out.clear();
    for (const { piece } of entries) this.account.restore(piece);
    for (const { controller } of entries) controller.abort();
  }
}
