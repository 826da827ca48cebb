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

/** A page open in a browser. */
export interface Site {
  readonly page: Page;
  close(): Promise<void>;
}

/** A module that runs in a browser. */
export interface Script extends Site {
  /** Calls one of the module's exports. The argument and the result are copied. */
  call<Result>(name: string, argument?: unknown): Promise<Result>;
}

/** Opens `/index.html` in headless Chromium. `content` gives it and each script, from loopback. */
export async function openPage(content: (path: string) => string | Buffer): Promise<Site> {
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  const server = createServer(({ url = "" }, response) => {
    const type = url.endsWith(".js") ? "javascript" : url === "/index.html" && "html";
    response.writeHead(type ? 200 : 404, {
      "content-type": `text/${type || "plain"}; charset=utf-8`,
    });
    response.end(type ? content(url) : "");
  });
  async function close(): Promise<void> {
    await browser.close();
    server.close();
  }
  try {
    await once(server.listen(0, "127.0.0.1"), "listening");
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/index.html`);
    return { page, close };
  } catch (error) {
    await close();
    throw error;
  }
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
  const scripts = new Map<string, string>();
  for (const [path, source] of Object.entries({ ...others, "/script.js": entry })) {
    scripts.set(path, await bundle(source));
  }
  const { page, close } = await openPage(
    (path) => scripts.get(path) ?? "<!doctype html><title>Enclose</title>",
  );
  try {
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
