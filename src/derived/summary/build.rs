//! Makes the totals of new parts, and reuses those of whatever they share with the old ones.
//!
//! The parts are matched first, from the top down. So all the leaves to measure are known at once,
//! and can be shared out among threads. Then the new nodes are summed, from the bottom up.

use super::rule::Rule;
use super::totals::{Measured, Totals, is_leaf};
use crate::kernel::parallel;
use crate::scope::drop_then;
use crate::snapshot::sharing::{Candidates, Identity, Part};
use crate::tuning::TASK_LEN;
use foldhash::fast::FixedState;
use std::collections::HashMap;

/// A part of the new snapshot, and what the old one has in its place, if that is known.
pub(super) type Replacement<'a, T, S> = (Part<'a, T>, Option<Measured<'a, T, S>>);

/// The totals of each new part, in order.
pub(super) fn totals_of<T: Send + Sync, S: Clone + Send + Sync>(
    replacements: &[Replacement<'_, T, S>],
    rule: &dyn Rule<T, S>,
) -> Vec<Totals<S>> {
    // A single edit replaces one leaf with another, and nothing can have moved.
    match *replacements {
        [(new, Some(old))] if is_leaf(new) && is_leaf(old.part) => {
            return vec![Totals::of_leaf(new, Some(old), rule)];
        }
        _ => {}
    }
    let mut known = Known {
        indices: HashMap::default(),
        totals: Vec::new(),
    };
    let (mut leaves, mut nodes) = (Vec::new(), Vec::new());
    let (mut candidates, mut places) = (Candidates::new(), [Vec::new(), Vec::new()]);
    for &(new, old) in replacements {
        candidates.add(1, new, old);
        if let Some(old) = old {
            candidates.add(0, old.part, Some(old));
        }
    }
    while let Some(part) = candidates.pop(&mut places) {
        // A part has the same totals wherever it appears, so one of its places stands for all.
        match places.each_ref().map(|places| places.first().copied()) {
            [Some(Some(old)), Some(_)] => known.insert(part, old.totals.clone()),
            [Some(Some(old)), None] if !is_leaf(part) => {
                (old.children()).for_each(|child| candidates.add(0, child.part, Some(child)));
            }
            [None, Some(old)] if is_leaf(part) => leaves.push((part, old)),
            [None, Some(_)] => {
                nodes.push(part);
                (part.children()).for_each(|child| candidates.add(1, child, None));
            }
            _ => {}
        }
    }

    let threads = parallel::threads_for(leaves.iter().map(|(leaf, _)| leaf.len).sum(), TASK_LEN);
    let batches = parallel::batches(leaves, TASK_LEN, |(leaf, _)| leaf.len);
    let measure = |(leaf, old)| (leaf, Totals::of_leaf(leaf, old, rule));
    let measure_batch = |batch: Vec<_>| Vec::from_iter(batch.iter().copied().map(measure));
    for batch in parallel::map(threads, batches, measure_batch) {
        for (leaf, totals) in batch {
            known.insert(leaf, totals);
        }
    }
    for &node in nodes.iter().rev() {
        let children = node.children().map(|child| known.get(child)).collect();
        known.insert(node, Totals::join(children, rule));
    }
    let totals = Vec::from_iter(replacements.iter().map(|&(new, _)| known.get(new)));
    drop_then(known, totals)
}

/// The totals of parts, by identity. They are kept outside the map, because a map leaks the rest of
/// its values if dropping one of them panics.
struct Known<S> {
    indices: HashMap<Identity, usize, FixedState>,
    totals: Vec<Totals<S>>,
}

impl<S: Clone> Known<S> {
    fn insert<T>(&mut self, part: Part<'_, T>, totals: Totals<S>) {
        self.indices.insert(part.identity(), self.totals.len());
        self.totals.push(totals);
    }

    fn get<T>(&self, part: Part<'_, T>) -> Totals<S> {
        self.totals[self.indices[&part.identity()]].clone()
    }
}
