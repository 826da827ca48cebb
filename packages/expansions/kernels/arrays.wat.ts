import { BLOCK } from "../src/array-layout.js";
import { doubleDoubleEmitter, type PairText } from "../src/emit.js";

const offset = (column: number): string => `offset=${8 * BLOCK * column}`;
const splat = (x: number): string => `(v128.const f64x2 ${x} ${x})`;

/**
 * One operation over a block, two elements at a time. It returns 1 if every element passed the test
 * of the scalar function, and otherwise leaves NaN as the leading term of those that did not.
 */
function operation(name: "add" | "sub" | "mul" | "div" | "sqrt", fused: boolean): string {
  const emitter = doubleDoubleEmitter({ type: "f64x2", fused });
  const load = (column: number): string =>
    emitter.hold(`(v128.load ${offset(column)} (local.get $at))`);
  const x: PairText = [load(0), load(1)];
  const [hi, lo] = name === "sqrt" ? emitter.sqrt(x) : emitter[name](x, [load(2), load(3)]);
  // Zeros are common in data, and the plain operation on the leading terms gives them their sign.
  const plain = emitter.hold(`(f64x2.${name} ${x[0]} ${name === "sqrt" ? "" : load(2)})`);
  const isZero = (term: string): string => `(f64x2.eq ${term} ${splat(0)})`;
  const large = (term: string): string => `(f64x2.gt (f64x2.abs ${term}) ${splat(2 ** -800)})`;
  const finite = `(f64x2.lt (f64x2.abs ${lo}) (f64x2.abs ${hi}))`;
  const regular = {
    add: finite,
    sub: finite,
    mul: `(v128.and ${finite} ${large(hi)})`,
    div: `(v128.and ${finite} ${large(x[0])})`,
    sqrt: `(v128.and ${finite} ${large(x[0])})`,
  }[name];
  const good = emitter.hold(regular);
  const cause = {
    add: hi,
    sub: hi,
    mul: `(f64x2.pmin (f64x2.abs ${x[0]}) (f64x2.abs ${load(2)}))`,
    div: x[0],
    sqrt: x[0],
  }[name];
  return `(func (export "${name}") (param $bytes i32) (result i32)
    (local $at i32) (local $all v128) (local $zero v128) ${emitter.locals()}
    (local.set $all (v128.const i64x2 -1 -1))
    (loop $next
      ${emitter.take()}
      (v128.store ${offset(4)} (local.get $at) ${hi})
      (v128.store ${offset(5)} (local.get $at) ${lo})
      (if (i32.eqz (i64x2.all_true ${good})) (then
        (local.set $zero (v128.and ${isZero(cause)} ${isZero(plain)}))
        (v128.store ${offset(4)} (local.get $at)
          (v128.bitselect ${hi} (v128.bitselect ${plain} (v128.const i64x2 -1 -1) (local.get $zero)) ${good}))
        (v128.store ${offset(5)} (local.get $at) (v128.and ${lo} ${good}))
        (local.set $all (v128.and (local.get $all) (v128.or ${good} (local.get $zero))))))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $bytes))))
    (i64x2.all_true (local.get $all)))`;
}

const kernels = (fused: boolean): string => `(module (memory (export "memory") 1)
  ${(["add", "sub", "mul", "div", "sqrt"] as const).map((name) => operation(name, fused)).join("\n")})`;

export const plainArrays: string = kernels(false);
export const fusedArrays: string = kernels(true);
