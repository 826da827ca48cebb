import { packages } from "../../scripts/packages.js";
import { run, tarball, tool } from "./project.js";

/** Packs every package, as publishing would. */
export async function setup() {
  await Promise.all(
    packages.map(({ name, folder }) => run(folder, tool("pnpm"), "pack", "--out", tarball(name))),
  );
}
