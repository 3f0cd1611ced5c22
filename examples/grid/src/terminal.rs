//! Runs in a terminal, and restores it however the program is asked to end.

use std::io::{self, IsTerminal};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use ratatui::DefaultTerminal;
use ratatui::crossterm::event;
use signal_hook::{consts, flag, low_level};

use crate::app::Command;
use crate::session::{FRAME, Session};

/// The time between frames while the writers pause. Marks still have to fade, and a signal or a
/// closed terminal still has to be noticed.
const PAUSED_FRAME: Duration = Duration::from_millis(200);
const NO_SIGNAL: usize = 0;

pub fn run(session: Session) -> io::Result<()> {
    let signal = catch_signals()?;
    // Dropping it would panic if the terminal has closed, so the cursor is shown by hand.
    let mut terminal = ManuallyDrop::new(ratatui::try_init()?);
    let outcome = interact(&mut terminal, session, &signal);
    let restored = ratatui::try_restore().and(terminal.show_cursor());
    match signal.load(Relaxed) {
        NO_SIGNAL => outcome.and(restored),
        // Ending by the signal tells the shell why the program stopped.
        signal => low_level::emulate_default_handler(signal as i32),
    }
}

/// The number of a signal that would have ended the program is stored in the result instead.
fn catch_signals() -> io::Result<Arc<AtomicUsize>> {
    let caught = Arc::new(AtomicUsize::new(NO_SIGNAL));
    let catch = |signal| flag::register_usize(signal, Arc::clone(&caught), signal as usize);
    for &signal in consts::TERM_SIGNALS {
        catch(signal)?;
    }
    #[cfg(unix)]
    catch(consts::SIGHUP)?;
    Ok(caught)
}

fn interact(
    terminal: &mut DefaultTerminal,
    mut session: Session,
    signal: &AtomicUsize,
) -> io::Result<()> {
    // Once the terminal has closed, crossterm's `read` and `poll` never return. So they get a thread
    // of their own, and this one watches for that.
    let (sender, events) = mpsc::channel();
    thread::spawn(move || while sender.send(event::read()).is_ok() {});

    while signal.load(Relaxed) == NO_SIGNAL && io::stdin().is_terminal() {
        let is_paused = session.writers.is_paused();
        let next_frame = Instant::now() + if is_paused { PAUSED_FRAME } else { FRAME };
        terminal.draw(|frame| session.draw(frame))?;

        let first = events.recv_timeout(next_frame.saturating_duration_since(Instant::now()));
        for event in first.into_iter().chain(events.try_iter()) {
            let key = event?.as_key_press_event();
            match key.and_then(|key| session.app.press(key)) {
                Some(Command::Quit) => return Ok(()),
                Some(Command::Pause) => session.writers.toggle_pause(),
                None => {}
            }
        }
    }
    Ok(())
}
