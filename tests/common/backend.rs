//! The two backends behind one name, so that a test is written once.

use std::sync::Arc;

use chunk_list::prelude::*;
use rayon::prelude::*;

pub trait Element: Clone + Send + Sync + 'static {}
impl<T: Clone + Send + Sync + 'static> Element for T {}

pub trait Backend: 'static {
    type List<T: Element>: ChunkList<T>
        + Default
        + Clone
        + From<Vec<T>>
        + From<Snapshot<T>>
        + FromIterator<T>
        + IntoIterator<Item = T>
        + Extend<T>
        + FromParallelIterator<T>
        + ParallelExtend<T>
        + 'static;

    /// Whether reads go on during a write. Such a backend must clone what it edits.
    const LOCK_FREE_READS: bool;

    fn empty<T: Element>() -> Self::List<T>;
    fn with_chunk_size<T: Element>(chunk_size: usize) -> Self::List<T>;
    fn with_sizing<T: Element>(sizing: Sizing) -> Self::List<T>;
    fn into_vec<T: Element>(list: Self::List<T>) -> Vec<T>;

    fn of_snapshot<T: Element>(snapshot: Snapshot<T>) -> Self::List<T> {
        snapshot.into()
    }

    fn filled<T: Element>(chunk_size: usize, items: impl IntoIterator<Item = T>) -> Self::List<T> {
        let list = Self::with_chunk_size(chunk_size);
        list.append(items.into_iter().collect());
        list
    }

    fn shared<T: Element>(
        chunk_size: usize,
        items: impl IntoIterator<Item = T>,
    ) -> Arc<dyn ChunkList<T>> {
        Arc::new(Self::filled(chunk_size, items))
    }
}

macro_rules! backend {
    ($name:ident, $list:ident, lock_free_reads: $lock_free_reads:literal) => {
        pub enum $name {}

        impl Backend for $name {
            type List<T: Element> = $list<T>;

            const LOCK_FREE_READS: bool = $lock_free_reads;

            fn empty<T: Element>() -> $list<T> {
                $list::new()
            }
            fn with_chunk_size<T: Element>(chunk_size: usize) -> $list<T> {
                $list::with_chunk_size(chunk_size)
            }
            fn with_sizing<T: Element>(sizing: Sizing) -> $list<T> {
                $list::with_sizing(sizing)
            }
            fn into_vec<T: Element>(list: $list<T>) -> Vec<T> {
                list.into_vec()
            }
        }
    };
}

backend!(Coarse, CoarseList, lock_free_reads: false);
backend!(Epoch, EpochList, lock_free_reads: true);

/// Makes the test `$module::name` of each `fn name<B: Backend>()`, with a hang time-out.
macro_rules! tests_on {
    ($module:ident, $backend:ident, $($(#[$attribute:meta])* $test:ident),+ $(,)?) => {
        mod $module {
            $(
                #[test]
                $(#[$attribute])*
                fn $test() {
                    use $crate::common::{backend::$backend, threads::fail_on_hang};
                    fail_on_hang(super::$test::<$backend>);
                }
            )+
        }
    };
}

/// Makes the tests `coarse::name` and `epoch::name` of each `fn name<B: Backend>()`.
macro_rules! tests_on_both_backends {
    ($($tests:tt)+) => {
        $crate::common::backend::tests_on!(coarse, Coarse, $($tests)+);
        $crate::common::backend::tests_on!(epoch, Epoch, $($tests)+);
    };
}

pub(crate) use {tests_on, tests_on_both_backends};
