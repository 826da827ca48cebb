import { exact, reference } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { taylorModels } from "@enclose/taylor-models";
import { Registers } from "@enclose/taylor-models/registers";
import { expect, test } from "vitest";
import { taylorStepper } from "../../src/taylor-model.js";
import { distance, holds } from "./support.js";

const METHODS = ["both", "qr", "parallelepiped", "naive"] as const;
const pair = (ends: Float64Array, i = 0) => ({ lo: ends[2 * i], hi: ends[2 * i + 1] });

describeBackends("the stepper", () => {
  // In complex terms z' = −k·z², so z = z₀/(1 + k·z₀·t).
  const SQUARE = "param k in [0, 1]\nx' = -k*(x^2 - y^2)\ny' = -2*k*x*y";
  const solution = ([x, y, k]: number[], t: number) => {
    const [re, im] = [exact(x).mul(k).mul(t).add(1), exact(y).mul(k).mul(t)];
    const size = re.pow(2).add(im.pow(2));
    return [re.mul(x).add(im.mul(y)).div(size), re.mul(y).sub(im.mul(x)).div(size)];
  };

  test.each(METHODS)(
    "%s holds the exact solution at low orders, in both directions",
    (remainder) => {
      for (const [order, modelOrder, to, step] of [
        [2, 4, 1, 0.125],
        [12, 1, 1, undefined],
        [16, 9, -0.5, undefined],
      ]) {
        const flow = taylorStepper(SQUARE, { variables: 2, order, modelOrder, remainder, step });
        flow.setRange(0, 0.484375, 0.515625, 0);
        const spread = modelOrder === 9 ? 0 : 2 ** -10;
        flow.setRange(1, 1 - spread, 1 + spread);
        flow.setRange(2, 0.734375, 0.765625, 1);
        flow.start(0);
        for (let outcome = "stepped", before = 0; outcome === "stepped"; before = flow.time[0]) {
          outcome = flow.step(to);
          for (const [a, b, c] of [
            [1, 1, 1],
            [-1, 1, -1],
            [1, -1, -1],
            [-1, -1, 1],
            [0, 1, 0],
          ]) {
            const start = [0.5 + a / 64, 1 + b * spread, 0.75 + c / 64];
            const midway = solution(start, (before + flow.time[0]) / 2);
            solution(start, flow.time[0]).forEach((value, i) => {
              expect(holds(flow.model(i), [a, c], value) && value.within(pair(flow.box, i))).toBe(
                true,
              );
              expect(midway[i].within(pair(flow.tube, i))).toBe(true);
            });
          }
        }
        expect([...flow.time]).toEqual([to, to]);
        expect(flow.model(0).remainder).toBeLessThan(modelOrder === 9 ? 1e-13 : 0.03);
      }
    },
  );

  test("functions, quotients and the time", () => {
    const flow = taylorStepper("param k in [0, 1]\nx' = k*cos(t)\ny' = exp(-y)\nz' = 1/z", {
      variables: 1,
    });
    expect(flow.names).toEqual(["x", "y", "z", "k"]);
    for (const [i, value] of [0, 0, 1].entries()) flow.setRange(i, value, value);
    flow.setRange(3, 1, 3, 0);
    flow.start();
    expect(flow.advance(4)).toBe("arrived");
    [reference.sin(4).mul(3), reference.log(5), exact(3)].forEach((value, i) => {
      expect(holds(flow.model(i), [1], value)).toBe(true);
      expect(flow.model(i).remainder).toBeLessThan(1e-13);
    });
  });
});

test.each(METHODS)(
  "under %s, a remainder that is turned and sheared loses no corner",
  (remainder) => {
    const flow = taylorStepper("x' = y\ny' = -4*x", { variables: 0, remainder });
    flow.setRange(0, -1, 1);
    flow.setRange(1, -0.25, 0.25);
    flow.start();
    flow.advance(3);
    const reach = reference.cos(6).abs().add(reference.sin(6).abs().div(8));
    expect(reach.within(pair(flow.box))).toBe(true);
    if (remainder === "both" || remainder === "parallelepiped")
      expect(flow.box[1]).toBeCloseTo(reach.up(), 10);
  },
);

test("a parallelepiped that collapses stalls, where both frames together go on", () => {
  const outcomes = (["parallelepiped", "both"] as const).map((remainder) => {
    const flow = taylorStepper("x' = y - x\ny' = x - y", { variables: 0, remainder });
    flow.setRange(0, 0, 1);
    flow.setRange(1, 0, 1);
    flow.start();
    return [flow.advance(30), flow.box[1] < 2];
  });
  expect(outcomes[0][0]).toBe("stalled");
  expect(outcomes[1]).toEqual(["arrived", true]);
});

