//! Runs a test in a new process, where the heap and rayon's global pool are its own.

use std::env;
use std::process::Command;
use std::sync::{Mutex, PoisonError};

const IN_CHILD: &str = "CHUNK_LIST_TEST_CHILD";

/// Fails if `test` does, or writes to standard error, as even a caught panic does.
pub fn run(name: &str, environment: &[(&str, &str)], test: fn()) {
    if env::var_os(IN_CHILD).is_some() {
        return test();
    }
    // One at a time, so that no test takes another's cores.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    // With one test thread, the harness spawns none.
    let child = Command::new(env::current_exe().unwrap())
        .args([name, "--exact", "--nocapture", "--test-threads=1"])
        .env(IN_CHILD, "")
        .envs(environment.iter().copied())
        .output()
        .unwrap();
    let [output, errors] = [&child.stdout, &child.stderr].map(|text| String::from_utf8_lossy(text));
    print!("{output}");
    assert!(child.status.success() && errors.is_empty(), "{errors}");
    assert!(output.contains(" 1 passed"), "no test is named {name}");
}

/// Declares a test that goes through `run`, with the given environment variables.
macro_rules! test_alone {
    ($name:ident, $environment:expr, $body:block) => {
        #[test]
        fn $name() {
            let (_crate, module) = module_path!().split_once("::").unwrap();
            let name = format!("{module}::{}", stringify!($name));
            $crate::own_process::run(&name, &$environment, || $body);
        }
    };
}
pub(crate) use test_alone;
