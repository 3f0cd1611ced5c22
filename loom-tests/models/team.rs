//! Borrowing pool threads: a helper may come early, late or after the caller has gone.

use super::element::{Item, Watched};
use super::operation::Op;
use super::start::{Backend, Start};
use crate::kernel::parallel;
use crate::list::ChunkListExt;
use crate::sync::{explore, set_pool_size};
use crate::tuning::TASK_LEN;

#[test]
fn each_task_runs_once_and_before_its_borrows_end() {
    explore(3, || {
        let offset = Watched::new(10);
        let inputs = (1..=3).map(Watched::new).collect();
        let sums = parallel::map(3, inputs, |input| {
            Watched::new(input.value() + offset.value())
        });
        drop(offset);
        assert!(sums.iter().map(Item::value).eq(11..=13), "wrong results");
    });
}

#[test]
fn the_lowest_hit_wins() {
    explore(3, || {
        set_pool_size(2);
        let hit = parallel::find_first(16, 4, &|mut range| {
            range.find(|index| [7, 9, 15].contains(index))
        });
        assert_eq!(hit, Some(7), "wrong results");
    });
}

#[test]
fn a_parallel_retain_against_a_reader() {
    let len = 2 * TASK_LEN as u32;
    for backend in [Backend::Coarse, Backend::Epoch] {
        explore(1, move || {
            let subject =
                Start::new(TASK_LEN, &(0..len).collect::<Vec<_>>(), &[]).build::<Watched>(backend);
            set_pool_size(2);
            let reader = subject.spawn(|subject| Op::Snapshot.on_list(subject));
            assert_eq!(
                subject.list.retain(|element| element.value() % 2 == 0),
                TASK_LEN
            );
            let seen = reader.join().unwrap();
            let (before, after) = (0..len, (0..len).step_by(2));
            assert!(
                before.eq(seen.clone()) || after.eq(seen),
                "not linearizable"
            );
        });
    }
}
