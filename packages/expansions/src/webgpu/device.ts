import { EncloseError } from "@enclose/core";

interface DeviceBuffer {
  mapAsync(mode: number): Promise<unknown>;
  getMappedRange(): ArrayBuffer;
  destroy(): unknown;
}

interface Encoder {
  beginComputePass(): {
    setPipeline(pipeline: object): unknown;
    setBindGroup(index: number, group: unknown): unknown;
    dispatchWorkgroups(count: number): unknown;
    end(): unknown;
  };
  copyBufferToBuffer(from: object, at: number, to: object, toAt: number, size: number): unknown;
  finish(): object;
}

/** The part of a `GPUDevice` that is used here, so that no WebGPU typings are needed. */
export interface Device {
  readonly queue: {
    writeBuffer(buffer: object, offset: number, data: object): unknown;
    submit(commands: Iterable<object>): unknown;
  };
  createBuffer(descriptor: object): DeviceBuffer;
  createShaderModule(descriptor: object): object;
  createComputePipelineAsync(
    descriptor: object,
  ): Promise<{ getBindGroupLayout(index: number): object }>;
  createBindGroup(descriptor: object): object;
  createCommandEncoder(): Encoder;
  pushErrorScope(filter: "validation"): unknown;
  popErrorScope(): Promise<{ readonly message: string } | null>;
}

/** Threads in a workgroup. */
export const WORKGROUP = 64;

// The values of GPUBufferUsage, which exists only where WebGPU does.
const [MAP_READ, COPY_SRC, COPY_DST, UNIFORM, STORAGE] = [1, 4, 8, 64, 128];

export interface Job {
  readonly code: string;
  /** The first contents of the storage buffers. */
  readonly buffers: Float32Array[];
  /** For each dispatch, the uniform at binding 0 and the buffers for the next bindings. */
  readonly passes: { uniform: number[]; bind: number[] }[];
  readonly threads: number;
  /** The buffer to read back. */
  readonly result: number;
}

/** Runs a compute shader, and frees its buffers. */
export async function compute(device: Device, job: Job): Promise<Float32Array> {
  if (typeof device?.createShaderModule !== "function") {
    throw new EncloseError(
      "invalid-argument",
      "expected a GPUDevice, from adapter.requestDevice()",
    );
  }
  const module = device.createShaderModule({ code: job.code });
  const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
  const made: DeviceBuffer[] = [];
  function upload(data: ArrayBufferView, usage: number): DeviceBuffer {
    const buffer = device.createBuffer({ size: data.byteLength, usage: usage | COPY_DST });
    made.push(buffer);
    device.queue.writeBuffer(buffer, 0, data);
    return buffer;
  }
  try {
    device.pushErrorScope("validation");
    const buffers = job.buffers.map((data) => upload(data, STORAGE | COPY_SRC));
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    for (const { uniform, bind } of job.passes) {
      const bound = [upload(Uint32Array.from(uniform), UNIFORM), ...bind.map((i) => buffers[i])];
      const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
      pass.setBindGroup(
        0,
        device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }),
      );
      pass.dispatchWorkgroups(Math.ceil(job.threads / WORKGROUP));
    }
    pass.end();
    const size = job.buffers[job.result].byteLength;
    const readable = device.createBuffer({ size, usage: MAP_READ | COPY_DST });
    made.push(readable);
    encoder.copyBufferToBuffer(buffers[job.result], 0, readable, 0, size);
    device.queue.submit([encoder.finish()]);
    const error = await device.popErrorScope();
    if (error)
      throw new EncloseError("unsupported", `the device refused the work: ${error.message}`);
    await readable.mapAsync(MAP_READ);
    return new Float32Array(readable.getMappedRange().slice(0));
  } finally {
    for (const buffer of made) buffer.destroy();
  }
}
