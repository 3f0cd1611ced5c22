//! What a reader needs to know to repeat a run.

use std::path::Path;
use std::process::Command;
use std::{env, fmt, fs};

use crate::options::Options;

pub struct Setup {
    pub cpu: String,
    pub threads: usize,
    pub compiler: String,
    pub seed: u64,
}

impl Setup {
    pub fn detect(options: &Options) -> Self {
        Self {
            cpu: cpu().unwrap_or_else(|| format!("unknown {} CPU", env::consts::ARCH)),
            threads: options.threads,
            compiler: compiler().unwrap_or_else(|| "unknown compiler".into()),
            seed: options.seed,
        }
    }
}

impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            cpu,
            threads,
            compiler,
            seed,
        } = self;
        let plural = if *threads == 1 { "" } else { "s" };
        write!(
            f,
            "{cpu}, {threads} thread{plural}, {compiler}, seed {seed}"
        )
    }
}

fn cpu() -> Option<String> {
    match env::consts::OS {
        "macos" => output(Command::new("sysctl").args(["-n", "machdep.cpu.brand_string"])),
        "windows" => env::var("PROCESSOR_IDENTIFIER").ok(),
        _ => {
            let info = fs::read_to_string("/proc/cpuinfo").ok()?;
            let line = info.lines().find(|line| line.starts_with("model name"))?;
            Some(line.split_once(':')?.1.trim().to_owned())
        }
    }
}

/// Asks the `rustc` beside the `cargo` that built this, as the one on the path may be another.
fn compiler() -> Option<String> {
    let beside_cargo = Path::new(env!("CARGO")).with_file_name("rustc");
    let rustc = option_env!("RUSTC").map_or(beside_cargo.as_path(), Path::new);
    output(Command::new(rustc).arg("--version"))
}

fn output(command: &mut Command) -> Option<String> {
    let output = command
        .output()
        .ok()
        .filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
