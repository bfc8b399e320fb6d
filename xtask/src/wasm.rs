//! The libraries as WebAssembly, under Node.

use crate::process::{self, Result, cargo, command, run};

const TARGET: &str = "wasm32-unknown-unknown";

pub(crate) fn test() -> Result {
    // Another compiler must not replace the build scripts and macros of the other tasks.
    let folder = process::target()?.join("wasm");
    let mut build = cargo(&format!("build --locked --package gomory-wasm-test --target {TARGET}"));
    // The last flag wins, so no crate is optimised.
    build.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_RUSTFLAGS", "-C opt-level=0");
    build.envs(std::env::var_os("GOMORY_WASM_RUSTC").map(|rustc| ("RUSTC", rustc)));
    run(build.env("CARGO_TARGET_DIR", &folder).env("CARGO_INCREMENTAL", "0"))?;
    let module = folder.join(TARGET).join("debug/gomory_wasm_test.wasm");
    run(command("node").args(["--test", "xtask/wasm/solve.test.mjs"]).env("GOMORY_WASM", module))
}
