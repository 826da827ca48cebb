import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A redis-server of one's own, on loopback. It keeps nothing on disk unless told to `SAVE`. */
export interface RedisServer {
  readonly url: string;
  /** Starts it again, on the same port. */
  start(): Promise<void>;
  kill(): Promise<void>;
  /** Kills it, and removes its folder. */
  close(): Promise<void>;
}

async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Resolves when `child` has printed `text`, and rejects if it ends first. */
export function printed(child: ChildProcess, text: string): Promise<void> {
  let output = "";
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream?.on("data", (chunk) => {
        output += chunk;
        if (output.includes(text)) resolve();
      });
    }
    child.on("error", reject).on("close", () => reject(new Error(`it ended: ${output}`)));
  });
}

export async function kill(child: ChildProcess): Promise<void> {
  if (child.kill("SIGKILL")) await once(child, "exit");
}

/** Starts the redis-server on the PATH, on a free port. */
export async function startRedis(): Promise<RedisServer> {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "enclose-redis-"));
  const flags = ["--bind", "127.0.0.1", "--port", `${port}`, "--dir", folder, "--save", ""];
  let child: ChildProcess;
  const start = (): Promise<void> => {
    child = spawn("redis-server", flags);
    return printed(child, "Ready to accept connections");
  };
  await start().catch((cause) => {
    rmSync(folder, { recursive: true });
    throw new Error("redis-server did not start. On Debian: apt install redis-server", { cause });
  });
  return {
    url: `redis://127.0.0.1:${port}`,
    start,
    kill: () => kill(child),
    async close() {
      await kill(child);
      rmSync(folder, { recursive: true });
    },
  };
}
