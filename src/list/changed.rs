//! Waiting for a list's next change.

use crate::snapshot::Snapshot;
use std::fmt;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

/// A future of a list's next snapshot, from [`changed`](crate::ChunkList::changed).
#[must_use = "it does nothing unless it is awaited, or `wait` is called"]
pub struct Changed<'a, T> {
    look: Box<dyn Fn() -> Option<Snapshot<T>> + Send + 'a>,
}

impl<'a, T: Clone + Send + Sync + 'static> Changed<'a, T> {
    pub(super) fn new(list: &'a (impl super::ChunkList<T> + ?Sized), seen: &Snapshot<T>) -> Self {
        let seen = seen.clone();
        let look = Box::new(move || Some(list.snapshot()).filter(|now| !now.ptr_eq(&seen)));
        Self { look }
    }

    /// Blocks until the list has changed.
    pub fn wait(self) -> Snapshot<T> {
        self.wait_timeout(Duration::MAX)
            .expect("the wait has no end")
    }

    /// Blocks until the list has changed, or `timeout` has passed.
    pub fn wait_timeout(self, timeout: Duration) -> Option<Snapshot<T>> {
        let began = Instant::now();
        loop {
            match (self.look)() {
                None if began.elapsed() < timeout => std::thread::yield_now(),
                now => return now,
            }
        }
    }
}

impl<T> Future for Changed<'_, T> {
    type Output = Snapshot<T>;

    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Snapshot<T>> {
        context.waker().wake_by_ref();
        (self.look)().map_or(Poll::Pending, Poll::Ready)
    }
}

impl<T> fmt::Debug for Changed<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changed").finish_non_exhaustive()
    }
}
