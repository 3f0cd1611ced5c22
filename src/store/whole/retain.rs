//! Removal of many elements, page by page and in parallel.
//!
//! It takes two passes. The first plans an [`Edit`] for each page, which runs the user's code and changes
//! nothing. The second makes those edits, and runs none. So a panic leaves the list as it was.

use super::{in_parallel, share_out};
use crate::kernel::marks::Marks;
use crate::kernel::parallel;
use crate::kernel::primitive::{Kernels, kernels};
use crate::page::{Editor, Element, Page, Run};
use crate::scope::{self, Loose};
use crate::store::Store;
use crate::tree::Leaf;
use crate::tuning::SCAN_TASK_BYTES;
use std::mem::needs_drop;

/// A draft's page that loses at most one element in this many hides them, instead of cloning the rest.
const FEW: usize = 4;

/// What becomes of one page.
enum Edit<T: Element> {
    Nothing,
    /// The page is owned, and its elements move.
    Compact(Marks),
    /// Another page takes its place. The elements are clones of those that leave, if they are wanted.
    Replace(Page<T>, Loose<T>),
}

/// Gets a page and its start.
type Planner<'a, T> = &'a (dyn Fn(&Page<T>, usize, &Editor<T>) -> Edit<T> + Sync);

impl<T: Element> Page<T> {
    /// A new page of `elements`, of which there are at most `most`. Each is written once, as it comes.
    #[inline]
    fn collect(most: usize, elements: impl Iterator<Item = T>) -> Self {
        let mut run = Run::with_capacity(most);
        let mut filling = run.edit();
        filling.extend(most, elements);
        if filling.len() < most - most / 8 {
            filling.reallocate(filling.len());
        }
        run.into()
    }

    /// A new page of what `next` makes of each element.
    #[inline]
    fn filter_map(&self, next: impl FnMut(&T) -> Option<T>) -> Self {
        match (self.as_flat(), self.len()) {
            (Some(slice), len) => Self::collect(len, slice[..len].iter().filter_map(next)),
            (None, len) => Self::collect(len, self.picks(0..len).filter_map(next)),
        }
    }

    #[inline]
    fn marks(&self, keep: impl Fn(&T) -> bool) -> Marks {
        match self.as_flat() {
            Some(slice) => Marks::new(self.len(), |at| slice[at].iter().map(&keep)),
            None => Marks::new(self.len(), |at| self.picks(at).map(&keep)),
        }
    }

    /// The edit that leaves the elements that `marks` keeps.
    fn keeping(&self, marks: Marks, extracts: bool, editor: &Editor<T>) -> Edit<T> {
        let kept = marks.kept_count();
        if kept == self.len() {
            return Edit::Nothing;
        } else if self.is_owned() {
            return Edit::Compact(marks);
        }
        let flat = self.as_flat().unwrap_or_default();
        let clone_at = |at: usize| flat.get(at).unwrap_or_else(|| self.get(at)).clone();
        let mut lost = Loose(Vec::new());
        if extracts {
            lost.extend(marks.lost().map(clone_at));
        }
        let hiding = ((self.len() - kept) * FEW <= self.len()).then(|| self.hiding(&marks, editor));
        let page =
            (hiding.flatten()).unwrap_or_else(|| Self::collect(kept, marks.kept().map(clone_at)));
        Edit::Replace(page, lost)
    }
}

/// Makes some `edits`. Returns the elements that are extracted, or whose destructors have yet to run.
fn make<T: Element>(edits: Vec<(&mut Page<T>, Edit<T>)>, extracts: bool) -> Loose<T> {
    let (mut removed, mut scratch) = (Loose(Vec::new()), Vec::new());
    for (page, edit) in edits {
        match edit {
            Edit::Nothing => {}
            Edit::Replace(new, mut lost) => {
                removed.append(&mut lost);
                *page = new;
            }
            Edit::Compact(marks) => {
                let (kept, mut run) = (marks.kept_count(), page.trim());
                match extracts {
                    true => marks.partition(run.parts().1, &mut scratch),
                    false => marks.compact(run.parts().1, &mut scratch),
                }
                match extracts || needs_drop::<T>() {
                    true => run.drain_into(kept..run.len(), &mut removed),
                    false => run.truncate(kept),
                }
                page.set_len(kept);
            }
        }
    }
    removed
}

impl<T: Element> Store<T> {
    /// Calls `keep` once for each element, and returns how many went.
    pub(crate) fn retain(
        &mut self,
        keep: &(impl Fn(&T) -> bool + Sync),
        editor: &mut Editor<T>,
    ) -> usize {
        let len = self.len;
        let plan: Planner<'_, T> = &|page, _, editor| page.keeping(page.marks(keep), false, editor);
        self.edit_pages(plan, false, editor);
        len - self.len
    }

