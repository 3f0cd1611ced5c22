//! Views, alone and chained, against `filter_map` and a sort of the source.

use std::sync::Arc;

use chunk_list::prelude::*;
use chunk_list::{FilteredView, SortedView, Summary};

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::depth::rounds;
use crate::common::draw::{Draw, Mix, Scale, every_op};
use crate::common::ops::{Numbered, Op};
use crate::common::probe::{Probe, Tracker};
use crate::common::shuffled;
use crate::common::threads::pool;

tests_on_both_backends!(
    views_follow_random_operations,
    views_follow_each_operation_and_its_undoing,
    ties_keep_their_order_while_rows_crowd_into_one_place,
);

pub fn numbers(rows: &Snapshot<Probe>) -> Vec<u32> {
    rows.iter().map(Probe::number).collect()
}

fn third(number: u32) -> Option<u32> {
    (!number.is_multiple_of(3)).then_some(number / 3)
}

/// A sorted view keeps ties in the source's order.
fn stably_sorted(mut numbers: Vec<u32>, key: impl Fn(u32) -> u32) -> Vec<u32> {
    numbers.sort_by_key(|&number| key(number));
    numbers
}

struct Views {
    /// How many keys the rows are sorted by.
    keys: u32,
    sorted: SortedView<Probe>,
    /// Each of these follows the one before.
    filtered: FilteredView<Probe, Probe>,
    then_sorted: SortedView<Probe>,
    then_filtered: FilteredView<Probe, Probe>,
    then_summed: Summary<Probe, u64>,
}

impl Views {
    fn new(source: &Snapshot<Probe>, keys: u32, tracker: &Arc<Tracker>) -> Self {
        let filter = |source: &_| {
            let tracker = Arc::clone(tracker);
            let filter = move |row: &Probe| third(row.number()).map(|n| tracker.probe(n));
            FilteredView::new(source, filter)
        };
        let key = move |row: &Probe| row.number() % keys;
        let filtered = filter(source);
        let then_sorted = SortedView::new(filtered.snapshot(), move |a, b| key(b).cmp(&key(a)));
        let then_filtered = filter(then_sorted.snapshot());
        let measure = |row: &Probe| row.number().into();
        Self {
            keys,
            sorted: SortedView::by_key(source, key),
            then_summed: Summary::new(then_filtered.snapshot(), 0, measure, |a, b| a + b),
            filtered,
            then_sorted,
            then_filtered,
        }
    }

    fn follow(&mut self, source: &Snapshot<Probe>, case: &str) {
        self.sorted.update(source);
        self.filtered.update(source);
        self.then_sorted.update(self.filtered.snapshot());
        self.then_filtered.update(self.then_sorted.snapshot());
        self.then_summed.update(self.then_filtered.snapshot());

        let check = |view: &Snapshot<Probe>, expected: &[u32], name: &str| {
            assert!(numbers(view) == expected, "{name} is wrong: {case}");
        };
        let (source, keys) = (numbers(source), self.keys);
        let sorted = stably_sorted(source.clone(), |n| n % keys);
        check(self.sorted.snapshot(), &sorted, "sorted");
        let rows = Vec::from_iter(source.iter().copied().filter_map(third));
        check(self.filtered.snapshot(), &rows, "filtered");
        let rows = stably_sorted(rows, |n| keys - n % keys);
        check(self.then_sorted.snapshot(), &rows, "then_sorted");
        let rows = Vec::from_iter(rows.into_iter().filter_map(third));
        check(self.then_filtered.snapshot(), &rows, "then_filtered");
        let sum = rows.into_iter().map(u64::from).sum();
        assert_eq!(self.then_summed.total(), sum, "{case}");

        let mut indices = Vec::from_iter(0..source.len());
        let passed = Vec::from_iter((0..source.len()).filter(|&at| third(source[at]).is_some()));
        indices.sort_by_key(|&at| source[at] % keys);
        let ends = [passed.len(), source.len()].map(|len| [len.saturating_sub(1), len]);
        let some = (0..source.len()).step_by(1 + source.len() / 8);
        for at in some.chain(ends.concat()).chain([usize::MAX]) {
            let expected = |of: &[usize]| (of.get(at).copied(), of.iter().position(|&i| i == at));
            let (filtered, sorted) = (&self.filtered, &self.sorted);
            let found = (filtered.source_index(at), filtered.view_index(at));
            assert_eq!(found, expected(&passed), "filtered, at {at}: {case}");
            let found = (sorted.source_index(at), sorted.view_index(at));
            assert_eq!(found, expected(&indices), "sorted, at {at}: {case}");
        }
    }
}

