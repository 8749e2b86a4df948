//! The game that the examples on `Hub`, `Cx`, `Binder` and `Prepared` share. `Hub`'s page describes
//! it to readers. With one world, the merged doctests compile the engine once and not once each.

pub use seh::prelude::*;

pub type Id = &'static str;

#[derive(Clone, Debug, Default)]
pub struct Game {
    pub log: Vec<&'static str>,
}

impl World for Game {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        (of == "hero").then_some("room")
    }

    fn parent(&self, of: Id) -> Option<Id> {
        (of == "button").then_some("form")
    }
}

#[derive(Debug, Event)]
#[event(stages(Aim, Modify))]
pub struct Damage {
    #[event(target)]
    pub to: Id,
    pub amount: i32,
}

pub const HIT: Damage = Damage { to: "hero", amount: 10 };

#[derive(Debug, Event)]
pub struct Click;

#[derive(Clone, Debug, Event)]
#[event(query, stages(Add, Multiply))]
pub struct Speed {
    #[event(target)]
    pub of: Id,
    pub value: i32,
}

pub trait Power {
    fn stacks(&self) -> i32;
    fn add_stacks(&mut self, stacks: i32);
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Shield(pub i32);

impl Power for Shield {
    fn stacks(&self) -> i32 {
        self.0
    }

    fn add_stacks(&mut self, stacks: i32) {
        self.0 += stacks;
    }
}

#[seh::listener(save, exposes = dyn Power)]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&mut self, _holder: Id, hit: &mut Damage, _: &mut Cx<Damage, Game>) {
        let absorbed = self.0.min(hit.amount);
        self.0 -= absorbed;
        hit.amount -= absorbed;
    }
}

pub fn new_game() -> (Hub<Game>, Game) {
    (Hub::new(), Game::default())
}
