import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, resolve, sep } from "node:path";
import { text } from "node:stream/consumers";

export interface Site {
  /** Contents by path, such as `{ "/index.html": "…" }`. The path's ending gives the type. */
  readonly files?: Readonly<Record<string, string | Uint8Array>>;
  /** Folders on disk by the path that they appear under, such as `{ "/dist/": "dist" }`. */
  readonly folders?: Readonly<Record<string, string>>;
  /** False leaves out the two headers that give a page SharedArrayBuffer. */
  readonly isolated?: boolean;
  /** Gets what a page posts: the way to hear from a browser that nothing drives. */
  onPost?(path: string, body: string): void;
}

export interface Server {
  /** Such as `http://127.0.0.1:40123/`. */
  readonly url: string;
  close(): Promise<void>;
}

const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".mjs": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

async function contentsOf({ files = {}, folders = {} }: Site, path: string): Promise<string | Uint8Array | undefined> {
  if (Object.hasOwn(files, path)) return files[path];
  for (const [prefix, folder] of Object.entries(folders)) {
    const file = join(resolve(folder), path.slice(prefix.length));
    if (!path.startsWith(prefix) || !file.startsWith(resolve(folder) + sep)) continue;
    const contents = await readFile(file).catch(() => undefined);
    if (contents) return contents;
  }
  return undefined;
}

async function answer(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const path = decodeURIComponent(new URL(request.url ?? "/", "http://127.0.0.1").pathname);
  if (request.method === "POST" && site.onPost) {
    site.onPost(path, await text(request));
    return void response.writeHead(204).end();
  }
  const file = path.endsWith("/") ? `${path}index.html` : path;
  const contents = await contentsOf(site, file);
  response.writeHead(contents === undefined ? 404 : 200, {
    ...(site.isolated === false ? {} : ISOLATION),
    "Content-Type": TYPES[extname(file)] ?? "application/octet-stream",
  });
  response.end(contents);
}

/** Serves a site on a free port of the loopback address, cross-origin isolated. */
export async function serve(site: Site): Promise<Server> {
  const server = createServer((request, response) => {
    answer(site, request, response).catch(() => response.writeHead(400).end());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close(): Promise<void> {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}
