// The jet of a model of any size. Rows that differ only in their operands share one piece of code,
// and a table lists the rows, so the module stays small however large the model is.
import { type Terms, termsAt } from "@enclose/expression/series";
import { SCALE } from "../engine.js";
import { accumulate, bump, type Code, divide, get, i32, isNative, plus } from "./code.js";
import { CELL, type Layout, register } from "./layout.js";

/** Words for a kernel's memory, and where they go. */
export interface Table {
  readonly address: number;
  readonly words: Int32Array;
}

/** A row's record: its shape, then the addresses of its own series and of up to five operands. */
const RECORD_WORDS = 7;
const [SELF, FIRST, SECOND, LEFT, RIGHT, DIVISOR] = [1, 2, 3, 4, 5, 6].map(
  (word) => `(i32.load offset=${4 * word} (local.get $record))`,
);
/** Per shape and order, in one cell: the offsets of the first product, the count, and `middle`. */
const [FROM_LEFT, FROM_RIGHT, COUNT, MIDDLE] = [0, 4, 8, 12];

export const LOOP_LOCALS = "(local $record i32) (local $end i32) (local $k i32)";

/** Rows to visit in order, and the code for each distinct shape among them. */
class Pass<V> {
  private readonly records: number[] = [];
  private readonly shapes = new Map<string, number>();
  private readonly writers: (() => void)[] = [];

  constructor(
    private readonly code: Code<V>,
    private readonly layout: Layout,
    private readonly tables: Table[],
  ) {}

  get bytes(): number {
    return 4 * this.records.length;
  }

  add(shape: string, rows: readonly (number | undefined)[], write: () => void): void {
    if (!this.shapes.has(shape)) this.shapes.set(shape, this.writers.push(write) - 1);
    this.records.push(this.shapes.get(shape) as number);
    for (let i = 0; i < RECORD_WORDS - 1; i++) this.records.push(this.layout.at(rows[i] ?? 0));
  }

