//! Every value given to the hub is dropped exactly once, and on time.

use std::sync::Arc;

use seh::prelude::*;

use crate::world::*;

/// Each clone is one live value.
type Token = Arc<()>;

fn alive(token: &Token) -> usize {
    Arc::strong_count(token) - 1
}

/// A handler or callback that holds a token and `N` more bytes.
fn holding<E, const N: usize>(token: &Token) -> impl Fn(&mut E, &mut Cx<E, Arena>) + use<E, N> {
    let held = (token.clone(), [0_u8; N]);
    move |_, _| _ = std::hint::black_box(&held)
}

#[derive(Event)]
struct Parcel<const N: usize> {
    _held: (Token, [u8; N]),
}

#[test]
fn a_handlers_captures_are_dropped_however_its_binding_ends() {
    let ends: [fn(&mut Scope<Arena>); 5] = [
        |scope| scope.disconnect(scope.keyed(GUARD, "ward")),
        |scope| scope.remove(GUARD),
        |scope| scope.remove(FOE),
        |scope| _ = scope.on(GUARD).key("ward").bind(say::<Ping>("")),
        |scope| drop(scope.dispatch(Ping(GUARD))),
    ];
    for end in ends {
        let token = Token::default();
        let bind = |scope: &mut Scope<Arena>, token: &Token| {
            let tested = token.clone();
            (scope.on(GUARD).key("ward").owned_by(FOE).once())
                .when(!tag(token.clone()))
                .only_if(move |_: &Ping, _| alive(&tested) > 0)
                .finish(holding::<_, 0>(token));
        };
        let (mut hub, mut arena) = fresh();

        bind(&mut hub.with(&mut arena), &token);
        assert_eq!(alive(&token), 3);
        end(&mut hub.with(&mut arena));
        assert_eq!(alive(&token), 0, "ended from the main loop");

        bind(&mut hub.with(&mut arena), &token);
        hub.on(HERO).once().bind(move |_: &mut Ping, cx| end(&mut cx.scope()));
        hub.dispatch(&mut arena, Ping(HERO)).unwrap();
        assert_eq!(alive(&token), 0, "ended from a handler");

        let held = token.clone();
        hub.on(HERO).once().bind(move |ping: &mut Ping, cx| {
            bind(&mut cx.scope(), &held);
            end(&mut cx.scope());
            fail(ping, cx)
        });
        hub.dispatch(&mut arena, Ping(HERO)).unwrap_err();
        assert_eq!(alive(&token), 0, "bound and ended in an event that failed");
    }
}

#[test]
fn all_that_an_event_holds_is_dropped_however_it_ends() {
    type End = fn(&mut Damage, &mut Cx<Damage, Arena>) -> seh::Result;
    let ends: [End; 9] = [
        |_, _| Ok(()),
        |_, cx| {
            let reason = cx.attr::<Token>().cloned();
            cx.abort_with(reason);
            cx.stop();
            Ok(())
        },
        |_, cx| {
            cx.remove(GUARD);
            Ok(())
        },
        fail,
        |_, _| panic!("a handler's bug"),
        |_, cx| Ok(cx.dispatch(Ping(FOE)).map(drop)?),
        |_, cx| Ok(cx.fire(ALLY, Ping(GUARD)).map(drop)?),
        |_, cx| Ok(cx.scope().defer(Ping(FOE))?),
        |_, cx| {
            (0..2_000).for_each(|_| cx.finish(|_, _| ()));
            Ok(())
        },
    ];
    fn load<const N: usize>(cx: &mut Cx<Damage, Arena>, token: &Token) {
        cx.start(holding::<_, N>(token));
        cx.at(DamageStage::Apply, holding::<_, N>(token));
        cx.finish(holding::<_, N>(token));
        cx.on_abort(holding::<_, N>(token));
        cx.defer(Parcel { _held: (token.clone(), [0; N]) });
        cx.set_attr(token.clone());
        cx.add_tag(token.clone());
    }

    for (nth, end) in ends.into_iter().enumerate() {
        for collecting in [true, false] {
            let token = Token::default();
            let (mut hub, mut arena) = fresh();
            hub.limits_mut().work = 1_000;
            arena.parents.insert(ALLY, ALLY);
            hub.on(FOE).bind(|_: &mut Ping, cx| Ok(cx.dispatch(Ping(FOE)).map(drop)?));
            let held = token.clone();
            let handler = move |hit: &mut Damage, cx: &mut Cx<Damage, Arena>| {
                load::<0>(cx, &held);
                load::<200>(cx, &held);
                let result = end(hit, cx);
                load::<0>(cx, &held);
                result
            };
            match collecting {
                true => hub.on(GUARD).once().bind(handler),
                false => hub.on(GUARD).once().at(DamageStage::Modify, handler),
            };

            let event = hub.prepare(&mut arena, attack()).attr([token.clone()]);
            let failed = panics(|| event.finish(holding::<_, 0>(&token)).dispatch().unwrap());
            assert_eq!((failed, alive(&token)), (nth > 2, 0), "ending {nth}");
        }
    }
}

#[test]
fn what_is_never_bound_or_sent_is_dropped() {
    let token = Token::default();
    let (mut hub, mut arena) = fresh();
    drop(hub.on(GUARD).when(tag(token.clone())));
    let parcel = Parcel { _held: (token.clone(), []) };
    drop(hub.prepare(&mut arena, parcel).attr(token.clone()).start(holding::<_, 200>(&token)));
    assert_eq!(alive(&token), 0);
}

#[test]
fn a_capture_lives_until_the_last_fork_lets_go() {
    let token = Token::default();
    let mut hub = Hub::new();
    let binding = hub.on(GUARD).bind(holding::<Ping, 0>(&token));
    let fork = hub.clone();

    hub.disconnect(binding);
    assert_eq!(alive(&token), 1);
    drop(fork);
    assert_eq!(alive(&token), 0);
}

#[test]
fn a_destructor_that_panics_leaves_the_hub_working() {
    struct Bomb;

    impl Drop for Bomb {
        fn drop(&mut self) {
            panic!("a destructor's bug");
        }
    }

    #[derive(Event)]
    struct Mail(Bomb);

    fn armed() -> impl Fn(&mut Ping, &mut Cx<Ping, Arena>) {
        let bomb = Bomb;
        move |_, _| _ = std::hint::black_box(&bomb)
    }

    let plants: [fn(&mut Cx<Ping, Arena>); 5] = [
        |cx| cx.remove(ALLY),
        |cx| cx.on_abort(armed()),
        |cx| cx.defer(Mail(Bomb)),
        |cx| cx.set_attr(Bomb),
        |cx| _ = cx.on_all().once().bind(armed()),
    ];
    for (nth, plant) in plants.into_iter().enumerate() {
        for fails in [false, true] {
            let token = Token::default();
            let (mut hub, mut arena) = fresh();
            if nth == 0 {
                hub.on(ALLY).bind(armed());
            }
            hub.on(FOE).bind(say::<Ping>("works"));
            let held = token.clone();
            hub.on(GUARD).once().bind(move |_: &mut Ping, cx| {
                plant(cx);
                cx.on_abort(holding::<_, 0>(&held));
                cx.defer(Parcel { _held: (held.clone(), []) });
            });
            if fails {
                hub.on(GUARD).start(fail::<Ping, _>);
            }

            assert!(panics(|| drop(hub.dispatch(&mut arena, Ping(GUARD)))), "bomb {nth}");
            assert_eq!(alive(&token), 0, "bomb {nth}");
            assert_eq!(arena.hear(&mut hub, Ping(FOE)), "works", "bomb {nth}");
        }
    }
}
