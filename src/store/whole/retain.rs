//! Removal of many elements, page by page and in parallel.

use super::in_parallel;
use crate::kernel::parallel;
use crate::kernel::primitive::{Kernels, kernels};
use crate::page::{Editor, Element, Page, Run};
use crate::scope::{self, Loose};
use crate::store::Store;
use crate::tree::Leaf;
use crate::tuning::{SCAN_TASK_BYTES, TASK_LEN};
use std::mem::needs_drop;

/// What becomes of some pages. Reaching it runs the user's code; carrying it out does not.
struct Verdict<'a, T> {
    /// Owned pages that lose elements, and whether they keep each of them, page after page.
    owned: Vec<&'a mut Page<T>>,
    marks: Vec<bool>,
    /// Shared pages that lose elements, and clones of their survivors.
    shared: Vec<(&'a mut Page<T>, Page<T>)>,
    /// Shared pages that lose none.
    spared: Vec<&'a mut Page<T>>,
    kept: usize,
}

impl<'a, T: Element> Verdict<'a, T> {
    fn reach(pages: Vec<&'a mut Page<T>>, keep: &impl Fn(&T) -> bool) -> Self {
        let (mut owned, mut marks, mut shared, mut spared) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut all_kept = 0;
        for page in pages {
            let (first, len) = (marks.len(), page.len());
            match page.as_flat() {
                Some(slice) => marks.extend(slice[..len].iter().map(keep)),
                None => marks.extend(page.picks(0..len).map(keep)),
            }
            let kept = marks[first..].iter().map(|&mark| usize::from(mark)).sum();
            all_kept += kept;
            match (kept < len, page.is_owned()) {
                (true, true) => {
                    owned.push(page);
                    continue;
                }
                (true, false) => {
                    let survivors = page.survivors(&marks[first..], kept);
                    shared.push((page, survivors));
                }
                (false, true) => {}
                (false, false) => spared.push(page),
            }
            marks.truncate(first);
        }
        Self {
            owned,
            marks,
            shared,
            spared,
            kept: all_kept,
        }
    }

    fn is_empty(&self) -> bool {
        self.owned.is_empty() && self.shared.is_empty()
    }

    fn carry_out(self) {
        let (mut marks, mut removed) = (&self.marks[..], Loose(Vec::new()));
        if needs_drop::<T>() {
            removed.reserve_exact(marks.iter().map(|&mark| usize::from(!mark)).sum());
        }
        for page in self.owned {
            let (len, mut kept) = (page.len(), 0);
            let mut run = page.trim();
            let elements = run.parts().1;
            for (at, &mark) in marks[..len].iter().enumerate() {
                // Branch-free: an unmarked element is swapped with another one.
                elements.swap(kept, at);
                kept += usize::from(mark);
            }
            match needs_drop::<T>() {
                true => run.drain_into(kept..len, &mut removed),
                false => run.truncate(kept),
            }
            page.set_len(kept);
            marks = &marks[len..];
        }
        scope::discard_all(removed.into_vec());
        (self.shared.into_iter()).for_each(|(page, survivors)| *page = survivors);
    }
}

impl<T: Element> Page<T> {
    /// Clones of the `kept` elements that are marked.
    fn survivors(&self, marks: &[bool], kept: usize) -> Self {
        // Gathered first, so that no branch depends on a mark.
        let (mut marked, mut count) = (vec![0; kept + 1], 0);
        for (position, &mark) in marks.iter().enumerate() {
            marked[count] = position;
            count += usize::from(mark);
        }
        let mut run = Run::with_capacity(kept);
        match self.as_flat() {
            Some(slice) => (run.edit()).extend_with(kept, |at| slice[marked[at]].clone()),
            None => (run.edit()).extend_with(kept, |at| self.get(marked[at]).clone()),
        }
        run.into()
    }
}

impl<T: Element> Store<T> {
    /// Calls `keep` once for each element. A panic in it, or in `Clone`, changes nothing.
    pub(crate) fn retain(
        &mut self,
        keep: &(impl Fn(&T) -> bool + Sync),
        editor: &mut Editor<T>,
    ) -> usize {
        let (len, sizing, chunk_size) = (self.len, self.sizing, self.chunk_size);
        let threads = parallel::threads_for(len, TASK_LEN);
        let batches = parallel::batches(self.pages_mut(editor), TASK_LEN, |page| page.len());
        let mut verdicts = parallel::map(threads, batches, |batch| Verdict::reach(batch, keep));
        let kept = verdicts.iter().map(|verdict| verdict.kept).sum();
        if !editor.is_drafting() && !sizing.allows(chunk_size, kept) {
            // The smaller chunks will need these clones, when it is too late for a panic.
            let spared = verdicts.iter_mut().flat_map(|verdict| &mut verdict.spared);
            spared.for_each(|page| page.own(editor));
        }
        verdicts.retain(|verdict| !verdict.is_empty());
        if !verdicts.is_empty() {
            in_parallel(verdicts, |verdict| verdict.marks.len(), Verdict::carry_out);
            self.regroup(self.chunk_size, editor);
        }
        len - self.len
    }

    /// Removes every `value` from a list of no known order.
    pub(crate) fn remove_all(&mut self, value: &T, editor: &mut Editor<T>) -> usize
    where
        T: PartialEq,
    {
        match kernels::<T>() {
            Some(kernels) => self.remove_primitive(value, kernels, editor),
            // Not `!=`, which a type can define apart from the `==` that searches use.
            None => self.retain(&|element| !T::eq(element, value), editor),
        }
    }

    /// One pass will do, since nothing here can panic.
    fn remove_primitive(&mut self, value: &T, kernels: &Kernels<T>, editor: &mut Editor<T>) -> usize
    where
        T: PartialEq,
    {
        let (len, task_len) = (self.len, SCAN_TASK_BYTES / size_of::<T>());
        let batches = parallel::batches(self.pages_mut(editor), task_len, |page| page.len());
        parallel::map(parallel::threads_for(len, task_len / 2), batches, |batch| {
            for page in batch
                .into_iter()
                .filter(|page| page.find(0..page.len(), value).is_some())
            {
                if !page.is_owned() {
                    *page = page.copy(page.len());
                }
                let mut run = page.trim();
                let kept = (kernels.remove_all)(run.parts().1, value);
                run.truncate(kept);
                page.set_len(kept);
            }
        });
        self.regroup(self.chunk_size, editor);
        len - self.len
    }
}
