//! Every contender behind one trait to a kind of work, so that each topic is written once.
//!
//! A value of a contender's type is one thread's handle: the container itself if it is for one
//! thread, or an `Arc` of it if threads share it.

mod backends;
mod exclusive;
mod hashing;
mod sets;
mod shared;

pub use backends::{Backend, Coarse, Epoch, Ours};
pub use exclusive::{Authors, BTreeVec, RayonVec, Tiered};
pub use sets::{Dash, Skip, SortedVec};
pub use shared::{Boxcar, DashByIndex, Locked, LockedVec, Orx};

use crate::input::{Element, Setup, values};

pub trait Contender: Send + Sized + 'static {
    type Item: Element;

    fn name() -> String;

    fn build(values: Vec<Self::Item>) -> Self;

    /// In order. For a set, that is ascending order.
    fn contents(&self) -> Vec<Self::Item>;

    /// Another handle on the same container, if threads can share it.
    fn share(&self) -> Option<Self> {
        None
    }

    /// Leaves the contents alone, but the layout as many edits would. Flat layouts have no such state.
    fn make_ragged(&mut self, _len: usize) {}

    fn prepare(setup: Setup) -> Self {
        let mut list = Self::build(values(setup.len));
        if setup.ragged {
            list.make_ragged(setup.len);
        }
        list
    }

    fn handles(self, threads: usize) -> Vec<Self> {
        let share = |_| self.share().expect("this contender is for one thread");
        let mut handles: Vec<_> = (1..threads).map(share).collect();
        handles.push(self);
        handles
    }
}

pub trait Get: Contender {
    fn digest_at(&self, index: usize) -> u64;
}

pub trait Set: Contender {
    fn replace_at(&mut self, index: usize, value: Self::Item) -> Self::Item;
}

pub trait Edit: Contender {
    fn insert_at(&mut self, index: usize, value: Self::Item);
    fn take_at(&mut self, index: usize) -> Self::Item;
}

pub trait Push: Contender {
    fn push_back(&mut self, value: Self::Item);
}

pub trait Search: Contender {
    fn has(&self, value: &Self::Item) -> bool;
}

pub trait Scan: Contender {
    fn sum_digests(&self) -> u64;
}

pub trait Sort: Contender {
    fn sort_all(&mut self);
}

/// Membership among distinct values, once [`Members::arrange`] has run.
pub trait Members: Search {
    fn arrange(&mut self) {}
    fn admit(&mut self, value: Self::Item);
    fn expel(&mut self, value: &Self::Item) -> bool;
}

/// Makes random insertions and removals, one for every ten elements, then undoes them all.
fn edit_and_undo<C: Edit>(list: &mut C, mut len: usize) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut undo = Vec::new();
    for _ in 0..len / 10 {
        let index = rng.usize(..len);
        if rng.bool() {
            list.insert_at(index, C::Item::default());
            undo.push((index, None));
            len += 1;
        } else {
            undo.push((index, Some(list.take_at(index))));
            len -= 1;
        }
    }
    for (index, removed) in undo.into_iter().rev() {
        match removed {
            Some(value) => list.insert_at(index, value),
            None => drop(list.take_at(index)),
        }
    }
}
