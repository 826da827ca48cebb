import { A_AT, A_STRIDE, B_AT, C_AT, C_STRIDE, END } from "../src/dense/layout.js";

const ROWS = [0, 1, 2, 3];
const HALVES = [0, 1];

const eachRow = (line: (row: number) => string): string => ROWS.map(line).join("\n");
const eachSum = (line: (sum: string, row: number, half: number) => string): string =>
  eachRow((row) => HALVES.map((half) => line(`$s${row}${half}`, row, half)).join("\n"));
const bump = (name: string, by: number): string =>
  `(local.tee $${name} (i32.add (local.get $${name}) (i32.const ${by})))`;

type MultiplyAdd = (x: string, y: string, sum: string) => string;

/**
 * C += A·B on the tiles that layout.ts describes. Each 4×4 block of C is summed from zero in eight
 * registers, in the order of the inner index, and then added to C.
 */
const module = (multiplyAdd: MultiplyAdd): string => `(module
  (memory (export "memory") ${Math.ceil(END / 8192)})
  (func (export "multiply") (param $m i32) (param $k i32) (param $n i32)
    (local $i i32) (local $j i32) (local $a i32) (local $b i32) (local $c i32) (local $end i32)
    (local $x v128) (local $b0 v128) (local $b1 v128)
    ${eachSum((sum) => `(local ${sum} v128)`)}
    (loop $strips
      (local.set $i (i32.const 0))
      (loop $blocks
        ${eachSum((sum) => `(local.set ${sum} (v128.const i64x2 0 0))`)}
        (local.set $a (i32.mul (local.get $i) (i32.const ${8 * A_STRIDE})))
        (local.set $b (i32.shl (i32.mul (local.get $j) (local.get $k)) (i32.const 3)))
        (local.set $end (i32.add (local.get $b) (i32.shl (local.get $k) (i32.const 5))))
        (loop $terms
          (local.set $b0 (v128.load offset=${8 * B_AT} (local.get $b)))
          (local.set $b1 (v128.load offset=${8 * B_AT + 16} (local.get $b)))
          ${eachSum(
            (sum, row, half) => `
            ${half === 0 ? `(local.set $x (v128.load64_splat offset=${8 * (A_AT + row * A_STRIDE)} (local.get $a)))` : ""}
            (local.set ${sum} ${multiplyAdd("(local.get $x)", `(local.get $b${half})`, `(local.get ${sum})`)})`,
          )}
          (drop ${bump("a", 8)})
          (br_if $terms (i32.lt_u ${bump("b", 32)} (local.get $end))))
        (local.set $c (i32.shl
          (i32.add (i32.mul (local.get $i) (i32.const ${C_STRIDE})) (local.get $j)) (i32.const 3)))
        ${eachSum((sum, row, half) => {
          const place = `offset=${8 * (C_AT + row * C_STRIDE + 2 * half)} (local.get $c)`;
          return `(v128.store ${place} (f64x2.add (v128.load ${place}) (local.get ${sum})))`;
        })}
        (br_if $blocks (i32.lt_u ${bump("i", 4)} (local.get $m))))
      (br_if $strips (i32.lt_u ${bump("j", 4)} (local.get $n))))))`;

export const plainProduct: string = module(
  (x, y, sum) => `(f64x2.add ${sum} (f64x2.mul ${x} ${y}))`,
);

/** Fusing drops one rounding from each term, so every bound for the plain kernel holds for it. */
export const fusedProduct: string = module((x, y, sum) => `(f64x2.relaxed_madd ${x} ${y} ${sum})`);
