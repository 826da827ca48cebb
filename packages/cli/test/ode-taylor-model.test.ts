import { expect, test } from "vitest";
import { enclose, tempFile } from "./run.js";

test("enclose ode takes Taylor models for a wide set, and splits it as far as allowed", async () => {
  const model = tempFile("decay.model", "param k in [1, 3]\ny' = -k*y^2\ny(0) in [1, 2]");
  const args = ["ode", model, "--to", "2", "--model-order", "4", "--json"];
  const { code, json } = await enclose(...args);
  expect([code, json.method, json.modelOrder]).toEqual([0, "taylor-model", 4]);
  const [lo, hi] = json.state.y.map(Number);
  expect(lo <= 1 / 7 && hi >= 0.4 && hi - lo < 0.27).toBe(true);
  const whole = await enclose(...args, "--max-boxes", "1");
  expect([whole.code, whole.json.reason]).toEqual([1, "too-wide"]);
});
