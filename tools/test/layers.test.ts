import { expect, test } from "vitest";
import { layerViolations } from "../scripts/layers.js";

const check = (dependencies, text) =>
  layerViolations({ name: "summation", dependencies, sources: { "index.ts": text } }).join();

test("the layering check passes a lower dependency and catches each kind of breach", () => {
  expect(check({ "@enclose/eft": "workspace:^" }, 'import "@enclose/eft";')).toBe("");
  expect(check({ "@enclose/ode": "workspace:^" }, 'import "@enclose/ode";')).toMatch(/lower layer/);
  expect(check({ "@enclose/eft": "^1.0.0" }, 'import "@enclose/eft";')).toMatch(/workspace:\^/);
  expect(check({ "@enclose/eft": "workspace:^" }, "")).toMatch(/never imports/);
  expect(check({}, 'import "@enclose/eft";')).toMatch(/not a declared/);
  expect(check({}, 'import "node:fs";')).toMatch(/node:fs/);
  expect(check({}, 'import "../../eft/src/index.js";')).toMatch(/outside src/);
});
