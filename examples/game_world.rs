//! The paper's own use case. Each tick moves every entity, removes the dead and adds the new, in one
//! transaction, while a player's thread makes small edits. A renderer draws frames from snapshots,
//! and never sees half a tick.
//!
//! ```text
//! cargo run --release --example game_world
//! ```

use std::ops::Range;
use std::thread;

use chunk_list::prelude::*;

const ENTITIES: u32 = 50_000;
const TICKS: u32 = 200;
const LIFETIME: u32 = 100;
const BORN_EACH_TICK: u32 = ENTITIES / LIFETIME;
const SCREEN: [Range<i32>; 2] = [2000..3920, 4000..5080];

#[derive(Clone)]
struct Entity {
    x: i32,
    y: i32,
    drift: i32,
    born: u32,
    /// The last tick that moved it.
    tick: u32,
    greetings: u32,
}

fn wave(born: u32, tick: u32) -> Vec<Entity> {
    let entity = |number: u32| Entity {
        x: (born % LIFETIME * 100) as i32,
        y: number as i32 * 20,
        drift: number as i32 % 3 - 1,
        born,
        tick,
        greetings: 0,
    };
    (0..BORN_EACH_TICK).map(entity).collect()
}

fn tick(world: &EpochList<Entity>, now: u32) {
    world.transaction(|world| {
        world.retain_mut(|entity| {
            (entity.x, entity.tick) = (entity.x + entity.drift, now);
            now - entity.born < LIFETIME
        });
        world.append(wave(now, now));
    });
}

/// Checks one frame, and returns how many entities are on the screen.
///
/// It scans them all. A `Summary` of bounding boxes would not help: a tick changes every entity, so
/// bringing the summary up to date would take a scan too.
fn render(frame: &Snapshot<Entity>) -> usize {
    let now = frame[0].tick;
    let is_whole = frame.len() == ENTITIES as usize && frame.iter().all(|e| e.tick == now);
    assert!(is_whole, "a frame shows half a tick");
    let is_visible = |e: &&Entity| SCREEN[0].contains(&e.x) && SCREEN[1].contains(&e.y);
    frame.iter().filter(is_visible).count()
}

fn main() {
    let world: EpochList<_> = (1..=LIFETIME)
        .flat_map(|born| wave(born, LIFETIME))
        .collect();
    let mut frame = world.snapshot();
    let last_tick = LIFETIME + TICKS;

    let (mut frames, mut visible) = (0, 0);
    thread::scope(|threads| {
        threads.spawn(|| (LIFETIME + 1..=last_tick).for_each(|now| tick(&world, now)));
        threads.spawn(|| {
            for index in (0..ENTITIES as usize).step_by(25) {
                world.update(index, |entity| Entity {
                    greetings: entity.greetings + 1,
                    ..*entity
                });
            }
        });
        // A snapshot blocks no writer, however long its frame takes to draw.
        while frame[0].tick < last_tick {
            frame = world.changed(&frame).wait();
            (frames, visible) = (frames + 1, render(&frame));
        }
    });
    println!(
        "drew {frames} consistent frames of {TICKS} ticks; {visible} entities are on the screen"
    );
}
