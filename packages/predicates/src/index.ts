export { incircle, insphere, orient3d } from "./filtered.js";
export { orient2d } from "./orient2d.js";
export type { Sign } from "./sign.js";