test("controls change at enclosed times, and a restart repeats a run exactly", () => {
  const flow = taylorStepper("param u in [0, 1]\nx' = u*x^2", { variables: 3, modelOrder: 6 });
  const run = () => {
    flow.setRange(0, 1, 1);
    flow.start(0);
    for (let piece = 0; piece < 3; piece++) {
      const end = exact(piece + 1).div(3);
      flow.setRange(1, 0.125 * piece, 0.125 * piece + 0.03125, piece);
      expect(flow.advance(end.down(), end.up())).toBe("arrived");
      expect([...flow.time]).toEqual([end.down(), end.up()]);
    }
    return flow.model(0);
  };
  const model = run();
  const value = exact(1).div(exact(1).sub(exact(0.03125 + 0.125 + 0.28125).div(3)));
  expect(holds(model, [1, -1, 1], value)).toBe(true);
  expect(model.remainder).toBeLessThan(1e-10);
  expect(run()).toEqual(model);
});

test("a wide target holds the solution at each of its times, even those already passed", () => {
  const flow = taylorStepper("x' = 1", { variables: 0 });
  flow.setRange(0, 0, 0);
  flow.start(0);
  expect(flow.advance(-0.25, 1)).toBe("arrived");
  expect(flow.box[0] <= -0.25 && flow.box[1] >= 1 && flow.tube[0] <= -0.25).toBe(true);
});

test("it starts from given models and hands them back, by value or in registers", () => {
  const tm = taylorModels({ variables: 1, order: 8 });
  const flow = taylorStepper("x' = -x^2", { variables: 1, modelOrder: 8 });
  const registers = new Registers(tm, 1);
  flow.setModel(
    0,
    tm.widen(tm.sqr(tm.variable(0, { lo: 0.9375, hi: 1.0625 })), { lo: 0, hi: 2 ** -20 }),
  );
  flow.start(0);
  flow.advance(1);
  flow.copyTo(registers, 0, 0);
  expect(registers.read(0)).toEqual(flow.model(0));
  flow.setCell(0, registers, 0);
  flow.advance(2);
  const start = exact(1.0625)
    .pow(2)
    .add(2 ** -20);
  const gap = distance(flow.model(0), [1], start.div(start.mul(2).add(1))).up();
  expect(gap).toBeLessThanOrEqual(flow.model(0).remainder);
  expect(flow.model(0).remainder).toBeLessThan(2 * gap);
});

test("it stops short of a singularity, and refuses bad calls", () => {
  const ending = (text: string) => {
    const flow = taylorStepper(text, { variables: 1, minStep: 1e-6 });
    expect(() => flow.step(1)).toThrow(/x has no value/);
    flow.setRange(0, 1, 1.01, 0);
    flow.start(0);
    return [flow.advance(5), flow.time[1]];
  };
  expect(ending("x' = x^2")).toEqual(["stalled", expect.toSatisfy((t) => t > 0.9 && t < 1 / 1.01)]);
  expect(ending("x' = log(x - 1)")).toEqual(["domain-error", 0]);
  const flow = taylorStepper("x' = x", { variables: 1 });
  expect(() => flow.setRange(1, 0, 1)).toThrow(/input/);
  expect(() => flow.setRange(0, 1, 0)).toThrow(/range of x/);
  expect(() => flow.setRange(0, 0, 1, 1)).toThrow(/variable/);
  expect(() => flow.start(Number.NaN)).toThrow(/time/);
  expect(() => flow.setCell(0, new Registers({ variables: 2, order: 5 }, 1), 0)).toThrow(
    /order 5 in 2/,
  );
  expect(() => taylorStepper("x' = x", { variables: 30, modelOrder: 30 })).toThrow(/MB/);
  flow.setRange(0, 1, 1);
  expect([flow.advance(100, 100, 3), flow.steps]).toEqual(["stepped", 3]);
});

test("from a point, the box holds the truncation error in time", () => {
  const flow = taylorStepper("x' = x^2", { variables: 0, order: 2, step: 0.125 });
  flow.setRange(0, 1, 1);
  flow.start();
  expect(flow.advance(0.125)).toBe("arrived");
  expect(exact(8).div(7).within(pair(flow.box))).toBe(true);
  expect(flow.box[1] - flow.box[0]).toBeLessThan(0.005);
});
