//! The order of one event: collect, start, the stages, finish. Prints 1, 2, 3 and 4.

use anstream::println;
use seh::prelude::*;

struct Cave;

impl World for Cave {
    type Target = &'static str;
}

#[derive(Event)]
#[event(world = Cave, start = |_, _| println!("2"), stages(Burn(run = |_, _| println!("3"))))]
struct Fireball {
    #[event(target)]
    victim: &'static str,
}

fn main() -> Result<(), seh::Error> {
    let mut hub = Hub::<Cave>::new();
    hub.on("troll").bind(|_: &mut Fireball, cx| {
        println!("1");
        cx.finish(|_, _| println!("4"));
    });
    hub.dispatch(&mut Cave, Fireball { victim: "troll" })?;
    Ok(())
}
