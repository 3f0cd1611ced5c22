//! Edits of the whole list. Each runs inside [`Store::rewrite`].
//!
//! They work alike on both backends: an owned page is edited in place, a shared one is cloned, and
//! every page of a draft is shared.

mod layout;
mod retain;
mod reverse;
mod sort;
mod sort_by_keys;

use super::Store;
use crate::kernel::parallel;
use crate::page::{Editor, Element, Page};
use crate::tree::Leaf;
use crate::tuning::TASK_LEN;

impl<T: Element> Store<T> {
    /// Every page, in order. After changing a length, call `regroup`.
    fn pages_mut(&mut self, editor: &mut Editor<T>) -> Vec<&mut Page<T>> {
        self.lend_pages(false, editor)
    }

    /// As `pages_mut`, but keeps the search index in case nothing changes. A caller that does change or
    /// remove an element must call `regroup`, which drops the index's filters.
    fn pages_to_prune(&mut self, editor: &mut Editor<T>) -> Vec<&mut Page<T>> {
        self.lend_pages(true, editor)
    }

    fn lend_pages(&mut self, keeps_filters: bool, editor: &mut Editor<T>) -> Vec<&mut Page<T>> {
        let proof = editor.begin_rewrite(&self.root);
        self.begin(editor, self.len, false);
        let mut pages = Vec::with_capacity(self.chunk_count());
        self.root.leaves_mut(&mut pages, keeps_filters, proof);
        pages
    }

    /// Replaces the shared pages with copies, in parallel.
    fn own_all(&mut self, editor: &mut Editor<T>) {
        let mut pages = self.pages_mut(editor);
        pages.retain(|page| !page.is_owned());
        in_parallel(
            pages,
            |page| page.len(),
            |page| *page = page.copy(page.len()),
        );
    }

    /// Moves every element out, cloning only the shared ones. A panic there changes nothing.
    pub(crate) fn take_all(&mut self, editor: &mut Editor<T>) -> Vec<T> {
        self.own_all(editor);
        self.drain(editor)
    }

    /// As `take_all`, on this thread alone, which keeps the pool out of programs that only edit.
    fn drain(&mut self, editor: &mut Editor<T>) -> Vec<T> {
        let mut elements = Vec::with_capacity(self.len);
        let mut pages = self.pages_mut(editor);
        pages.iter_mut().for_each(|page| page.own(editor));
        for page in pages {
            let mut run = page.trim();
            run.drain_into(0..run.len(), &mut elements);
            // The run itself is freed only after unlocking, and the caller needs the memory now.
            run.reallocate(0);
        }
        self.clear();
        elements
    }

    /// Calls `edit` once for each element. A panic in `Clone` changes nothing, or nothing that the caller
    /// cannot undo.
    pub(crate) fn for_each_mut(
        &mut self,
        edit: &(impl Fn(&mut T) + Sync),
        can_undo: bool,
        editor: &mut Editor<T>,
    ) {
        if editor.mode.clones_first() && !can_undo {
            self.own_all(editor);
        }
        self.order = None;
        let edit_page = |page: &mut Page<T>| {
            // It is edited while the copy is in the cache.
            if !page.is_owned() {
                *page = page.copy(page.len());
            }
            page.trim().into_slice().iter_mut().for_each(edit);
        };
        in_parallel(self.pages_mut(editor), |page| page.len(), edit_page);
    }
}

/// The threads for work on `len` elements, and the elements in one task. Each task allocates, so a
/// long list gets no more of them than keep the threads evenly busy.
fn share_out(len: usize) -> (usize, usize) {
    const TASKS_PER_THREAD: usize = 16;
    let threads = parallel::threads_for(len, TASK_LEN);
    (threads, TASK_LEN.max(len / (threads * TASKS_PER_THREAD)))
}

/// Runs `task` on each of `parts`, which `len` counts the elements of, and keeps their order.
fn in_parallel<P: Send, R: Send>(
    parts: Vec<P>,
    len: impl Fn(&P) -> usize,
    task: impl Fn(P) -> R + Sync,
) -> Vec<R> {
    let (threads, task_len) = share_out(parts.iter().map(&len).sum());
    let batches = parallel::batches(parts, task_len, len);
    let results = parallel::map(threads, batches, |batch| {
        Vec::from_iter(batch.into_iter().map(&task))
    });
    results.into_iter().flatten().collect()
}
