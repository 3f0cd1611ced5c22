//! Making the table of an edited page.

use super::{IDLE, IN_LOG, Origins, Sources, Table};
use crate::page::{Drafting, Page, Run};
use crate::sync::{AtomicU16, AtomicU32, Mutex};
use crate::tree::Leaf;
use std::ops::Range;

impl<T> Table<T> {
    /// A table that shows `page`, with the `added` slots of `log` in place of `range`. `log` must be
    /// the page's own, if it has one.
    pub(crate) fn patch(
        page: &Page<T>,
        range: &Range<usize>,
        log: Option<Run<T>>,
        added: Range<usize>,
        drafting: &Drafting<T>,
    ) -> Self {
        // Reads go unchecked, so every entry must name a filled slot.
        let (base, is_sound) = match page {
            Page::Flat { run, start, .. } => (run, usize::from(*start) + page.len() <= run.len()),
            Page::Patched { table, .. } => {
                let Sources { base, log: old, .. } = table.header();
                (
                    base,
                    old.iter()
                        .all(|old| log.as_ref().is_some_and(|log| log.is(old))),
                )
            }
        };
        assert!(
            is_sound && range.start <= page.len() && added.end <= log.as_ref().map_or(0, Run::len)
        );
        // Later pushes go straight to the table.
        let room = log
            .as_ref()
            .filter(|_| range.end == page.len())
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
            intent: AtomicU32::new(IDLE),
            lock: Mutex::new(()),
            owner: drafting.list,
            generation: drafting.generation.clone(),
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
}
