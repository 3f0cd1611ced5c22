//! A whole program: a game world. A tick moves every entity, removes about 1% and adds 1%, all at one
//! instant. For each tick, a renderer draws one frame and another thread makes a few small edits,
//! while the next tick runs. The time is that of one tick.

use std::marker::PhantomData;
use std::mem;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use arc_swap::ArcSwap;
use chunk_list::prelude::*;
use parking_lot::{Mutex, RwLock};
use rayon::prelude::*;

use crate::contenders::Backend;
use crate::harness::heap::Meter;
use crate::harness::{Routine, Suite, timed};
use crate::input::{Element, K, M, Setup};
use crate::store::Figure;

const HITS_A_TICK: u64 = 10;
/// The ticks that the other threads may fall behind.
const BACKLOG: usize = 1;
const METERED_TICKS: u64 = 10;

#[derive(Clone, PartialEq)]
struct Entity<T> {
    id: u32,
    /// The last tick that moved it.
    tick: u32,
    dies_at: u32,
    hits: u32,
    position: [f32; 2],
    payload: T,
}

impl<T: Element> Entity<T> {
    fn new(id: usize, tick: u32) -> Self {
        // Geometric, so that one in a hundred dies at each tick, in no pattern.
        let life = (u64::nth(id) as f64 / u64::MAX as f64).log(0.99) as u32 + 1;
        Self {
            id: id as u32,
            tick,
            dies_at: tick + life,
            hits: 0,
            position: [0.0; 2],
            payload: T::nth(id),
        }
    }

    fn advance(&mut self) {
        self.tick += 1;
        self.position[0] += f32::from(self.id as u8);
        self.position[1] += 0.5;
    }

    /// The hits of the dead go to `buried`.
    fn survives(&self, buried: &AtomicU64) -> bool {
        let survives = self.tick < self.dies_at;
        if !survives && self.hits > 0 {
            // Relaxed: it is read once every thread has been joined.
            buried.fetch_add(self.hits.into(), Relaxed);
        }
        survives
    }
}

type Draw<'a, T> = &'a mut dyn FnMut(&[Entity<T>]);

trait World<T>: Sync {
    const NAME: &str;

    fn build(entities: Vec<Entity<T>>) -> Self;
    fn tick(&self, born: Vec<Entity<T>>, buried: &AtomicU64);
    fn hit(&self, index: usize);

    /// Shows `draw` all the entities as of one instant, and holds up no writer meanwhile.
    fn frame(&self, draw: Draw<'_, T>);
}

impl<T: Element, L: Backend<Entity<T>>> World<T> for Arc<L> {
    const NAME: &str = L::NAME;

    fn build(entities: Vec<Entity<T>>) -> Self {
        Arc::new(entities.into())
    }

    fn tick(&self, born: Vec<Entity<T>>, buried: &AtomicU64) {
        self.transaction(|world| {
            world.retain_mut(|entity| {
                entity.advance();
                entity.survives(buried)
            });
            world.append(born);
        });
    }

    fn hit(&self, index: usize) {
        self.update(index, |old| Entity {
            hits: old.hits + 1,
            ..old.clone()
        });
    }

    fn frame(&self, draw: Draw<'_, T>) {
        self.snapshot().slices().for_each(draw);
    }
}

/// A panic leaves half a tick, and a frame is a whole copy.
struct Locked<T> {
    entities: RwLock<Vec<Entity<T>>>,
    frame: Mutex<Vec<Entity<T>>>,
}

impl<T: Element> World<T> for Locked<T> {
    const NAME: &str = "RwLock<Vec>+rayon";

    fn build(entities: Vec<Entity<T>>) -> Self {
        let (entities, frame) = (entities.into(), Mutex::default());
        Self { entities, frame }
    }

    fn tick(&self, born: Vec<Entity<T>>, buried: &AtomicU64) {
        let mut entities = self.entities.write();
        entities.par_iter_mut().for_each(Entity::advance);
        entities.retain(|entity| entity.survives(buried));
        entities.extend(born);
    }

    fn hit(&self, index: usize) {
        self.entities.write()[index].hits += 1;
    }

    fn frame(&self, draw: Draw<'_, T>) {
        let mut frame = self.frame.lock();
        frame.clone_from(&self.entities.read());
        draw(&frame);
    }
}

/// A tick is one pass, into the last version's buffer if that is free. A small edit copies the
/// world too, unless it `QUEUES` for the next tick, until which nobody sees it.
struct Swapped<T, const QUEUES: bool> {
    current: ArcSwap<Vec<Entity<T>>>,
    /// The writers' lock, which holds the version before.
    spare: Mutex<Arc<Vec<Entity<T>>>>,
    queue: Mutex<Vec<usize>>,
}

impl<T: Element, const QUEUES: bool> Swapped<T, QUEUES> {
    fn publish(&self, fill: impl FnOnce(&[Entity<T>], &mut Vec<Entity<T>>)) {
        let mut spare = self.spare.lock();
        let mut next = Arc::into_inner(mem::take(&mut spare)).unwrap_or_default();
        let old = self.current.load_full();
        next.clear();
        next.reserve_exact(old.len() + old.len() / 50);
        fill(&old, &mut next);
        *spare = self.current.swap(Arc::new(next));
    }
}

impl<T: Element, const QUEUES: bool> World<T> for Swapped<T, QUEUES> {
    const NAME: &str = ["ArcSwap<Vec>", "ArcSwap<Vec>+edit_queue"][QUEUES as usize];

