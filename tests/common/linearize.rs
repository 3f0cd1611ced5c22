//! Searches for an order of some calls that respects time, and in which a model answers alike.
//!
//! This is Wing and Gong's search with a cache of states. porcupine-rs has it too, but would make
//! `cargo test` compile criterion.

use std::collections::HashSet;
use std::hash::Hash;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Call<Op, Answer> {
    pub op: Op,
    pub answer: Answer,
    /// The clock's readings before and after it.
    pub during: Range<usize>,
}

/// `threads` has each thread's calls in order. `agrees` applies one to the model, and says whether
/// that gives the same answer. Returns `None` if the search passes `most_states`.
pub fn is_linearizable<Op, Answer, Model: Clone + Eq + Hash>(
    start: Model,
    threads: &[Vec<Call<Op, Answer>>],
    most_states: usize,
    agrees: impl Fn(&mut Model, &Call<Op, Answer>) -> bool,
) -> Option<bool> {
    // A state is how many of each thread's calls have taken effect, and the model after them.
    let mut waiting = vec![(vec![0; threads.len()], start)];
    let mut seen = HashSet::new();
    while let Some((done, model)) = waiting.pop() {
        let next = || (0..threads.len()).filter_map(|at| Some((at, threads[at].get(done[at])?)));
        let Some(first_end) = next().map(|(_, call)| call.during.end).min() else {
            return Some(true);
        };
        if seen.len() > most_states {
            return None;
        }
        for (thread, call) in next().filter(|(_, call)| call.during.start < first_end) {
            let (mut done, mut model) = (done.clone(), model.clone());
            done[thread] += 1;
            if agrees(&mut model, call) && seen.insert((done.clone(), model.clone())) {
                waiting.push((done, model));
            }
        }
    }
    Some(false)
}
