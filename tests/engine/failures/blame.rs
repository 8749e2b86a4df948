//! An error's chain, and `last_failure`, name only the code that led to the error.

use std::{error, fmt};

use seh::prelude::*;
use seh::{Chain, Error};

use crate::world::*;

fn culprits(chain: &Chain) -> Vec<Option<Binding>> {
    chain.links().iter().map(|link| link.binding()).collect()
}

#[test]
fn a_chain_names_only_the_handlers_that_deferred_the_failed_event() {
    let (mut hub, mut arena) = fresh();
    hub.on(HERO).bind(|_: &mut Ping, cx| cx.defer(Turn));
    let first = hub.on(HERO).bind(|_: &mut Ping, cx| cx.defer(Ping(GUARD)));
    let second = hub.on(GUARD).bind(|_: &mut Ping, cx| cx.defer(Ping(ALLY)));
    let failed = hub.on(ALLY).bind(fail::<Ping, _>);
    // One event is dropped with the event that defers it, and one still waits at the failure.
    hub.on(FOE).bind(|_: &mut Ping, cx| cx.defer(Fire));
    hub.on(FOE).bind(fail::<Ping, _>);
    hub.on(GUARD).bind(|_: &mut Ping, cx| drop(cx.dispatch(Ping(FOE))));
    hub.on(GUARD).bind(|_: &mut Ping, cx| cx.defer(Draw));

    hub.dispatch(&mut arena, Ping(HERO)).unwrap_err();
    assert_eq!(culprits(hub.last_failure().unwrap()), [first, second, failed].map(Some));
}

/// An error of size zero. All values of one such type have the same address.
#[derive(Debug)]
struct Empty<const N: u8>;

impl<const N: u8> fmt::Display for Empty<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "empty {N}")
    }
}

impl<const N: u8> error::Error for Empty<N> {}

/// Sends to the guard and the ally, who fail with the two `errors`, and passes one error on.
/// Returns who is blamed.
fn blamed(errors: [fn() -> seh::Result; 2], passed_on: usize) -> &'static str {
    let (mut hub, mut arena) = fresh();
    let guard = hub.on(GUARD).bind(move |_: &mut Ping, _| errors[0]());
    let ally = hub.on(ALLY).bind(move |_: &mut Ping, _| errors[1]());
    let sender = hub.on(HERO).bind(move |_: &mut Ping, cx| {
        let mut errors: Vec<Error> =
            [GUARD, ALLY].map(|to| cx.dispatch(Ping(to)).unwrap_err()).into();
        Err(errors.remove(passed_on).into())
    });
    hub.dispatch(&mut arena, Ping(HERO)).unwrap_err();
    let culprit = culprits(hub.last_failure().unwrap()).pop().unwrap();
    let names = [(guard, "guard"), (ally, "ally"), (sender, "sender")];
    names.into_iter().find(|&(binding, _)| Some(binding) == culprit).unwrap().1
}

#[test]
fn the_handler_whose_error_is_passed_on_is_blamed_whichever_failed_last() {
    let sized: [fn() -> seh::Result; 2] = [|| Err(Died(GUARD).into()), || Err(Died(ALLY).into())];
    let empty: [fn() -> seh::Result; 2] = [|| Err(Empty::<0>.into()), || Err(Empty::<1>.into())];
    for errors in [sized, empty] {
        assert_eq!([blamed(errors, 0), blamed(errors, 1)], ["guard", "ally"]);
    }
}

#[test]
fn if_two_errors_cannot_be_told_apart_the_code_that_passed_one_on_is_blamed() {
    let errors: [fn() -> seh::Result; 2] = [|| Err(Empty::<0>.into()); 2];
    assert_eq!([blamed(errors, 0), blamed(errors, 1)], ["sender", "sender"]);
}

#[test]
fn an_error_of_size_zero_is_followed_through_nested_events() {
    let (mut hub, mut arena) = fresh();
    let pass_on =
        |to| move |_: &mut Ping, cx: &mut Cx<Ping, Arena>| Ok(cx.dispatch(Ping(to)).map(drop)?);
    hub.on(HERO).bind(|_: &mut Ping, cx| drop(cx.dispatch(Ping(FOE))));
    hub.on(FOE).bind(|_: &mut Ping, _| Err(Empty::<0>.into()));
    let chain = [
        hub.on(HERO).bind(pass_on(GUARD)),
        hub.on(GUARD).bind(pass_on(ALLY)),
        hub.on(ALLY).bind(|_: &mut Ping, _| Err(Empty::<0>.into())),
    ];
    hub.dispatch(&mut arena, Ping(HERO)).unwrap_err();
    assert_eq!(culprits(hub.last_failure().unwrap()), chain.map(Some));
}
