//! Asks a query, orders by name, recovers from a failure and watches events, with `core` and
//! `alloc` alone. `tests/wasm` runs this file too.

extern crate alloc;

use alloc::vec::Vec;

use seh::prelude::*;
use seh::{Ending, Failure, Moment, Recovery};

#[derive(Default)]
struct Shop {
    takings: i32,
    failed: Vec<Binding>,
    endings: Vec<Option<Ending>>,
}

impl World for Shop {
    type Target = usize;

    fn answer_failure(&mut self, failure: &Failure<usize>) -> Recovery {
        self.failed.push(failure.binding);
        Recovery::Disconnect
    }

    fn watch_event(&mut self, moment: Moment, _: &dyn AnyEvent) {
        self.endings.push(moment.ending);
    }
}

#[derive(Event)]
#[event(query, stages(Adjust))]
struct Price {
    #[event(target)]
    item: usize,
    amount: i32,
}

#[derive(Event)]
#[event(world = Shop, stages(Pay(run = |sale, cx| cx.world.takings += sale.0.amount)))]
struct Sale(#[event(parent)] Price);

/// Says whether an item is quoted and sold at (10 + 5) x 2 - 1, though a plug-in fails.
pub fn sale_ends_as_it_should() -> seh::Result<bool> {
    let (mut hub, mut shop) = (Hub::<Shop>::new(), Shop::default());
    hub.on(0).after("tax").adjust(PriceStage::Adjust, |price, _| price.amount -= 1);
    hub.on(0).key("tax").adjust(PriceStage::Adjust, |price, _| price.amount *= 2);
    hub.on(0).before("tax").adjust(PriceStage::Adjust, |price, _| price.amount += 5);
    let broken = hub.on(0).bind(|_: &mut Sale, _| -> seh::Result { Err("broken".into()) });

    let quoted = hub.query(&shop, Price { item: 0, amount: 10 })?.event.amount;
    hub.dispatch(&mut shop, Sale(Price { item: 0, amount: 10 }))?;
    Ok((quoted, shop.takings) == (29, 29)
        && shop.failed == [broken]
        && !hub.is_bound(broken)
        && shop.endings == [None, Some(Ending::Done)])
}

#[test]
fn the_sale_ends_as_it_should() {
    assert!(sale_ends_as_it_should().unwrap());
}
