//! Chains of segments, grown, shortened and released from several threads.
//!
//! These use blocks with no list around them, which leaves the preemptions for the chain itself.

use super::depth::preemptions;
use super::element::{Item, MARKED, Watched, marked_alive};
use crate::block::{Block, Header, Segment};
use crate::sync::life::Life;
use crate::sync::{explore, thread};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

struct Chained(Option<Segment>);

impl<T> Header<T> for Chained {
    const APPENDS: bool = true;

    fn segment(&self) -> Option<&Segment> {
        self.0.as_ref()
    }
}

/// A new segment with `element`, unless another follows `parent` already.
fn extend<T>(parent: &Block<Chained, T>, element: impl FnOnce() -> T) -> Option<Block<Chained, T>> {
    // SAFETY: `Chained` gives back the segment that it is made with.
    let mut claim = unsafe { parent.claim()?.into_segment(|it| Chained(Some(it))) };
    claim.append(&mut Some(element())).expect("there is room");
    Some(claim.into_block())
}

type Link = Block<Chained, Watched>;

/// An empty buffer and the segments over it. Link `n` shows the values below `n`.
fn chain<const LINKS: usize>() -> [Link; LINKS] {
    let mut last: Option<Link> = None;
    std::array::from_fn(|_| {
        let link = last
            .as_ref()
            .map_or_else(|| Link::new(Chained(None), 8), grow);
        last.insert(link).clone()
    })
}

fn grow(link: &Link) -> Link {
    extend(link, || Watched::new(link.len() as u32)).expect("nothing follows it")
}

fn read_and_drop(link: Link, len: u32) {
    let values = link.as_slice().iter().map(Item::value);
    assert!(values.eq(0..len), "a segment changed");
}

/// Writes to one loom cell as it comes and goes, as it does to its slot.
struct Tenant(Life, u32);

impl Drop for Tenant {
    fn drop(&mut self) {
        self.0.write();
    }
}

#[test]
fn two_segments_take_turns_at_one_slot() {
    static OUTCOMES: [AtomicUsize; 3] = [const { AtomicUsize::new(0) }; 3];
    explore(preemptions(3), || {
        let (buffer, slot) = (Block::new(Chained(None), 1), Life::begin());
        let visit = move |buffer: Block<Chained, Tenant>, value| {
            let segment = extend(&buffer, || (slot.write(), Tenant(slot, value)).1);
            let read = segment.map(|segment| segment.as_slice()[0].1);
            assert!(read.is_none_or(|read| read == value), "a slot was shared");
            assert_eq!(buffer.len(), 0, "the parent shows a segment's element");
            usize::from(read.is_some())
        };
        let theirs = buffer.clone();
        let other = thread::spawn(move || visit(theirs, 2));
        OUTCOMES[visit(buffer, 1) + other.join().unwrap()].fetch_add(1, Relaxed);
        slot.end();
    });
    let occurred = OUTCOMES.each_ref().map(|count| count.load(Relaxed) > 0);
    assert_eq!(occurred, [false, true, true], "whether 0, 1 and 2 got in");
}

#[test]
fn a_chain_is_released_from_three_threads() {
    explore(preemptions(2), || {
        let [_, first, second, third] = chain();
        let others = [(first, 1), (third, 3)]
            .map(|(link, len)| thread::spawn(move || read_and_drop(link, len)));
        read_and_drop(second, 2);
        others.into_iter().for_each(|other| other.join().unwrap());
    });
}

/// The third segment shortens the chain, which frees the first unless its reader is still there.
#[test]
fn a_chain_is_shortened_as_its_readers_leave() {
    explore(preemptions(2), || {
        let [buffer, first, second] = chain();
        let others = [(first, 1), (second.clone(), 2)]
            .map(|(link, len)| thread::spawn(move || read_and_drop(link, len)));
        let third = grow(&second);
        drop(second);
        read_and_drop(third, 3);
        others.into_iter().for_each(|other| other.join().unwrap());
        read_and_drop(grow(&buffer), 1);
    });
}

#[test]
fn a_segment_takes_its_elements_with_it() {
    explore(preemptions(2), || {
        let [_, parent] = chain();
        let segment = extend(&parent, || Watched::new(MARKED)).unwrap();
        let theirs = segment.clone();
        let other = thread::spawn(move || theirs.as_slice()[1].value());
        drop(segment);
        assert_eq!((other.join().unwrap(), marked_alive()), (MARKED, 0));
        read_and_drop(grow(&parent), 2);
    });
}
