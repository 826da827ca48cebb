// Published test problems, each with its minimum and all its minimisers to the digits given.
const levy = (n) => ({
  name: `Levy, n = ${n}`,
  model: `var x[1..${n}] in [-1.75, 3.25]
    minimize 10*sin(pi*x[1])^2 + (x[${n}] - 1)^2 +
      sum(i = 1..${n - 1}, (x[i] - 1)^2*(1 + 10*sin(pi*x[i+1])^2))`,
  minimum: "0",
  minimizers: [Array(n).fill("1")],
});

const powell = (range) => `var x[1..4] in ${range}
  minimize (x[1] + 10*x[2])^2 + 5*(x[3] - x[4])^2 + (x[2] - 2*x[3])^4 + 10*(x[1] - 10*x[4])^4`;

/** Kearfott, "An Interval Branch and Bound Algorithm for Bound Constrained Optimization Problems". */
export const boundConstrained = [
  {
    name: "a quadratic",
    model: "var x in [-0.1, 0.1]; var y in [0.9, 1.1]; minimize x^2 + (y - 1)^2/2",
    minimum: "0",
    minimizers: [["0", "1"]],
  },
  {
    name: "a camel with minimisers on faces",
    model: "var x, y in [-4, 4]; minimize x^2*(12 - 6.3*x^2) + 6*y*(y - x)",
    minimum: "-1444.8000000000000",
    minimizers: [
      ["-4", "-2"],
      ["4", "2"],
    ],
  },
  ...[3, 4, 5, 6, 7, 8].map(levy),
  {
    name: "Powell, singular",
    model: powell("[-1, 1]"),
    minimum: "0",
    minimizers: [["0", "0", "0", "0"]],
  },
  {
    name: "Powell, at an edge",
    model: powell("[0.1, 1.1]"),
    minimum: "2.8068465",
    minimizers: [["0.571671", "0.1000000", "0.1000000", "0.1000000"]],
  },
  {
    name: "a fast ripple",
    model: `var x[1..4] in [-1, 1]
      minimize (sum(i = 1..4, x[i]^2) + sum(i = 1..4, x[i])^2)/2 + sin(4000*x[4])^2`,
    minimum: "0",
    minimizers: [["0", "0", "0", "0"]],
  },
];

/** Kearfott, "Test Results for an Interval Branch and Bound Algorithm for Equality-Constrained Optimization". */
export const constrained = [
  {
    name: "csendes",
    model: `const f = [5, 3, 2, 1.5, 1.2, 1.1]; const g = [-5, -2, -1, -0.5, -0.2, -0.1]
      var a in [0, 2]; var b in [0, 1]; var c in [1.1, 3]; var d, h in [0, 1]
      minimize sum(i = 1..6, (f[i] - a - b/(pi*i/20)^c)^2 + (g[i] - pi*i/20*d + h/(pi*i/20)^c)^2)`,
    minimum: "0.21245984",
    minimizers: [["0.6063", "0.5568", "1.132", "0.7502", "0.6219"]],
  },
  {
    name: "shekel",
    model: `const a = [[4,4,4,4], [1,1,1,1], [8,8,8,8], [6,6,6,6], [3,7,3,7]]
      const c = [0.1, 0.2, 0.2, 0.4, 0.4]; var x[1..4] in [0, 10]
      minimize -sum(i = 1..5, 1/(sum(j = 1..4, (x[j] - a[i,j])^2) + c[i]))`,
    minimum: "-10.1531997",
    minimizers: [["4.000", "4.000", "4.000", "4.000"]],
  },
  {
    name: "hartmn",
    model: `const a = [[3,10,30], [0.1,10,35], [3,10,30], [0.1,10,35]]; const c = [1, 1.2, 3, 3.2]
      const p = [[0.3689,0.117,0.2673], [0.4699,0.4387,0.747], [0.1091,0.8732,0.5547], [0.03815,0.5743,0.8828]]
      var x[1..3] in [0, 1]
      minimize -sum(i = 1..4, c[i]*exp(-sum(j = 1..3, a[i,j]*(x[j] - p[i,j])^2)))`,
    minimum: "-3.8627821",
    minimizers: [["0.1146", "0.5556", "0.8525"]],
  },
  {
    name: "branin",
    model: `var x in [-5, 10]; var y in [0, 15]
      minimize (y - 5.1*x^2/(4*pi^2) + 5*x/pi - 6)^2 + 10*(1 - 1/(8*pi))*cos(x) + 10`,
    minimum: "0.39788736",
    minimizers: [
      ["-3.141593", "12.275000"],
      ["3.141593", "2.275000"],
      ["9.424778", "2.475000"],
    ],
  },
  {
    name: "kowlk",
    model: `const s = [0.25, 0.5, 1, 2, 4, 6, 8, 10, 12, 14, 16]
      const a = [0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246]
      var x[1..4] in [0, 0.42]
      minimize sum(i = 1..11, (a[i] - x[1]*(1/s[i]^2 + x[2]/s[i])/(1/s[i]^2 + x[3]/s[i] + x[4]))^2)`,
    minimum: "0.00030748599",
    minimizers: [["0.1928", "0.1908", "0.1231", "0.1358"]],
  },
  {
    name: "fpnlp3",
    model: `var x in [0, 3]; var y, u in [0, inf]; var v in [0, 1]
      minimize x^0.6 + y^0.6 - 6*x - 4*u + 3*v
      y = 3*x + 3*u; x + 2*u <= 4; y + 2*v <= 4`,
    minimum: "-4.5142017",
    minimizers: [["1.3333333", "4", "0", "0"]],
  },
  {
    name: "fpnlp6",
    model: `var x in [0, 3]; var y in [0, 4]; minimize -x - y
      y <= 2*x^4 - 8*x^3 + 8*x^2 + 2; y <= 4*x^4 - 32*x^3 + 88*x^2 - 96*x + 36`,
    minimum: "-5.5080133",
    minimizers: [["2.3295", "3.1785"]],
  },
  {
    name: "gould",
    model: `var x in [13, 100]; var y in [0, 100]; minimize (x - 10)^3 + (y - 20)^3
      (x - 5)^2 + (y - 5)^2 >= 100; (x - 6)^2 + (y - 5)^2 <= 82.81`,
    minimum: "-6961.81388",
    minimizers: [["14.095000", "0.84296"]],
  },
  {
    name: "brackn",
    model: "var x, y; minimize (x - 2)^2 + (y - 1)^2; x = 2*y - 1; x^2/4 + y^2 <= 1",
    minimum: "1.3934650",
    minimizers: [["0.8228757", "0.9114378"]],
  },
];

