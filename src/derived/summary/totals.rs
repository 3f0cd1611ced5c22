//! The tree of totals, which mirrors a snapshot's nodes and pages.

use super::rule::Rule;
use crate::snapshot::sharing::Part;
use std::ops::Range;
use std::sync::Arc;

/// The elements in a block, which bounds how many a query measures.
const BLOCK_LEN: usize = 64;

/// A leaf of up to this many elements is a single block.
const LONGEST_BLOCK: usize = BLOCK_LEN * 3 / 2;

/// The least average length at which a node's children are worth totals of their own.
const MIN_CHILD_LEN: usize = 28;

/// Whether `part` is a *leaf*, which is cut into blocks. Every page is one. So is a node whose
/// children are very short, which keeps a summary small at any chunk size. Such a node has fewer
/// elements than a full page.
pub(super) fn is_leaf<T>(part: Part<'_, T>) -> bool {
    // The node's own total and its allocation take about as much room as two more children.
    let children = part.children().len();
    children == 0 || part.len < MIN_CHILD_LEN * (children + 2)
}

/// The total of a node, a leaf or a *block*, which is a short stretch of a leaf.
#[derive(Clone)]
pub(super) struct Totals<S> {
    pub(super) total: S,
    pub(super) len: usize,
    /// One for each child of a node, or each block of a leaf. A block has none, and neither has a
    /// leaf that is a single block.
    pub(super) children: Option<Arc<[Self]>>,
}

/// A part of a snapshot, and its totals.
pub(super) struct Measured<'a, T, S> {
    pub(super) part: Part<'a, T>,
    pub(super) totals: &'a Totals<S>,
}

impl<T, S> Clone for Measured<'_, T, S> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T, S> Copy for Measured<'_, T, S> {}

impl<'a, T, S: Clone> Measured<'a, T, S> {
    /// The part must not be a leaf.
    #[inline]
    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        let pairs = self.part.children().zip(self.totals.children());
        pairs.map(|(part, totals)| Self { part, totals })
    }
}

impl<S: Clone> Totals<S> {
    /// The totals of no elements.
    pub(super) fn empty<T>(rule: &dyn Rule<T, S>) -> Self {
        Self {
            total: rule.empty().clone(),
            len: 0,
            children: None,
        }
    }

    pub(super) fn children(&self) -> &[Self] {
        self.children.as_deref().unwrap_or_default()
    }

    /// The totals of a node or a leaf that has these children.
    pub(super) fn join<T>(children: Vec<Self>, rule: &dyn Rule<T, S>) -> Self {
        let mut sum = Self::empty(rule);
        rule.add_totals(&mut sum, &children);
        sum.children = Some(children.into());
        sum
    }

    /// Measures `leaf`, apart from the blocks that it shares with `old`.
    pub(super) fn of_leaf<T>(
        leaf: Part<'_, T>,
        old: Option<Measured<'_, T, S>>,
        rule: &dyn Rule<T, S>,
    ) -> Self {
        let measure_block = |positions: Range<usize>| {
            let mut block = Self::empty(rule);
            block.len = positions.len();
            rule.add_elements(&mut block.total, leaf, positions);
            block
        };
        if leaf.len <= LONGEST_BLOCK {
            return measure_block(0..leaf.len);
        }
        let measure_gap = |blocks: &mut Vec<Self>, gap: Range<usize>| {
            for start in gap.clone().step_by(BLOCK_LEN) {
                blocks.push(measure_block(start..gap.end.min(start + BLOCK_LEN)));
            }
        };
        let (mut blocks, mut covered) = (Vec::with_capacity(leaf.len / (BLOCK_LEN / 2)), 0);
        if let Some(old) = old {
            let (mut olds, mut old_start) = (old.totals.children().iter().peekable(), 0);
            leaf.for_each_shared_stretch(old.part, |start, in_old, len| {
                while let Some(block) = olds.next_if(|block| old_start + block.len <= in_old + len)
                {
                    // Short blocks are measured again with their neighbours, so that blocks stay few.
                    if in_old <= old_start && block.len >= BLOCK_LEN / 2 {
                        let start = start + (old_start - in_old);
                        measure_gap(&mut blocks, covered..start);
                        blocks.push(block.clone());
                        covered = start + block.len;
                    }
                    old_start += block.len;
                }
            });
        }
        measure_gap(&mut blocks, covered..leaf.len);
        Self::join(blocks, rule)
    }
}
