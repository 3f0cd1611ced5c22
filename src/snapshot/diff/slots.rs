//! Matches the elements of edited pages by their slots, without reading any of them.
//!
//! An `EpochList` edits a page by giving it a new table over the same runs. So where an old page and a
//! new one are versions of each other, their tables say exactly which elements have stayed.

use super::{Change, Match};
use crate::store::View;

/// How many pages on a version may be, after others were split, merged or removed.
const LOOKAHEAD: usize = 4;

/// The slots that both sides of `change` show, in ascending order.
pub(super) fn matches<T>(change: &Change, old: View<'_, T>, new: View<'_, T>) -> Vec<Match> {
    let olds = Vec::from_iter(old.pages(change.old.clone()));
    let news = Vec::from_iter(new.pages(change.new.clone()));
    let (mut olds, mut news, mut matches) = (&olds[..], &news[..], Vec::new());
    while !olds.is_empty() && !news.is_empty() {
        let mut skips = (0..LOOKAHEAD).flat_map(|skip| [(skip, 0), (0, skip)]);
        let pair = skips.find(|&(old, new)| {
            (olds.get(old).zip(news.get(new))).is_some_and(|(old, new)| old.0.is_version_of(new.0))
        });
        let (old_skip, new_skip) = pair.unwrap_or_default();
        let ((old, in_old, old_start), (new, in_new, new_start)) =
            (&olds[old_skip], &news[new_skip]);
        if pair.is_some() {
            old.for_each_shared_stretch(in_old.clone(), new, in_new.clone(), |old, new, len| {
                matches.push(Match { old, new, len }.shifted(*old_start, *new_start));
            });
        }
        (olds, news) = (&olds[old_skip + 1..], &news[new_skip + 1..]);
    }
    matches
}
