//! Edits of one element: prepared under the chunk's lock, published under the publish lock.

use super::EpochList;
use super::transaction::{Compaction, Transaction};
use crate::kernel::primitive::is_primitive;
use crate::list::backend::{Onto, Target, Writer};
use crate::scope::{self, ListId, Scope};
use crate::store::balance::anchor;
use crate::store::node::Child;
use crate::store::page::Page;
use crate::store::{Element, Exchange, Held, Style, View};
use crate::sync::{Arc, Mutex};
use crate::tuning::UPDATE_PATIENCE;
use std::time::Instant;

/// What an edit needs of its chunk, kept alive by counts so that it can work unpinned.
struct Site<T> {
    /// The element that the edit replaces or removes.
    element: Option<Held<T>>,
    /// The page, if the edit would have to copy it.
    worn: Option<(Page<T>, Style)>,
}

type ChunkLock = Arc<Mutex<()>>;

impl<T: Element> Site<T> {
    /// `Ok(None)` for an insertion into an empty list, and the length if out of bounds.
    #[inline]
    fn find(
        view: View<'_, T>,
        target: Target,
        added: usize,
    ) -> Result<Option<(ChunkLock, Self)>, usize> {
        let range = target.range(view.len())?;
        if view.len() == 0 {
            return Ok(None);
        }
        let index = anchor(&range);
        let spot = view.store.chunks.locate(index);
        let (page, offset) = spot.leaf.page_at(index - spot.start);
        let start = spot.start + offset;
        let lock = spot
            .leaf
            .lock
            .as_ref()
            .expect("an EpochList's chunks have locks");
        spot.leaf.prefetch_patching(index - spot.start);
        let pushed = view.pushed_after(start + page.len());
        // At the very end, the copy is left to the edit itself, which makes room for pushes.
        let worn =
            (range.start < view.len() && page.is_worn(pushed, range.len(), added)).then(|| {
                let mut worn = page.clone();
                worn.settle(pushed);
                (worn, view.store.style(0))
            });
        let element = (!range.is_empty()).then(|| page.hold(index - start));
        Ok(Some((lock.clone(), Self { element, worn })))
    }

    #[inline]
    fn compact(&mut self) -> Option<Compaction<T>> {
        self.worn.take().map(|(worn, style)| Compaction {
            fresh: worn.compacted(style),
            worn,
        })
    }
}

impl<T: Clone + Send + Sync + 'static> EpochList<T> {
    /// Runs `edit` with the lock of `target`'s chunk held, if there is a chunk.
    #[inline]
    fn at_site<R>(
        &self,
        target: Target,
        added: usize,
        edit: impl FnOnce(Site<T>) -> R,
    ) -> Result<R, usize> {
        let find = || self.root.read(|view| Site::find(view, target, added));
        loop {
            let Some((lock, site)) = find()? else {
                return Ok(edit(Site {
                    element: None,
                    worn: None,
                }));
            };
            if let Some(_chunk) = lock.try_lock() {
                return Ok(edit(site));
            }
            drop(site);
            let _chunk = lock.lock();
            // The last holder has probably changed the chunk.
            if let Some((same, site)) = find()?
                && Arc::ptr_eq(&same, &lock)
            {
                return Ok(edit(site));
            }
        }
    }

    /// A push that runs none of the user's code, or else hands `element` back.
    #[inline]
    pub(super) fn quick_push(&self, onto: Onto, element: T) -> Result<usize, T> {
        scope::forbid_reentry(ListId::of(self));
        self.right_of_way.give_way();
        let mut publisher = self.root.lock();
        let view = publisher.view();
        if view.store.order.is_none() && onto.is_plainly_last(view) {
            publisher.try_push(element)
        } else {
            Err(element)
        }
    }

    #[inline(never)]
    pub(super) fn push_slowly(&self, onto: Onto, element: T) -> usize {
        let _scope = self.enter_as_writer();
        let mut exchange = Exchange::one(Some(element));
        let mut publisher = self.root.lock();
        let view = publisher.view();
        let index = onto.index(view);
        // A sorted list can take the quick way too, once the element is known to keep its order.
        if index == view.len()
            && view
                .order_after(&(index..index), exchange.incoming())
                .is_some()
        {
            match publisher.try_push(exchange.next_incoming()) {
                Ok(index) => return index,
                Err(element) => exchange = Exchange::one(Some(element)),
            }
        }
        let mut transaction = Transaction::new(publisher);
        transaction.splice(index..index, &mut exchange);
        transaction.commit();
        index
    }

    /// Never retries: if another writer moved the element, this takes the one that is there now.
    #[inline]
    pub(super) fn edit_one(&self, target: Target, exchange: &mut Exchange<T>) -> Result<(), usize> {
        let _scope = self.enter_as_writer();
        self.at_site(target, exchange.incoming().len(), |mut site| {
            // A primitive is left to the transaction, which hides its cache miss.
            let element = site.element.take().filter(|_| !is_primitive::<T>());
            if let Some(element) = &element {
                exchange.receive([element.get().clone()]);
            }
            let compaction = site.compact();
            let mut transaction = Transaction::new(self.root.lock());
            let range = target.range(transaction.view().len())?;
            if element
                .as_ref()
                .is_some_and(|element| !transaction.view().is_at(element, range.start))
            {
                exchange.forget_received();
            }
            transaction.splice_with(range, exchange, compaction);
            transaction.commit();
            Ok(())
        })?
    }

    pub(super) fn update_one(&self, index: usize, next: &mut dyn FnMut(&T) -> T) -> Option<T> {
        let mut claim = None;
        for attempt in 1.. {
            // A scope for each attempt, so that a lost one's elements are dropped at once.
            let _scope = Scope::enter(ListId::of(self));
            if claim.is_none() {
                self.right_of_way.give_way();
            }
            let began = (attempt >= UPDATE_PATIENCE).then(Instant::now);
            let won = self.at_site(Target::Element(index), 1, |site| {
                self.try_update(index, site, next)
            });
            if let Some(old) = won.ok()? {
                return Some(old);
            }
            if let Some(began) = began {
                claim = claim.or_else(|| self.right_of_way.try_claim());
                claim.iter().for_each(|claim| claim.renew(began.elapsed()));
            }
        }
        None
    }

    /// Returns the old element, or `None` if it moved while `next` ran.
    fn try_update(
        &self,
        index: usize,
        mut site: Site<T>,
        next: &mut dyn FnMut(&T) -> T,
    ) -> Option<T> {
        let element = site.element.take()?;
        let mut exchange = Exchange::one(Some(next(element.get())));
        exchange.receive([element.get().clone()]);
        let compaction = site.compact();
        let mut transaction = Transaction::new(self.root.lock());
        if !transaction.view().is_at(&element, index) {
            return None;
        }
        transaction.splice_with(index..index + 1, &mut exchange, compaction);
        transaction.commit();
        exchange.take_one()
    }
}
