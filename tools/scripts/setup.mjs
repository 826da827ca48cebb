import { setUp } from "./workspace.mjs";

setUp({ types: process.argv.includes("--types") });
