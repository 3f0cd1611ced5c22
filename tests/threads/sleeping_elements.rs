//! Elements that sleep now and then inside a list's operations, which makes those overlap even on
//! one core.

use std::hash::{Hash, Hasher};
use std::thread;
use std::time::Duration;

use crate::common::ops::{Numbered, key};

/// Keys from here up only make a list long.
pub const PADDING_KEYS: u32 = 1024;

pub fn doze() {
    if fastrand::u8(..8) == 0 {
        thread::sleep(Duration::from_micros(1));
    }
}

/// A primitive takes paths of its own, and can sleep only in closures. It has no tag.
impl Numbered for u64 {
    fn number(&self) -> u32 {
        *self as u32
    }

    fn renumber(&mut self, number: u32) {
        *self = number.into();
    }

    fn number_in_closure(&self) -> u32 {
        doze();
        self.number()
    }
}

/// Has a destructor, and sleeps in `Clone` and comparisons too.
pub struct Drowsy(Box<u32>);

impl Drowsy {
    pub fn new(number: u32) -> Self {
        Drowsy(Box::new(number))
    }
}

impl Numbered for Drowsy {
    fn number(&self) -> u32 {
        *self.0
    }

    fn renumber(&mut self, number: u32) {
        *self.0 = number;
    }

    fn number_in_closure(&self) -> u32 {
        // A search or a copy would otherwise sleep all through a list's padding.
        if key(*self.0) < PADDING_KEYS {
            doze();
        }
        *self.0
    }
}

impl Clone for Drowsy {
    fn clone(&self) -> Self {
        Drowsy::new(self.number_in_closure())
    }
}

impl Ord for Drowsy {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        key(self.number_in_closure()).cmp(&key(other.number()))
    }
}

impl PartialOrd for Drowsy {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Drowsy {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Drowsy {}

impl Hash for Drowsy {
    fn hash<H: Hasher>(&self, state: &mut H) {
        key(self.number_in_closure()).hash(state);
    }
}
