//! A query gives what dispatching a plain child of it gives.

use fastrand::Rng;
use seh::{Error, Outcome};

use crate::market::{Buy, Market, Quote};
use crate::seeds;

/// The final value, whether it was aborted and why, and whether it was heard.
type Answer = Result<(Quote, bool, Option<usize>, bool), String>;

fn answer<E>(result: Result<Outcome<E>, Error>, part: fn(&E) -> &Quote) -> Answer {
    match result {
        Ok(it) => Ok((
            part(&it.event).clone(),
            it.is_aborted(),
            it.reason::<usize>().copied(),
            it.was_heard(),
        )),
        Err(Error::OrderConflict { bindings, .. }) => Err(format!("a cycle of {bindings:?}")),
        Err(Error::Handler(error)) => Err(error.to_string()),
        Err(error) => panic!("no program should give this: {error}"),
    }
}

#[test]
fn a_query_agrees_with_the_dispatch_of_a_plain_child() {
    for seed in seeds() {
        let mut rng = Rng::with_seed(seed);
        let mut market = Market::random(&mut rng, false);
        let mut hub = market.hub(true);
        // Each dispatch spends its `once` bindings, so later rounds meet ended ones.
        for round in 0..4 {
            let quote = Quote::random(&mut rng);
            let asked = answer(hub.query(&market, quote.clone()), |it| it);
            let asked = (asked, market.calls.take());
            let explained =
                answer(hub.explain(&market, quote.clone()).map(|it| it.outcome), |it| it);
            assert_eq!((explained, market.calls.take()), asked, "seed {seed}, round {round}");

            let sent = answer(hub.dispatch(&mut market, Buy(quote)), |buy| &buy.0);
            assert_eq!((sent, market.calls.take()), asked, "seed {seed}, round {round}");
        }
    }
}
