"""Builds the models once from a scratch copy that holds many faults, each behind a switch."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

CHECKOUT = Path(__file__).resolve().parent.parent
COPIED = ["Cargo.toml", "Cargo.lock", "build.rs", "README.md", "src", "loom-tests", "tests", "benches", "examples"]

SWITCH = """
fn is_planted(fault: usize) -> bool {
    static CHOICE: std::sync::LazyLock<Option<usize>> =
        std::sync::LazyLock::new(|| std::env::var("PLANTED").ok()?.parse().ok());
    *CHOICE == Some(fault)
}
"""


class Run(NamedTuple):
    seconds: float
    # None if the model passed.
    failure: str | None


def copy_checkout(scratch):
    for name in COPIED:
        copy = shutil.copytree if (CHECKOUT / name).is_dir() else shutil.copy
        copy(CHECKOUT / name, scratch / name)


def build(scratch, helpers=""):
    """Adds `crate::is_planted` and `helpers` to the copy, and returns the models' binary."""
    for root in [scratch / "src/lib.rs", scratch / "loom-tests/main.rs"]:
        root.write_text(root.read_text() + SWITCH + helpers)
    command = "cargo test --quiet --features loom --test loom --no-run".split()
    command += ["--message-format=json-render-diagnostics"]
    command += ["--target-dir", CHECKOUT / "target/planted"]
    cargo = subprocess.run(command, cwd=scratch, capture_output=True, text=True)
    if cargo.returncode != 0:
        sys.exit(f"the models do not compile:\n{cargo.stderr}")
    built = (json.loads(line).get("executable") for line in cargo.stdout.splitlines())
    return shutil.copy(next(filter(None, built)), scratch / "models")


def list_models(binary):
    listing = subprocess.check_output([binary, "--list", "--format=terse"], text=True)
    return [line.removesuffix(": test") for line in listing.splitlines()]


def run(binary, model, fault=None, timeout=None):
    environment = {**os.environ, "PLANTED": str(fault), "RUST_BACKTRACE": "0"}
    environment["TEST_DEPTH"] = "full"
    command = [binary, "--exact", model, "--nocapture"]
    start = time.monotonic()
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=timeout)
    seconds = time.monotonic() - start
    if done.returncode == 0:
        return Run(seconds, None)
    message = done.stderr.partition("panicked at")[2].splitlines()[1:2]
    return Run(seconds, message[0][:70] if message else f"exit status {done.returncode}")


def run_clean(binary, model):
    """Returns how long the model takes, and ends the script unless it passes."""
    seconds, failure = run(binary, model)
    if failure:
        sys.exit(f"{model} fails with no fault planted: {failure}")
    return seconds
