// Sums and products of Taylor models. The operations and their bounds are those of
// src/registers/twin.ts. Results are gathered in a cell at address 0, so operands may be overwritten.
// A vector may reach one double past the coefficients: that lane is written but never used.

/** The byte offsets of a cell's fields, as in src/registers/layout.ts. */
const [LENGTH, REMAINDER, WEIGHTED, NORM, TAIL] = [0, 8, 16, 24, 32];
const UNIT_ROUNDOFF = "(f64.const 0x1p-53)";
const FLOOR = "(f64.const 0x1p-900)";

const $ = (name: string): string => (name.startsWith("(") ? name : `(local.get $${name})`);
const set = (name: string, value: string): string => `(local.set $${name} ${value})`;
const op =
  (name: string) =>
  (...operands: string[]): string =>
    operands.map($).reduce((x, y) => `(${name} ${x} ${y})`);
const [add, mul, at, vadd, vsub, vmul] = "f64.add f64.mul i32.add f64x2.add f64x2.sub f64x2.mul"
  .split(" ")
  .map(op);
const int = (x: number): string => `(i32.const ${x})`;
const real = (x: number): string => `(f64.const ${x})`;
const load = (address: string, offset = 0): string => `(f64.load offset=${offset} ${$(address)})`;
const vload = (address: string): string => `(v128.load ${$(address)})`;
const store = (address: string, offset: number, value: string): string =>
  `(f64.store offset=${offset} ${$(address)} ${$(value)})`;
const vstore = (address: string, value: string): string => `(v128.store ${$(address)} ${$(value)})`;
const below = op("i32.lt_u");
const advance = (name: string, by: number): string => set(name, at(name, int(by)));
const grow = (name: string, by: string): string => set(name, add(name, by));
const lanes = (v: string): string =>
  add(`(f64x2.extract_lane 0 ${$(v)})`, `(f64x2.extract_lane 1 ${$(v)})`);
const repeat = (test: string, body: string): string =>
  `(if ${test} (then (loop ${body} (br_if 0 ${test}))))`;
const declare = (kind: string, type: string, names: string): string =>
  names.replace(/\S+/g, (name) => `(${kind} $${name} ${type})`);
const growth = (count: string): string =>
  add(real(1), mul(add(count, real(2)), "(f64.const 0x1p-52)"));

/** The bytes of the coefficients, 16 times the order, and the tables that `Registers` writes. */
const GLOBALS = ["bytes", "span", "degrees", "rows", "rowCount"];
const [BYTES, SPAN, DEGREES, ROWS, ROW_COUNT] = GLOBALS.map((name) => `(global.get $${name})`);
const SIZE = `(f64.convert_i32_u (i32.shr_u ${BYTES} ${int(3)}))`;

/** Copies coefficients from `from` to `out`, measures them, and sets the remainder. */
const finish = `(func $finish ${declare("param", "i32", "out from")} (param $remainder f64)
  ${declare("local", "i32", "m d end fields length")} ${declare("local", "f64", "sum weighted x")}
  ${declare("local", "v128", "sums v")}
  ${set("fields", at("out", BYTES))}
  (loop
    ${set("end", `(i32.load ${at(DEGREES, "d")})`)} ${set("sums", "(v128.const i64x2 0 0)")}
    ${repeat(
      below(at("m", int(8)), "end"),
      `${set("v", vload(at("from", "m")))} ${vstore(at("out", "m"), "v")}
      ${set("sums", vadd("sums", `(f64x2.abs ${$("v")})`))} ${advance("m", 16)}`,
    )}
    ${set("sum", lanes("sums"))}
    (if ${below("m", "end")} (then
      ${set("x", load(at("from", "m")))} ${store(at("out", "m"), 0, "x")}
      ${grow("sum", `(f64.abs ${$("x")})`)} ${advance("m", 8)}))
    ${store(at("fields", "d"), NORM, "sum")}
    ${grow("weighted", mul(load(at(DEGREES, "d"), 8), "sum"))}
    ${set("length", `(select ${$("m")} ${$("length")} (f64.ne ${$("sum")} ${real(0)}))`)}
    ${advance("d", 16)} (br_if 0 (i32.le_u ${$("d")} ${SPAN})))
  ${set("sum", real(0))}
  (loop
    ${advance("d", -16)} ${grow("sum", load(at("fields", "d"), NORM))}
    ${store(at("fields", "d"), TAIL, "sum")} (br_if 0 ${$("d")}))
  ${store("fields", LENGTH, `(f64.convert_i32_s (i32.shr_u ${$("length")} ${int(3)}))`)}
  ${store("fields", WEIGHTED, "weighted")}
  ${store("fields", REMAINDER, add("remainder", mul(real(0), "sum")))})`;

/** Knuth's TwoSum. The lane past the end adds two lengths, which is exact. */
const sum = `(func (export "sum") ${declare("param", "i32", "out from b")} (param $sign f64)
  (local $m i32) ${declare("local", "v128", "x y s kept errors")}
  (loop
    ${set("x", vload(at("from", "m")))}
    ${set("y", vmul(`(f64x2.splat ${$("sign")})`, vload(at("b", "m"))))}
    ${set("s", vadd("x", "y"))} ${set("kept", vsub("s", "x"))} ${vstore("m", "s")}
    ${set("errors", vadd("errors", `(f64x2.abs ${vadd(vsub("x", vsub("s", "kept")), vsub("y", "kept"))})`))}
    ${advance("m", 16)} (br_if 0 ${below("m", BYTES)}))
  (call $finish ${$("out")} ${int(0)} ${mul(
    add(load(at("from", BYTES), REMAINDER), load(at("b", BYTES), REMAINDER), lanes("errors")),
    growth(add(SIZE, real(2))),
  )}))`;

