//! A wait for a change takes heap only while it lasts.

use std::pin::Pin;
use std::task::{Context, Waker};
use std::time::Duration;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::heap::{Meter, Usage};

tests_on_both_backends!(waits_that_have_ended_leave_the_heap_as_it_was);

fn waits_that_have_ended_leave_the_heap_as_it_was<B: Backend>() {
    let _turn = Meter::start();
    let heap_after = |count: usize| {
        let (usage, _list) = Usage::of_this_thread(|| {
            let list = B::List::<u64>::from(vec![1, 2, 3]);
            let pending = |_| {
                let mut wait = list.changed(&list.snapshot());
                let poll = Pin::new(&mut wait).poll(&mut Context::from_waker(Waker::noop()));
                assert!(poll.is_pending());
                wait
            };
            let woken = Vec::from_iter((0..count).map(pending));
            // So that the push meets a shared page, with waits or without.
            let seen = list.snapshot();
            list.push(4);
            let dropped = Vec::from_iter((0..count).map(pending));
            for _ in 0..count {
                let wait = list.changed(&list.snapshot());
                assert!(wait.wait_timeout(Duration::from_micros(100)).is_none());
            }
            drop((seen, woken, dropped));
            list
        });
        usage.kept
    };
    // The first pays for whatever a thread needs once.
    heap_after(1);
    assert_eq!(heap_after(30), heap_after(0));
}
