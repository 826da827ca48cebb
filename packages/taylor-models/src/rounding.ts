import { UNIT_ROUNDOFF } from "@enclose/eft";

/** 2^-900. It outweighs 2^100 underflows that are each magnified 2^70 times. */
export const FLOOR = 1.1830521861667747e-271;

/**
 * A formula of non-negative doubles with at most `count` roundings along any path, times this, is an
 * upper bound but for underflow: (1 − u)^(count+1)·(1 + 2(count+2)u) > 1 for counts up to 2^50.
 */
export const growth = (count: number): number => 1 + 2 * (count + 2) * UNIT_ROUNDOFF;