    fn build(entities: Vec<Entity<T>>) -> Self {
        Self {
            current: ArcSwap::from_pointee(entities),
            spare: Mutex::default(),
            queue: Mutex::default(),
        }
    }

    fn tick(&self, born: Vec<Entity<T>>, buried: &AtomicU64) {
        self.publish(|old, next| {
            for mut entity in old.iter().cloned() {
                entity.advance();
                if entity.survives(buried) {
                    next.push(entity);
                }
            }
            next.extend(born);
            (self.queue.lock().drain(..)).for_each(|index| next[index].hits += 1);
        });
    }

    fn hit(&self, index: usize) {
        if QUEUES {
            return self.queue.lock().push(index);
        }
        self.publish(|old, next| {
            next.extend_from_slice(old);
            next[index].hits += 1;
        });
    }

    fn frame(&self, draw: Draw<'_, T>) {
        draw(&self.current.load_full());
    }
}

struct Program<T, W> {
    world: W,
    len: usize,
    ticks: u32,
    hits: u64,
    buried: AtomicU64,
    payload: PhantomData<T>,
}

/// The world begins with `len` entities, and each tick adds a hundredth of that.
fn born<T: Element>(len: usize, tick: u32) -> Vec<Entity<T>> {
    let ids = (tick.checked_sub(1)).map_or(0, |last| last_id(len, last) + 1)..=last_id(len, tick);
    ids.map(|id| Entity::new(id, tick)).collect()
}

fn last_id(len: usize, tick: u32) -> usize {
    len + tick as usize * (len / 100) - 1
}

fn render<T: Element>(world: &impl World<T>, len: usize) {
    let (mut oldest, mut last) = (u32::MAX, (0, 0));
    world.frame(&mut |entities| {
        oldest = (entities.iter().map(|entity| entity.tick)).fold(oldest, u32::min);
        last = (entities.last()).map_or(last, |entity| (entity.tick, entity.id as usize));
    });
    assert_eq!(last, (oldest, last_id(len, oldest)), "half a tick");
}

impl<T: Element, W: World<T>> Routine for Program<T, W> {
    fn time(&mut self, ticks: u64) -> Duration {
        let (world, len, hits) = (&self.world, self.len, &mut self.hits);
        let [(to_renderer, frames), (to_player, turns)] = [BACKLOG; 2].map(mpsc::sync_channel);
        let play = move |()| {
            for _ in 0..HITS_A_TICK {
                // The length wanders, but far less than this.
                world.hit(u64::nth(*hits as usize) as usize % (len - len / 10));
                *hits += 1;
            }
        };
        let run = || {
            thread::scope(|scope| {
                scope.spawn(move || frames.into_iter().for_each(|()| render(world, len)));
                scope.spawn(move || turns.into_iter().for_each(play));
                let others = [to_renderer, to_player];
                for _ in 0..ticks {
                    others
                        .iter()
                        .for_each(|other| other.send(()).expect("it is alive"));
                    self.ticks += 1;
                    world.tick(born(len, self.ticks), &self.buried);
                }
            })
        };
        timed(run).0
    }

    fn finish(&mut self) {
        // One more tick takes in any edits that are queued.
        self.ticks += 1;
        self.world.tick(born(self.len, self.ticks), &self.buried);
        let mut model = born::<T>(self.len, 0);
        for tick in 1..=self.ticks {
            model.iter_mut().for_each(Entity::advance);
            model.retain(|entity| entity.survives(&self.buried));
            model.extend(born(self.len, tick));
        }
        let mut found = Vec::new();
        (self.world).frame(&mut |entities| found.extend_from_slice(entities));
        let hits: u32 = (found.iter_mut().map(|entity| mem::take(&mut entity.hits))).sum();
        let hits = u64::from(hits) + *self.buried.get_mut();
        assert_eq!(hits, self.hits, "{} lost an edit", W::NAME);
        assert!(found == model, "{} has the wrong world", W::NAME);
    }
}

fn tick<T: Element, W: World<T>>(suite: &mut Suite, len: usize) {
    let program = || Program {
        world: W::build(born(len, 0)),
        len,
        ticks: 0,
        hits: 0,
        buried: AtomicU64::new(0),
        payload: PhantomData,
    };
    let case = Setup::of(len).threads(3).case::<T>("tick");
    suite.bench(&case, W::NAME).threads(3).time(program);
    suite.bench(&format!("{case}-heap"), W::NAME).record(&|| {
        let meter = Meter::start();
        program().time(METERED_TICKS);
        Figure::PeakBytes(meter.peak())
    });
}

fn contest<T: Element>(suite: &mut Suite, len: usize) {
    tick::<T, Locked<T>>(suite, len);
    tick::<T, Swapped<T, true>>(suite, len);
    tick::<T, Arc<CoarseList<_>>>(suite, len);
    tick::<T, Arc<EpochList<_>>>(suite, len);
}

pub fn run(suite: &mut Suite) {
    // It is far behind, and would take long in the other cases.
    tick::<u64, Swapped<u64, false>>(suite, 100 * K);
    contest::<u64>(suite, 100 * K);
    contest::<u64>(suite, M);
    contest::<String>(suite, 100 * K);
}
