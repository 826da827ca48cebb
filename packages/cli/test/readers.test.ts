import { gzipSync } from "node:zlib";
import { isEncloseError } from "@enclose/core";
import { exact } from "@enclose/oracle";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseMatrix, readMatrix } from "../src/input/matrix.js";
import { tempFile } from "./run.js";

const options = { maxOrder: 100, note() {} };

/** The real matrix as rows of doubles, which these short decimals survive. */
function dense({ rows, columns, entries, positions }, part = "re") {
  const result = Array.from({ length: rows }, () => Array(columns).fill(0));
  entries.forEach((entry, k) => {
    const i = positions ? positions.rowIndex[k] : Math.floor(k / columns);
    const j = positions ? positions.columnIndex[k] : k % columns;
    const [top, bottom = 1] = (entry[part] ?? entry).split("/");
    result[i][j] += exact(top).div(bottom).nearest();
  });
  return result;
}

const read = (content, name = "a.txt", more = {}) =>
  readMatrix(tempFile(name, content), { ...options, ...more });
const market = (kind, body) => `%%MatrixMarket matrix ${kind}\n% a comment\n${body}\n`;
const clean = "1.5,-2\n0.001,4000\n";
const utf16 = Buffer.from(clean, "utf16le");

test.each(
  Object.entries({
    csv: clean,
    "R's write.table": '"V1" "V2"\n"1" 1.5 -2\n"2" 0.001 4000',
    "comments above the banner": `% mine\n${market("array real general", "2 2\n1.5\n.001\n-2\n4e3")}`,
    "a banner with a blank": "%% MatrixMarket matrix array real general\n2 2\n1.5\n.001\n-2\n4e3",
    "ruled comments": `########\n#NOTE\n${clean}`,
    "byte-order mark and CRLF": `\ufeff${clean.replaceAll("\n", "\r\n")}`,
    "old Mac line ends": clean.replaceAll("\n", "\r"),
    "UTF-16": Buffer.concat([Buffer.of(0xff, 0xfe), utf16]),
    "big-endian UTF-16 without a mark": Buffer.from(utf16).swap16(),
    "Windows-1252": Buffer.from(`Gr\xf6\xdfe,H\xf6he\n${clean}`, "latin1"),
    gzip: gzipSync(clean),
    "decimal commas": "1,5;-2\n0,001;4000",
    "decimal commas between blanks": "1,5 -2\n0,001 4000",
    "quoted decimal commas": '"1,5","-2"\n"0,001","4.000,0"',
    "declared separator": "sep=;\n1.5;-2\n0.001;4000",
    "titles, blank rows and margins":
      ",Stiffness; final,\n,,\n,a,b\n,1.5,-2,\n\n,0.001,4000,\n,,\n",
    "row labels from R": '"","V1","V2"\n"1",1.5,-2\n"2",0.001,4000',
    tabs: "1.5\t−2\n.001\t4,000.0",
    Fortran: "  1.5D+00 -2.D0\n  1.0D-3   4.0E+03",
    fractions: "3/2 -2\n1/1000 4000",
    "Octave's save": "# name: A\n# type: matrix\n# rows: 2\n# columns: 2\n 1.5 -2\n 0.001 4000\n",
    "Octave's display": "A =\n\n   1.5000  -2.0000\n   0.0010   4000\n",
    "Octave's literal": "A = [1.5 -2; 0.001, 4000];",
    "NumPy's print": "[[ 1.5e+00\n  -2.0e+00]\n [ 1.0e-03  4.0e+03]]",
    "NumPy's repr": "array([[1.5, -2.],\n [0.001, 4000.]])",
    JSON: '[[1.5, -2], ["1/1000", 4e3]]',
    coordinates: market(
      "coordinate real general",
      "2 2 5\n1 1 1\n1 1 .5\n1 2 -2\n2 1 1e-3\n2 2 4000",
    ),
    array: market("array real general", "2 2\n1.5\n0.001\n-2\n4000"),
  }),
)("%s gives the clean matrix", (_, content) => {
  expect(dense(read(content))).toEqual([
    [1.5, -2],
    [0.001, 4000],
  ]);
});

test.each([
  [
    "coordinate integer symmetric",
    "2 2 2\n1 1 5\n2 1 7",
    [
      [5, 7],
      [7, 0],
    ],
  ],
  [
    "coordinate pattern symmetric",
    "2 2 1\n1 2",
    [
      [0, 1],
      [1, 0],
    ],
  ],
  [
    "coordinate real skew-symmetric",
    "2 2 1\n2 1 +1e+1",
    [
      [0, -10],
      [10, 0],
    ],
  ],
  [
    "array real symmetric",
    "2 2\n1\n2\n3",
    [
      [1, 2],
      [2, 3],
    ],
  ],
  [
    "array real skew-symmetric",
    "3 3\n1\n2\n-3",
    [
      [0, -1, -2],
      [1, 0, 3],
      [2, -3, 0],
    ],
  ],
  [
    "array complex hermitian",
    "2 2\n1 0\n2 5\n3 0",
    [
      [1, 2],
      [2, 3],
    ],
    [
      [0, -5],
      [5, 0],
    ],
  ],
  [
    "coordinate complex symmetric",
    "2 2 1\n2 1 2 5",
    [
      [0, 2],
      [2, 0],
    ],
    [
      [0, 5],
      [5, 0],
    ],
  ],
])("Matrix Market: %s", (kind, body, re, im) => {
  const matrix = read(market(kind, body));
  expect(dense(matrix)).toEqual(re);
  if (im) expect(dense(matrix, "im")).toEqual(im);
});

