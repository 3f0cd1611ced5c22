//! Replaced elements, and the structure around them, are freed as the list goes.

use std::sync::Arc;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::threads::Stall;
use crate::heap::Meter;

tests_on_both_backends!(
    many_sets_with_a_snapshot_held,
    many_sets_with_a_thread_gone_idle,
    many_sets_with_a_reader_stalled_in_a_closure,
    reflows_leave_no_pile_of_old_copies,
    a_queue_that_stays_short_stays_small,
);

const LEN: usize = 2000;
const SETS: usize = 60_000;
/// What the list may keep alive, and one copy for a snapshot or a reader.
const MAX_LIVE: usize = 4 * LEN + 16;
/// A word leaked by every set would be over this.
const MAX_BYTES: usize = 400_000;

/// Every element is a handle on `counted`, so its count is the number alive.
struct Counted<B: Backend> {
    list: B::List<Arc<()>>,
    counted: Arc<()>,
}

impl<B: Backend> Counted<B> {
    fn new() -> Self {
        let counted = Arc::new(());
        let list = B::filled(64, vec![Arc::clone(&counted); LEN]);
        Counted { list, counted }
    }

    fn repeat(&self, times: usize, edit: impl Fn(&B::List<Arc<()>>, usize, Arc<()>)) {
        let mut rng = fastrand::Rng::with_seed(1);
        for done in 0..times {
            edit(&self.list, rng.usize(..LEN), Arc::clone(&self.counted));
            let live = Arc::strong_count(&self.counted) - 1;
            assert!(live <= MAX_LIVE, "{live} are alive after {done} edits");
        }
    }

    fn set(&self, times: usize) {
        self.repeat(times, |list, index, new| _ = list.set(index, new).unwrap());
    }
}

fn many_sets_with_a_snapshot_held<B: Backend>() {
    let (meter, counted) = (Meter::start(), Counted::<B>::new());
    let snapshot = counted.list.snapshot();
    counted.set(SETS);
    assert_eq!(snapshot.len(), LEN);
    meter.assert_peak_below(MAX_BYTES);
}

fn many_sets_with_a_thread_gone_idle<B: Backend>() {
    let (meter, counted, idle) = (Meter::start(), Counted::<B>::new(), Stall::default());
    let work_then_idle = || {
        counted.set(1000);
        _ = counted.list.get(0);
        idle.here();
    };
    assert!(idle.run(work_then_idle, || counted.set(SETS)));
    meter.assert_peak_below(MAX_BYTES);
}

fn many_sets_with_a_reader_stalled_in_a_closure<B: Backend>() {
    let (meter, counted) = (Meter::start(), Counted::<B>::new());
    let stall = Stall::default();
    let look = || _ = counted.list.with(0, |_| stall.here());
    assert!(stall.run(look, || counted.set(SETS / 2)));
    let stall = Stall::default();
    let search = || _ = counted.list.position(|_| (stall.here(), true).1);
    assert!(stall.run(search, || counted.set(SETS / 2)));
    meter.assert_peak_below(MAX_BYTES);
}

/// Each of these retires the whole list at once, so counting retirements would free too late.
fn reflows_leave_no_pile_of_old_copies<B: Backend>() {
    let (meter, counted) = (Meter::start(), Counted::<B>::new());
    counted.repeat(200, |list, random, new| match random % 3 {
        0 => list.sort_by_key(|_| ()),
        1 => list.set_chunk_size(50 + random % 50),
        _ => {
            list.clear();
            list.append(vec![new; LEN]);
        }
    });
    meter.assert_peak_below(MAX_BYTES);
}

fn a_queue_that_stays_short_stays_small<B: Backend>() {
    let (meter, counted) = (Meter::start(), Counted::<B>::new());
    counted.repeat(SETS / 2, |list, _, new| {
        list.push(new);
        list.remove_at(0);
    });
    meter.assert_peak_below(MAX_BYTES);
}
