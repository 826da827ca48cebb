export { default as Big } from "big.js";
export { Decimal } from "decimal.js";
export * from "./elementary.js";
export * from "./fraction.js";
export * from "./generators.js";
export * from "./random.js";
export * from "./shared-data.js";
