import { describe, expect, test } from "vitest";
import { fit } from "../src/index.js";
import { fitExample, meetsPrinted } from "./problems.js";

/** The published fits with these names, in both modes. */
export function testPublishedFits(names) {
  describe.each(["epsilon", "exact"])("Lin and Stadtherr's examples in %s mode", (mode) => {
    test.each(
      [
        ["series", "1.18584486e-6", ["5.003486", "1.000000"]],
        ["reversible", "1.88976e-7", ["3.99998", "2.00002", "40.0128", "20.0066"]],
        ["gas-oil", "2.65566604e-3", ["12.214007", "7.979834", "2.221623"]],
        ["predator-prey", "1.24923687e-3", ["3.243429", "0.920898"]],
      ].filter(([name]) => names.includes(name)),
    )("%s", (name, minimum, point) => {
      const { model, data } = fitExample(name);
      const tolerance = 1e-3 * Number(minimum);
      const result = fit(model, data, { mode, tolerance });
      expect(result.status).toBe("verified");
      expect(meetsPrinted(result.minimum, minimum)).toBe(true);
      expect(result.minimum.hi - result.minimum.lo).toBeLessThanOrEqual(tolerance);
      expect(result.minimizers).toHaveLength(1);
      expect(result.unique).toBe(mode === "exact");
      Object.values(result.minimizers[0]).forEach((side, k) => {
        expect(meetsPrinted(side, point[k])).toBe(true);
        expect(side.hi - side.lo).toBeLessThan(mode === "exact" ? 1e-8 : 0.1);
      });
    });
  });
}
