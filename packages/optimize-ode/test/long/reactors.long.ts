import { testReactors } from "../reactors.js";

testReactors([3, 4, 6, 7]);
