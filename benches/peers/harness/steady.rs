//! Work at random indices that only moves elements about. The length holds steady, the benchmark
//! itself neither makes nor drops an element, and a lost or doubled one shows at the end.

use std::marker::PhantomData;
use std::mem;
use std::time::Duration;

use super::threads::{Lane, race};
use super::{Routine, Suite};
use crate::contenders::{Contender, Edit, Get, Set};
use crate::input::{Element, Setup, census, values};

pub trait Work<C: Contender> {
    const NAME: &str;

    fn step(caller: &mut Caller<C>);
}

/// One thread's handle on the list, with the elements that it has out.
pub struct Caller<C: Contender> {
    list: C,
    pub rng: fastrand::Rng,
    /// In bounds even when every thread has an element out.
    bound: usize,
    seen: u64,
    spare: C::Item,
    removed: Option<C::Item>,
}

impl<C: Contender> Caller<C> {
    #[inline]
    fn index(&mut self) -> usize {
        self.rng.usize(..self.bound)
    }

    #[inline]
    pub fn get(&mut self)
    where
        C: Get,
    {
        let index = self.index();
        self.seen = self.seen.wrapping_add(self.list.digest_at(index));
    }

    #[inline]
    pub fn set(&mut self)
    where
        C: Set,
    {
        let index = self.index();
        self.spare = self.list.replace_at(index, mem::take(&mut self.spare));
    }

    /// Removes an element, or on every second call puts it back somewhere else.
    #[inline]
    pub fn edit(&mut self)
    where
        C: Edit,
    {
        let index = self.index();
        match self.removed.take() {
            Some(value) => self.list.insert_at(index, value),
            None => self.removed = Some(self.list.take_at(index)),
        }
    }
}

pub struct Steady<W, C: Contender> {
    callers: Vec<Lane<Caller<C>>>,
    setup: Setup,
    work: PhantomData<W>,
}

impl<W: Work<C>, C: Contender> Steady<W, C> {
    pub fn new(list: C, setup: Setup) -> Self {
        let caller = |(list, number): (C, usize)| {
            Lane(Caller {
                list,
                rng: fastrand::Rng::with_seed(u64::nth(number)),
                bound: setup.len - setup.threads,
                seen: 0,
                spare: Element::nth(setup.len + number),
                removed: None,
            })
        };
        let callers = list
            .handles(setup.threads)
            .into_iter()
            .zip(0..)
            .map(caller)
            .collect();
        Self {
            callers,
            setup,
            work: PhantomData,
        }
    }

    /// What one thread saw and left behind on a short list.
    fn rehearsal() -> (u64, C::Item, Vec<C::Item>) {
        let setup = Setup::of(5_000);
        let mut steady = Self::new(C::prepare(setup), setup);
        steady.time(5_000);
        let Lane(caller) = steady.callers.remove(0);
        (caller.seen, caller.spare, caller.list.contents())
    }
}

impl<W: Work<C>, C: Contender> Routine for Steady<W, C> {
    fn time(&mut self, iterations: u64) -> Duration {
        race(&mut self.callers, iterations, W::step)
    }

    fn finish(&mut self) {
        let mut all = self.callers[0].0.list.contents();
        for Lane(caller) in &self.callers {
            all.push(caller.spare.clone());
            all.extend(caller.removed.clone());
        }
        let expected = values::<C::Item>(self.setup.len + self.setup.threads);
        assert_eq!(
            census(&all),
            census(&expected),
            "{} lost or doubled elements",
            C::name()
        );
    }
}

pub fn bench<W, C>(suite: &mut Suite, setup: Setup)
where
    C: Contender,
    W: Work<C> + Work<Vec<C::Item>>,
{
    let case = setup.case::<C::Item>(<W as Work<C>>::NAME);
    suite
        .bench(&case, &C::name())
        .threads(setup.threads)
        .time(|| {
            // The census at the end is blind to order, so positions are checked here.
            let agrees = Steady::<W, C>::rehearsal() == Steady::<W, Vec<C::Item>>::rehearsal();
            assert!(agrees, "{} and Vec disagree on {case}", C::name());
            Steady::<W, C>::new(C::prepare(setup), setup)
        });
}