test("digits, intervals and complex numbers are kept as written", () => {
  const long = "0.1000000000000000000000001";
  const [range, z] = [
    { lo: "1", hi: "5/2" },
    { re: "2e-1", im: "-3" },
  ];
  expect(read(`[[${long}, [1, "5/2"], {"re": 2e-1, "im": -3}]]`).entries).toEqual([long, range, z]);
  expect(read(`[1,5/2],2e-1-3i,${long}`).entries).toEqual([range, z, long]);
  expect(read("[1, 5/2] (2e-1-3j) (2e-1,-3)").entries).toEqual([range, z, z]);
  expect(read("1,5\n2,25", "b.csv", { mark: "comma" }).entries).toEqual(["1.5", "2.25"]);
});

test("blanks part complex numbers in Octave's literals, and pad them in NumPy's", () => {
  expect(read("[1.5 -2.5j; 3.5 -4.5j]").columns).toBe(2);
  expect(read("[[1. -2.j]\n [3. -4.j]]").columns).toBe(1);
  expect(() => read("[1,5 2,5; 3,5 4,5]", "a.txt", { mark: "comma" })).toThrow(/brackets/);
});

test("what only looks like labels, a header or grouped thousands is kept", () => {
  expect(read("A =\n1 2 3\n2 5 6\n3 1 1").columns).toBe(3);
  expect(read("[1.234,2.345] 1").entries[0]).toEqual({ lo: "1.234", hi: "2.345" });
  const notes = [];
  expect(read("0,1,2\n4,5,6", "a.csv", { note: (text) => notes.push(text) }).rows).toBe(2);
  expect(notes.join()).toMatch(/if it is a header/);
});

describe("refusals name the line and the cause", () => {
  test.each(
    [
      ["1,2\n3\n", 2, /has 1 entry, but the row on line 1 has 2/],
      ["1,2\n\n3,x\n", 3, /"x" is not a number/],
      ["1,x\n3,4\n", 1, /"x" is not a number/],
      ["1,2\n,4\n", 2, /blank/],
      ["NaN\n2\n", 1, /not a finite/],
      ["1\n#DIV/0!\n3", 2, /not a number/],
      ["1 1/0", 1, /not a number/],
      ["10² 1", 1, /not a number/],
      ["1 [2,1]", 1, /ends below/],
      ["1\n1e999999999", 2, /past the limit/],
      ["1;2\n1,234;5", 2, /--decimal/],
      ["1;2\n1,234+5i;5", 2, /--decimal/],
      ["1 2\n[1,234;2,345] 5", 2, /--decimal/],
      ["1,5;2\n1.234i;5", 2, /--decimal/],
      ['[[1],\n[["1,234", "2,345"]]]', 2, /no comma/],
      ["1\n-1e309", 2, /too large/],
      ["1,2\n#####,4\n5,6", 2, /not a number/],
      ["1;2\n#NV;4\n5;6", 2, /not a number/],
      ["1;2\n#¡DIV/0!;4\n5;6", 2, /not a number/],
      ["1 234,5\t2 345,5\n3 456,5\t4 567,5", 1, /not a number/],
      ["1\t\n\t2", 1, /blank/],
      ["   a  b\n0  5  6\n1  7  8", 2, /row labels/],
      ["1.234;2\n3;5", 1, /--decimal/],
      ["1,5;2\n3.5;5", 1, /use one mark/],
      ['1,2\n"3,4\n', 2, /quoted cell/],
      ["words only", 1, /no numbers/],
      ["[[1, 2],\n [3]]", 2, /has 1 entry/],
      ["[[1, 2],\n [3, null]]", 2, /"null" is not a number/],
      [`${"[".repeat(100_000)}]`, 1, /nested too deeply/],
      ["# name: A\n# type: sparse matrix\n1 1 5\n", 2, /full matrix/],
      [market("coordinate real general", "9999999999 9999999999 1"), 3, /past the limit of 100/],
      [market("coordinate real general", "2 2 99999999999\n1 1 1"), 4, /announces/],
      [market("coordinate real general", "2 2 1\n3 1 1"), 4, /row index "3"/],
      [market("coordinate real general", "2 2 1\n1 1 1,234"), 4, /decimal point/],
      [market("coordinate real symmetric", "2 2 2\n2 1 1\n1 2 1"), 5, /mirror image/],
      [market("coordinate real skew-symmetric", "2 2 1\n1 1 0.5"), 4, /diagonal/],
      [market("array pattern general", "1 1"), 1, /"pattern"/],
    ].map(([text, ...rest]) => [JSON.stringify(text.slice(-40)), text, ...rest]),
  )("%s", (_, text, line, cause) => {
    expect(() => read(text)).toThrow(cause);
    expect(() => read(text)).toThrow(new RegExp(`a\\.txt, line ${line}\\b`));
  });
});

test("damaged files are read or refused, and never crash the readers", () => {
  const samples = [
    clean,
    "1,5;2\n3;[1;2]",
    '[[1, {"lo": 1, "hi": "2"}]]',
    "[1 2; 3 4+1j]",
    market("coordinate complex hermitian", "2 2 1\n2 1 1 2"),
  ];
  const edit = fc.tuple(fc.nat(), fc.nat(3), fc.constantFrom(...'019.,;e-+/[]{}()"\n\t %#ij', ""));
  fc.assert(
    fc.property(fc.constantFrom(...samples), fc.array(edit, { maxLength: 4 }), (sample, edits) => {
      const text = edits.reduce((s, [place, cut, put]) => {
        const at = place % (s.length + 1);
        return s.slice(0, at) + put + s.slice(at + cut);
      }, sample);
      try {
        const { rows, columns, entries, positions } = parseMatrix(text, "a", options);
        return entries.length === (positions?.rowIndex.length ?? rows * columns);
      } catch (error) {
        return isEncloseError(error);
      }
    }),
    { numRuns: 4000 },
  );
});