fn views_follow_random_operations<B: Backend>() {
    for seed in 0..rounds(40) {
        let rng = &mut fastrand::Rng::with_seed(seed as u64);
        // Few values make many rows equal, and few keys make many tie.
        let [values, keys] = [seed % 2, seed / 2 % 2].map(|many| [6, 1 << 20][many]);
        let (chunk_size, len) = [(1000, 1200), (3, 150), (64, 400)][seed % 3];
        let mix = [Mix::Everything, Mix::Edits, Mix::Overwrites][rng.u8(..3) as usize];
        let scale = Scale {
            keys: values,
            batch: len / 8,
            tags: false,
        };
        let tracker = Tracker::new();
        let list = B::shared(chunk_size, tracker.probes(scale.numbers(len, seed as u32)));
        let mut history = vec![list.snapshot()];
        let mut views = Views::new(&history[0], keys, &tracker);
        for step in 0..30_usize {
            let draw = |_| Draw::random(rng).op(mix, scale, list.len());
            let ops = Vec::from_iter((0..1 + step % 4).map(draw));
            for op in &ops {
                op.run(&*list, &|n| tracker.probe(n));
            }
            history.push(list.snapshot());
            let back = if rng.u8(..6) == 0 { rng.u8(..4) } else { 0 };
            let source = &history[(step + 1).saturating_sub(back.into())];
            views.follow(source, &format!("seed {seed}, step {step}, after {ops:?}"));
        }
        drop((list, history, views));
        tracker.assert_all_dropped_once();
    }
}

/// Among them are a sort, a reversal, a restore and a replacement.
fn views_follow_each_operation_and_its_undoing<B: Backend>() {
    const LEN: usize = 120;
    let tracker = Tracker::new();
    let list = B::shared(16, tracker.probes(shuffled(LEN as u32)));
    let before = list.snapshot();
    let mut views = Views::new(&before, 5, &tracker);
    for op in every_op(LEN, 1).filter(|op| !Op::is_read(op)) {
        op.run(&*list, &|n| tracker.probe(n));
        views.follow(&list.snapshot(), &format!("{op:?}"));
        list.restore(&before);
        views.follow(&list.snapshot(), &format!("the undoing of {op:?}"));
    }
}

/// It is long enough for several threads to share.
#[test]
fn a_long_sort_keeps_ties_in_order() {
    let rows = shuffled(33_000);
    let source = Snapshot::from(rows.clone());
    let expected = stably_sorted(rows, |n| n % 3);
    pool(3).install(|| {
        let by_comparing = SortedView::new(&source, |a, b| (a % 3).cmp(&(b % 3)));
        assert!(by_comparing.snapshot().to_vec() == expected);
        assert!(SortedView::by_key(&source, |n| n % 3).snapshot().to_vec() == expected);
        assert!(SortedView::by_key(&source, |n| [n % 3]).snapshot().to_vec() == expected);
        let by_text = SortedView::by_key(&source, |&n| ["a", "b", "c"][n as usize % 3]);
        assert!(by_text.snapshot().to_vec() == expected);
    });
}

/// Each insertion at one place leaves less room between its neighbours' labels.
fn ties_keep_their_order_while_rows_crowd_into_one_place<B: Backend>() {
    let places: [fn(usize) -> usize; 4] = [|_| 0, |len| len, |_| 20, |len| len / 2];
    for place in places {
        let list = B::shared(1000, 0..100);
        let mut view = SortedView::by_key(&list.snapshot(), |n| n % 2);
        for number in 100..350 {
            list.insert(place(list.len()), number).unwrap();
            if number % 7 == 0 {
                list.remove_at(place(list.len() - 1));
            }
            // A second change close by, whose row has no label yet when the first needs more room.
            if number % 3 > 0 {
                let near = list.len().min(place(list.len()) + 2);
                list.insert(near, 1000 + number).unwrap();
            }
            view.update(&list.snapshot());
            assert_eq!(
                view.snapshot().to_vec(),
                stably_sorted(list.to_vec(), |n| n % 2)
            );
        }
    }
}
