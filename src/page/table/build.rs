//! Making the table of an edited page.

use super::{IDLE, IN_LOG, Origins, Sources, Table};
use crate::page::{Drafting, Page, Run};
use crate::sync::{AtomicU16, AtomicU32, Mutex};
use crate::tree::Leaf;
use std::mem::needs_drop;
use std::ops::Range;

impl<T> Table<T> {
    /// A table that shows `page`, with the `added` slots of `new_log` in place of `range`. With no
    /// `new_log` it shares the page's. A new one must begin with the same elements.
    pub(crate) fn patch(
        page: &Page<T>,
        range: &Range<usize>,
        new_log: Option<Run<T>>,
        added: Range<usize>,
        draft: Option<&Drafting<T>>,
    ) -> Self {
        let may_append = new_log.is_some() || !needs_drop::<T>();
        let log = new_log.or_else(|| page.table()?.log().cloned());
        let log_len = log.as_ref().map_or(0, Run::len);
        let base = match page {
            Page::Flat { run, .. } => run,
            Page::Patched { table, .. } => &table.header().base,
        };
        // Reads go unchecked, so every entry must name a filled slot.
        let is_sound = match page {
            Page::Flat { start, .. } => usize::from(*start) + page.len() <= base.len(),
            Page::Patched { table, .. } => table.log_fits(page.len(), log_len),
        };
        assert!(is_sound && range.start <= page.len() && added.end <= log_len);
        // Later pushes go straight to the table.
        let room = log
            .as_ref()
            .filter(|_| may_append && range.end == page.len())
            .map_or(0, Run::room);
        let origins = Origins {
            base: base.first(),
            log: log
                .as_ref()
                .map_or(base.first(), |log| log.first().wrapping_sub(IN_LOG.into())),
        };
        let sources = Sources {
            origins,
            base: base.clone(),
            log,
            may_append,
            intent: AtomicU32::new(IDLE),
            lock: Mutex::new(()),
            // Outside a draft, the table belongs to no list.
            owner: draft.map_or(usize::MAX, |draft| draft.owner),
            generation: draft.and_then(|draft| draft.generation.clone()),
        };
        let mut table = Self::new(sources, page.len() - range.len() + added.len() + room);
        let mut filling = table.edit();
        for (kept, added) in [(0..range.start, added), (range.end..page.len(), 0..0)] {
            match page {
                Page::Flat { start, .. } => {
                    let first = start + kept.start as u16;
                    filling.extend_with(kept.len(), |at| AtomicU16::new(first + at as u16));
                }
                Page::Patched { table, .. } => {
                    let entries = table.entries(kept);
                    filling.extend_with(entries.len(), |at| AtomicU16::new(entries[at]));
                }
            }
            filling.extend_with(added.len(), |at| {
                AtomicU16::new(IN_LOG | (added.start + at) as u16)
            });
        }
        table
    }

    /// Whether a log of `log_len` elements has every slot that the first `len` entries name.
    #[inline]
    fn log_fits(&self, len: usize, log_len: usize) -> bool {
        // The old log is longer only if another thread has just appended to it.
        self.log().is_none_or(|log| log.len() <= log_len)
            || self
                .entries(0..len)
                .iter()
                .all(|&entry| usize::from(entry) < usize::from(IN_LOG) + log_len)
    }
}
