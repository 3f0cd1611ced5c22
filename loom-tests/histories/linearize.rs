//! Searches for an order of the calls that respects time, and in which a `Vec` answers alike.

use super::operation::{Answer, Op};
use super::start::Start;
use std::collections::HashSet;
use std::ops::Range;

/// Edits that overlap, and that no read tells apart for a while, multiply the states.
const MOST_STATES: usize = 3_000;

#[derive(Debug)]
pub(super) struct Call {
    pub(super) op: Op,
    pub(super) answer: Answer,
    pub(super) during: Range<usize>,
}

/// `None` if the search gives up.
pub(super) fn is_linearizable(start: &Start, threads: &[Vec<Call>]) -> Option<bool> {
    // A state is how many of each thread's calls have taken effect, and the contents after them.
    let mut waiting = vec![(vec![0; threads.len()], start.contents())];
    let mut seen = HashSet::new();
    while let Some((done, contents)) = waiting.pop() {
        let next = || (0..threads.len()).filter_map(|at| Some((at, threads[at].get(done[at])?)));
        let Some(first_end) = next().map(|(_, call)| call.during.end).min() else {
            return Some(true);
        };
        if seen.len() > MOST_STATES {
            return None;
        }
        for (thread, call) in next().filter(|(_, call)| call.during.start < first_end) {
            let (mut done, mut contents) = (done.clone(), contents.clone());
            done[thread] += 1;
            let agrees = call.op.on_vec(&mut contents, &start.values, 0) == call.answer;
            if agrees && seen.insert((done.clone(), contents.clone())) {
                waiting.push((done, contents));
            }
        }
    }
    Some(false)
}
