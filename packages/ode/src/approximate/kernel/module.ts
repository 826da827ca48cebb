import type { FlowProgram, Operation } from "@enclose/expression/series";
import { reserve } from "@enclose/wasm";
import { assemble } from "@enclose/wasm/assemble";
import { CHECK, NORMS, REMAINING, STEP, TIME } from "../engine.js";
import { bump, type Code, type Format, get, i32, isNative, plus } from "./code.js";
import { CELL, GROUP, type Layout, register } from "./layout.js";
import { LOOP_LOCALS, writeLooped } from "./looped.js";
import { writeRadius } from "./radius.js";
import { StraightCode } from "./straight-code.js";
import { isSmall, writeUnrolled } from "./unrolled.js";

/** Fills the registers. A cell's first double is what counts in either format. */
function measureText<V>(code: Code<V>, layout: Layout): string {
  const { time, stateCount } = layout.program;
  const now = (): V => code.load(layout.values + CELL * time);
  const lag = (): V => code.load(layout.carries + CELL * time);
  code.store(register(TIME), now());
  code.store(layout.lag, lag());
  code.store(register(REMAINING), code.sub(code.sub(code.load(layout.target), now()), lag()));
  // pmax may drop a NaN, so a plain sum watches for those.
  const include = (address: string, offset: number): string => `
    (local.set $size (f64x2.abs (v128.load offset=${offset} ${address})))
    (local.set $norm (f64x2.pmax ${get("norm")} ${get("size")}))
    (local.set $sum (f64x2.add ${get("sum")} ${get("size")}))`;
  const start = `(local.set $norm (local.tee $sum
    (f64x2.abs (v128.load offset=${layout.at(0)} ${get("k")}))))`;
  const others =
    stateCount <= GROUP
      ? Array.from({ length: stateCount - 1 }, (_, i) => include(get("k"), layout.at(i + 1))).join(
          "",
        )
      : `(local.set $at ${get("k")}) (loop $states ${include(get("at"), layout.at(1))}
          ${bump("at", layout.stride)}
          (br_if $states (i32.lt_u ${get("at")} ${i32(layout.stride * (stateCount - 1))})))`;
  return `(func $measure (param $order i32) (local $k i32) (local $at i32)
    (local $size v128) (local $norm v128) (local $sum v128) (local $check v128) ${code.text()}
    (loop $orders ${start} ${others}
      (v128.store offset=${register(NORMS)} ${get("k")} ${get("norm")})
      (local.set $check (f64x2.add ${get("check")} ${get("sum")}))
      ${bump("k", CELL)} ${bump("order", -1)}
      (br_if $orders (i32.ge_s ${get("order")} ${i32(0)})))
    (v128.store ${i32(register(CHECK))} ${get("check")}))`;
}

/** Horner's rule on several inputs at once, to overlap their latencies, then Kahan's sum. */
function advanceText<V>(code: Code<V>, layout: Layout): string {
  const { rows, inputCount } = layout.program;
  const moving = rows.slice(0, inputCount).flatMap(({ degree }, row) => (degree > 0 ? [row] : []));
  const few = moving.length <= GROUP;
  const group = few ? moving : Array.from({ length: GROUP }, (_, row) => row);
  const step = code.variable();
  const sums = group.map(() => code.variable());
  const [change, value] = [code.variable(), code.variable()];
  step.set(code.load(register(STEP)));
  code.line(`(loop $groups
    (local.set $at ${plus(get("series"), `(i32.mul ${get("order")} ${i32(CELL)})`)})`);
  for (const sum of sums) sum.set(code.constant(0));
  code.line("(loop $orders");
  group.forEach((row, i) => {
    const sum = code.add(sums[i].value, code.load(plus(get("at"), layout.at(row))));
    sums[i].set(code.mul(sum, step.value));
    code.settle();
  });
  code.line(`${bump("at", -CELL)} (br_if $orders (i32.gt_u ${get("at")} ${get("series")})))`);
  group.forEach((row, i) => {
    const at = (base: number): string => plus(get("input"), base + CELL * row);
    const old = (): V => code.load(at(layout.values));
    change.set(code.add(sums[i].value, code.load(at(layout.carries))));
    value.set(code.add(old(), change.value));
    const lost = code.sub(change.value, code.sub(value.value, old()));
    code.store(at(layout.carries), code.scale(lost, code.load(layout.keep)));
    code.store(at(layout.values), value.value);
    code.settle();
  });
  const again = `${bump("input", CELL * GROUP)} ${bump("series", layout.stride * GROUP)}
    (br_if $groups (i32.lt_u ${get("input")} ${i32(CELL * inputCount)}))`;
  code.line(`${few ? "" : again})`);
  // Plain steps write only the first double of their register.
  code.store(register(STEP), code.constant(0));
  return `(func (export "advance") (param $order i32)
    (local $at i32) (local $series i32) (local $input i32) ${code.text()})`;
}

