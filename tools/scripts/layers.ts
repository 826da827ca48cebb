import ts from "typescript";

/** Packages from the bottom up. Each may import only those before it. */
const LAYERS: readonly string[] = [
  "eft",
  "core",
  "wasm",
  "summation",
  "predicates",
  "interval-nearest",
  "expansions",
  "ball",
  "polynomial",
  "verified-linear",
  "expression",
  "taylor-models",
  "ode",
  "optimize",
  "optimize-ode",
  "dynamics",
  "parallel",
  "cli",
];

/** What the layering rules need to know of one package. */
export interface PackageFacts {
  name: string;
  dependencies: Record<string, string>;
  /** Text by path, relative to the package's `src`. */
  sources: Record<string, string>;
}

const SCOPE = "@enclose/";

function packageOf(specifier: string): string {
  return specifier.split("/", specifier.startsWith("@") ? 2 : 1).join("/");
}

function mayUseNode(name: string, path: string): boolean {
  return name === "cli" || (name === "parallel" && /^(node|cluster)\b/.test(path));
}

/** Every way in which the package breaks the layering rules, as messages. */
export function layerViolations({ name, dependencies, sources }: PackageFacts): string[] {
  const level = LAYERS.indexOf(name);
  if (level < 0) return [`${name} has no place in the list of layers`];
  const problems: string[] = [];
  const unused = new Set<string>();
  for (const [dependency, range] of Object.entries(dependencies)) {
    if (!dependency.startsWith(SCOPE)) continue;
    unused.add(dependency);
    if (!LAYERS.slice(0, level).includes(dependency.slice(SCOPE.length))) {
      problems.push(`${name} depends on ${dependency}, which is not in a lower layer`);
    }
    if (range !== "workspace:^") problems.push(`${name} must take ${dependency} as workspace:^`);
  }
  for (const [path, text] of Object.entries(sources)) {
    const place = `${name}/src/${path}`;
    for (const { fileName: specifier } of ts.preProcessFile(text).importedFiles) {
      unused.delete(packageOf(specifier));
      if (specifier.startsWith(".")) {
        const ups = specifier.split("/").filter((part) => part === "..").length;
        if (ups >= path.split("/").length) problems.push(`${place} imports from outside src`);
      } else if (specifier.startsWith("node:")) {
        if (!mayUseNode(name, path)) problems.push(`${place} imports ${specifier}`);
      } else if (!(packageOf(specifier) in dependencies)) {
        problems.push(`${place} imports ${specifier}, which is not a declared dependency`);
      }
    }
  }
  for (const dependency of unused) problems.push(`${name} never imports ${dependency}`);
  return problems;
}
