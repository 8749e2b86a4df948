//! Seh inside a headless Bevy world: a troll attacks everyone in sight, once a turn.
//!
//! Run it with `cargo run --example bevy --features bevy_0_20`.

// Both preludes have a `World` and an `Event`, so names are imported one by one.
use anstream::println;
use bevy_ecs::prelude::{
    Commands, Component, Entity, Name, Query, Resource, Schedule, With, World,
};
use seh::bevy_0_20::{CommandsExt, SeenBy, WorldExt, bevy_ecs};
use seh::{Cx, Event};

#[derive(Component)]
struct Health(i32);

#[derive(Resource, Default)]
struct Story(Vec<String>);

#[derive(Event)]
#[event(world = World, stages(Modify, Apply(run = Self::apply)))]
struct Damage {
    #[event(target)]
    victim: Entity,
    amount: i32,
}

impl Damage {
    fn apply(&mut self, cx: &mut Cx<Self, World>) -> seh::Result {
        let mut health = cx.world.get_mut::<Health>(self.victim).ok_or("the victim is gone")?;
        health.0 -= self.amount;
        let died = health.0 <= 0;
        narrate(cx.world, self.victim, &format!("takes {}", self.amount));
        if died {
            narrate(cx.world, self.victim, "falls");
            // This also ends every binding that is on the victim, or that it owns.
            cx.world.despawn(self.victim);
        }
        Ok(())
    }
}

fn narrate(world: &mut World, subject: Entity, predicate: &str) {
    let line =
        format!("{} {predicate}.", world.get::<Name>(subject).map_or("Someone", Name::as_str));
    world.resource_mut::<Story>().0.push(line);
}

fn muster(world: &mut World) {
    let temple = world.spawn(Name::new("The temple")).id();
    world.spawn((Name::new("The pilgrim"), Health(5), SeenBy(temple)));
    let knight = world.spawn((Name::new("The knight"), Health(15))).id();
    let priest = world.spawn((Name::new("The priest"), Health(10))).id();

    world.with_hub(|hub| {
        hub.on(temple).bind(|hit: &mut Damage, cx| {
            narrate(cx.world, hit.victim, "is in sanctuary");
            cx.abort();
        });
        // A blessing, for as long as the priest lives.
        hub.on(knight).owned_by(priest).at(DamageStage::Modify, |hit, _| hit.amount -= 8);
    });
}

/// An ordinary system, which knows of neither the temple nor the blessing.
fn troll(victims: Query<(Entity, &Name), With<Health>>, mut commands: Commands) {
    for (victim, _) in victims.iter().sort_by::<&Name>(|a, b| a.as_str().cmp(b.as_str())) {
        commands.dispatch(Damage { victim, amount: 10 });
    }
}

fn play(turns: u32) -> Vec<String> {
    let mut world = World::new();
    world.init_resource::<Story>();
    muster(&mut world);

    let mut turn = Schedule::default();
    turn.add_systems(troll);
    for _ in 0..turns {
        turn.run(&mut world);
    }
    world.remove_resource::<Story>().unwrap_or_default().0
}

fn main() {
    println!("{}", play(2).join("\n"));
}

#[test]
fn the_blessing_dies_with_the_priest() {
    let story = [
        "The knight takes 2.",
        "The pilgrim is in sanctuary.",
        "The priest takes 10.",
        "The priest falls.",
        "The knight takes 10.",
        "The pilgrim is in sanctuary.",
    ];
    assert_eq!(play(2), story);
}
