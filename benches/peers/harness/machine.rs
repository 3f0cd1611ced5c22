//! Describes the machine while the benchmarks run on it, since the report may be made elsewhere.

use std::process::Command;
use std::{env, fs};

use super::threads::cores;
use crate::store::Machine;

pub fn describe() -> Machine {
    let rustc = env::var("RUSTC").unwrap_or_else(|_| "rustc".into());
    Machine {
        cpu: linux_cpu()
            .or_else(|| output_of("sysctl", &["-n", "machdep.cpu.brand_string"]))
            .unwrap_or_else(|| env::consts::ARCH.into()),
        threads: cores(),
        compiler: output_of(&rustc, &["--version"]).unwrap_or_else(|| "unknown".into()),
    }
}

fn linux_cpu() -> Option<String> {
    let info = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().into())
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    let text = String::from_utf8_lossy(&output.stdout);
    output.status.success().then(|| text.trim().into())
}