const mirrored = vadd(vmul("xs", vload(at("b", "m"))), vmul("ys", vload(at("a", "m"))));

/** Row `i` of the truncated product. Its record holds the square's address, then a table's ends. */
const row = (body: string): string => `
  ${set("x", mul("w", load(at("a", "i"))))} ${set("y", mul("w", load(at("b", "i"))))}
  (if (f64.ne ${add(`(f64.abs ${$("x")})`, `(f64.abs ${$("y")})`)} ${real(0)}) (then
    ${set("record", at(ROWS, `(i32.shl ${$("i")} ${int(1)})`))} ${set("p", `(i32.load ${$("record")})`)}
    ${store("p", 0, add(load("p"), mul("x", load(at("b", "i")))))}
    ${set("xs", `(f64x2.splat ${$("x")})`)} ${set("ys", `(f64x2.splat ${$("y")})`)}
    ${set("m", at("i", int(8)))} ${body}))`;

const firstRow = repeat(
  below("m", BYTES),
  `${vstore("m", vadd(vload("m"), mirrored))} ${advance("m", 16)}`,
);

const scatteredRow = `
  ${set("entry", `(i32.load offset=4 ${$("record")})`)} ${set("end", `(i32.load offset=8 ${$("record")})`)}
  ${repeat(
    below("entry", "end"),
    `${set("v", mirrored)}
    ${set("p", `(i32.load ${$("entry")})`)} ${set("q", `(i32.load offset=4 ${$("entry")})`)}
    ${store("p", 0, add(load("p"), `(f64x2.extract_lane 0 ${$("v")})`))}
    ${store("q", 0, add(load("q"), `(f64x2.extract_lane 1 ${$("v")})`))}
    ${advance("m", 16)} ${advance("entry", 8)}`,
  )}`;

const lesser = (name: string, other: string): string =>
  `${set("p", other)} ${set(name, `(select ${$("p")} ${$(name)} ${below("p", name)})`)}`;
const lengthOf = (fields: string): string => `(i32.trunc_sat_f64_s ${load(fields, LENGTH)})`;

const remainderOfTerm = `
  ${set("weighs", `(f64.convert_i32_s (f64.ne (f64.abs ${$("w")}) ${real(1)}))`)}
  ${set("x", load("fa", TAIL))} ${set("y", load("fb", TAIL))} ${set("beta", load("fb", REMAINDER))}
  ${set(
    "error",
    add(
      mul(load("fa", REMAINDER), add("y", "beta")),
      mul("x", "beta"),
      mul(
        UNIT_ROUNDOFF,
        add(
          mul(load("fa", WEIGHTED), load("fb", WEIGHTED), "terms"),
          mul("x", "y", add("own", "weighs", "weighs")),
        ),
      ),
    ),
  )}
  ${set("p", $("fa"))} ${set("q", at("fb", SPAN))}
  (loop
    ${advance("p", 16)} ${grow("error", mul(load("p", NORM), load("q", TAIL)))} ${advance("q", -16)}
    (br_if 0 ${below("fb", "q")}))
  ${grow("remainder", mul(`(f64.abs ${$("w")})`, "error"))}
  ${grow("magnified", mul("weighs", add("x", "y")))}`;

const products = `(func (export "products") ${declare("param", "i32", "out from a b count stride")}
  ${declare("param", "f64", "weight step divisor")}
  ${declare("local", "i32", "i m p q fa fb last record entry end")}
  ${declare("local", "f64", "w x y beta error remainder magnified own weighs terms")}
  ${declare("local", "v128", "xs ys v")}
  (loop ${vstore("m", vload(at("from", "m")))} ${advance("m", 16)} (br_if 0 ${below("m", BYTES)}))
  ${set("fa", at("from", BYTES))} ${set("terms", `(f64.convert_i32_s ${$("count")})`)}
  ${set("own", `(f64.convert_i32_s (f64.ne ${load("fa", TAIL)} ${real(0)}))`)}
  ${set("remainder", add(load("fa", REMAINDER), mul("terms", load("fa", WEIGHTED), UNIT_ROUNDOFF)))}
  ${set("magnified", real(1))}
  (loop
    ${set("w", `(f64.div ${$("weight")} ${$("divisor")})`)} ${grow("weight", "step")}
    ${set("fa", at("a", BYTES))} ${set("fb", at("b", BYTES))}
    ${set("last", ROW_COUNT)} ${lesser("last", lengthOf("fa"))} ${lesser("last", lengthOf("fb"))}
    ${set("last", `(i32.shl ${$("last")} ${int(3)})`)}
    (if ${$("last")} (then
      ${set("i", int(0))} ${row(firstRow)} ${set("i", int(8))}
      ${repeat(below("i", "last"), `${row(scatteredRow)} ${advance("i", 8)}`)}))
    ${remainderOfTerm}
    ${set("a", at("a", "stride"))} ${set("b", `(i32.sub ${$("b")} ${$("stride")})`)}
    ${advance("count", -1)} (br_if 0 ${$("count")}))
  (call $finish ${$("out")} ${int(0)} ${mul(
    add("remainder", mul(FLOOR, "magnified")),
    growth(mul(add("terms", real(8)), add(SIZE, real(4)))),
  )}))`;

export const modelKernel: string = `(module (memory (export "memory") 1)
  ${GLOBALS.map((name) => `(global $${name} (mut i32) (i32.const 0))`).join(" ")}
  (func (export "configure") ${declare("param", "i32", GLOBALS.join(" "))}
    ${GLOBALS.map((name) => `(global.set $${name} ${$(name)})`).join(" ")})
  ${finish} ${sum} ${products}
  (func (export "measure") (param $cell i32)
    (call $finish ${$("cell")} ${$("cell")} ${load(at("cell", BYTES), REMAINDER)})))`;
