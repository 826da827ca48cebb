// Pairs and quads of binary32 values, after Thall, "Extended-Precision Floating-Point Numbers for GPU
// Computation". They are the processor's counterpart of the shaders in @enclose/expansions/wgsl.
export {
  type FftErrors,
  type FftOptions,
  fft,
  fftErrors,
  fftTwiddles,
  packComplex,
  unpackComplex,
} from "./binary32/fft.js";
export { type Df64, df64, float32, type Qf128, qf128 } from "./binary32/formats.js";
