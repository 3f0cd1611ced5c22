//! What the test binaries share.

#![allow(dead_code, reason = "each binary uses a different part")]

pub mod backend;
pub mod depth;
pub mod draw;
pub mod layout;
pub mod linearize;
pub mod ops;
pub mod probe;
pub mod threads;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use chunk_list::prelude::*;

/// The contents as numbers, read without running any of the elements' hooks.
pub fn numbers<T: ops::Numbered>(list: &(impl ChunkList<T> + ?Sized)) -> Vec<u32> {
    list.snapshot().iter().map(T::number).collect()
}

/// `0..len` in an order that is random but the same on every run.
pub fn shuffled(len: u32) -> Vec<u32> {
    let mut numbers: Vec<u32> = (0..len).collect();
    fastrand::Rng::with_seed(len.into()).shuffle(&mut numbers);
    numbers
}

/// Yields the range, but claims the given length.
pub struct Claiming(pub std::ops::Range<u64>, pub usize);

impl Iterator for Claiming {
    type Item = u64;
    fn next(&mut self) -> Option<u64> {
        self.0.next()
    }
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.1, Some(self.1))
    }
}

/// Checks what holds of every layout, and returns the chunks' lengths.
#[track_caller]
pub fn checked_layout<T: backend::Element>(list: &(impl ChunkList<T> + ?Sized)) -> Vec<usize> {
    let (lens, size) = (list.chunk_lens(), list.chunk_size());
    assert_eq!(lens.len(), list.chunk_count());
    assert_eq!(lens.iter().sum::<usize>(), list.len());
    assert!(
        lens.iter().all(|len| (1..=size).contains(len)),
        "a chunk is empty or over {size}: {lens:?}"
    );
    lens
}

/// Runs `body`, and turns a panic into its message.
pub fn catch<R>(body: impl FnOnce() -> R) -> Result<R, String> {
    catch_unwind(AssertUnwindSafe(body)).map_err(|payload| message_of(&*payload))
}

fn message_of(payload: &(dyn Any + Send)) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or(payload.downcast_ref::<&str>().copied());
    text.unwrap_or("a panic without a message").to_owned()
}

#[track_caller]
pub fn assert_panics_with<R>(words: &str, body: impl FnOnce() -> R) {
    match catch(body) {
        Ok(_) => panic!("expected a panic that says {words:?}"),
        Err(message) => assert!(message.contains(words), "{message:?} lacks {words:?}"),
    }
}
