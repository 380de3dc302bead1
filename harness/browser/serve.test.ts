import { expect, onTestFinished, test } from "vitest";
import { serve } from "./serve.js";

async function start(site) {
  const server = await serve(site);
  onTestFinished(() => server.close());
  return (path, options?) => fetch(server.url + path, options);
}

test("files are served with their type and the isolation headers", async () => {
  const get = await start({ files: { "/index.html": "<p>hello", "/a b.js": "1", "/data": new Uint8Array([7]) } });
  const page = await get("");
  expect(await page.text()).toBe("<p>hello");
  expect(Object.fromEntries(page.headers)).toMatchObject({
    "content-type": "text/html; charset=utf-8",
    "cross-origin-opener-policy": "same-origin",
    "cross-origin-embedder-policy": "require-corp",
  });
  expect((await get("a%20b.js?v=2")).headers.get("content-type")).toContain("text/javascript");
  expect((await get("data")).headers.get("content-type")).toBe("application/octet-stream");
});

test("isolation can be left out", async () => {
  const get = await start({ files: { "/index.html": "" }, isolated: false });
  expect((await get("")).headers.has("cross-origin-opener-policy")).toBe(false);
});

test("a folder is served, and nothing outside it", async () => {
  const get = await start({ folders: { "/spec/": "spec" } });
  expect(await (await get("spec/errors.ts")).text()).toContain("InputError");
  for (const path of ["spec/missing.ts", "spec/..%2Fpackage.json", "else/errors.ts"]) {
    expect((await get(path)).status).toBe(404);
  }
  expect((await get("spec/%")).status).toBe(400);
});

test("what a page posts is handed over", async () => {
  const posts = [];
  const get = await start({ onPost: (path, body) => posts.push([path, body]) });
  await get("result", { method: "POST", body: "42" });
  expect(posts).toEqual([["/result", "42"]]);
});
