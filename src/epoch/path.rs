//! Copies a path of the directory without touching the reference counts beside it.
//!
//! An ordinary copy of a node counts a new reference to each child, and the old node gives each
//! back when it dies: some hundred atomic operations an edit, on lines that other cores are
//! reading. Here the copy simply inherits the old node's references. The old path then shows
//! children that it does not own. If a snapshot still holds it when its turn comes to be freed,
//! the counts are made up then.

use crate::store::node::{Child, Link, Node};
use crate::sync::Arc;
use std::mem::{self, ManuallyDrop};
use std::ptr;

/// A copy of the path from `link` to `index`, with `leaf` at its end.
///
/// # Safety
/// `link` must own its subtree. Afterwards it owns only that path: it must go to
/// [`release_path`] with the same `index`, before the copy or any successor of it is dropped or
/// released. It may be read and cloned until then, but not edited.
pub(super) unsafe fn copy_path<L: Child>(
    link: &Link<L>,
    index: usize,
    leaf: L,
    cap: usize,
) -> Link<L> {
    /// The copy inherits every child of `node` but the one that holds `index`.
    unsafe fn copy_node<K: Child>(
        node: &Node<K>,
        index: usize,
        cap: usize,
        replace: impl FnOnce(&K, usize) -> K,
    ) -> Arc<Node<K>> {
        let (slot, start) = node.find(index);
        let old = &node.children[slot];
        let (old_len, new) = (old.len(), replace(old, index - start));
        // SAFETY: a node holds only counts and handles, never elements, and nobody writes a
        // published one. The caller accounts for the duplicated handles.
        let mut shared = ManuallyDrop::new(Arc::new(unsafe { ptr::read(node) }));
        let copy = Arc::get_mut(&mut shared).expect("a new node is not shared");
        mem::forget(mem::replace(&mut copy.children[slot], new));
        copy.recount_child(slot, old_len, cap);
        ManuallyDrop::into_inner(shared)
    }
    // SAFETY: the caller's promise covers every node of the path.
    unsafe {
        match link {
            Link::Inner(node) => Link::Inner(copy_node(node, index, cap, |child, index| {
                copy_path(child, index, leaf, cap)
            })),
            Link::Bottom(node) => Link::Bottom(copy_node(node, index, cap, |_, _| leaf)),
        }
    }
}

/// Gives up the list's reference to a path that [`copy_path`] copied.
///
/// # Safety
/// `link` and `index` must be the ones given to `copy_path`. Every older version must have been
/// released, and no newer one. No thread may reach `link` but through a counted clone.
pub(super) unsafe fn release_path<L: Child>(mut link: Link<L>, mut index: usize) {
    /// If nothing shares `node`, empties it and returns the one child that it owned.
    unsafe fn dismantle<K: Child>(node: &mut Arc<Node<K>>, index: &mut usize) -> Option<K> {
        let node = Arc::get_mut(node)?;
        let (slot, start) = node.find(*index);
        *index -= start;
        let owned = node.children.swap_remove(slot);
        // SAFETY: shortening is always sound; the other handles belong to the node's copy.
        unsafe { node.children.set_len(0) };
        Some(owned)
    }
    loop {
        // SAFETY: the caller says that this is the copied path.
        unsafe {
            match &mut link {
                Link::Inner(node) => match dismantle(node, &mut index) {
                    Some(child) => link = child,
                    None => return make_whole(&link, index),
                },
                Link::Bottom(node) => {
                    if dismantle(node, &mut index).is_none() {
                        make_whole(&link, index);
                    }
                    return;
                }
            }
        }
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
