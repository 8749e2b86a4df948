//! An ECS as one field of your own world: a bomb in a cart sets off the keg beside it.
//!
//! Run it with `cargo run --example hecs`. Any ECS whose ids are `Copy + Eq + Hash` fits this way.

use anstream::println;
use hecs::Entity;
use seh::prelude::*;

struct Name(&'static str);
struct Health(i32);
struct Inside(Entity);

#[derive(Default)]
struct Game {
    ecs: hecs::World,
    story: Vec<String>,
}

impl World for Game {
    type Target = Entity;

    /// A container sees what happens to its contents.
    fn observers(&self, of: Entity) -> impl IntoIterator<Item = Entity> {
        self.ecs.get::<&Inside>(of).ok().map(|inside| inside.0)
    }
}

#[derive(Event)]
#[event(world = Game, stages(Modify, Apply(run = Self::apply)))]
struct Damage {
    #[event(target)]
    victim: Entity,
    amount: i32,
}

impl Damage {
    fn apply(&mut self, cx: &mut Cx<Self, Game>) -> seh::Result {
        let (name, health) = cx.world.ecs.query_one_mut::<(&Name, &mut Health)>(self.victim)?;
        health.0 -= self.amount;
        cx.world.story.push(format!("The {} takes {}.", name.0, self.amount));
        if health.0 <= 0 {
            destroy(&mut cx.scope(), self.victim)?;
        }
        Ok(())
    }
}

#[derive(Event)]
struct Destroyed(#[event(target)] Entity);

/// hecs has no despawn hooks, so one function takes an entity out of both the ECS and the hub.
fn destroy(game: &mut Scope<Game>, entity: Entity) -> seh::Result {
    game.dispatch(Destroyed(entity))?;
    game.world.ecs.despawn(entity)?;
    game.remove(entity);
    Ok(())
}

/// Makes `entity` hurt `victim` when it is destroyed.
fn rig(hub: &mut Hub<Game>, entity: Entity, victim: Entity) -> Binding {
    hub.on(entity).bind(move |_: &mut Destroyed, cx| cx.defer(Damage { victim, amount: 20 }))
}

fn play() -> Result<(Game, Hub<Game>, Binding), seh::Error> {
    let (mut game, mut hub) = (Game::default(), Hub::<Game>::new());
    let cart = game.ecs.spawn(());
    let bomb = game.ecs.spawn((Name("bomb"), Health(1), Inside(cart)));
    let keg = game.ecs.spawn((Name("keg"), Health(10), Inside(cart)));
    let guard = game.ecs.spawn((Name("guard"), Health(50)));

    // The cart is padded.
    hub.on(cart).at(DamageStage::Modify, |hit, _| hit.amount /= 2);
    let fuse = rig(&mut hub, bomb, keg);
    rig(&mut hub, keg, guard);

    hub.dispatch(&mut game, Damage { victim: bomb, amount: 4 })?;
    Ok((game, hub, fuse))
}

fn main() -> Result<(), seh::Error> {
    let (game, ..) = play()?;
    println!("{}", game.story.join("\n"));
    Ok(())
}

#[test]
fn the_blast_spreads_and_the_destroyed_lose_their_bindings() -> Result<(), seh::Error> {
    let (game, hub, fuse) = play()?;
    assert_eq!(game.story, ["The bomb takes 2.", "The keg takes 10.", "The guard takes 20."]);
    assert_eq!(game.ecs.len(), 2);
    assert!(!hub.is_bound(fuse));
    Ok(())
}
