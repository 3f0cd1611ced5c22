//! A whole program: a text editor. One thread types, cuts, pastes and undoes, and can undo each of
//! its last 1,000 edits. Another saves what changed every millisecond. The time is that of one edit.

mod document;
mod on_imbl;
mod on_list;
mod on_vec;
mod session;

use std::cell::LazyCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use chunk_list::prelude::*;

use super::traces::{self, trace};
use crate::harness::heap::Meter;
use crate::harness::{Suite, rounds, timed};
use crate::input::M;
use crate::store::Figure;
use document::{Document, Journal};
use on_imbl::OnImbl;
use on_list::OnList;
use on_vec::OnVec;
use session::{Action, Session};

const RECORDING: &str = "rustcode";
const AUTOSAVE: Duration = Duration::from_millis(1);

/// Returns the time from the first edit until the last is saved, and the peak of a `meter`.
fn play<D: Document>(session: &Session, meter: Option<Meter>) -> (Duration, usize) {
    let (mut document, mut save) = D::open(session.start.clone());
    let is_closed = AtomicBool::new(false);
    let (time, journal) = thread::scope(|scope| {
        let saver = scope.spawn(|| {
            let mut journal = Journal::default();
            // Acquire: pairs with the Release below, so that the last save sees every edit.
            while !is_closed.load(Ordering::Acquire) {
                save(&mut journal);
                thread::park_timeout(AUTOSAVE);
            }
            save(&mut journal);
            journal
        });
        let close = CloseOnDrop(&is_closed, saver.thread().clone());
        timed(|| {
            let mut clipboard = None;
            for action in &session.actions {
                match action {
                    Action::Type(patch) => document.apply(patch),
                    Action::Cut(range) => clipboard = Some(document.cut(range.clone())),
                    Action::Paste(at) => document.paste(*at, clipboard.as_ref().expect("a cut")),
                    Action::Undo => document.undo(),
                }
            }
            drop(close);
            saver.join().expect("the saver panicked")
        })
    });
    let peak = meter.map_or(0, |meter| meter.peak());
    assert!(
        document.text() == session.end,
        "{} has the wrong text",
        D::NAME
    );
    let saved = journal.replay(&session.start);
    assert!(saved == session.end, "{} saved the wrong text", D::NAME);
    (time, peak)
}

/// Stops the saver, even if an edit panics.
struct CloseOnDrop<'a>(&'a AtomicBool, thread::Thread);

impl Drop for CloseOnDrop<'_> {
    fn drop(&mut self) {
        // Release: pairs with the saver's Acquire.
        self.0.store(true, Ordering::Release);
        self.1.unpark();
    }
}

fn editor<D: Document>(
    suite: &mut Suite,
    case: &str,
    session: &LazyCell<Session, impl FnOnce() -> Session>,
) {
    let bench = suite.bench(case, D::NAME);
    let edits = match bench.will_run() {
        true => session.actions.len(),
        false => 0,
    };
    (bench.operations(edits)).time(|| rounds(|| play::<D>(session, None).0));
    let bench = suite.bench(&format!("{case}-heap"), D::NAME);
    bench.record(&|| Figure::PeakBytes(play::<D>(session, Some(Meter::start())).1));
}

pub fn run(suite: &mut Suite) {
    let recording = (traces::all().into_iter()).find(|(name, _)| name == RECORDING);
    if recording.is_none() && suite.wants_topic() {
        let variable = traces::VARIABLE;
        eprintln!("The editor's typing is generated: {variable} has no {RECORDING}.json.gz.");
    }
    let name = recording.as_ref().map_or("generated", |_| RECORDING);
    let typing = || match &recording {
        Some((_, path)) => trace::load(path).unwrap_or_else(|error| panic!("{error}")),
        None => session::generated_typing(),
    };

    let session = LazyCell::new(|| Session::new(typing(), 0));
    each!(editor(suite, name, &session) for
        OnImbl, OnVec<false>, OnList<CoarseList<char>>, OnList<EpochList<char>>);
    // It takes seconds, and is far behind the other peers.
    if suite.is_first_pass() {
        editor::<OnVec<true>>(suite, name, &session);
    }

    let (case, session) = (
        format!("{name}-in-1M"),
        LazyCell::new(|| Session::new(typing(), M)),
    );
    each!(editor(suite, &case, &session) for
        OnImbl, OnVec<false>, OnList<CoarseList<char>>, OnList<EpochList<char>>);
}
