//! Filtered and sorted lists that follow another.
//!
//! A view diffs its source against the next one, turns the changes into a patch of its own rows, and
//! applies that. If most rows differ, it starts afresh. Either way, everything that can panic runs
//! before the view changes, and the old rows are dropped only once it is whole again.
//!
//! `ids` and `passed` hold what the views know beside their rows. They are not generic, so they are
//! compiled once with this crate, and not again in each program.

mod changes;
mod filtered;
mod ids;
mod order;
mod passed;
mod sorted;

pub use filtered::FilteredView;
pub use sorted::SortedView;

use crate::{Snapshot, scope};

/// Joining may clone rows and drop the originals. Those wait, so that a panic in `Drop` leaks nothing.
fn joined<T: Clone + Send + Sync + 'static>(parts: Vec<Snapshot<T>>) -> Snapshot<T> {
    let mut all = None;
    let join = |front: Snapshot<T>, back| front.concat(&back);
    scope::keeping_leftovers(|| all = parts.into_iter().reduce(join));
    all.unwrap_or_default()
}
