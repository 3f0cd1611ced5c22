//! Turns on the AVX-512 scans where the compiler can build them.

use std::env;
use std::process::Command;

/// Rust 1.89 made the AVX-512 target features stable.
const FIRST_MINOR_WITH_AVX512: u32 = 89;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(avx512_kernels)");
    let x86_64 = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64");
    if x86_64 && rustc_minor().is_some_and(|minor| minor >= FIRST_MINOR_WITH_AVX512) {
        println!("cargo::rustc-cfg=avx512_kernels");
    }
}

fn rustc_minor() -> Option<u32> {
    let rustc = env::var_os("RUSTC")?;
    let output = Command::new(rustc).arg("--version").output().ok()?;
    let version = String::from_utf8(output.stdout).ok()?;
    let minor: u32 = version.split('.').nth(1)?.parse().ok()?;
    // A nightly may be older than some of what its version made stable.
    minor.checked_sub(version.contains("-nightly").into())
}
