import fc from "fast-check";

// A fixed seed keeps CI repeatable; ENCLOSE_SEED explores other cases.
fc.configureGlobal({ seed: Number(process.env.ENCLOSE_SEED ?? 1788) });
