//! Waiting for a list's next change.

use super::backend::{Backend, Followed, Ticket};
use crate::scope;
use crate::snapshot::Snapshot;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

/// A future that resolves to a new snapshot once a list has changed. It comes from
/// [`changed`](crate::ChunkList::changed).
///
/// Await it on any executor, or block on it with [`wait`](Self::wait) or
/// [`wait_timeout`](Self::wait_timeout). Here one thread keeps a view in step with a list that
/// another edits:
///
/// ```
/// use chunk_list::prelude::*;
///
/// let list = EpochList::from([1, 2]);
/// let render = |n: i32| format!("row {n}");
/// let mut seen = list.snapshot();
/// let mut rows = Vec::from_iter(seen.iter().copied().map(render));
///
/// std::thread::scope(|threads| {
///     threads.spawn(|| {
///         list.pop_front();
///         list.push(3);
///     });
///     while seen.iter().last() != Some(&3) {
///         let now = list.changed(&seen).wait(); // or `.await`
///         seen.patch_to(&now).map(render).apply_to_vec(&mut rows).unwrap();
///         seen = now;
///     }
/// });
/// assert_eq!(rows, ["row 2", "row 3"]);
/// ```
///
/// # What a follower sees
/// A *follower* is a reader that waits for changes in a loop, as above. Its wait ends as soon as the
/// list is no longer [`ptr_eq`](Snapshot::ptr_eq) to the snapshot that it passed in, even if the write
/// came before the wait began. It then gets a snapshot of the list as it is now.
///
/// The list keeps no queue of writes. A slow follower skips the states in between, and
/// [`diff`](Snapshot::diff) gives it the combined effect of the edits. So a follower never holds up a
/// writer, and never lags so far that it has to start over.
///
/// Writes that undo each other, such as a push and then a pop, might not end the wait. A write that
/// changed no element may end it, and the diff is then empty. A read never ends it.
///
/// The future borrows the list, so the list outlives the wait, and there is no "closed" state as there
/// is for a channel. To stop a follower, push an element that tells it to stop, use a timeout, or drop
/// its future.
///
/// # In async code
/// The future is `Send` and `Unpin`. It is cancel-safe: dropping it loses no change and leaves nothing
/// in the list. Only the waker of the latest poll is woken.
///
/// Polling an [`EpochList`](crate::EpochList) never waits for a writer. Polling a
/// [`CoarseList`](crate::CoarseList) takes its read lock, and so blocks the thread while a writer
/// works, even for the whole of a `sort` or a transaction. So in async code, pick `EpochList`.
///
/// Wakers run on the writer's thread, after it has released the list's locks, so they may use the
/// list. If one panics, the panic hook reports it, the others are still woken and the write returns
/// as usual.
///
/// On `wasm32-unknown-unknown`, use `.await`. There `wait_timeout` panics, because there is no clock,
/// and `wait` returns only if the list has changed already.
///
/// # Costs
/// Each poll costs about as much as a [`snapshot`](crate::ChunkList::snapshot). The first write after a
/// poll wakes every follower, and copies the part of the list that it edits, as after any snapshot.
/// While nobody waits, a write only checks a flag.
#[must_use = "it does nothing unless it is awaited, or `wait` is called"]
pub struct Changed<'a, T> {
    followed: Followed<'a, T>,
    /// Keeps its pages alive, so that no later state of the list can take their addresses.
    seen: Snapshot<T>,
    /// `Some` if the list may hold a waker of this wait.
    ticket: Option<Ticket>,
}

impl<'a, T> Changed<'a, T> {
    pub(super) fn new(list: &'a (impl Backend<T> + ?Sized), seen: &Snapshot<T>) -> Self {
        Self {
            followed: list.backend_followed(),
            seen: Snapshot::of(seen.view()),
            ticket: None,
        }
    }

    /// Blocks until the list differs from the snapshot that was passed to `changed`, and returns a new
    /// snapshot.
    ///
    /// # Panics
    /// If it is called from a closure that this list runs under a lock, such as a transaction's.
    pub fn wait(self) -> Snapshot<T> {
        self.wait_until(None).expect("the wait has no deadline")
    }

    /// Like [`wait`](Self::wait), but returns `None` once `timeout` has passed with no change.
    ///
    /// It always checks the list, even with a timeout of zero. On a [`CoarseList`](crate::CoarseList)
    /// that check waits for any write in progress, even past the timeout.
    ///
    /// ```
    /// # use chunk_list::prelude::*;
    /// # use std::time::Duration;
    /// let list = CoarseList::from([1]);
    /// let seen = list.snapshot();
    /// assert_eq!(list.changed(&seen).wait_timeout(Duration::from_millis(1)), None);
    /// list.push(2);
    /// assert_eq!(list.changed(&seen).wait_timeout(Duration::ZERO).unwrap().len(), 2);
    /// ```
    ///
    /// # Panics
    /// In the same case as [`wait`](Self::wait).
    #[must_use = "it is `None` if nothing has changed"]
    pub fn wait_timeout(self, timeout: Duration) -> Option<Snapshot<T>> {
        self.wait_until(Instant::now().checked_add(timeout))
    }

    fn wait_until(mut self, deadline: Option<Instant>) -> Option<Snapshot<T>> {
        scope::forbid_reentry(self.followed.id);
        let mut waker = None;
        loop {
            if let Some(now) = self.look() {
                return Some(now);
            }
            let left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
            if left == Some(Duration::ZERO) {
                return None;
            }
            let waker = waker.get_or_insert_with(|| Arc::new(Unpark(thread::current())).into());
            if let Some(now) = self.register_and_look(waker) {
                return Some(now);
            }
            left.map_or_else(thread::park, thread::park_timeout);
        }
    }

    /// The list's snapshot, if it is not the one that was seen.
    ///
    /// This ends an `EpochList`'s overwrites in place, as any snapshot does. So the next write to
    /// take effect goes through the list-wide lock.
    fn look(&self) -> Option<Snapshot<T>> {
        let mut now = None;
        self.followed.list.backend_read(&mut |view| {
            now = (!view.is(self.seen.view())).then(|| Snapshot::of(view));
        });
        now
    }

    /// A write since the last look may have found no waker, so this looks again.
    fn register_and_look(&mut self, waker: &Waker) -> Option<Snapshot<T>> {
        self.followed.wakers.register(&mut self.ticket, waker);
        self.look()
    }

    fn unregister(&mut self) {
        if let Some(ticket) = self.ticket.take() {
            self.followed.wakers.unregister(ticket);
        }
    }
}

impl<T> Future for Changed<'_, T> {
    type Output = Snapshot<T>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Snapshot<T>> {
        let Some(now) = (self.look()).or_else(|| self.register_and_look(context.waker())) else {
            return Poll::Pending;
        };
        self.unregister();
        Poll::Ready(now)
    }
}

impl<T> Drop for Changed<'_, T> {
    fn drop(&mut self) {
        self.unregister();
    }
}

// Nothing in it is pinned, and a panic leaves the list whole.
impl<T> Unpin for Changed<'_, T> {}
impl<T: RefUnwindSafe> UnwindSafe for Changed<'_, T> {}
impl<T: RefUnwindSafe> RefUnwindSafe for Changed<'_, T> {}

impl<T> fmt::Debug for Changed<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Changed").finish_non_exhaustive()
    }
}

struct Unpark(Thread);

impl Wake for Unpark {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}
