//! Matches the elements of edited pages by their slots, without reading any of them.
//!
//! An `EpochList` edits a page by giving it a new table over the same runs. So where an old page and a
//! new one are versions of each other, their tables say exactly which elements have stayed.

use super::Change;
use crate::kernel::prefetch::prefetch;
use crate::store::View;

/// How many pages on a version may be, after others were split, merged or removed.
const LOOKAHEAD: usize = 4;

/// A change, with its old and its new element if it is known to replace one by one.
pub(super) type Gap<'a, T> = (Change, Option<(&'a T, &'a T)>);

/// Adds to `gaps` what is left of `rest` around the slots that both sides show.
pub(super) fn narrow<'a, T>(
    mut rest: Change,
    old: View<'a, T>,
    new: View<'a, T>,
    gaps: &mut Vec<Gap<'a, T>>,
) {
    if rest.is_one_sided() {
        return gaps.push((rest, None));
    }
    // A long cut or paste must not cost a step for each of its pages.
    let most = rest.old.len().min(rest.new.len());
    let olds = Vec::from_iter(old.pages(rest.old.clone()).take(most));
    let news = Vec::from_iter(new.pages(rest.new.clone()).take(most));
    let (mut olds, mut news) = (&olds[..], &news[..]);
    while !olds.is_empty() && !news.is_empty() {
        let mut skips = (0..LOOKAHEAD).flat_map(|skip| [(skip, 0), (0, skip)]);
        let pair = skips.find(|&(old, new)| {
            (olds.get(old).zip(news.get(new))).is_some_and(|(old, new)| old.0.is_version_of(new.0))
        });
        let (old_skip, new_skip) = pair.unwrap_or_default();
        let (old, in_old, old_start) = olds[old_skip].clone();
        let (new, in_new, new_start) = news[new_skip].clone();
        (olds, news) = (&olds[old_skip + 1..], &news[new_skip + 1..]);
        if pair.is_none() {
            continue;
        }
        old.for_each_shared_stretch(in_old, new, in_new, |in_old, in_new, len| {
            let gap = Change {
                old: rest.old.start..old_start + in_old,
                new: rest.new.start..new_start + in_new,
            };
            (rest.old.start, rest.new.start) = (gap.old.end + len, gap.new.end + len);
            let pair = (gap.is_one_for_one() && in_old > 0 && in_new > 0)
                .then(|| (old.get(in_old - 1), new.get(in_new - 1)));
            // They are compared later, so their cache misses overlap the work until then.
            pair.inspect(|&(old, new)| [old, new].into_iter().for_each(|row| prefetch(row)));
            gaps.extend(gap.without(&[]).map(|gap| (gap, pair)));
        });
    }
    gaps.extend(rest.without(&[]).map(|rest| (rest, None)));
}
