//! The two element types: one that loom watches, and a primitive, which takes other paths.

use crate::sync::life::Life;
use std::cmp::Ordering;

pub(super) trait Item: Clone + Ord + Send + Sync + 'static {
    fn new(value: u32) -> Self;
    fn value(&self) -> u32;
}

impl Item for u32 {
    fn new(value: u32) -> Self {
        value
    }

    fn value(&self) -> u32 {
        *self
    }
}

/// Making and dropping it are writes of a loom cell, and every other use is a read.
pub(super) struct Watched {
    value: u32,
    life: Life,
}

impl Item for Watched {
    fn new(value: u32) -> Self {
        Self {
            value,
            life: Life::begin(),
        }
    }

    fn value(&self) -> u32 {
        self.life.read();
        self.value
    }
}

impl Clone for Watched {
    fn clone(&self) -> Self {
        Self::new(self.value())
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.life.end();
        }
    }
}

impl Ord for Watched {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value().cmp(&other.value())
    }
}

impl PartialOrd for Watched {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Watched {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Watched {}
