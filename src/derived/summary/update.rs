//! Brings a tree of totals from one snapshot to another.
//!
//! Most edits leave a node's children in their slots. So the two trees are walked in step as far as
//! that holds, and the totals of those nodes are changed in place, which leaves the reference counts
//! of all the unchanged children alone. The parts that are left over go to [`build`].

use super::build::{self, Replacement};
use super::rule::Rule;
use super::totals::{Measured, Totals, is_leaf};
use crate::snapshot::sharing::{Identity, Part};
use foldhash::fast::FixedState;
use std::collections::HashSet;
use std::mem::swap;
use std::sync::Arc;
use std::vec;

/// A change to the totals in one slot, which is worked out in full before any of it is made.
pub(super) struct Mend<S> {
    slot: usize,
    /// `Some` once it is worked out. With `children`, only its total and its length count.
    totals: Option<Totals<S>>,
    /// In the order of their slots. If there are none, `totals` replaces all that is in the slot.
    children: Vec<Self>,
}

impl<S: Clone + Send + Sync> Mend<S> {
    /// Runs all of the user's code, while `totals` still describes `old`. The two parts must differ.
    pub(super) fn prepare<T: Send + Sync>(
        totals: &mut Totals<S>,
        [old, new]: [Part<'_, T>; 2],
        rule: &dyn Rule<T, S>,
    ) -> Self {
        let mut walk = Walk {
            opened: HashSet::default(),
            replacements: Vec::new(),
        };
        let mut mend = walk.in_step(0, Measured { part: old, totals }, new, true);
        let built = build::totals_of(&walk.replacements, rule);
        mend.work_out(totals, &mut built.into_iter(), rule);
        mend
    }

    /// Also unshares the nodes that `apply` will change, since that may clone an `S`.
    fn work_out<T>(
        &mut self,
        old: &mut Totals<S>,
        built: &mut vec::IntoIter<Totals<S>>,
        rule: &dyn Rule<T, S>,
    ) {
        let Some(olds) = old.children.as_mut().filter(|_| !self.children.is_empty()) else {
            self.totals = built.next();
            return;
        };
        let olds = Arc::make_mut(olds);
        let (mut sum, mut next) = (Totals::empty(rule), 0);
        for child in &mut self.children {
            child.work_out(&mut olds[child.slot], built, rule);
            rule.add_totals(&mut sum, &olds[next..child.slot]);
            rule.add_totals(&mut sum, child.totals.as_slice());
            next = child.slot + 1;
        }
        rule.add_totals(&mut sum, &olds[next..]);
        self.totals = Some(sum);
    }

    /// Runs none of the user's code. The mend is left with the old totals, for the caller to drop.
    pub(super) fn apply(&mut self, old: &mut Totals<S>) {
        let new = self.totals.as_mut().expect("the mend is worked out");
        swap(old, new);
        if !self.children.is_empty() {
            swap(&mut old.children, &mut new.children);
            let olds = (old.children.as_mut().and_then(Arc::get_mut)).expect("it is unshared");
            (self.children.iter_mut()).for_each(|child| child.apply(&mut olds[child.slot]));
        }
    }
}

struct Walk<'a, T, S> {
    /// Each node is opened only once. It can appear so often that the snapshot is longer than memory.
    opened: HashSet<Identity, FixedState>,
    /// One for each mend without children, in order.
    replacements: Vec<Replacement<'a, T, S>>,
}

impl<'a, T, S: Clone> Walk<'a, T, S> {
    fn in_step(
        &mut self,
        slot: usize,
        old: Measured<'a, T, S>,
        new: Part<'a, T>,
        is_root: bool,
    ) -> Mend<S> {
        let pairs = || old.part.children().zip(new.children());
        let is_same = |&(old, new): &(Part<'_, T>, Part<'_, T>)| old.identity() == new.identity();
        // Unrelated nodes stay closed, since either may have moved as a whole.
        let are_versions_of_one_node = !is_leaf(old.part)
            && !is_leaf(new)
            && old.part.children().len() == new.children().len()
            && (is_root
                || (pairs().any(|pair| is_same(&pair)) && self.opened.insert(new.identity())));
        let mut children = Vec::new();
        if are_versions_of_one_node {
            for (slot, (part, new)) in pairs().enumerate().filter(|(_, pair)| !is_same(pair)) {
                let totals = &old.totals.children()[slot];
                children.push(self.in_step(slot, Measured { part, totals }, new, false));
            }
        }
        if children.is_empty() {
            self.replacements.push((new, Some(old)));
        }
        Mend {
            slot,
            totals: None,
            children,
        }
    }
}
