// A generated module links for WebAssembly with no imports, and keeps within its stack there.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { test } from "node:test";

const root = resolve(import.meta.dirname, "../..");
const crate = `${root}/target/tmp/wasm-module`;

const files = {
  "p.m02": "$Y &YEAR @ $D 1% n: n. [ #D,n. 1 -; 3 * 7 \\ #D,0; + | 0 ] @",
  "lib.rs": `mod p { include!("p.rs"); }
    fn machine() -> p::Machine<std::io::Empty, std::io::Sink> { p::Machine::new(std::io::empty(), std::io::sink()) }
    #[no_mangle] extern "C" fn year() -> f64 { machine().call_y().unwrap() }
    #[no_mangle] extern "C" fn survives(depth: f64) -> bool { machine().call_d(depth).is_ok() }`,
  "Cargo.toml": `package = { name = "module", edition = "2021" }
    lib = { path = "lib.rs", crate-type = ["cdylib"] }
    workspace = {}
    profile.playground = { inherits = "release", codegen-units = 1, lto = true, panic = "abort", strip = true }`,
};

void test("a module with clock words and recursion runs as WebAssembly", async () => {
  mkdirSync(crate, { recursive: true });
  for (const [name, text] of Object.entries(files)) writeFileSync(`${crate}/${name}`, text);
  const translate = [`${crate}/p.m02`, "--emit", "rust-module", "-o", `${crate}/p.rs`];
  // `cargo run` would build it all again, as the tests turn on more of the dependencies' features.
  execFileSync("cargo", ["test", "--quiet", "--no-run"], { cwd: root });
  execFileSync(`${root}/target/debug/mouse2c`, translate);
  // The playground's profile and folder, so that the standard library is not built again.
  const build = ["build", "--quiet", "--profile", "playground", "--target-dir", `${root}/target`];
  execFileSync(`${root}/playground/cargo-wasm`, build, { cwd: crate });

  const wasm = readFileSync(`${root}/target/wasm32-unknown-unknown/playground/module.wasm`);
  const { instance } = await WebAssembly.instantiate(wasm);
  const module = instance.exports as { year(): number; survives(depth: number): number };
  assert.equal(module.year(), 1970);
  assert.deepEqual([module.survives(100), module.survives(90_000)], [1, 0]);
});
