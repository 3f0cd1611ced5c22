//! Copies a path of the directory without touching the reference counts beside it.
//!
//! An ordinary copy of a node counts a new reference to each child, and the old node gives each
//! back when it dies: some hundred atomic operations an edit, on lines that other cores are
//! reading. Here the copy simply inherits the old node's references. The old path then shows
//! children that it does not own. If a snapshot still holds it when its turn comes to be freed,
//! the counts are made up then.

use crate::store::node::{Child, Link, Node};
use crate::sync::Arc;
use crate::tuning::SPARE_NODES;
use std::mem::{self, ManuallyDrop};
use std::ptr;

/// Copies and releases paths, reusing the nodes: they come back in batches too large for an
/// allocator's per-thread cache.
pub(super) struct Paths<L> {
    inner: Spares<Link<L>>,
    bottom: Spares<L>,
}

/// Nodes that have no children and are not shared.
struct Spares<K>(Vec<Arc<Node<K>>>);

impl<L: Child> Paths<L> {
    pub(super) fn new() -> Self {
        Self {
            inner: Spares(Vec::new()),
            bottom: Spares(Vec::new()),
        }
    }

    /// A copy of the path from `link` to `index`, with `leaf` at its end.
    ///
    /// # Safety
    /// `link` must own its subtree. Afterwards it owns only that path: it must go to
    /// [`Self::release`] with the same `index`, before the copy or any successor of it is dropped
    /// or released. It may be read and cloned until then, but not edited.
    pub(super) unsafe fn copy(
        &mut self,
        link: &Link<L>,
        index: usize,
        leaf: L,
        cap: usize,
    ) -> Link<L> {
        // SAFETY: the caller's promise covers every node of the path.
        unsafe {
            match link {
                Link::Inner(node) => {
                    let (slot, start) = node.find(index);
                    let child = self.copy(&node.children[slot], index - start, leaf, cap);
                    Link::Inner(self.inner.copy(node, slot, child, cap))
                }
                Link::Bottom(node) => {
                    Link::Bottom(self.bottom.copy(node, node.find(index).0, leaf, cap))
                }
            }
        }
    }

    /// Gives up the list's reference to a path that [`Self::copy`] copied.
    ///
    /// # Safety
    /// `link` and `index` must be the ones given to `copy`. Every older version must have been
    /// released, and no newer one. No thread may reach `link` but through a counted clone.
    pub(super) unsafe fn release(&mut self, mut link: Link<L>, mut index: usize) {
        let shared = loop {
            match link {
                Link::Inner(node) => match self.inner.dismantle(node, &mut index) {
                    Ok(child) => link = child,
                    Err(node) => break Link::Inner(node),
                },
                Link::Bottom(node) => match self.bottom.dismantle(node, &mut index) {
                    Ok(_leaf) => return,
                    Err(node) => break Link::Bottom(node),
                },
            }
        };
        make_whole(&shared, index);
    }
}

impl<K: Child> Spares<K> {
    /// A copy of `node` that has `child` in `slot` and inherits the other children.
    ///
    /// # Safety
    /// `node` must never drop those other children without counting them first.
    #[inline]
    unsafe fn copy(&mut self, node: &Node<K>, slot: usize, child: K, cap: usize) -> Arc<Node<K>> {
        let mut spare = ManuallyDrop::new(self.0.pop().unwrap_or_else(|| Node::new([], cap)));
        let copy = Arc::get_mut(&mut spare).expect("a spare node is not shared");
        // SAFETY: a node holds only counts and handles, never elements, and nobody writes a
        // published one. The spare has nothing to leak, and the caller accounts for the handles.
        unsafe { ptr::copy_nonoverlapping(node, copy, 1) };
        mem::forget(mem::replace(&mut copy.children[slot], child));
        copy.recount_child(slot, node.children[slot].len(), cap);
        ManuallyDrop::into_inner(spare)
    }

    /// If nothing shares a copied `node`, keeps it as a spare and returns the one child that it
    /// owned, which holds `index`.
    #[inline]
    fn dismantle(&mut self, mut node: Arc<Node<K>>, index: &mut usize) -> Result<K, Arc<Node<K>>> {
        let Some(emptied) = Arc::get_mut(&mut node) else {
            return Err(node);
        };
        let (slot, start) = emptied.find(*index);
        *index -= start;
        let owned = emptied.children.swap_remove(slot);
        // SAFETY: shortening is always sound. The other handles belong to the node's copy.
        unsafe { emptied.children.set_len(0) };
        if self.0.len() < SPARE_NODES {
            self.0.push(node);
        }
        Ok(owned)
    }
}

/// Counts the references that a copied path gave away, so that it can be dropped as any other.
/// The children are alive, because the versions that inherited them are released later.
fn make_whole<L: Child>(link: &Link<L>, index: usize) {
    fn count_siblings<K: Child>(node: &Node<K>, index: usize) -> (&K, usize) {
        let (slot, start) = node.find(index);
        let siblings = node
            .children
            .iter()
            .enumerate()
            .filter(|&(at, _)| at != slot);
        siblings.for_each(|(_, sibling)| mem::forget(sibling.clone()));
        (&node.children[slot], index - start)
    }
    match link {
        Link::Inner(node) => {
            let (child, index) = count_siblings(node, index);
            make_whole(child, index);
        }
        Link::Bottom(node) => _ = count_siblings(node, index),
    }
}