export interface Kernel {
  /** The whole memory. */
  readonly cells: Float64Array;
  expand(order: number): void;
  advance(order: number): void;
}

/** The functions that steps must call, with their numbers of arguments. */
function calledFunctions({ rows }: FlowProgram): [Operation, number][] {
  const calls = rows.flatMap(({ value, constant }): [Operation, number][] =>
    !constant && "args" in value && !isNative(value.op) ? [[value.op, value.args.length]] : [],
  );
  return [...new Map(calls)];
}

/** What the unrolled jet imports, as exports: each function, and last the filling of registers. */
function servicesText<T>(format: Format<T>, layout: Layout, finish: string): string {
  const services = calledFunctions(layout.program).map(([op, arity]) => {
    const code = format.code();
    code.call(op, layout.scratch, [layout.scratch, layout.scratch + CELL].slice(0, arity));
    return code.text();
  });
  return [...services, finish].map((body, i) => `(func (export "${i}") ${body})`).join("\n");
}

/**
 * Compiles a layout's program, or gives `undefined` where WebAssembly cannot run. With
 * `fixedOrder`, the kernel must be run at the layout's full order.
 */
export function compileKernel<T>(
  format: Format<T>,
  layout: Layout,
  fixedOrder: boolean,
): Kernel | undefined {
  const { program, capacity } = layout;
  const functions = calledFunctions(program);
  const unrolled = fixedOrder && format.lanes === 2 && isSmall(program, capacity);
  const radius = fixedOrder && capacity > 2;
  const finish = `(call $measure ${unrolled ? i32(capacity) : get("order")})`;
  const looped = format.code();
  const tables = unrolled ? [] : writeLooped(looped, layout);
  const jet = unrolled
    ? servicesText(format, layout, finish)
    : `${format.dotText(layout.zero)}
      (func $expand (export "expand") (param $order i32) ${LOOP_LOCALS} ${looped.text()} ${finish})
      (func (export "0") (call $expand ${i32(capacity)}))`;
  const imports = functions.map(
    ([op, arity]) => `(import "host" "${op}" (func $${op} ${format.signature(arity)}))`,
  );
  const text = `(module ${imports.join("\n")} (memory (export "memory") 1) ${jet}
    ${measureText(format.code(), layout)} ${advanceText(format.code(), layout)})`;
  const host = Object.fromEntries(functions.map(([op]) => [op, format.importOf(op, () => cells)]));
  const exports = assemble<Kernel & Record<number, unknown> & { memory: WebAssembly.Memory }>(
    text,
    { host },
  );
  if (!exports) return undefined;

  const { memory, advance, expand } = exports;
  reserve(memory, layout.size + CELL);
  const cells: Float64Array = new Float64Array(memory.buffer);
  for (const { address, words } of tables) new Int32Array(memory.buffer, address).set(words);
  if (!(unrolled || radius)) return { cells, expand, advance };
  // Straight code imports its functions, and then the rest of the jet: all of it, if that is looped.
  const code = new StraightCode();
  const called = unrolled ? functions.map(([op]) => op) : [];
  if (unrolled) writeUnrolled(code, layout, called);
  code.call(called.length);
  if (radius) writeRadius(code, capacity);
  const services = Array.from({ length: called.length + 1 }, (_, i) => exports[i]);
  return { cells, expand: code.instantiate(memory, services), advance };
}
