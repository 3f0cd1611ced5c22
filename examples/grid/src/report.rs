//! Runs without a terminal: draws frames off screen, times them, and checks the last one.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::thread;
use std::time::Instant;

use chunk_list::Snapshot;
use ratatui::Terminal;
use ratatui::backend::TestBackend;

use crate::blotter::{Blotter, LARGEST};
use crate::meter::per_second;
use crate::numbers::grouped;
use crate::order::{CITIES, Order};
use crate::query::Query;
use crate::screen;
use crate::session::{FRAME, Session};

pub fn run(mut session: Session, frames: usize) -> io::Result<()> {
    let Ok(mut terminal) = Terminal::new(TestBackend::new(80, 24));
    let mut times = Vec::new();
    let (start, early_writes) = (Instant::now(), session.writers.writes());
    for _ in 0..frames {
        let last_time = times.last().copied().unwrap_or_default();
        thread::sleep(FRAME.saturating_sub(last_time));
        let frame_start = Instant::now();
        let Ok(_) = terminal.draw(|frame| session.draw(frame));
        times.push(frame_start.elapsed());
    }
    let frame_rate = per_second(frames as u64, start.elapsed());
    let write_rate = per_second(session.writers.writes() - early_writes, start.elapsed());
    drop(session.writers);

    let start = Instant::now();
    let expected = Answer::from_scratch(session.app.blotter.source(), &session.app.query);
    let afresh = start.elapsed();
    if Answer::of(&session.app.blotter) != expected {
        return Err(io::Error::other("the views differ from a plain sort"));
    }
    times.sort_unstable();
    let (median, slowest) = (times[frames / 2], times[frames - 1]);
    writeln!(
        io::stdout(),
        "{}\n\n\
         {frames} frames: median {median:.2?}, slowest {slowest:.2?}\n\
         {frame_rate} frames and {} writes a second\n\
         the views match a plain sort, which took {afresh:.2?}",
        screen::lines(terminal.backend()).join("\n"),
        grouped(write_rate),
    )
}

/// All that a blotter can show, in plain vectors.
#[derive(Debug, PartialEq)]
pub struct Answer {
    rows: Vec<Order>,
    largest: Vec<Order>,
    totals: [u64; CITIES.len()],
}

impl Answer {
    pub fn of(blotter: &Blotter) -> Self {
        Self {
            rows: blotter.rows(0..blotter.len()).collect(),
            largest: blotter.largest().collect(),
            totals: blotter.totals().by_city(),
        }
    }

    /// Uses no ranking and no diff.
    pub fn from_scratch(orders: &Snapshot<Order>, query: &Query) -> Self {
        let (filter, mut rows) = (query.filter(), orders.to_vec());
        rows.retain(|order| filter.passes(order));
        rows.sort_by_cached_key(query.key());

        let (mut largest, mut totals) = (Vec::new(), [0; CITIES.len()]);
        for &order in &rows {
            totals[usize::from(order.city)] += u64::from(order.value());
            largest.push(order);
            largest.sort_by_key(|order| (Reverse(order.value()), order.id));
            largest.truncate(LARGEST);
        }
        Self {
            rows,
            largest,
            totals,
        }
    }
}
