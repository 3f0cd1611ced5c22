//! `set` and `update`: under the chunk's lock, and in place when the version allows it.

use super::publish::{Purpose, Versions};
use super::right_of_way::RightOfWay;
use super::root::Reading;
use crate::list::backend::only;
use crate::page::{Editor, Element, Exchange, Incoming, Page, Removed, Table};
use crate::scope::{self, ListId, Scope};
use crate::tree::Leaf;
use crate::tuning::UPDATE_PATIENCE;
use std::ptr;
use std::time::{Duration, Instant};

enum Attempt {
    Done,
    /// The page has no table of this list's own, and so no lock.
    NoTable,
    /// Another writer moved or replaced the element.
    Lost,
}

/// Where an element was found.
struct Place<'a, T> {
    index: usize,
    page: &'a Page<T>,
    table: &'a Table<T>,
    position: usize,
}

impl<T> Place<'_, T> {
    /// Brings `reading` up to date, and returns whether the index still leads here.
    #[inline]
    fn is_still_in(&self, reading: &mut Reading<'_, T>) -> bool {
        !reading.catch_up() || {
            let view = reading.view();
            self.index < view.len() && {
                let (page, position) = view.page_at(self.index);
                position == self.position && page.table().is_some_and(|table| table.is(self.table))
            }
        }
    }
}

impl<T: Element> Versions<T> {
    /// Never repeats: if another writer moved the element, this takes the one that is there now.
    /// Call in a scope.
    #[inline]
    pub(super) fn set(
        &self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
    ) -> Result<(), usize> {
        if let Attempt::Done = self.attempt(index, new, old, &mut |_, _| ())? {
            return Ok(());
        }
        old.take().into_iter().for_each(scope::discard);
        let mut len = 0;
        let is_set = self.lock().write(Purpose::Overwrite, &mut |list| {
            len = list.len();
            list.replace_one(only(index), new, old);
        });
        is_set.then_some(()).ok_or(len)
    }

    /// Starts again whenever another writer moves the element.
    pub(super) fn update(
        &self,
        list: ListId,
        right_of_way: &RightOfWay,
        index: usize,
        next: &mut dyn FnMut(&T) -> T,
    ) -> Option<T> {
        let (mut priority, mut losses, mut longest) = (None, 0, Duration::ZERO);
        loop {
            // A scope for each attempt, so that a lost one's elements are dropped at once.
            let (mut new, mut old) = (None, None);
            let scope = Scope::enter(list);
            if priority.is_none() {
                right_of_way.give_way();
            }
            let began = (losses >= UPDATE_PATIENCE).then(Instant::now);
            match self
                .attempt(index, &mut new, &mut old, &mut |old, new| {
                    *new = Some(next(old))
                })
                .ok()?
            {
                Attempt::Done => return scope::drop_then(scope, old),
                Attempt::NoTable => self.give_table(index),
                Attempt::Lost => {}
            }
            losses += 1;
            if let Some(began) = began {
                // The longest, since an attempt that found no table never ran the closure.
                longest = longest.max(began.elapsed());
                priority = priority.or_else(|| right_of_way.try_take());
                priority.iter().for_each(|held| held.renew(longest));
            }
        }
    }

    fn own_table<'a>(&self, page: &'a Page<T>) -> Option<&'a Table<T>> {
        page.table()
            .filter(|table| table.header().owner == self.root.serial)
    }

    #[cold]
    fn give_table(&self, index: usize) {
        self.lock().write(Purpose::Overwrite, &mut |list| {
            if index < list.len() && self.own_table(list.view().page_at(index).0).is_none() {
                list.edit_store(|store, editor| {
                    store.replace_page(index, editor, Page::give_table)
                });
            }
        });
    }

    /// Clones the element to `old`, lets `prepare` fill `new`, and puts that in its place. Fails
    /// with the length.
    #[inline]
    fn attempt(
        &self,
        index: usize,
        new: &mut Option<T>,
        old: &mut Option<T>,
        prepare: &mut dyn FnMut(&T, &mut Option<T>),
    ) -> Result<Attempt, usize> {
        loop {
            let mut reading = self.root.read();
            let view = reading.view();
            if index >= view.len() {
                return Err(view.len());
            }
            let (page, position) = &view.hold(index);
            let Some(table) = self.own_table(page) else {
                return Ok(Attempt::NoTable);
            };
            let place = Place {
                index,
                page,
                table,
                position: *position,
            };
            let _chunk = table.header().lock.lock();
            // The lock's last holder may have replaced the table.
            if !place.is_still_in(&mut reading) {
                continue;
            }
            let element = page.get(place.position);
            *old = Some(element.clone());
            prepare(element, new);
            reading.wait_out_seal();
            if place.is_still_in(&mut reading) && overwrite_in_place(&reading, &place, new) {
                return Ok(Attempt::Done);
            }
            drop(reading);
            return Ok(self.overwrite_list_wide(&place, element, new));
        }
    }

    /// Call with the chunk's lock held.
    #[inline(never)]
    fn overwrite_list_wide(
        &self,
        place: &Place<'_, T>,
        element: &T,
        new: &mut Option<T>,
    ) -> Attempt {
        let &Place {
            index, page, table, ..
        } = place;
        // The clones are most of the work, so they are made before the lock is taken.
        let copy = table.is_full().then(|| page.copy(page.len()));
        let mut attempt = Attempt::Lost;
        self.lock().write(Purpose::Overwrite, &mut |list| {
            // `page` keeps the slot alive, so the same address is the same element.
            if !list.get(index).is_some_and(|there| ptr::eq(there, element)) {
                return;
            }
            if let Some(copy) = &copy {
                let swap_in = |current: &mut Page<T>, editor: &mut Editor<T>| {
                    let has_table = current.table().is_some_and(|theirs| theirs.is(table));
                    if has_table && current.len() == page.len() {
                        editor.mode.note_freed_run();
                        // `copy` still shares the page, so the splice below patches it. That gives
                        // it a table for the next overwrite.
                        *current = copy.clone();
                    }
                };
                list.edit_store(|store, editor| store.replace_page(index, editor, swap_in));
            }
            let order = list.view().order_after(&only(index), new.as_slice());
            let exchange = &mut Exchange::new(Incoming::One(new), Removed::Unwanted);
            list.splice_store(only(index), exchange, order);
            attempt = Attempt::Done;
        });
        attempt
    }
}

/// Call with the chunk's lock held, and a `reading` that shows `place`. Leaves `new` if it fails.
#[inline]
fn overwrite_in_place<T: Element>(
    reading: &Reading<'_, T>,
    place: &Place<'_, T>,
    new: &mut Option<T>,
) -> bool {
    let is_allowed = || reading.lets_overwrite(place.table);
    if !is_allowed() {
        return false;
    }
    // SAFETY: the caller holds the lock. Other threads read the table whole only through a version
    // that they have sealed, or once the generation is closed or left behind.
    match unsafe { place.table.overwrite(place.position, new, is_allowed) } {
        Ok(()) => return true,
        Err(Some(stranded)) => *new = Some(stranded.clone()),
        Err(None) => {}
    }
    false
}
