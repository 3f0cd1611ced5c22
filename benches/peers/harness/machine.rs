//! Describes the machine while the benchmarks run on it, since the report may be made elsewhere.

use std::process::Command;
use std::{env, fs};

use super::threads::cores;
use crate::store::Machine;

/// Linux's counts of clock ticks since boot, over all cores.
#[derive(Clone, Copy)]
pub struct Ticks {
    worked: u64,
    /// A core had work, but the host ran another virtual machine.
    stolen: u64,
}

impl Ticks {
    pub fn now() -> Option<Self> {
        let stat = fs::read_to_string("/proc/stat").ok()?;
        let field = |at| stat.split_whitespace().nth(at)?.parse::<u64>().ok();
        Some(Self {
            // User, niced and system time.
            worked: field(1)? + field(2)? + field(3)?,
            stolen: field(8)?,
        })
    }

    fn share_stolen_since(self, start: Self) -> Option<f64> {
        let stolen = self.stolen.checked_sub(start.stolen)?;
        let wanted = stolen + self.worked.checked_sub(start.worked)?;
        (wanted > 0).then(|| stolen as f64 / wanted as f64)
    }
}

pub fn describe(start: Option<Ticks>, quick: bool) -> Machine {
    let rustc = env::var("RUSTC").unwrap_or_else(|_| "rustc".into());
    Machine {
        cpu: linux_cpu()
            .or_else(|| output_of("sysctl", &["-n", "machdep.cpu.brand_string"]))
            .unwrap_or_else(|| env::consts::ARCH.into()),
        threads: cores(),
        compiler: output_of(&rustc, &["--version"]).unwrap_or_else(|| "unknown".into()),
        stolen: start.and_then(|start| Ticks::now()?.share_stolen_since(start)),
        quick,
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
