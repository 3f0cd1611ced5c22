//! Elements whose size or alignment breaks careless pointer arithmetic.

use std::cell::Cell;

use chunk_list::prelude::*;

use crate::common::backend::{Backend, tests_on_both_backends};
use crate::common::draw::{Draw, Mix, Scale};
use crate::common::ops::Numbered;
use crate::common::{checked_layout, numbers};

tests_on_both_backends!(
    zero_sized_elements_with_drop,
    too_many_zero_sized_elements_overflow_as_in_a_vec,
    elements_aligned_to_256_bytes,
    elements_of_64_kib,
);

fn check_against_a_vec<B: Backend, T: Numbered>(keys: u32, steps: usize, make: fn(u32) -> T) {
    let (batch, tags) = (10, false);
    let mut rng = fastrand::Rng::with_seed(1);
    for (mix, chunk_size) in [
        (Mix::Everything, 3),
        (Mix::Edits, 1000),
        (Mix::Edits, usize::MAX),
    ] {
        let (list, mut vec) = (B::with_chunk_size(chunk_size), Vec::new());
        let mut held = None;
        for step in 0..steps {
            let op = Draw::random(&mut rng).op(mix, Scale { keys, batch, tags }, vec.len());
            op.run_on_both(&list, &make, &mut vec);
            assert_eq!(numbers(&list), vec, "{op:?}");
            checked_layout(&list);
            if step % 20 == 0 {
                held = held.is_none().then(|| list.snapshot());
            }
        }
    }
}

fn too_many_zero_sized_elements_overflow_as_in_a_vec<B: Backend>() {
    let list = B::filled(1000, [(); 5]);
    let append = || list.append([(); usize::MAX].to_vec());
    crate::common::assert_panics_with("capacity overflow", append);
    assert_eq!(list.len(), 5);
}

fn zero_sized_elements_with_drop<B: Backend>() {
    thread_local!(static LIVE: Cell<isize> = const { Cell::new(0) });

    #[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Token;
    fn token(_: u32) -> Token {
        LIVE.set(LIVE.get() + 1);
        Token
    }
    impl Clone for Token {
        fn clone(&self) -> Self {
            token(0)
        }
    }
    impl Drop for Token {
        fn drop(&mut self) {
            LIVE.set(LIVE.get() - 1);
        }
    }
    impl Numbered for Token {
        fn number(&self) -> u32 {
            0
        }
        fn renumber(&mut self, _: u32) {}
    }

    check_against_a_vec::<B, _>(1, 1000, token);
    let several_pages = B::filled(usize::MAX, (0..5000).map(token));
    assert_eq!(several_pages.snapshot().iter().rev().count(), 5000);
    drop(several_pages);
    assert_eq!(LIVE.get(), 0);
}

fn elements_aligned_to_256_bytes<B: Backend>() {
    #[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
    #[repr(align(256))]
    struct Aligned(u32);
    impl Numbered for Aligned {
        fn number(&self) -> u32 {
            // Without `black_box` the compiler assumes the answer.
            assert!(std::hint::black_box(&raw const *self).is_aligned());
            self.0
        }
        fn renumber(&mut self, number: u32) {
            self.0 = number;
        }
    }

    check_against_a_vec::<B, _>(32, 1000, Aligned);
}

fn elements_of_64_kib<B: Backend>() {
    const WORDS: usize = (64 << 10) / size_of::<u32>();

    #[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
    struct Huge([u32; WORDS]);
    impl Numbered for Huge {
        fn number(&self) -> u32 {
            assert_eq!(self.0[0], self.0[WORDS - 1], "a partial copy");
            self.0[0]
        }
        fn renumber(&mut self, number: u32) {
            self.0.fill(number);
        }
    }

    // The test's own frames hold dozens of these.
    let roomy = std::thread::Builder::new().stack_size(16 << 20);
    let check = || check_against_a_vec::<B, _>(32, 250, |n| Huge([n; WORDS]));
    roomy.spawn(check).unwrap().join().unwrap();
}
