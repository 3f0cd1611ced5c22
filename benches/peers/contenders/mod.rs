//! Every contender behind one trait to a kind of work, so that each topic is written once.
//!
//! A value of a contender's type is one thread's handle: the container itself if it is for one
//! thread, or an `Arc` of it if threads share it.

mod backends;
mod exclusive;
mod guarded;
mod hashing;
mod history;
mod persistent;
mod sets;
mod shared;

pub use backends::{Backend, Coarse, Epoch, Ours};
pub use exclusive::{Authors, BTreeVec, RadixVec, RayonVec, Tiered};
pub use guarded::{Locked, LockedVec, Mutexed, Swapped};
pub use persistent::Imbl;
pub use sets::{Dash, OrderedSet, RankedSet, Skip, SortedVec};
pub use shared::{Boxcar, DashByIndex, Orx};

use crate::input::{Element, Setup, Shape, values};

pub trait Contender: Send + Sized + 'static {
    type Item: Element;

    fn name() -> String;

    fn build(values: Vec<Self::Item>) -> Self;

    /// In order. For a set that keeps no order of arrival, that is ascending order.
    fn contents(&self) -> Vec<Self::Item>;

    /// Another handle on the same container, if threads can share it.
    fn share(&self) -> Option<Self> {
        None
    }

    /// Leaves the contents alone, but the layout as many edits would. Flat layouts have no such state.
    fn make_ragged(&mut self, _len: usize) {}

    /// The same contents as `build` gives, arrived at by edits. The peers stay fresh.
    fn build_by_edits(values: Vec<Self::Item>) -> Self {
        Self::build(values)
    }

    /// Turns the search index on, if there is one to turn on.
    fn make_indexed(&mut self) {}

    fn prepare(setup: Setup) -> Self {
        let values = values(setup.len);
        let mut list = match setup.shape {
            Shape::Edited => Self::build_by_edits(values),
            Shape::Fresh | Shape::Ragged => Self::build(values),
        };
        if let Shape::Ragged = setup.shape {
            list.make_ragged(setup.len);
        }
        if setup.indexed {
            list.make_indexed();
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

pub trait Update: Contender {
    fn update_at(&mut self, index: usize, next: impl Fn(&Self::Item) -> Self::Item);
}

pub trait Edit: Contender {
    fn insert_at(&mut self, index: usize, value: Self::Item);
    fn take_at(&mut self, index: usize) -> Self::Item;
}

pub trait Push: Contender {
    fn push_back(&mut self, value: Self::Item);
}

pub trait Queue: Push {
    fn take_front(&mut self) -> Self::Item;
}

pub trait Retain: Contender {
    fn keep_only(&mut self, keep: impl Fn(&Self::Item) -> bool + Sync);
}

pub trait Search: Contender {
    fn has(&self, value: &Self::Item) -> bool;
}

pub trait Scan: Contender {
    fn sum_digests(&self) -> u64;
}

/// As [`Scan`], by a `for` loop, which calls `next` where a sum calls `fold`.
pub trait Walk: Contender {
    fn add_up_digests(&self) -> u64;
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

pub trait Rank: Members {
    /// The position of a member in ascending order.
    fn rank_of(&self, value: &Self::Item) -> usize;
}

/// Distinct values, in the order of their arrival.
pub trait Requeue: Contender {
    /// Removes a member, pushes it unless it is there, and returns where it went.
    fn send_to_back(&mut self, value: &Self::Item) -> usize;
}

/// A container whose present contents can be kept, and gone back to.
pub trait Versions: Contender {
    type Version: Clone + Send;

    fn version(&self) -> Self::Version;
    fn revert(&mut self, version: &Self::Version);
    fn from_version(version: Self::Version) -> Self;
}

#[inline]
fn add_up<'a, T: Element>(values: impl IntoIterator<Item = &'a T>) -> u64 {
    let mut sum = 0u64;
    for value in values {
        sum = sum.wrapping_add(value.digest());
    }
    sum
}
