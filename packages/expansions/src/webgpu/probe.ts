import { df64, qf128 } from "../binary32/formats.js";
import { quadDouble } from "../formats.js";
import type { ExpansionArithmetic } from "../terms/arithmetic.js";
import { type Expansion, resized } from "../terms/canonical.js";
import { compute, type Device, WORKGROUP } from "./device.js";
import { qf128Wgsl } from "./library.js";

/** How one shader function did on the probe's samples. */
export interface DeviceCheck {
  /** The WGSL function, such as `"df64_mul"`. */
  readonly name: string;
  readonly passed: boolean;
  /** Whether every result equals the processor's. Sums and products must, to pass. */
  readonly identical: boolean;
  /** The largest relative error, against quad-double. Infinity if a result was not finite. */
  readonly worstError: number;
  /** The largest relative error that passes. */
  readonly allowedError: number;
}

export interface DeviceReport {
  /** Whether every check passed. It is evidence from samples, not a proof. */
  readonly passed: boolean;
  readonly checks: DeviceCheck[];
  /** If so, the terms of a value vanish below 2^-126, not 2^-149. */
  readonly flushesSubnormals: boolean;
}

const SAMPLES = 256;
const OPERATIONS = ["add", "sub", "mul", "div", "sqrt"] as const;
type Operation = (typeof OPERATIONS)[number];

/**
 * WGSL allows a quotient to err by 2.5 ulp, which is 5u against u, and a root by about 9u. The errors
 * of the corrected results grow with the square of the seed's for df64, and its fourth power for
 * qf128. These factors on the processor's bounds are the probe's pass mark.
 */
const SEED_ALLOWANCE = { df64: 25, qf128: 625 };

/** Operand pairs with all bits in use, far from underflow. Every fourth cancels in its first term. */
function samples(): [Expansion, Expansion][] {
  const { from, div, sqrt, scale, add, neg } = qf128;
  return Array.from({ length: SAMPLES }, (_, i) => {
    const x = scale(sqrt(from(i + 2.1)), (i % 13) + 24);
    const y = scale(div(from(i % 2 ? 1000 + i : -3 - i), from(2.3 * i + 7)), 24);
    return [x, i % 4 ? y : add(neg(x), scale(y, -30))];
  });
}

function shader(calls: string[]): string {
  return `${qf128Wgsl({ zero: "settings.x" })}
@group(0) @binding(0) var<uniform> settings: vec4u;
@group(0) @binding(1) var<storage, read> operands: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> results: array<vec4f>;

@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  let a = operands[2 * id.x];
  let b = operands[2 * id.x + 1];
  ${calls.map((call, k) => `results[${k * SAMPLES} + id.x] = ${call};`).join("\n  ")}
  if (id.x == 0) { results[${calls.length * SAMPLES}] = vec4f(df64_keep(0x1p-126f) * 0.5); }
}`;
}

function check(
  type: "df64" | "qf128",
  operation: Operation,
  operands: [Expansion, Expansion][],
  results: Float32Array,
): DeviceCheck {
  const cpu = (type === "df64" ? df64 : qf128) as unknown as ExpansionArithmetic<Expansion>;
  const { fromTerms, sub, div } = quadDouble;
  let worstError = 0;
  let identical = true;
  operands.forEach((pair, i) => {
    const [x, y] = pair.map((terms) => resized(terms, cpu.terms));
    const result = results.subarray(4 * i, 4 * i + cpu.terms);
    identical &&= cpu[operation](x, y).every((term, k) => term === result[k]);
    const truth = quadDouble[operation](fromTerms(x), fromTerms(y));
    const difference = sub(fromTerms(result), truth);
    const error = difference[0] === 0 ? 0 : Math.abs(div(difference, truth)[0]);
    worstError = Math.max(worstError, Number.isNaN(error) ? Infinity : error);
  });
  const seeded = operation === "div" || operation === "sqrt";
  const allowedError =
    cpu.errorBounds[operation === "sub" ? "add" : operation] * (seeded ? SEED_ALLOWANCE[type] : 1);
  const passed = worstError <= allowedError && (seeded || identical);
  return { name: `${type}_${operation}`, passed, identical, worstError, allowedError };
}

/**
 * Runs the df64 and qf128 shaders on a device and compares them with the processor. It fails where the
 * compiler gets past the guard, or where the hardware does not round sums and products to nearest.
 */
export async function probeDevice(device: Device): Promise<DeviceReport> {
  const operands = samples();
  const cases = (["df64", "qf128"] as const).flatMap((type) =>
    OPERATIONS.map((operation) => ({ type, operation })),
  );
  const calls = cases.map(({ type, operation }) => {
    const names = operation === "sqrt" ? ["a"] : ["a", "b"];
    if (type === "qf128") return `qf128_${operation}(${names})`;
    return `vec4f(df64_${operation}(${names.map((name) => `${name}.xy`)}), 0, 0)`;
  });
  const results = await compute(device, {
    code: shader(calls),
    buffers: [
      Float32Array.from(operands.flat(2)),
      new Float32Array(4 * (calls.length * SAMPLES + 1)),
    ],
    passes: [{ uniform: [0, 0, 0, 0], bind: [0, 1] }],
    threads: SAMPLES,
    result: 1,
  });
  const checks = cases.map(({ type, operation }, k) =>
    check(type, operation, operands, results.subarray(4 * k * SAMPLES)),
  );
  return {
    passed: checks.every(({ passed }) => passed),
    checks,
    flushesSubnormals: results[results.length - 1] === 0,
  };
}
