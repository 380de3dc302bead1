// The stress stage in a browser: bundled with stand-ins for Node's modules, and run on Web Workers.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";
import { findOnPath } from "../../harness/browser/find.js";
import { launchBrowser } from "../../harness/browser/launch.js";
import { serve } from "../../harness/browser/serve.js";
import type { BrowserAnswer } from "./in-browser.js";
import { type Runtime, resultOf } from "./result.js";

type OpenPage = (url: string) => Promise<{ version: string; close(): Promise<void> }>;

const here = (file: string): string => fileURLToPath(new URL(file, import.meta.url));
const LONGEST_MS = 600_000;
const PAGE = `<!doctype html><script>
  new Worker("/run/stress.js", { type: "module" }).onerror = ({ message }) =>
    fetch("/", { method: "POST", body: JSON.stringify({ error: message ?? "the worker did not load" }) });
</script>`;
/** Keeps Firefox from calling services of its own. The page needs no name looked up. */
const FIREFOX_SETTINGS = {
  "network.dns.disabled": true,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
  "app.normandy.enabled": false,
};

async function bundled(entry: string): Promise<string> {
  const standIns: Plugin = {
    name: "stand-ins",
    setup(plugin) {
      plugin.onResolve({ filter: /^node:/ }, () => ({ path: here("node-in-browser.js") }));
      // No native ring runs in a browser.
      plugin.onResolve({ filter: /\/native\// }, () => ({ path: "native", namespace: "left-out" }));
      plugin.onLoad({ filter: /^/, namespace: "left-out" }, () => ({ contents: "module.exports = {};" }));
    },
  };
  const options = { bundle: true, format: "esm", write: false } as const;
  return (await build({ entryPoints: [entry], plugins: [standIns], inject: [here("node-in-browser.js")], ...options }))
    .outputFiles[0].text;
}

async function openChromium(url: string): ReturnType<OpenPage> {
  const browser = await launchBrowser();
  await (await browser.newPage()).goto(url);
  return { version: `Chromium ${browser.version()}`, close: () => browser.close() };
}

const firefoxAt =
  (program: string): OpenPage =>
  async (url) => {
    const profile = mkdtempSync(join(tmpdir(), "ringkit-firefox-"));
    const settings = Object.entries(FIREFOX_SETTINGS).map(([name, value]) => `user_pref("${name}", ${value});\n`);
    writeFileSync(join(profile, "user.js"), settings.join(""));
    const [version] = /Firefox \S+/.exec(execFileSync(program, ["--version"], { encoding: "utf8" })) ?? ["Firefox"];
    const child = spawn(program, ["--headless", "--no-remote", "--profile", profile, url], { stdio: "ignore" });
    const ended = once(child, "exit");
    const close = async () => {
      child.kill();
      await ended;
      rmSync(profile, { recursive: true, maxRetries: 5 });
    };
    return { version, close };
  };

const stressingIn =
  (open: OpenPage): Runtime =>
  async (rings) => {
    const sources = rings.map(({ source, setups }) => setups.map(({ variant }) => ({ ...source, variant })));
    const files = {
      "/index.html": PAGE,
      "/rings.json": JSON.stringify(sources),
      "/run/stress.js": await bundled(here("in-browser.js")),
      "/harness/stress/worker.js": await bundled("dist/harness/stress/worker.js"),
    };
    let onPost = (_path: string, _body: string): void => {};
    const answer = new Promise<BrowserAnswer>((resolve) => {
      onPost = (_, body) => resolve(JSON.parse(body));
      setTimeout(resolve, LONGEST_MS, { checks: [], error: "no answer came" }).unref();
    });
    const server = await serve({ files, onPost });
    const { version, close } = await open(server.url);
    const { checks, error } = await answer;
    await close();
    await server.close();
    if (error) throw new Error(`${version}: ${error}`);
    return { version, results: rings.map(({ name }, index) => resultOf(name, checks[index])) };
  };

export function browsers(): Runtime[] {
  const firefox = findOnPath(["firefox", "firefox-esr"]);
  if (!firefox) console.error("Firefox is not on PATH, so it is left out.");
  return [openChromium, ...(firefox ? [firefoxAt(firefox)] : [])].map(stressingIn);
}
