//! An edit under the publish lock: built aside, and published at one instant or not at all.

use super::root::Publisher;
use crate::kernel::primitive::is_primitive;
use crate::list::backend::Writer;
use crate::store::balance::{Part, anchor, within};
use crate::store::page::Page;
use crate::store::{Element, Exchange, Store, View};
use crate::tuning::{GARBAGE_BATCH_BYTES, PAGE_LEN};
use std::ops::Range;

pub(super) struct Transaction<'a, T> {
    publisher: Publisher<'a, T>,
    /// The next version, for an edit that goes beyond one chunk. A panic throws it away.
    draft: Option<Store<T>>,
    /// About how many bytes the draft replaces.
    replaced_bytes: usize,
}

/// A page, and a copy of it that was made before the publish lock was taken.
pub(super) struct Compaction<T> {
    pub(super) worn: Page<T>,
    pub(super) fresh: Page<T>,
}

impl<'a, T: Element> Transaction<'a, T> {
    #[inline]
    pub(super) fn new(mut publisher: Publisher<'a, T>) -> Self {
        publisher.forget_tail();
        Self {
            publisher,
            draft: None,
            replaced_bytes: 0,
        }
    }

    #[inline]
    pub(super) fn commit(&mut self) {
        if let Some(draft) = self.draft.take() {
            self.publisher.publish_store(draft, self.replaced_bytes);
        }
    }

    /// As [`Store::splice`]. An edit within one chunk is published at once.
    #[inline]
    pub(super) fn splice_with(
        &mut self,
        range: Range<usize>,
        exchange: &mut Exchange<T>,
        compaction: Option<Compaction<T>>,
    ) {
        let (view, count) = (self.publisher.view(), exchange.incoming().len());
        if range.is_empty() && count == 0 {
            return;
        }
        let page_len = view.store.chunks.cap.min(PAGE_LEN);
        let Some(spot) = view
            .lone_chunk(&range, count)
            .filter(|_| self.draft.is_none())
        else {
            return self.store(range.len() + page_len).splice(range, exchange);
        };
        let index = anchor(&range);
        let order = view.order_after(&range, exchange.incoming());
        let mut chunk = spot.leaf.clone();
        let settled = view.pushed_after(spot.end());
        if settled > 0 {
            chunk.settle(settled);
        }
        if let Some(Compaction { worn, fresh }) = compaction
            && chunk.page_at(index - spot.start).0.is_same(&worn)
        {
            chunk.edit_page(index - spot.start, |page| *page = fresh);
        }
        let style = view.store.style(view.len() - range.len() + count);
        // Copying a primitive cannot fail, so it can wait until its cache miss is over.
        let removed =
            (is_primitive::<T>() && range.len() == 1 && exchange.wants_removed()).then(|| {
                let (page, start) = spot.leaf.page_at(index - spot.start);
                page.hold(index - spot.start - start)
            });
        exchange.declining(removed.is_some(), |exchange| {
            chunk.splice(within(&range, spot.start), count, exchange, style);
        });
        // A page is copied about once in 16 edits.
        let bytes = (range.len() + page_len / 16) * size_of::<T>();
        self.publisher
            .publish_chunk(spot.path, chunk, view.pushed - settled, order, bytes);
        if let Some(removed) = removed {
            exchange.receive([removed.get().clone()]);
        }
    }
}

impl<T: Element> Writer<T> for Transaction<'_, T> {
    #[inline]
    fn view(&self) -> View<'_, T> {
        self.draft
            .as_ref()
            .map_or_else(|| self.publisher.view(), Store::view)
    }

    fn splice(&mut self, range: Range<usize>, exchange: &mut Exchange<T>) {
        self.splice_with(range, exchange, None);
    }

    fn store(&mut self, touched: usize) -> &mut Store<T> {
        let view = self.publisher.view();
        // After an edit of the whole list, the user expects its old elements to go promptly.
        let floor = if touched == view.len() {
            GARBAGE_BATCH_BYTES
        } else {
            0
        };
        self.replaced_bytes = floor.max(touched.min(view.len()) * size_of::<T>());
        self.draft.get_or_insert_with(|| {
            let mut draft = view.store.clone();
            draft.settle(view.pushed);
            draft
        })
    }

    fn reclaim(&mut self) {
        self.store(self.view().len()).compact();
        self.commit();
        self.publisher.drain_garbage();
    }
}
