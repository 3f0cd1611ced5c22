//! Totals and seeks over a snapshot, kept by its reader.

mod build;
mod query;
mod rule;
mod totals;
mod update;

use crate::snapshot::Snapshot;
use crate::snapshot::sharing::Part;
use rule::{Closures, Rule};
use std::fmt;
use std::sync::Arc;
use totals::Totals;
use update::Mend;

/// Running totals over a [`Snapshot`]: the sum or the greatest of any range, the row at a scroll
/// position, or the line of a byte, each in O(log n).
///
/// `measure` gives a value for each element, and `combine` joins the values of two neighbouring
/// stretches. [`update`](Self::update) brings the summary to another snapshot, and measures only the
/// [pages](crate::ChunkList#costs) that the two do not share. The list knows nothing of it: writers
/// pay for the snapshot, and nothing for what is derived from it.
///
/// It holds its snapshot, and one `S` for each 64 elements or so. It never compares elements, and
/// does not notice one that changes through `&self`. Cloning it is O(1).
///
/// ```
/// use chunk_list::{Summary, prelude::*};
///
/// let heights = CoarseList::from([20, 40, 20, 60]);
/// let mut pixels = Summary::new(&heights.snapshot(), 0, |&height| height, |a, b| a + b);
/// assert_eq!((pixels.total(), pixels.total_of(1..3)), (140, 60));
/// // Pixel 70 is in row 2, which begins at pixel 60.
/// assert_eq!(pixels.seek(|&bottom| bottom > 70), Some((2, 60)));
///
/// heights.push_front(50);
/// pixels.update(&heights.snapshot());
/// assert_eq!(pixels.seek(|&bottom| bottom > 70), Some((2, 70)));
///
/// let tallest = Summary::new(pixels.snapshot(), 0, |&height| height, |a, b| *a.max(b));
/// assert!(tallest.find_all(|&height| height >= 50).eq([0, 4]));
/// ```
#[doc(alias = "sum_tree", alias = "prefix_sum", alias = "monoid")]
pub struct Summary<T, S> {
    /// Holding it keeps the addresses of its nodes and pages from being used again.
    snapshot: Snapshot<T>,
    /// Has the shape of the snapshot's tree.
    totals: Totals<S>,
    rule: Arc<dyn Rule<T, S>>,
}

impl<T: Send + Sync, S: Clone + Send + Sync + 'static> Summary<T, S> {
    /// Measures every element of `snapshot`. O(n), in parallel if it is long.
    ///
    /// `combine` must be associative, with `empty` as its identity. It need not commute or have an
    /// inverse. Adding floats is only nearly associative, so such totals may differ by rounding from
    /// those of a loop. A subtree that appears several times, as after joining a snapshot to itself,
    /// is measured only once.
    pub fn new(
        snapshot: &Snapshot<T>,
        empty: S,
        measure: impl Fn(&T) -> S + Send + Sync + 'static,
        combine: impl Fn(&S, &S) -> S + Send + Sync + 'static,
    ) -> Self {
        let rule = Arc::new(Closures {
            empty,
            measure,
            combine,
        });
        Self {
            totals: build::totals_of(&[(Part::whole(snapshot), None)], &*rule).remove(0),
            snapshot: snapshot.clone(),
            rule,
        }
    }

    /// Brings the summary to `snapshot`, which may be newer, older or of another list.
    ///
    /// It takes O(log n) and at most a page's elements for each page that the two snapshots do not
    /// share, wherever the others have moved to. Many such pages are measured in parallel. If a
    /// range was copied and the original stayed in its place, the copy may be measured again. The old
    /// snapshot is dropped.
    ///
    /// # Panics
    /// If `measure`, `combine` or a clone of an `S` does. The summary is then as it was. If dropping
    /// an element or an `S` panics, the summary describes either the old snapshot or the new one.
    pub fn update(&mut self, snapshot: &Snapshot<T>) {
        let parts = [Part::whole(&self.snapshot), Part::whole(snapshot)];
        let differ = parts[0].identity() != parts[1].identity();
        let mut mend = differ.then(|| Mend::prepare(&mut self.totals, parts, &*self.rule));
        if let Some(mend) = &mut mend {
            mend.apply(&mut self.totals);
        }
        // Nothing old is dropped before this, since a destructor may panic.
        self.snapshot = snapshot.clone();
    }
}

impl<T, S: Clone> Summary<T, S> {
    /// The snapshot that the summary describes. O(1).
    pub fn snapshot(&self) -> &Snapshot<T> {
        &self.snapshot
    }

    /// The total of all the elements, or `empty` if there are none. O(1).
    pub fn total(&self) -> S {
        self.totals.total.clone()
    }
}

impl<T, S: Clone> Clone for Summary<T, S> {
    fn clone(&self) -> Self {
        Self {
            snapshot: self.snapshot.clone(),
            totals: self.totals.clone(),
            rule: self.rule.clone(),
        }
    }
}

impl<T, S: fmt::Debug> fmt::Debug for Summary<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Summary")
            .field("len", &self.snapshot.len())
            .field("total", &self.totals.total)
            .finish_non_exhaustive()
    }
}
