//! Brings a diff up to date with a later snapshot, at the cost of what has changed since.

use super::{Change, Snapshot, shared};

impl<T: PartialEq> Snapshot<T> {
    /// The changes from this snapshot to `now`, given the `earlier` ones from it to a snapshot `seen`,
    /// and the `later` ones from that to `now`.
    ///
    /// Where the two meet, it diffs that stretch again. `settle` gets the result and the stretch's end
    /// in this snapshot, and gives the changes to use.
    pub(crate) fn diff_via(
        &self,
        earlier: &[Change],
        later: &[Change],
        now: &Self,
        settle: impl Fn(&[Change], usize) -> Vec<Change>,
    ) -> Vec<Change> {
        let (mut earlier, mut later) = (earlier.iter().peekable(), later.iter().peekable());
        // Where the last change of each diff ended: in `seen`, and on its other side.
        let (mut earlier_end, mut later_end) = ((0, 0), (0, 0));
        let across = |(in_seen, beyond): (usize, usize), index: usize| beyond + (index - in_seen);
        let mut changes = Vec::new();
        loop {
            let starts = [
                earlier.peek().map(|change| change.new.start),
                later.peek().map(|change| change.old.start),
            ];
            let Some(start) = starts.into_iter().flatten().min() else {
                return changes;
            };
            let (old_start, new_start) = (across(earlier_end, start), across(later_end, start));
            let (mut end, mut joined) = (start, 0);
            loop {
                if let Some(change) = earlier.next_if(|change| change.new.start <= end) {
                    earlier_end = (change.new.end, change.old.end);
                } else if let Some(change) = later.next_if(|change| change.old.start <= end) {
                    later_end = (change.old.end, change.new.end);
                } else {
                    break;
                }
                (end, joined) = (end.max(earlier_end.0).max(later_end.0), joined + 1);
            }
            let change = Change {
                old: old_start..across(earlier_end, end),
                new: new_start..across(later_end, end),
            };
            let old_end = change.old.end;
            match joined {
                1 => changes.push(change),
                // A later change may have undone an earlier one.
                _ => changes.extend(settle(&self.narrow(now, vec![change], &mut T::eq), old_end)),
            }
        }
    }

    /// At most how many elements a diff with `newer` has to read. It reads none to say so.
    pub(crate) fn unshared_len(&self, newer: &Self) -> usize {
        let trees = [&self.store.root, &newer.store.root];
        let mut len = 0;
        for rest in Change::of_all(self.len(), newer.len()).without(&shared::at_ends(trees)) {
            if !rest.is_one_sided() {
                len += (rest.without(&shared::inside(&rest, trees).0))
                    .filter(|change| !change.is_one_sided())
                    .map(|change| change.old.len() + change.new.len())
                    .sum::<usize>();
            }
        }
        len
    }
}
