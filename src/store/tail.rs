//! Pushes that leave the directory alone.
//!
//! Such a push fills the next slot of the last page's run. The backend counts these beside the
//! store, shows them through [`View::pushed`], and settles them into the store before other edits.

#![allow(unsafe_code)]

use super::View;
use super::run::Run;
use crate::sync::Arc;
use crate::tuning::PAGE_LEN;

/// The run that pushes go to, and how many more it takes. Any other edit makes it stale.
pub(crate) struct Tail<T> {
    run: Arc<Run<T>>,
    room: usize,
}

impl<T> Tail<T> {
    /// `None` if the list is empty, or the last page's next slot is not the next free one.
    pub(crate) fn of(view: View<'_, T>) -> Option<Self> {
        let (len, store) = (view.len(), view.store);
        let last = len.checked_sub(1)?;
        let spot = store.chunks.locate(last);
        let (page, start) = spot.leaf.page_at(last - spot.start);
        let (chunk_len, run) = (len - spot.start, page.run());
        let (page_len, filled) = (chunk_len - start, run.as_slice().len());
        let mut room = (store.chunks.cap - chunk_len)
            .min(PAGE_LEN - page_len)
            .min(run.capacity() - filled);
        // Stop short of the length at which the sizing rule changes the chunk size.
        while room > 0 && !store.size_suits(len + room) {
            room /= 2;
        }
        (page.slot(page_len) == filled).then(|| Self {
            run: run.clone(),
            room,
        })
    }

    /// Hands `element` back if there is no room.
    ///
    /// # Safety
    /// No other thread may be appending to the runs of this tail's store.
    #[inline]
    pub(crate) unsafe fn push(&mut self, element: T) -> Result<(), T> {
        if self.room == 0 {
            return Err(element);
        }
        self.room -= 1;
        // SAFETY: the caller's promise.
        unsafe { self.run.append(element) };
        Ok(())
    }
}