  /** Writes the loop over the records, or over the first `bytes` of them. */
  write(bytes: string = i32(this.bytes)): void {
    const { code, writers } = this;
    const address = this.layout.take(this.bytes);
    this.tables.push({ address, words: Int32Array.from(this.records) });
    const labels = writers.map((_, shape) => `$shape${shape}`);
    code.line(`(local.set $record ${i32(address)}) (local.set $end ${plus(address, bytes)})
      (loop $rows (block $written ${labels.map((_, i) => `(block ${labels.at(-1 - i)}`).join(" ")}
      (br_table ${labels.join(" ")} (i32.load ${get("record")}))`);
    for (const writer of writers) {
      code.line(")");
      writer();
      code.line("(br $written)");
      code.settle();
    }
    code.line(`) ${bump("record", 4 * RECORD_WORDS)}
      (br_if $rows (i32.lt_u ${get("record")} ${get("end")})))`);
  }
}

function writeLeading<V>(code: Code<V>, layout: Layout, tables: Table[]): void {
  const pass = new Pass(code, layout, tables);
  layout.program.rows.forEach(({ value, constant }, row) => {
    if (constant) return;
    if (!("args" in value)) {
      pass.add("input", [row], () => {
        const input = `(i32.div_u ${plus(SELF, -layout.at(0))} ${i32(layout.stride / CELL)})`;
        code.store(SELF, code.load(plus(layout.values, input)));
      });
      return;
    }
    const { op, args } = value;
    pass.add(op, [row, ...args], () => {
      const addresses = [FIRST, SECOND].slice(0, args.length);
      if (!isNative(op)) return code.call(op, SELF, addresses);
      code.store(SELF, code[op](...(addresses.map(code.load) as [V, V])));
    });
  });
  pass.write();
}

/** Writes a row's convolution at the order whose byte offset is `$k`. */
function convolution<V>(
  code: Code<V>,
  layout: Layout,
  tables: Table[],
  row: number,
): V | undefined {
  const { program, capacity } = layout;
  const byOrder = Array.from({ length: capacity }, (_, k): Terms | undefined =>
    k > 0 ? termsAt(program, row, k) : undefined,
  );
  const present = byOrder.filter((terms) => terms !== undefined);
  if (present.length === 0) return undefined;
  const address = layout.take(CELL * capacity);
  const words = byOrder.flatMap((terms, k) => {
    if (!terms) return [0, 0, 0, 0];
    const { first, last, middle } = terms;
    return [CELL * first, CELL * (k - first), last - first + 1, middle && (CELL * k) / 2];
  });
  tables.push({ address, words: Int32Array.from(words) });
  const entry = (field: number): string => `(i32.load offset=${address + field} ${get("k")})`;
  const [a, b] = [plus(LEFT, entry(FROM_LEFT)), plus(RIGHT, entry(FROM_RIGHT))];

  const [{ weight, slope, over }] = present;
  if (slope !== 0) {
    const times = (n: number, offset: string): string =>
      `(f64.mul (f64.const ${n / CELL}) (f64.convert_i32_s ${offset}))`;
    const start = `(f64.add ${times(weight / over, get("k"))} ${times(slope, entry(FROM_LEFT))})`;
    const sum = code.dot(a, b, entry(COUNT), [start, slope]);
    return code.overOrder(sum, code.load(plus(layout.orders, get("k"))));
  }
  const single = present.length === capacity - 1 && present.every((t) => t.first === t.last);
  const sum = single ? code.mul(code.load(a), code.load(b)) : code.dot(a, b, entry(COUNT));
  const total = accumulate(code, undefined, weight, sum);
  const middle = present.find((terms) => terms.middle !== 0)?.middle;
  if (middle === undefined) return total;
  const centre = `(select ${plus(LEFT, entry(MIDDLE))} ${i32(layout.zero)} ${entry(MIDDLE)})`;
  return accumulate(code, total, middle, code.sqr(code.load(centre)));
}

/** Writes the jet to the order in `$order`, and gives the tables that the code reads. */
export function writeLooped<V>(code: Code<V>, layout: Layout): Table[] {
  const { rows, outputs, inputCount } = layout.program;
  const tables: Table[] = [];
  const current = (address: string): string => plus(address, get("k"));
  writeLeading(code, layout, tables);

  const pass = new Pass(code, layout, tables);
  for (let row = 0; row < inputCount; row++) {
    if (rows[row].degree === 0) continue;
    pass.add("integral", [row, outputs[row]], () => {
      const slope = code.scale(code.load(plus(current(FIRST), -CELL)), code.load(register(SCALE)));
      code.store(current(SELF), code.overOrder(slope, code.load(plus(layout.orders, get("k")))));
    });
  }
  const inputBytes = pass.bytes;
  for (let row = inputCount; row < rows.length; row++) {
    const { degree, convolution: product, denominator, divisor } = rows[row];
    if (degree === 0) continue;
    const linear = rows[row].linear.filter((term) => rows[term.row].degree > 0);
    const reach = (operand: number): number => Math.min(rows[operand].degree, layout.capacity);
    const shape = [
      linear.map(({ sign }) => sign),
      denominator,
      divisor === undefined,
      product && [product.first, product.gap, product.base, product.slope],
      product && [product.a === product.b, reach(product.a), reach(product.b)],
    ].join("|");
    pass.add(shape, [row, linear[0]?.row, linear[1]?.row, product?.a, product?.b, divisor], () => {
      let total = convolution(code, layout, tables, row);
      linear.forEach(({ sign }, i) => {
        total = accumulate(code, total, sign, code.load(current([FIRST, SECOND][i])));
      });
      if (total === undefined) return;
      total = divide(code, total, denominator);
      code.store(
        current(SELF),
        divisor === undefined ? total : code.div(total, code.load(DIVISOR)),
      );
    });
  }
  const more = `(i32.lt_u ${get("k")} (i32.mul ${get("order")} ${i32(CELL)}))`;
  code.line(`(loop $orders ${bump("k", CELL)}`);
  pass.write(`(select ${i32(pass.bytes)} ${i32(inputBytes)} ${more})`);
  code.line(`(br_if $orders ${more}))`);
  return tables;
}
