import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { editedRing } from "../../../faults/native/fault.js";
import { lacks, scratchSources } from "../../../testing/native.js";
import { bundleRing } from "../../load/bundle.js";
import { loadSubject } from "../../load/load.js";

const { folder, write } = scratchSources();
const ringThatHolds = (expression) =>
  `${editedRing("fenced.rs", [])}#[no_mangle] pub extern "C" fn ringkit_holds(capacity: usize) -> usize { ${expression} }\n`;
const holds = async (path, capacity = 4) => (await loadSubject(await bundleRing(join(folder, path)))).holds(capacity);
const manifest = (name, rest = "") => `[package]\nname = "${name}"\nversion = "0.0.0"\nedition = "2021"\n${rest}`;

function writeAll(files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    write(name, text);
  }
}

test.skipIf(lacks("rustc"))(
  "a Rust file has overflow checks and no cfg(sanitize), and follows its inputs",
  async () => {
    const extra =
      'pub const N: usize = cfg!(sanitize = "thread") as usize + option_env!("RING_EXTRA").is_some() as usize * 10;';
    writeAll({
      "one/ring.rs": `#![feature(cfg_sanitize)]\n${ringThatHolds("(capacity as u8 + 2) as usize + extra::N")}mod extra;`,
      "one/extra.rs": extra,
    });
    expect(await holds("one/ring.rs")).toBe(6);
    await expect(holds("one/ring.rs", 255)).rejects.toThrow("attempt to add with overflow");
    vi.stubEnv("RING_EXTRA", "1");
    expect(await holds("one/ring.rs")).toBe(16);
    writeAll({ "one/extra.rs": extra.replace("10", "20") });
    expect(await holds("one/ring.rs")).toBe(26);
    writeAll({ "one/extra/mod.rs": extra });
    await expect(holds("one/ring.rs")).rejects.toThrow("file for module `extra` found at both");
  },
);

describe.skipIf(lacks("cargo"))("a Cargo package", () => {
  test("and its dependencies are built as their users build them, but with overflow checks", async () => {
    writeAll({
      "users/Cargo.toml": manifest(
        "ring",
        '[dependencies]\npart = { path = "part" }\n[profile.release]\noverflow-checks = false\n',
      ),
      "users/.cargo/config.toml": '[build]\nrustflags = ["--cfg", "configured"]\n',
      "users/src/lib.rs": ringThatHolds("part::holds(capacity as u8) as usize + cfg!(configured) as usize"),
      "users/part/Cargo.toml": manifest("part"),
      "users/part/src/lib.rs": "pub fn holds(capacity: u8) -> u8 { capacity + if cfg!(unusual) { 100 } else { 2 } }",
      "users/part/build.rs": `fn main() {
        if std::env::vars().any(|(name, value)| name == "RUSTC_BOOTSTRAP" || name == "CARGO_CFG_SANITIZE" || value.contains("tsan")) {
          println!("cargo:rustc-cfg=unusual");
        }
      }`,
    });
    expect(await holds("users")).toBe(7);
    await expect(holds("users", 255)).rejects.toThrow("attempt to add with overflow");
    expect(readdirSync(join(folder, "users"))).toEqual([".cargo", "Cargo.toml", "part", "src"]);
  });

  test("is built again only when what cargo reads or looks for has changed", async () => {
    writeAll({
      "space/Cargo.toml": '[workspace]\nmembers = ["ring"]\nresolver = "2"\n',
      "space/ring/Cargo.toml": manifest("ring"),
      "space/ring/src/lib.rs": ringThatHolds("capacity + cfg!(one) as usize + cfg!(ten) as usize * 10"),
    });
    const library = async () => (await bundleRing(join(folder, "space/ring"))).native.instrumented;
    const first = await library();
    writeAll({ "space/ring/notes.txt": "" });
    expect(await library()).toBe(first);
    const script =
      'println!("cargo:rerun-if-env-changed=RING_TEN"); println!("cargo:rustc-cfg={}", if std::env::var("RING_TEN").is_ok() { "ten" } else { "one" });';
    writeAll({ "space/ring/build.rs": `fn main() { ${script} }` });
    expect(await holds("space/ring")).toBe(5);
    vi.stubEnv("RING_TEN", "1");
    expect(await holds("space/ring")).toBe(14);
    writeAll({ "space/.cargo/config.toml": "not toml" });
    await expect(holds("space/ring")).rejects.toThrow("cargo failed");
    rmSync(join(folder, "space/.cargo"), { recursive: true });
    expect(readdirSync(join(folder, "space"))).toEqual(["Cargo.toml", "ring"]);
  });
});
