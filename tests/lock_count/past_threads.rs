//! A write reads the hazard slots of live threads, however many others there have been.

use crate::epoch::EpochList;
use crate::list::ChunkList;
use crate::sync::loads;
use std::sync::{Barrier, RwLock};
use std::thread;

const THREADS: usize = 1500;
/// A live thread costs three loads for each slot on the way to its own.
const LOADS_A_THREAD: usize = 3 * (THREADS.ilog2() as usize + 2);
/// Other tests run meanwhile.
const OTHER_THREADS: usize = 4;

fn loads_a_write(list: &EpochList<String>) -> usize {
    let before = loads();
    for _ in 0..50 {
        list.push_front(String::new());
        list.pop_front();
    }
    (loads() - before) / 100
}

#[test]
fn threads_that_have_ended_cost_a_write_nothing() {
    let list = EpochList::from(vec![String::new(); 8]);
    let at_first = loads_a_write(&list);
    let (has_read, gates) = (Barrier::new(2), [RwLock::new(()), RwLock::new(())]);
    thread::scope(|threads| {
        let [holds_most, holds_last] = gates.each_ref().map(|gate| gate.write().unwrap());
        let start_reader = |number| {
            let (list, has_read) = (&list, &has_read);
            let gate = &gates[usize::from(number == THREADS)];
            let read = move || _ = (list.get(0), has_read.wait(), gate.read().is_ok());
            let small = thread::Builder::new().stack_size(128 << 10);
            let reader = small.spawn_scoped(threads, read).unwrap();
            has_read.wait();
            reader
        };
        let mut readers = Vec::from_iter((1..=THREADS).map(start_reader));
        assert!(loads_a_write(&list) > THREADS, "the slots are not counted");

        let last = readers.pop().unwrap();
        for (gate, ending, live) in [(holds_most, readers, 1), (holds_last, vec![last], 0)] {
            drop(gate);
            ending.into_iter().for_each(|reader| reader.join().unwrap());
            let now = loads_a_write(&list);
            println!("{now} loads beside {live} of the threads, and {at_first} before them");
            assert!(now <= at_first + (live + OTHER_THREADS) * LOADS_A_THREAD);
        }
    });
}
