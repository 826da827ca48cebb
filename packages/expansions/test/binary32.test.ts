import { doubleWithExponent, exact, exactSum, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  df64,
  fft,
  fftErrors,
  fftTwiddles,
  float32,
  packComplex,
  qf128,
  unpackComplex,
} from "../src/binary32.js";
import { df64Wgsl, probeDevice } from "../src/wgsl.js";
import { errorBits, pairs } from "./support.js";

test("the transformations of floats are exact", () => {
  const float = doubleWithExponent(-30, 30).map(Math.fround);
  const property = fc.property(float, float, (a, b) => {
    const [big, small] = Math.abs(a) < Math.abs(b) ? [b, a] : [a, b];
    expect(exactSum(float32.twoSum(a, b)).equals(exact(a).add(b))).toBe(true);
    expect(exactSum(float32.fastTwoSum(big, small)).equals(exact(a).add(b))).toBe(true);
    expect(exactSum(float32.twoProduct(a, b)).equals(exact(a).mul(b))).toBe(true);
    expect(exactSum(float32.twoProductFma(a, b)).equals(exact(a).mul(b))).toBe(true);
    const [hi, lo] = float32.split(a);
    expect([hi + lo, Math.fround(hi * hi), Math.fround(lo * lo)]).toEqual([a, hi * hi, lo * lo]);
  });
  fc.assert(property, { numRuns: 300 });
});

// Thall's Table II: the range, then the largest and the RMS error in ulps of 48 bits. His sample
// size is not given, so twice each figure is allowed.
const half = Math.PI / 2;
test.each([
  ["add", -1, 1, 1.1, 0.12, (a, b) => a + b],
  ["sub", -1, 1, 1.1, 0.12, (a, b) => a - b],
  ["mul", -1, 1, 2.5, 0.33, (a, b) => a * b],
  ["div", -1, 1, 4.1, 0.48, (a, b) => a / b],
  ["recip", -1, 1, 3.1, 0.4, (a) => 1 / a],
  ["rsqrt", 0, 1, 4.4, 0.55, (a) => 1 / Math.sqrt(a)],
  ["sqrt", 0, 1, 4.5, 0.46, Math.sqrt],
  ["exp", -1, 1, 10.6, 1.7, Math.exp],
  ["log1p", 1, 2, 11, 1.7, Math.log1p],
  ["sin", -half, half, 7.8, 0.94, Math.sin],
  ["cos", -half, half, 241.3, 6, Math.cos],
])("df64 %s meets the published accuracy", (name, from, to, worst, rms, reference) => {
  const random = seededRandom(2);
  const errors = Array.from({ length: 3000 }, () => {
    const [x, y] = [0, 1].map(() => df64.from(from + (to - from) * random()));
    const truth = reference(x[0] + x[1], y[0] + y[1]);
    const [hi, lo] = df64[name](x, y);
    return Math.abs(hi - truth + lo) / 2 ** (Math.floor(Math.log2(Math.abs(truth))) - 47);
  });
  expect(Math.max(...errors)).toBeLessThan(2 * worst);
  expect(Math.hypot(...errors) / Math.sqrt(errors.length)).toBeLessThan(2 * rms);
});

test("the fast qf128 sum keeps its weaker bound", () => {
  const property = fc.property(pairs(qf128, doubleWithExponent(-20, 100)), ([x, y]) => {
    const [a, b] = [exactSum(x), exactSum(y)];
    const error = exactSum(qf128.addFast(x, y)).sub(a.add(b)).abs();
    expect(
      error.atMost(
        a
          .abs()
          .add(b.abs())
          .mul(2 ** -95),
      ),
    ).toBe(true);
  });
  fc.assert(property, { numRuns: 200 });
});

test("qf128 holds a double that needs three floats", () => {
  expect(qf128.fromNumber(1 + 2 ** -25 + 2 ** -52)).toEqual([1, 2 ** -25, 2 ** -52, 0]);
});

test("arguments on which the published code fails", () => {
  expect(df64.sqrt(df64.from(0))).toEqual([0, 0]);
  expect(df64.mul(df64.from(2 ** 116), df64.from(3))).toEqual([3 * 2 ** 116, 0]);
  expect(errorBits(df64.sin(df64.from(3)), Math.sin(3))).toBeLessThan(-45);
  expect(df64.sin(df64.from(1e-26))).toEqual(df64.from(1e-26));
  const x = df64.from(1.57);
  expect(errorBits(df64.cos(x), Math.cos(df64.toNumber(x)))).toBeLessThan(-45);
});

test.each([1, 2, 4, 16, 256])("the FFT of %i points is the Fourier sum, and inverts", (n) => {
  const random = seededRandom(n);
  const data = packComplex(...[0, 1].map(() => Array.from({ length: n }, () => 2 * random() - 1)));
  const x = unpackComplex(data);
  const spectrum = fft(data);
  const { re, im } = unpackComplex(spectrum);
  for (let k = 0; k < n; k++) {
    let [a, b] = [0, 0];
    for (let j = 0; j < n; j++) {
      const angle = (-2 * Math.PI * ((j * k) % n)) / n;
      a += x.re[j] * Math.cos(angle) - x.im[j] * Math.sin(angle);
      b += x.re[j] * Math.sin(angle) + x.im[j] * Math.cos(angle);
    }
    expect(Math.hypot(re[k] - a, im[k] - b)).toBeLessThan(2e-14 * Math.sqrt(n));
  }
  const errors = fftErrors(data, fft(spectrum, { inverse: true, twiddles: fftTwiddles(n) }));
  expect(errors.magnitude).toBeLessThan(1e-14);
  expect(errors.phase).toBeLessThan(4e-14);
});

test("the error measures", () => {
  const errors = fftErrors(packComplex([10, 1], [0, 0]), packComplex([9, 0], [0, 2]));
  expect(errors).toEqual({
    magnitude: 1,
    phase: expect.closeTo(half / Math.SQRT2, 12),
    peakSignalToNoise: 20,
  });
});

test("what is refused", async () => {
  expect(() => fft(packComplex([1, 2, 3]))).toThrow(/power of two/);
  expect(() => fft([1, 0, 0, 0])).toThrow(/Float32Array/);
  expect(() => fft(packComplex([1, 2]), { twiddles: fftTwiddles(4) })).toThrow(/twiddles has 12/);
  const doubles = Float64Array.from(fftTwiddles(2));
  expect(() => fft(packComplex([1, 2]), { twiddles: doubles })).toThrow(/twiddles must/);
  expect(() => unpackComplex(new Float32Array(6))).toThrow(/four entries/);
  expect(() => packComplex(4)).toThrow(/array/);
  expect(() => packComplex([1], [])).toThrow(/im has 0/);
  for (const options of [undefined, { zero: "0u" }])
    expect(() => df64Wgsl(options)).toThrow(/run time/);
  await expect(probeDevice(undefined)).rejects.toThrow(/GPUDevice/);
});
