import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { checkRandomEnclosures } from "../random-enclosures.js";

describeBackends("random formulas", () => {
  test("are enclosed wherever they are defined", () => {
    expect(checkRandomEnclosures(12, 3000).defined).toBeGreaterThan(3000);
  });
});
