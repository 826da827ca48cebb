// Runs in the page: the shaders' side of wgsl.browser.ts.
import { compute } from "../../src/webgpu/device.js";
import { fftOnDevice, probeDevice, qf128Wgsl } from "../../src/wgsl.js";

const device = await (await navigator.gpu.requestAdapter()).requestDevice();

/** The probe, on a device whose compiler first rewrites `pattern`. */
export async function probe([pattern, replacement] = ["^", ""]) {
  const compile = GPUDevice.prototype.createShaderModule.bind(device);
  device.createShaderModule = ({ code }) =>
    compile({ code: code.replace(new RegExp(pattern), replacement) });
  try {
    return await probeDevice(device);
  } finally {
    device.createShaderModule = compile;
  }
}

export async function transform({ data, inverse }) {
  return [...(await fftOnDevice(device, Float32Array.from(data), { inverse }))];
}

/** Each expression in `a` and `b`, for each pair of operands. */
export async function evaluate({ expressions, operands }) {
  const count = operands.length / 8;
  const code = `${qf128Wgsl({ zero: "settings.x" })}
    @group(0) @binding(0) var<uniform> settings: vec4u;
    @group(0) @binding(1) var<storage, read> operands: array<vec4f>;
    @group(0) @binding(2) var<storage, read_write> results: array<vec4f>;
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      let a = operands[2 * id.x];
      let b = operands[2 * id.x + 1];
      ${expressions.map((text, k) => `results[${k * count} + id.x] = ${text};`).join("\n")}
    }`;
  const buffers = [Float32Array.from(operands), new Float32Array(4 * count * expressions.length)];
  const passes = [{ uniform: [0, 0, 0, 0], bind: [0, 1] }];
  return [...(await compute(device, { code, buffers, passes, threads: count, result: 1 }))];
}
