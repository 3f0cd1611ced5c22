//! Turns the nodes and pages that two trees share into matches.

use super::{Change, Match};
use crate::snapshot::sharing;
use crate::store::Tree;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::iter;

/// What the old tree and the new one share at their starts and at their ends. O(log n).
pub(super) fn at_ends<T>(trees: [&Tree<T>; 2]) -> Vec<Match> {
    let [old_len, new_len] = trees.map(Tree::len);
    let (front, back) = sharing::at_ends(trees);
    [(0, 0, front), (old_len - back, new_len - back, back)]
        .into_iter()
        .filter_map(|(old, new, len)| (len > 0).then_some(Match { old, new, len }))
        .collect()
}

/// The most that the two sides of `change` share in the same order, wherever it has moved to. Also says
/// whether what is left may share more, as it can if a part has moved or has several places.
pub(super) fn inside<T>(change: &Change, trees: [&Tree<T>; 2]) -> (Vec<Match>, bool) {
    let (mut matches, mut places) = (Vec::new(), 0);
    if !change.is_one_sided() {
        sharing::for_each_part(trees, [&change.old, &change.new], |len, starts| {
            places += starts[0].len() + starts[1].len();
            pair_places(starts, len, change, &mut matches);
        });
    }
    let chain = heaviest_chain(matches, change);
    let may_be_more = places > 2 * chain.len();
    (chain, may_be_more)
}

/// Pairs each place of one shared part with the nearest on the other side. After a paste a part
/// can have many places. A pair that this misses is found when the rest is searched again.
fn pair_places(
    starts: &mut [Vec<usize>; 2],
    len: usize,
    change: &Change,
    matches: &mut Vec<Match>,
) {
    starts.iter_mut().for_each(|starts| starts.sort_unstable());
    let [olds, news] = &*starts;
    for &old in olds {
        let new = nearest(news, old - change.old.start + change.new.start);
        matches.push(Match { old, new, len });
    }
    if news.len() > 1 {
        for &new in news {
            let old = nearest(olds, new - change.new.start + change.old.start);
            matches.push(Match { old, new, len });
        }
    }
}

fn nearest(sorted: &[usize], target: usize) -> usize {
    let after = sorted.partition_point(|&start| start < target);
    let around = sorted[after.saturating_sub(1)..].iter().take(2);
    let nearest = around.min_by_key(|start| start.abs_diff(target));
    *nearest.expect("the part has a place")
}

/// What a chain of matches covers, and then how little they have moved. The second decides among
/// the places of a part that stands many times.
type Weight = (usize, Reverse<usize>);

/// The matches that ascend on both sides and cover the most: a heaviest increasing subsequence.
/// On each side, two matches must have the same start or not overlap.
fn heaviest_chain(mut matches: Vec<Match>, change: &Change) -> Vec<Match> {
    // The reversal keeps two matches with one old start out of the same chain.
    matches.sort_unstable_by_key(|found| (found.old, Reverse(found.new)));
    if matches.is_sorted_by(|first, second| first.new < second.new) {
        return matches;
    }
    // By its last start on the new side, the weight and the last match of each chain that no
    // earlier one outweighs.
    let mut chains = BTreeMap::<usize, (Weight, usize)>::new();
    let mut previous = Vec::with_capacity(matches.len());
    for (number, found) in matches.iter().enumerate() {
        let before = chains.range(..found.new).next_back().map(|(_, &end)| end);
        previous.push(before.map(|(_, last)| last));
        let ((covered, Reverse(moved)), _) = before.unwrap_or_default();
        let distance = (found.old - change.old.start).abs_diff(found.new - change.new.start);
        let weight = (covered + found.len, Reverse(moved.saturating_add(distance)));
        while let Some((&outweighed, _)) =
            (chains.range(found.new..).next()).filter(|(_, (other, _))| *other < weight)
        {
            chains.remove(&outweighed);
        }
        chains.entry(found.new).or_insert((weight, number));
    }
    let last = chains.last_key_value().map(|(_, &(_, last))| last);
    let mut chain: Vec<_> = iter::successors(last, |&number| previous[number])
        .map(|number| matches[number])
        .collect();
    chain.reverse();
    chain
}
