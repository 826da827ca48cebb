// A complex df64 vector is a Float32Array with four entries a point: re.hi, re.lo, im.hi, im.lo.
// That is the layout of array<vec4f> in a shader.
import { EncloseError } from "@enclose/core";
import { doubleDouble } from "../formats.js";
import { butterfly } from "../networks/butterfly.js";
import type { Quad } from "../networks/quad.js";
import { df64, floatPairs } from "./formats.js";

export interface FftOptions {
  /** Conjugate the twiddles and divide by the length. */
  readonly inverse?: boolean;
  /** The table from {@link fftTwiddles}, to save computing it again. */
  readonly twiddles?: Float32Array;
}

/** 2^22 points fill half of the largest buffer that every WebGPU device can bind. */
const MOST_POINTS = 4194304;

function checkLength(n: number): void {
  if (!(Number.isInteger(n) && n >= 1 && n <= MOST_POINTS && (n & (n - 1)) === 0)) {
    throw new EncloseError(
      "invalid-argument",
      `the number of points must be a power of two up to ${MOST_POINTS}, not ${n}`,
    );
  }
}

function checkSame(expected: number, found: number, name: string): void {
  if (expected !== found) {
    throw new EncloseError("dimension-mismatch", `${name} has ${found} entries, not ${expected}`);
  }
}

function checkVector(data: Float32Array, name: string): void {
  if (!(data instanceof Float32Array && data.length % 4 === 0)) {
    throw new EncloseError(
      "invalid-argument",
      `${name} must be a Float32Array with four entries a point; see packComplex`,
    );
  }
}

/** Rounds complex doubles to a complex df64 vector. Without `im` they are real. */
export function packComplex(re: ArrayLike<number>, im?: ArrayLike<number>): Float32Array {
  if (typeof re !== "object" || !Number.isInteger(re?.length)) {
    throw new EncloseError("invalid-argument", "re must be an array or a typed array");
  }
  if (im) checkSame(re.length, im.length, "im");
  const data = new Float32Array(4 * re.length);
  for (let i = 0; i < re.length; i++) {
    data.set(df64.from(re[i]), 4 * i);
    if (im) data.set(df64.from(im[i]), 4 * i + 2);
  }
  return data;
}

/** The nearest doubles to a complex df64 vector. */
export function unpackComplex(data: Float32Array): { re: Float64Array; im: Float64Array } {
  checkVector(data, "data");
  const part = (offset: number): Float64Array =>
    Float64Array.from(
      { length: data.length / 4 },
      (_, i) => data[4 * i + offset] + data[4 * i + offset + 1],
    );
  return { re: part(0), im: part(2) };
}

/** The `n − 1` twiddles for `n` points: entry `L/2 + j − 1` is exp(−2πij/L), for L = 2, 4, …, n. */
export function fftTwiddles(n: number): Float32Array {
  checkLength(n);
  const { sin, mul, pi, fromNumber } = doubleDouble;
  // A quarter of a period of the sine gives every entry, with exact zeros and ones.
  const sines = Array.from(
    { length: (n >> 2) + 1 },
    (_, k) => sin(mul(pi(), fromNumber((2 * k) / n)))[0],
  );
  const re = [1];
  const im = [0];
  for (let half = 2; half < n; half *= 2) {
    for (let j = 0; j < half; j++) {
      const fromTop = n / 4 - (j * n) / (2 * half);
      re.push(Math.sign(fromTop) * sines[Math.abs(fromTop)]);
      im.push(0 - sines[n / 4 - Math.abs(fromTop)]);
    }
  }
  return packComplex(re, im).subarray(0, 4 * (n - 1));
}

/** Checks the arguments of a transform, and gives its twiddles. */
export function twiddlesFor(data: Float32Array, { twiddles }: FftOptions): Float32Array {
  checkVector(data, "data");
  checkLength(data.length / 4);
  if (!twiddles) return fftTwiddles(data.length / 4);
  checkVector(twiddles, "twiddles");
  checkSame(data.length - 4, twiddles.length, "twiddles");
  return twiddles;
}

/**
 * The discrete Fourier transform of a complex df64 vector whose length is a power of two, by the
 * transposed Stockham method, which needs no bit reversal. Overflow gives NaN.
 *
 * Source: Thall, Algorithm 8.
 */
export function fft(data: Float32Array, options: FftOptions = {}): Float32Array {
  const twiddles = twiddlesFor(data, options);
  const n = data.length / 4;
  // Halving at each stage divides by n, and conjugating turns the other way.
  const [factor, turn] = options.inverse ? [0.5, -1] : [1, 1];
  const point = (from: Float32Array, i: number, re: number, im: number): Quad<number> => [
    from[4 * i] * re,
    from[4 * i + 1] * re,
    from[4 * i + 2] * im,
    from[4 * i + 3] * im,
  ];
  let source = data.slice();
  let target = new Float32Array(data.length);
  for (let half = 1; half < n; half *= 2) {
    for (let i = 0; i < n / 2; i++) {
      const j = i % half;
      const [sum, difference] = butterfly(
        floatPairs,
        point(twiddles, half + j - 1, 1, turn),
        point(source, i, factor, factor),
        point(source, i + n / 2, factor, factor),
      );
      target.set(sum, 4 * (2 * i - j));
      target.set(difference, 4 * (2 * i - j + half));
    }
    [source, target] = [target, source];
  }
  return source;
}

/** How far one complex vector is from another: Thall's measures (14) to (17). */
export interface FftErrors {
  /** The root-mean-square difference of the magnitudes. */
  readonly magnitude: number;
  /** The root-mean-square difference of the phases, in radians. */
  readonly phase: number;
  /** The peak signal-to-noise ratio of the magnitudes, in decibels. */
  readonly peakSignalToNoise: number;
}

/** Compares a vector with its reference, such as a round trip with its input. These are estimates. */
export function fftErrors(reference: Float32Array, data: Float32Array): FftErrors {
  checkVector(reference, "reference");
  checkVector(data, "data");
  checkSame(reference.length, data.length, "data");
  const [a, b] = [unpackComplex(reference), unpackComplex(data)];
  let [magnitudes, phases, peak] = [0, 0, 0];
  a.re.forEach((re, i) => {
    const im = a.im[i];
    const size = Math.hypot(re, im);
    peak = Math.max(peak, size);
    magnitudes += (size - Math.hypot(b.re[i], b.im[i])) ** 2;
    // The angle of the quotient does not jump at ±π.
    phases += Math.atan2(im * b.re[i] - re * b.im[i], re * b.re[i] + im * b.im[i]) ** 2;
  });
  const magnitude = Math.sqrt(magnitudes / a.re.length);
  return {
    magnitude,
    phase: Math.sqrt(phases / a.re.length),
    peakSignalToNoise: 20 * Math.log10(peak / magnitude),
  };
}
