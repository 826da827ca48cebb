import { type FftOptions, twiddlesFor } from "../binary32/fft.js";
import { compute, type Device, WORKGROUP } from "./device.js";
import { df64Wgsl } from "./library.js";

/**
 * A whole compute shader for one stage of the df64 FFT. Dispatch `n / 2` threads, 64 a workgroup, for
 * `half` = 1, 2, …, n/2, and swap `source` and `result` after each stage.
 *
 * Source: Thall, Algorithms 9 and 10. The second input is at (k + r)·L/2 + j, as in his Algorithm 8.
 */
export function fftWgsl(): string {
  return `${df64Wgsl({ zero: "stage.zero" })}
struct Stage { zero: u32, n: u32, half: u32, inverse: u32 }
@group(0) @binding(0) var<uniform> stage: Stage;
@group(0) @binding(1) var<storage, read> twiddles: array<vec4f>;
@group(0) @binding(2) var<storage, read> source: array<vec4f>;
@group(0) @binding(3) var<storage, read_write> result: array<vec4f>;

@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  let i = id.x;
  if (i >= stage.n / 2) { return; }
  let j = i % stage.half;
  let factor = select(1.0, 0.5, stage.inverse != 0);
  let turn = select(vec4f(1), vec4f(1, 1, -1, -1), stage.inverse != 0);
  let w = twiddles[stage.half + j - 1] * turn;
  let both = df64_butterfly(w, source[i] * factor, source[i + stage.n / 2] * factor);
  result[2 * i - j] = both[0];
  result[2 * i - j + stage.half] = both[1];
}
`;
}

/** `fft` of `@enclose/expansions/binary32`, run on a WebGPU device. */
export async function fftOnDevice(
  device: Device,
  data: Float32Array,
  options: FftOptions = {},
): Promise<Float32Array> {
  const twiddles = twiddlesFor(data, options);
  const n = data.length / 4;
  if (n === 1) return data.slice();
  const stages = 31 - Math.clz32(n);
  return compute(device, {
    code: fftWgsl(),
    buffers: [data, data, twiddles],
    passes: Array.from({ length: stages }, (_, stage) => ({
      uniform: [0, n, 1 << stage, options.inverse ? 1 : 0],
      bind: [2, stage % 2, 1 - (stage % 2)],
    })),
    threads: n / 2,
    result: stages % 2,
  });
}
