//! How the real program ends, on a pseudo-terminal.
#![cfg(unix)]

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::thread;
use std::time::Duration;

use rustix::fs::{self, Mode, OFlags};
use rustix::io::{self, FdFlags};
use rustix::process::{self, Pid, Signal};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes, Winsize};

const LEAVE_ALTERNATE_SCREEN: &str = "\x1b[?1049l";
const SHOW_CURSOR: &str = "\x1b[?25h";

/// Ends the program if a test fails before it has ended.
struct Grid(Child);

impl Drop for Grid {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

impl Grid {
    /// Returns once the first frame is drawn. The file is the user's end of the terminal.
    fn start() -> (Self, File) {
        let user = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        io::fcntl_setfd(&user, FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&user).unwrap();
        pty::unlockpt(&user).unwrap();
        let path = pty::ptsname(&user, Vec::new()).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let tty = fs::open(path, flags, Mode::empty()).unwrap();
        let size = Winsize {
            ws_row: 24,
            ws_col: 80,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        termios::tcsetwinsize(&tty, size).unwrap();

        let child = Command::new(env!("CARGO_BIN_EXE_grid"))
            .args(["--rows", "100", "--rate", "100"])
            .stdin(tty.try_clone().unwrap())
            .stdout(tty.try_clone().unwrap())
            .stderr(tty)
            .spawn();
        let (grid, mut user) = (Self(child.unwrap()), File::from(user));
        read_until(&mut user, "quit");
        (grid, user)
    }

    fn wait(&mut self) -> ExitStatus {
        for _ in 0..6000 {
            if let Some(status) = self.0.try_wait().unwrap() {
                return status;
            }
            thread::sleep(Duration::from_millis(10));
        }
        panic!("the program did not end");
    }
}

/// Panics if the program ends first, or draws many frames without `text`.
fn read_until(user: &mut File, text: &str) {
    let mut output = Vec::new();
    while !output.ends_with(text.as_bytes()) {
        let mut byte = [0];
        let goes_on = user.read_exact(&mut byte).is_ok() && output.len() < 200_000;
        assert!(goes_on, "the program did not print {text:?}");
        output.extend(byte);
    }
}

fn is_raw(user: &File) -> bool {
    let modes = termios::tcgetattr(user).unwrap().local_modes;
    !modes.contains(LocalModes::ICANON | LocalModes::ECHO)
}

fn assert_restored(user: &mut File) {
    read_until(user, LEAVE_ALTERNATE_SCREEN);
    read_until(user, SHOW_CURSOR);
    assert!(!is_raw(user));
}

fn quitting_restores_the_terminal() {
    let (mut grid, mut user) = Grid::start();
    user.write_all(b"\x03").unwrap();
    assert_restored(&mut user);
    assert!(grid.wait().success());
}

fn a_signal_restores_the_terminal(signal: Signal) {
    let (mut grid, mut user) = Grid::start();
    assert!(is_raw(&user));
    process::kill_process(Pid::from_child(&grid.0), signal).unwrap();
    assert_restored(&mut user);
    assert_eq!(grid.wait().signal(), Some(signal.as_raw()));
}

/// This is not the program's controlling terminal, so no SIGHUP tells it.
fn closing_the_terminal_ends_a_pause() {
    let (mut grid, mut user) = Grid::start();
    user.write_all(b" ").unwrap();
    read_until(&mut user, "paused");
    drop(user);
    // It reports an error if the terminal closes in the middle of a frame. A panic gives 101.
    assert!(matches!(grid.wait().code(), Some(0 | 1)));
}

/// One test, because a program that another thread started could inherit this one's terminal before
/// it is marked close-on-exec, and so keep it open.
#[test]
fn every_way_of_ending() {
    quitting_restores_the_terminal();
    for signal in [Signal::TERM, Signal::INT, Signal::HUP] {
        a_signal_restores_the_terminal(signal);
    }
    closing_the_terminal_ends_a_pause();
}