export const camel = (c) => `12*x^2 - 6.3*x^4 + ${c}*x^6 + 6*x*y + 6*y^2`;

/** Hansen and Walster, "Global Optimization Using Interval Analysis". */
export const book = [
  {
    name: "section 12.5",
    model: "var x[1..3] in [-1e6, 1e6]; minimize sum(i = 1..3, (x[1] - x[i]^2)^2 + (x[i] - 1)^2)",
    minimum: "0",
    minimizers: [["1", "1", "1"]],
  },
  {
    name: "Beale's function",
    model: `const c = [1.5, 2.25, 2.625]; var x, y in [-1e6, 1e6]
      minimize sum(j = 1..3, (c[j] - x*(1 - y^j))^2)`,
    minimum: "0",
    minimizers: [["3", "0.50000000000"]],
  },
  ...["<=", "="].map((relation) => ({
    name: `section 13.7 with ${relation}`,
    model: `var x, y in [-10, 10]; minimize x; x^2 + y^2 <= 1; x^2 ${relation} y`,
    minimum: "-0.786151",
    minimizers: [["-0.786151", "0.618034"]],
  })),
  {
    name: "section 17.8",
    model: `var x, y in [-2, 4]; minimize ${camel(1)}; 16*x^2 + 25*y^2 >= 1`,
    minimum: "0.199035288",
    minimizers: [
      ["-0.066", "0.193"],
      ["0.066", "-0.193"],
    ],
  },
];

/** Section 17.9 of the same book at its nominal data. The ranges hold every point of value below 1. */
export const reconciliation = `
  const c = [100, 89.73, 10.27, 0.0037, 0.0147, 0.982, 0, 0.0001, 0.22, 0.66, 0.114, 0.002, 0.004,
    0.245, 0.734, 0.0147, 0.0022, 0.0044]
  const ratio = [66.67, 50, 0.015, 100, 33.33]
  for i in 1..18: var x[i] in [c[i] - 1, c[i] + 1]
  minimize sum(i = 1..18, (x[i] - c[i])^2)
  for i in 1..5: x[1]*x[8+i] = x[2]*x[13+i] + x[3]*x[3+i]
  for k in 0..2: sum(i = 1..5, x[3 + 5*k + i]) = 1
  for i in 1..5: x[13+i] = ratio[i]*x[3+i]`;
