//! Heap over payload for 1M `u64`: bytes asked of the allocator, over eight to an element.

use crate::contenders::*;
use crate::harness::heap::Meter;
use crate::harness::steady::{Caller, Steady, Work};
use crate::harness::{Routine, Suite};
use crate::input::{Element, M, Setup, values};
use crate::store::{Figure, Heap};

use chunk_list::prelude::*;

const LEN: usize = M;
const EDITS: u64 = 600_000;

/// `set`, `insert` and `remove_at` in equal parts.
struct Writes;

impl<C: Set + Edit> Work<C> for Writes {
    const NAME: &str = "edits";

    fn step(caller: &mut Caller<C>) {
        match caller.rng.u32(..3) {
            0 => caller.set(),
            _ => caller.edit(),
        }
    }
}

fn figure(heap_bytes: usize, limit: f64) -> Figure {
    let payload_bytes = LEN * size_of::<u64>();
    assert!(heap_bytes >= payload_bytes, "the meter missed allocations");
    Figure::Heap(Heap {
        heap_bytes,
        payload_bytes,
        limit,
    })
}

fn after_pushes<C: Push<Item = u64>>(suite: &mut Suite) {
    suite.bench("after-pushes", &C::name()).record(|| {
        let meter = Meter::start();
        let mut list = C::build(Vec::new());
        (0..LEN).for_each(|n| list.push_back(u64::nth(n)));
        let heap = meter.live();
        assert!(
            list.contents() == values::<u64>(LEN),
            "{} lost pushes",
            C::name()
        );
        figure(heap, 1.15)
    });
}

fn peak_of_edits<L: Backend<u64>>(suite: &mut Suite, hold_snapshot: bool) {
    let (case, limit) = if hold_snapshot {
        ("peak-of-edits-with-snapshot", 4.0)
    } else {
        ("peak-of-edits", 3.0)
    };
    suite.bench(case, L::NAME).record(|| {
        let setup = Setup::of(LEN).threads(2);
        let meter = Meter::start();
        let ours = Ours::<u64, L>::prepare(setup);
        // While it was built, the list lay beside its input.
        meter.forget_peak();
        let snapshot = hold_snapshot.then(|| ours.list.snapshot());
        let mut edits = Steady::<Writes, _>::new(ours, setup);
        edits.time(EDITS);
        let heap = meter.peak();
        edits.finish();
        if let Some(snapshot) = snapshot {
            assert!(
                snapshot.to_vec() == values::<u64>(LEN),
                "the snapshot changed"
            );
        }
        figure(heap, limit)
    });
}

pub fn run(suite: &mut Suite) {
    each!(after_pushes(suite) for
        Vec<u64>, BTreeVec<u64>, Tiered<u64>, Boxcar<u64>, Orx<u64>, Coarse<u64>, Epoch<u64>);
    for hold_snapshot in [false, true] {
        each!(peak_of_edits(suite, hold_snapshot) for CoarseList<u64>, EpochList<u64>);
    }
}
