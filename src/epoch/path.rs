//! Copies a path of the directory without touching the reference counts beside it.
//!
//! An ordinary copy of a node counts a new reference to each child, and the old node gives each
//! back when it dies: some hundred atomic operations an edit, on lines that other cores are
//! reading. Here the copy simply inherits the old node's references. The old path then shows
//! children that it does not own. If a snapshot still holds it when its turn comes to be freed,
//! the counts are made up then.

use crate::store::node::{Child, Link, Node, Path};
use crate::sync::Arc;
use crate::tuning::SPARES;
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

    /// A copy of `path` from `link` down, with `leaf` at its end.
    ///
    /// # Safety
    /// `link` must own its subtree. Afterwards it owns only that path: it must go to
    /// [`Self::release`] with the same `path`, before the copy or any successor of it is dropped
    /// or released. It may be read and cloned until then, but not edited.
    pub(super) unsafe fn copy(
        &mut self,
        link: &Link<L>,
        path: Path,
        leaf: L,
        cap: usize,
    ) -> Link<L> {
        // SAFETY: the caller's promise covers every node of the path.
        unsafe {
            match link {
                Link::Inner(node) => {
                    let slot = node.slot_on(path);
                    let child = self.copy(&node.children[slot], path, leaf, cap);
                    Link::Inner(self.inner.copy(node, slot, child, cap))
                }
                Link::Bottom(node) => {
                    Link::Bottom(self.bottom.copy(node, node.slot_on(path), leaf, cap))
                }
            }
        }
    }

    /// Gives up the list's reference to a path that [`Self::copy`] copied.
    ///
    /// # Safety
    /// `link` and `path` must be the ones given to `copy`. Every older version must have been
    /// released, and no newer one. No thread may reach `link` but through a counted clone.
    pub(super) unsafe fn release(&mut self, mut link: Link<L>, path: Path) {
        let shared = loop {
            match link {
                Link::Inner(node) => match self.inner.dismantle(node, path) {
                    Ok(child) => link = child,
                    Err(node) => break Link::Inner(node),
                },
                Link::Bottom(node) => match self.bottom.dismantle(node, path) {
                    Ok(_leaf) => return,
                    Err(node) => break Link::Bottom(node),
                },
            }
        };
        make_whole(&shared, path);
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
        let count = node.children.len();
        copy.copy_counts(node);
        // SAFETY: both nodes have the same capacity. Children are handles, never elements, and
        // nobody writes a published one. The spare has none, and the caller accounts for these.
        unsafe {
            ptr::copy_nonoverlapping(node.children.as_ptr(), copy.children.as_mut_ptr(), count);
            copy.children.set_len(count);
        }
        mem::forget(mem::replace(&mut copy.children[slot], child));
        copy.recount_child(slot, node.children[slot].len(), cap);
        ManuallyDrop::into_inner(spare)
    }

    /// If nothing shares a copied `node`, keeps it as a spare and returns the one child that it
    /// owned, which is on `path`.
    #[inline]
    fn dismantle(&mut self, mut node: Arc<Node<K>>, path: Path) -> Result<K, Arc<Node<K>>> {
        let Some(emptied) = Arc::get_mut(&mut node) else {
            return Err(node);
        };
        let slot = emptied.slot_on(path);
        let owned = emptied.children.swap_remove(slot);
        // SAFETY: shortening is always sound. The other handles belong to the node's copy.
        unsafe { emptied.children.set_len(0) };
        if self.0.len() < SPARES {
            self.0.push(node);
        }
        Ok(owned)
    }
}

/// Counts the references that a copied path gave away, so that it can be dropped as any other.
/// The children are alive, because the versions that inherited them are released later.
fn make_whole<L: Child>(link: &Link<L>, path: Path) {
    fn count_siblings<K: Child>(node: &Node<K>, path: Path) -> &K {
        let slot = node.slot_on(path);
        let siblings = node
            .children
            .iter()
            .enumerate()
            .filter(|&(at, _)| at != slot);
        siblings.for_each(|(_, sibling)| mem::forget(sibling.clone()));
        &node.children[slot]
    }
    match link {
        Link::Inner(node) => make_whole(count_siblings(node, path), path),
        Link::Bottom(node) => _ = count_siblings(node, path),
    }
}
