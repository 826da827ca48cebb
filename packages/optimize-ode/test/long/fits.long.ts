import { testPublishedFits } from "../published-fits.js";

testPublishedFits(["reversible", "predator-prey"]);
