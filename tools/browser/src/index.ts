import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { chromium, type Page } from "playwright-core";

const FLAGS = [
  // WebGPU in software, so that no graphics card is needed.
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  // Nothing but the page's own server is contacted.
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/** The browser named by the `CHROMIUM` environment variable, or else the first on the PATH. */
export function findChromium(): string {
  const { CHROMIUM, PATH = "" } = process.env;
  const candidates = CHROMIUM
    ? [CHROMIUM]
    : ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
        PATH.split(delimiter).map((folder) => join(folder, name)),
      );
  const found = candidates.find((path) => existsSync(path));
  if (!found) throw new Error("Chromium was not found. Install it, or set CHROMIUM to its path.");
  return found;
}

/** A module that runs in a browser. */
export interface Script {
  readonly page: Page;
  /** Calls one of the module's exports. The argument and the result are copied. */
  call<Result>(name: string, argument?: unknown): Promise<Result>;
  close(): Promise<void>;
}

async function bundle(entry: URL): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(entry)],
    bundle: true,
    format: "esm",
    conditions: ["@enclose/source"],
    write: false,
  });
  return outputFiles[0].text;
}

/**
 * Bundles a module from the packages' sources, and serves it to headless Chromium from loopback.
 * `others` are further modules to serve, such as workers, by their paths on the server.
 */
export async function openScript(entry: URL, others: Record<string, URL> = {}): Promise<Script> {
  const scripts = new Map<string | undefined, string>();
  for (const [path, source] of Object.entries({ ...others, "/script.js": entry })) {
    scripts.set(path, await bundle(source));
  }
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  const server = createServer((request, response) => {
    const script = scripts.get(request.url);
    response.setHeader("content-type", `text/${script ? "javascript" : "html"}; charset=utf-8`);
    response.end(script ?? "<!doctype html><title>Enclose</title>");
  });
  async function close(): Promise<void> {
    await browser.close();
    server.close();
  }
  try {
    await once(server.listen(0, "127.0.0.1"), "listening");
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    // As text, because a test runner would rewrite import() inside a function.
    const module =
      await page.evaluateHandle<Record<string, (argument: unknown) => never>>(
        'import("/script.js")',
      );
    return {
      page,
      call: (name, argument) =>
        module.evaluate((exports, call) => exports[call.name](call.argument), { name, argument }),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}
