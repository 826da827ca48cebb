// df64 and qf128 arithmetic and the FFT for WebGPU, and a probe of whether a device keeps them exact.
export type { Device } from "./webgpu/device.js";
export { fftOnDevice, fftWgsl } from "./webgpu/fft.js";
export { df64Wgsl, qf128Wgsl, type WgslOptions } from "./webgpu/library.js";
export { type DeviceCheck, type DeviceReport, probeDevice } from "./webgpu/probe.js";
