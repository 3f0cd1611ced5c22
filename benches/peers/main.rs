//! Both backends against their peers. Every id is `topic/case/contender`.
//!
//! ```text
//! cargo bench                            everything
//! cargo bench -- headline                the rows of the headline table
//! cargo bench -- sort                    one topic
//! cargo bench -- 'get-u64.*/Epoch'       any other filter is a regular expression
//! cargo bench --bench peers -- --test    one pass, to check the answers
//! cargo run --release --example report   tables and plots from the results
//! ```
//!
//! A case such as `get-u64-1M-2t-ragged` names the work, the element type, the length, the number
//! of calling threads and, if the list has been edited before, its shape. With several threads, the
//! time of an operation is the wall time over the operations of all threads together.

/// `each!(f(x) for A, B)` is `f::<A>(x); f::<B>(x);`, which keeps dispatch static.
macro_rules! each {
    ($function:ident $arguments:tt for $($contender:ty),+ $(,)?) => {{
        $($function::<$contender> $arguments;)+
    }};
}

mod contenders;
mod harness;
#[allow(dead_code, reason = "the report uses the rest")]
#[path = "../common/headline.rs"]
mod headline;
mod input;
#[path = "../common/store.rs"]
mod store;
mod topics;

fn main() {
    let mut suite = harness::Suite::from_args(&topics::ALL.map(|(name, _)| name));
    loop {
        for (name, run) in topics::ALL {
            suite.run_topic(name, run);
        }
        if !suite.next_pass() {
            break;
        }
    }
    suite.finish();
}
