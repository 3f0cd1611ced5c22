//! Finds the slots that two versions of one page both show.

use super::IN_LOG;
use crate::page::Page;
use std::iter::zip;
use std::ops::Range;

impl<T> Page<T> {
    /// Whether both show slots of one base run. Zero-sized elements are never told apart by their slots.
    #[inline]
    pub(crate) fn is_version_of(&self, other: &Self) -> bool {
        let [ours, theirs] = [self, other].map(|page| match page {
            Self::Flat { run, .. } => run.first().cast_const(),
            Self::Patched { table, .. } => table.header().origins.base,
        });
        size_of::<T>() != 0 && ours == theirs
    }

    /// Shows `visit` each stretch of slots that this page shows at `ours`, and `other`, a version of it,
    /// at `theirs`. It gets the stretch's position in each page, and its length. They ascend.
    pub(crate) fn for_each_shared_stretch(
        &self,
        ours: Range<usize>,
        other: &Self,
        theirs: Range<usize>,
        mut visit: impl FnMut(usize, usize, usize),
    ) {
        let log = |page: &Self| page.table().map(|table| table.header().origins.log);
        let (shares_log, ends) = (log(self) == log(other), (ours.end, theirs.end));
        self.with_entries(ours, |ours| {
            other.with_entries(theirs, |theirs| {
                align(ours, theirs, shares_log, |ours_left, theirs_left, len| {
                    visit(ends.0 - ours_left, ends.1 - theirs_left, len);
                });
            });
        });
    }

    /// Lends the entries at `positions`, or those that a table over this flat page would have.
    fn with_entries(&self, positions: Range<usize>, look: impl FnOnce(&[u16])) {
        match self {
            Self::Flat { start, .. } => {
                look(&Vec::from_iter(positions.map(|at| start + at as u16)))
            }
            Self::Patched { table, .. } => look(&table.entries(positions)),
        }
    }
}

/// Shows `visit` the stretches of entries that both sides have: how many entries are left on each side at
/// the start of one, and its length.
///
/// No edit reorders the slots that it keeps, and those of the base ascend. So where two entries differ,
/// the lesser has gone if the other side may still have the greater, and otherwise the greater has.
fn align(
    mut ours: &[u16],
    mut theirs: &[u16],
    shares_log: bool,
    mut visit: impl FnMut(usize, usize, usize),
) {
    let may_be_in =
        |others: &[u16], entry| entry < IN_LOG || (shares_log && others.contains(&entry));
    loop {
        let len = common_len(ours, theirs, if shares_log { 0 } else { IN_LOG });
        if len > 0 {
            visit(ours.len(), theirs.len(), len);
        }
        (ours, theirs) = (&ours[len..], &theirs[len..]);
        let (Some(&our), Some(&their)) = (ours.first(), theirs.first()) else {
            return;
        };
        let skips_ours = match our > their {
            true => !may_be_in(theirs, our),
            false => may_be_in(ours, their),
        };
        match skips_ours {
            true => ours = &ours[1..],
            false => theirs = &theirs[1..],
        }
    }
}

/// How many entries at the start are equal, and have no bit of `mask`.
#[inline]
fn common_len(ours: &[u16], theirs: &[u16], mask: u16) -> usize {
    const GROUP: usize = 16;
    // It has no branch, so a group is compared by vector instructions.
    let agree = |ours: &[u16], theirs: &[u16]| {
        zip(ours, theirs).fold(0, |bits, (a, b)| bits | (a ^ b) | (a & mask)) == 0
    };
    let groups = zip(ours.chunks_exact(GROUP), theirs.chunks_exact(GROUP));
    let len = GROUP * groups.take_while(|(a, b)| agree(a, b)).count();
    let rest = zip(&ours[len..], &theirs[len..]);
    len + rest.take_while(|&(&a, &b)| agree(&[a], &[b])).count()
}
