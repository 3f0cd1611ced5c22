//! Removal of many elements, page by page and in parallel.

use super::node::Child;
use super::page::Page;
use super::{Element, Exchange, Order, Store, Style, View};
use crate::kernel::parallel;
use crate::kernel::primitive::{Kernels, is_primitive, kernels};
use crate::scope::{self, Loose};
use crate::tuning::{SCAN_TASK_BYTES, TASK_LEN};
use std::mem;
use std::ops::Range;

/// What becomes of one page. Reaching it runs the user's code; carrying it out does not.
enum Verdict<T> {
    Unchanged,
    /// An owned page keeps the elements marked true.
    Keep(Vec<bool>),
    /// A shared page gives way to clones of its survivors.
    Replace(Page<T>),
}

impl<T: Element> Page<T> {
    /// Returns the verdict and how many elements it removes.
    fn judge(&self, keep: &impl Fn(&T) -> bool, style: Style) -> (Verdict<T>, usize) {
        let mut marks = Vec::with_capacity(self.len());
        self.slices(0..self.len())
            .for_each(|slice| marks.extend(slice.iter().map(keep)));
        let removed = marks.iter().filter(|&&kept| !kept).count();
        let verdict = if removed == 0 {
            Verdict::Unchanged
        } else if self.is_owned() {
            Verdict::Keep(marks)
        } else {
            let mut survivors = Loose(Vec::with_capacity(style.capacity(self.len() - removed)));
            let marked = self.slices(0..self.len()).flatten().zip(marks);
            marked
                .filter(|(_, kept)| *kept)
                .for_each(|(element, _)| survivors.push(element.clone()));
            Verdict::Replace(Page::new(survivors.into_vec()))
        };
        (verdict, removed)
    }

    fn carry_out(&mut self, verdict: Verdict<T>) {
        match verdict {
            Verdict::Unchanged => {}
            Verdict::Replace(page) => *self = page,
            Verdict::Keep(marks) => self.edit(|elements| {
                let mut kept = 0;
                for (at, mark) in marks.into_iter().enumerate() {
                    // Branch-free: an unmarked element is swapped with another one.
                    elements.swap(kept, at);
                    kept += usize::from(mark);
                }
                if mem::needs_drop::<T>() {
                    scope::discard_all(elements.split_off(kept));
                }
                elements.truncate(kept);
            }),
        }
    }
}

impl<T: Element> Store<T> {
    /// Calls `keep` once for each element. A panic in it, or in `Clone`, changes nothing.
    pub(crate) fn retain(&mut self, keep: &(impl Fn(&T) -> bool + Sync)) -> usize {
        let (len, style) = (self.len(), self.style(0));
        let threads = parallel::threads_for(len, TASK_LEN);
        let batches = parallel::batches(self.pages_mut(), TASK_LEN, |page| page.len());
        let verdicts: Vec<Vec<_>> = parallel::map(threads, batches, |batch| {
            batch.iter().map(|page| page.judge(keep, style)).collect()
        });
        let removed: usize = verdicts.iter().flatten().map(|(_, removed)| removed).sum();
        if removed == 0 {
            return 0;
        }
        if !style.patches() && !self.size_suits(len - removed) {
            self.own_all();
        }
        let pages = self
            .pages_mut()
            .into_iter()
            .zip(verdicts.into_iter().flatten());
        let changed = pages.filter(|(_, (_, removed))| *removed > 0);
        parallel::map(
            threads,
            parallel::batches(changed, TASK_LEN, |(page, _)| page.len()),
            |batch| {
                batch
                    .into_iter()
                    .for_each(|(page, (verdict, _))| page.carry_out(verdict));
            },
        );
        self.finish_removal();
        removed
    }

    /// Removes every `value` from a list of no known order.
    pub(crate) fn remove_all(&mut self, value: &T) -> usize
    where
        T: PartialEq,
    {
        match kernels::<T>() {
            Some(kernels) => self.remove_primitive(value, kernels),
            // Not `!=`, which a type can define apart from the `==` that searches use.
            None => self.retain(&|element| !T::eq(element, value)),
        }
    }

    /// One pass will do, since nothing here can panic.
    fn remove_primitive(&mut self, value: &T, kernels: &Kernels<T>) -> usize {
        let (len, style) = (self.len(), self.style(0));
        let task_len = SCAN_TASK_BYTES / size_of::<T>();
        let batches = parallel::batches(self.pages_mut(), task_len, |page| page.len());
        parallel::map(parallel::threads_for(len, task_len / 2), batches, |batch| {
            for page in batch {
                if page.find(0..page.len(), value, kernels, None).is_some() {
                    page.make_owned(style);
                    page.edit(|elements| (kernels.remove_all)(elements, value));
                }
            }
        });
        self.finish_removal();
        len - self.len()
    }

    fn finish_removal(&mut self) {
        self.regroup(self.chunks.cap);
        if !self.size_suits(self.len()) {
            self.repack(self.sizing.chunk_size(self.len()));
        }
    }
}

impl<T: Element + PartialEq> View<'_, T> {
    /// The splice that removes every `value` from a sorted list: its run of equals by `order`,
    /// and clones of those in the run that are not `==` to it.
    pub(crate) fn removal_in_order(
        self,
        value: &T,
        order: Order<T>,
    ) -> (Range<usize>, Exchange<T>) {
        let start = self.rank(value, |element| order(element, value).is_lt());
        let end = self
            .partition_point(|element| order(element, value).is_le())
            .max(start);
        let mut survivors = Loose(Vec::new());
        if !is_primitive::<T>() {
            self.for_each_slice(start..end, |slice| {
                survivors.extend(
                    slice
                        .iter()
                        .filter(|element| !T::eq(element, value))
                        .cloned(),
                );
            });
        }
        (start..end, Exchange::overwrite(survivors.into_vec()))
    }
}
