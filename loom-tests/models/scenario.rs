//! Races threads of operations, and checks the outcome against every legal sequential order.

use super::element::Item;
use super::operation::{Answer, Op};
use crate::coarse::CoarseList;
use crate::epoch::EpochList;
use crate::list::ChunkList;
use crate::sync::explore;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

#[derive(Clone, Copy, Debug)]
pub(super) enum Backend {
    Coarse,
    Epoch,
}

/// The list that a race starts from.
#[derive(Clone, Debug)]
pub(super) struct Start {
    pub(super) chunk_size: usize,
    pub(super) values: Vec<u32>,
    pub(super) then: Vec<Op>,
}

impl Start {
    pub(super) fn new(chunk_size: usize, values: &[u32], then: &[Op]) -> Self {
        Self {
            chunk_size,
            values: values.to_vec(),
            then: then.to_vec(),
        }
    }

    /// std's `Arc`, which loom does not see: sharing the list is not what is being checked.
    pub(super) fn build<T: Item>(&self, backend: Backend) -> Arc<dyn ChunkList<T>> {
        let list: Arc<dyn ChunkList<T>> = match backend {
            Backend::Coarse => Arc::new(CoarseList::with_chunk_size(self.chunk_size)),
            Backend::Epoch => Arc::new(EpochList::with_chunk_size(self.chunk_size)),
        };
        list.append(self.values.iter().copied().map(T::new).collect());
        self.then.iter().for_each(|op| _ = op.on_list(&*list));
        list
    }

    pub(super) fn contents(&self) -> Vec<u32> {
        let mut vec = self.values.clone();
        self.then
            .iter()
            .for_each(|op| _ = op.on_vec(&mut vec, usize::MAX));
        vec
    }
}

/// Each thread's answers, and the final contents.
type Outcome = (Vec<Vec<Answer>>, Vec<u32>);

/// Every way to interleave threads with these numbers of operations left.
fn orders(left: &[usize]) -> Vec<Vec<usize>> {
    let mut all = Vec::new();
    for thread in (0..left.len()).filter(|&thread| left[thread] > 0) {
        let mut rest = left.to_vec();
        rest[thread] -= 1;
        all.extend(
            orders(&rest)
                .into_iter()
                .map(|order| [vec![thread], order].concat()),
        );
    }
    if all.is_empty() {
        vec![Vec::new()]
    } else {
        all
    }
}

/// What a `Vec` gives in each order. A list follows along only to say where `add` goes.
fn legal_outcomes(start: &Start, threads: &[Vec<Op>]) -> BTreeSet<Outcome> {
    let legal = Arc::new(Mutex::new(BTreeSet::new()));
    let (start, threads, found) = (start.clone(), threads.to_vec(), legal.clone());
    explore(0, move || {
        for order in orders(&threads.iter().map(Vec::len).collect::<Vec<_>>()) {
            let (layout, mut vec) = (start.build::<u32>(Backend::Epoch), start.contents());
            let mut answers = vec![Vec::new(); threads.len()];
            for thread in order {
                let lens = layout.chunk_lens();
                let full = lens
                    .iter()
                    .take_while(|&&len| len == layout.chunk_size())
                    .count();
                let op = threads[thread][answers[thread].len()];
                answers[thread].push(op.on_vec(&mut vec, lens.iter().take(full + 1).sum()));
                op.on_list(&*layout);
            }
            found.lock().unwrap().insert((answers, vec));
        }
    });
    legal.lock().unwrap().clone()
}

/// Fails on an outcome that no sequential order gives, and on a race, use after free or leak.
pub(super) fn race<T: Item>(
    backend: Backend,
    preemptions: usize,
    start: &Start,
    threads: &[Vec<Op>],
) {
    // Shown only on failure, when the last line names the race.
    println!("{backend:?} {start:?} {threads:?}");
    let legal = legal_outcomes(start, threads);
    let (start, threads) = (start.clone(), threads.to_vec());
    explore(preemptions, move || {
        let list = start.build::<T>(backend);
        let run = |ops: &Vec<Op>| {
            let (list, ops) = (list.clone(), ops.clone());
            move || ops.iter().map(|op| op.on_list(&*list)).collect::<Vec<_>>()
        };
        let others: Vec<_> = threads[1..]
            .iter()
            .map(|ops| loom::thread::spawn(run(ops)))
            .collect();
        let mut answers = vec![run(&threads[0])()];
        answers.extend(others.into_iter().map(|thread| thread.join().unwrap()));

        let outcome = (answers, Op::Snapshot.on_list(&*list));
        assert!(
            legal.contains(&outcome),
            "not linearizable: {outcome:?} is not in {legal:?}"
        );
        let (lens, size) = (list.chunk_lens(), list.chunk_size());
        assert!(
            lens.iter().all(|len| (1..=size).contains(len)),
            "bad layout: {lens:?}"
        );
        assert_eq!(lens.iter().sum::<usize>(), outcome.1.len(), "bad layout");
    });
}
