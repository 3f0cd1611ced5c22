//! The paper's own use case: threads spawn, move and despawn entities while a renderer draws
//! frames from snapshots. Squads of four come and go together, and no frame shows part of one.
//!
//! ```text
//! cargo run --release --example game_world
//! ```

use std::thread;

use chunk_list::prelude::*;

const SQUADS: u32 = 2000;
const SQUAD_SIZE: usize = 4;
const TICKS: u32 = 50_000;

#[derive(Clone)]
struct Entity {
    squad: u32,
    steps: u32,
}

fn squad(squad: u32) -> Vec<Entity> {
    vec![Entity { squad, steps: 0 }; SQUAD_SIZE]
}

fn is_monster(entity: &Entity) -> bool {
    entity.squad % 2 == 1
}

/// Checks one frame, and returns how far the heroes have walked in it.
fn render(frame: &Snapshot<Entity>) -> u32 {
    let entities = frame.to_vec();
    for members in entities.chunk_by(|a, b| a.squad == b.squad) {
        assert_eq!(members.len(), SQUAD_SIZE, "a frame shows part of a squad");
    }
    frame.range(..SQUAD_SIZE).map(|hero| hero.steps).sum()
}

fn main() {
    // The heroes are squad 0. Nothing before them ever goes, so their indices hold.
    let world = EpochList::from(squad(0));

    let walk = || {
        for hero in (0..SQUAD_SIZE).cycle().take(TICKS as usize) {
            world.update(hero, |hero| Entity {
                steps: hero.steps + 1,
                ..*hero
            });
        }
    };
    let mut frames = 0;
    thread::scope(|scope| {
        let spawn = || (1..SQUADS).for_each(|id| _ = world.append(squad(id)));
        let despawn = || {
            let mut monsters = SQUADS as usize / 2 * SQUAD_SIZE;
            while monsters > 0 {
                monsters -= world.retain(|entity| !is_monster(entity));
                thread::yield_now();
            }
        };
        let systems = [
            scope.spawn(spawn),
            scope.spawn(despawn),
            scope.spawn(walk),
            scope.spawn(walk),
        ];

        // A snapshot blocks no writer, however long its frame takes to draw.
        let mut walked = 0;
        while !systems.iter().all(|system| system.is_finished()) {
            let now = render(&world.snapshot());
            assert!(now >= walked, "a frame went back in time");
            walked = now;
            frames += 1;
        }
    });

    let last = world.snapshot();
    assert_eq!(render(&last), 2 * TICKS, "an update was lost");
    let survivors = last.iter().step_by(SQUAD_SIZE).map(|entity| entity.squad);
    assert!(
        survivors.eq((0..SQUADS).step_by(2)),
        "the wrong squads are left"
    );
    println!(
        "drew {frames} consistent frames; {} entities are left",
        last.len()
    );
}