    /// As `retain`, but `keep` gets a clone of each element, which goes straight into a new page.
    pub(crate) fn retain_mut(
        &mut self,
        keep: &(impl Fn(&mut T) -> bool + Sync),
        editor: &mut Editor<T>,
    ) -> usize {
        let len = self.len;
        let plan: Planner<'_, T> = &|page, _, _| {
            let mut lost = Loose(Vec::new());
            let page = page.filter_map(|element| {
                scope::lend(Some(element.clone()), |clone| {
                    let kept = clone.take_if(keep);
                    lost.extend(clone.take_if(|_| needs_drop::<T>()));
                    kept
                })
            });
            Edit::Replace(page, lost)
        };
        self.edit_pages(plan, false, editor);
        self.order = None;
        len - self.len
    }

    /// As `retain`, but removes the elements that pass `test`, and returns them in order.
    pub(crate) fn extract_if(
        &mut self,
        test: &(impl Fn(&T) -> bool + Sync),
        editor: &mut Editor<T>,
    ) -> Vec<T> {
        let len = self.len;
        let plan: Planner<'_, T> =
            &|page, _, editor| page.keeping(page.marks(|element| !test(element)), true, editor);
        let mut batches = self.edit_pages(plan, true, editor);
        // The upkeep can panic, so it comes while the elements are still `Loose`.
        self.keep_size(editor);
        let mut extracted = Vec::with_capacity(len - self.len);
        batches.iter_mut().for_each(|batch| extracted.append(batch));
        extracted
    }

    /// As `Vec::dedup`, which compares each element with the last one that it kept.
    pub(crate) fn dedup(&mut self, editor: &mut Editor<T>)
    where
        T: PartialEq,
    {
        let (mut is_first, mut kept) = (Vec::with_capacity(self.len), None);
        for slice in self.view().slices(0..self.len) {
            is_first.extend(slice.iter().map(|element| {
                let repeats = kept.is_some_and(|kept| T::eq(element, kept));
                kept = if repeats { kept } else { Some(element) };
                !repeats
            }));
        }
        let plan: Planner<'_, T> = &|page, start, editor| {
            let marks = Marks::new(page.len(), |at| is_first[start..][at].iter().copied());
            page.keeping(marks, false, editor)
        };
        self.edit_pages(plan, false, editor);
    }

    /// Makes the edits that `plan` gives. If it `extracts`, the removed elements come back in order.
    fn edit_pages(
        &mut self,
        plan: Planner<'_, T>,
        extracts: bool,
        editor: &mut Editor<T>,
    ) -> Vec<Loose<T>> {
        let (sizing, chunk_size, (threads, task_len)) =
            (self.sizing, self.chunk_size, share_out(self.len));
        let mut end = 0;
        let pages = self.pages_to_prune(editor).into_iter().map(|page| {
            end += page.len();
            (end - page.len(), page)
        });
        let batches = parallel::batches(pages, task_len, |(_, page)| page.len());
        let mut batches = parallel::map(threads, batches, |batch| {
            Vec::from_iter(batch.into_iter().map(|(start, page)| {
                let edit = plan(page, start, editor);
                (page, edit)
            }))
        });
        let (mut len, mut spared) = (0, Vec::new());
        for (page, edit) in batches.iter_mut().flatten() {
            len += match edit {
                Edit::Nothing => {
                    let len = page.len();
                    spared.push(page);
                    len
                }
                Edit::Compact(marks) => marks.kept_count(),
                Edit::Replace(new, _) => new.len(),
            };
        }
        if spared.iter().map(|page| page.len()).sum::<usize>() == end {
            return Vec::new();
        }
        if editor.mode.clones_first() {
            // Smaller chunks and merges will need these clones, when it is too late for a panic.
            let shrinks = !sizing.allows(chunk_size, len);
            spared.retain(|page| shrinks || page.may_merge(chunk_size));
            spared.into_iter().for_each(|page| page.own(editor));
        }
        let to_move = |edits: &Vec<(&mut Page<T>, Edit<T>)>| {
            let moving = edits
                .iter()
                .filter(|(_, edit)| matches!(edit, Edit::Compact(_)));
            moving.map(|(page, _)| page.len()).sum()
        };
        let removed = in_parallel(batches, to_move, |edits| make(edits, extracts));
        self.regroup(chunk_size, editor);
        removed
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
        let batches = parallel::batches(self.pages_to_prune(editor), task_len, |page| page.len());
        let losses = parallel::map(parallel::threads_for(len, task_len / 2), batches, |batch| {
            let mut lost = 0;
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
                lost += page.len() - kept;
                page.set_len(kept);
            }
            lost
        });
        if losses.iter().any(|&lost| lost > 0) {
            self.regroup(self.chunk_size, editor);
            self.defragment(editor);
        }
        len - self.len
    }
}
