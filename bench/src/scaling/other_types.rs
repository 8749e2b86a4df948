//! `single`, with and without bindings on its target that the event has no business with.

use seh::prelude::*;

use super::Trial;
use crate::measure::timed;
use crate::systems::seh::{Flat, bind_counter, ping_first};
use crate::workload::{Order, Workload};

pub(crate) const OTHER_BINDINGS: usize = 1_000;

#[derive(Event)]
struct Other<const N: usize>;

fn bind_other<const N: usize>(hub: &mut Hub<Flat>) {
    hub.on(0).bind(|_: &mut Other<N>, cx| cx.world.0.mark(0));
}

macro_rules! binders {
    ($($n:literal)*) => { &[$(bind_other::<$n>),*] };
}

const BINDERS: &[fn(&mut Hub<Flat>)] = binders!(
    0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24
    25 26 27 28 29 30 31 32 33 34 35 36 37 38 39 40 41 42 43 44 45 46 47 48 49
);

pub(super) fn trials() -> [Trial; 2] {
    [0, OTHER_BINDINGS].map(|others| {
        // The handler that matters is bound in the middle, so no end of a search favours it.
        let mut hub = Hub::new();
        let mut binders = BINDERS.iter().flat_map(|bind| [bind].repeat(others / BINDERS.len()));
        binders.by_ref().take(others / 2).for_each(|bind| bind(&mut hub));
        bind_counter(&mut hub);
        binders.for_each(|bind| bind(&mut hub));

        let items = Workload::Single.iterations_per_sample();
        let expected = Workload::Single.expected(items, Order::Promised);
        let mut case = ping_first(hub);
        Trial { items, expected, run: Box::new(move || timed(|| case(items))) }
    })
}
