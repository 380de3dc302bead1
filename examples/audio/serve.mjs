// Serves the example page on loopback: node examples/audio/serve.mjs [port]
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Without these two headers a page has no SharedArrayBuffer. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
const USUAL_PORT = 8080;

const [, , given] = process.argv;
if (given !== undefined && !(/^\d+$/.test(given) && Number(given) < 65536)) {
  console.error(`The port must be a whole number from 0 to 65535, got "${given}".`);
  process.exit(2);
}

const own = (file) => fileURLToPath(new URL(file, import.meta.url));
const { outputFiles } = await build({
  entryPoints: [own("page.js"), own("synth-worker.js")],
  bundle: true,
  format: "esm",
  outdir: "in-memory",
  write: false,
});

const files = new Map([
  ["/", { type: "text/html", body: readFileSync(own("index.html")) }],
  ...outputFiles.map(({ path, text }) => [`/${basename(path)}`, { type: "text/javascript", body: text }]),
]);

const server = createServer((request, response) => {
  const file = files.get(request.url.split("?")[0]);
  if (!file) response.writeHead(404).end();
  else response.writeHead(200, { ...ISOLATION, "Content-Type": `${file.type}; charset=utf-8` }).end(file.body);
});

server.on("listening", () => console.log(`Open http://127.0.0.1:${server.address().port}/ (Ctrl-C stops the server)`));
server.on("error", (error) => {
  if (given === undefined && error.code === "EADDRINUSE") return void server.listen(0, "127.0.0.1");
  console.error(`Cannot listen on port ${given ?? USUAL_PORT} (${error.code}). Give another, or 0 for any free one.`);
  process.exitCode = 2;
});
server.listen(Number(given ?? USUAL_PORT), "127.0.0.1");
