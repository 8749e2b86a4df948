//! Listeners: their state, their options, and re-entry.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use seh::prelude::*;

use crate::world::*;

#[test]
fn a_listener_keeps_state_and_detaches_itself() {
    let mut hub = Hub::new();
    let shield = hub.attach(ALLY, Shield { points: 20 });
    assert_eq!(hit(&mut hub, ALLY, 15), 0);
    assert_eq!(hub.listener(shield), Some(&Shield { points: 5 }));
    assert_eq!(hit(&mut hub, ALLY, 15), 10);
    assert_eq!(hub.listener::<Shield>(shield), None);
    assert_eq!(hit(&mut hub, ALLY, 15), 15);
}

#[test]
fn listeners_are_read_changed_and_listed_by_type() {
    let mut hub = Hub::new();
    let first = hub.attach(ALLY, Shield { points: 1 });
    let crier = hub.attach(ALLY, crier("hey"));
    let guards = hub.on(GUARD).owned_by(ALLY).attach(Shield { points: 2 });
    let second = hub.attach(ALLY, Shield { points: 3 });

    assert_eq!(hub.listener::<Shield>(crier), None);
    hub.listener_mut::<Shield>(second).unwrap().points = 4;

    let allys: Vec<_> = hub.listeners::<Shield>(ALLY).map(|(id, it)| (id, it.points)).collect();
    assert_eq!(allys, [(first, 1), (second, 4)]);
    let all: Vec<_> = hub.all_listeners::<Shield>().map(|(id, holder, _)| (id, holder)).collect();
    assert_eq!(all, [(first, ALLY), (guards, GUARD), (second, ALLY)]);
    let names: Vec<_> = hub.bindings(ALLY).into_iter().map(|it| it.listener.unwrap()).collect();
    assert_eq!(names, ["Shield", "Crier", "Shield"]);
}

#[test]
fn one_binding_covers_every_method() {
    let ends: [fn(&mut Hub<Arena>, Binding); 3] = [
        |hub, binding| hub.disconnect(binding),
        |hub, _| hub.remove(ALLY),
        |hub, _| {
            assert!(
                hub.on(ALLY).key("voice").bind(|_: &mut Fire, _| ())
                    > hub.bindings(GUARD)[0].binding
            )
        },
    ];
    for end in ends {
        let mut hub = Hub::new();
        hub.attach(GUARD, Shield { points: 1 });
        let binding = hub.on(ALLY).key("voice").attach(crier("hey"));
        assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["hey 2"]);
        assert_eq!(log_of(&mut hub, Turn), ["hey 2 turn"]);

        end(&mut hub, binding);
        assert!(!hub.is_bound(binding));
        assert!(log_of(&mut hub, damage(ALLY, 1)).is_empty());
        assert!(log_of(&mut hub, Turn).is_empty());
    }
}

#[test]
fn the_builders_options_apply_to_a_listener() {
    let mut hub = Hub::new();
    hub.on(ROOM).fallback().attach(crier("fallback"));
    hub.on(ROOM).direct().attach(crier("direct"));
    hub.on(ROOM).from(GUARD).attach(crier("from"));
    hub.on(ROOM).when(is::<Damage>()).attach(crier("when"));
    hub.on(ROOM).once().priority(1).attach(crier("once"));

    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["once 9", "when 9"]);
    assert_eq!(log_of(&mut hub, hostile(ALLY)), ["fallback 9"]);
    assert_eq!(log_of(&mut hub, hostile(ROOM)), ["direct 9"]);
    let mut arena = Arena::in_room();
    hub.fire(&mut arena, GUARD, damage(ALLY, 1)).unwrap();
    assert_eq!(arena.log, ["from 9", "when 9"]);
}

#[derive(Clone)]
struct Picky;

#[seh::listener]
impl Picky {
    #[on(DamageStage::Modify, priority = -2, only_if = |hit, _| hit.amount > 5)]
    fn halve(&self, _: Id, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
        hit.amount /= 2;
    }

    #[on(abort, once, when = tag("holy"))]
    fn repent(&self, _: Id, _: &mut Hostile, cx: &mut Cx<Hostile, Arena>) {
        cx.world.log.push("repent".into());
    }
}

#[test]
fn a_methods_options_add_to_the_builders() {
    for (priority, expected) in [(1, 7), (3, 9)] {
        let mut hub = Hub::new();
        hub.on(ALLY).at(DamageStage::Modify, |hit, _| hit.amount += 4);
        hub.on(ALLY).priority(priority).attach(Picky);
        assert_eq!(hit(&mut hub, ALLY, 10), expected);
        assert_eq!(hit(&mut hub, ALLY, 1), 5);
    }
}

#[test]
fn a_once_method_spends_its_whole_listener() {
    let (mut hub, mut arena) = (Hub::new(), Arena::in_room());
    let picky = hub.attach(ALLY, Picky);
    hub.on(ALLY).bind(|_: &mut Hostile, cx| cx.abort());
    hub.dispatch(&mut arena, damage(ALLY, 1)).unwrap();
    assert!(arena.log.is_empty() && hub.is_bound(picky));

    hub.prepare(&mut arena, damage(ALLY, 1)).tag("holy").dispatch().unwrap();
    assert_eq!(arena.log, ["repent"]);
    assert!(!hub.is_bound(picky));
}

#[test]
fn on_all_gives_methods_the_owner() {
    let mut hub = Hub::new();
    let binding = hub.on_all().owned_by(GUARD).attach(crier("hey"));
    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["hey 1"]);
    assert_eq!(hub.bindings(None)[0].binding, binding);
    assert!(hub.bindings(GUARD).is_empty());
}

#[test]
#[should_panic = "needs `.owned_by(id)`"]
fn on_all_without_an_owner_says_what_to_add() {
    Hub::<Arena>::new().on_all().attach(crier("hey"));
}

#[derive(Clone)]
struct Omen;

#[seh::listener]
impl Omen {
    #[on(all)]
    fn foretell(&self, _: Id, _: &mut Turn, cx: &mut Cx<Turn, Arena>) {
        cx.finish(|_, cx| cx.world.log.push("omen".into()));
    }
}

#[test]
fn removing_the_holder_ends_a_listener_that_only_hears_all() {
    let mut hub = Hub::new();
    let omen = hub.attach(ALLY, Omen);
    assert_eq!(hub.bindings(ALLY).len(), 1);
    assert_eq!(log_of(&mut hub, Turn), ["omen"]);
    hub.on_all().start(|_: &mut Turn, cx| cx.remove(ALLY));
    assert!(log_of(&mut hub, Turn).is_empty());
    assert!(!hub.is_bound(omen));
}

#[test]
fn a_handler_attaches_and_changes_listeners() {
    let mut hub = Hub::<Arena>::new();
    hub.on(ALLY).once().bind(|_: &mut Damage, cx| {
        let shield = cx.attach(ROOM, Shield { points: 1 });
        cx.listener_mut::<Shield>(shield).unwrap().points = 7;
    });
    assert_eq!(hit(&mut hub, ALLY, 10), 3);
}

/// Each method sends the event that `next` names, so that it can re-enter the listener.
#[derive(Clone)]
struct Echo {
    next: fn(&mut Scope<Arena>) -> Result<(), seh::Error>,
    writes: u32,
}

#[seh::listener]
impl Echo {
    #[on(all)]
    fn read(&self, _: Id, _: &mut Turn, cx: &mut Cx<Turn, Arena>) -> seh::Result {
        Ok(self.pass_on(&mut cx.scope())?)
    }

    #[on(all)]
    fn write(&mut self, _: Id, _: &mut Fire, cx: &mut Cx<Fire, Arena>) -> seh::Result {
        self.writes += 1;
        Ok(self.pass_on(&mut cx.scope())?)
    }

    fn pass_on(&self, scope: &mut Scope<Arena>) -> Result<(), seh::Error> {
        scope.world.log.push("heard".into());
        if scope.world.log.len() == 1 { (self.next)(scope) } else { Ok(()) }
    }
}

type Send = fn(&mut Scope<Arena>) -> Result<(), seh::Error>;

const READ: Send = |scope| scope.dispatch(Turn).map(drop);
const WRITE: Send = |scope| scope.dispatch(Fire).map(drop);
const WRITE_LATER: Send = |scope| scope.defer(Fire);

#[test]
fn re_entry_fails_only_when_a_call_is_exclusive() {
    for (outer, inner, refused) in [
        (READ, READ, None),
        (READ, WRITE, Some("Echo::write")),
        (WRITE, READ, Some("Echo::read")),
        (WRITE, WRITE, Some("Echo::write")),
        (WRITE, WRITE_LATER, None),
    ] {
        let (mut hub, mut arena) = (Hub::new(), Arena::in_room());
        let echo = hub.attach(ALLY, Echo { next: inner, writes: 0 });
        match (outer(&mut hub.with(&mut arena)), refused) {
            (Ok(()), None) => assert_eq!(arena.log.len(), 2),
            (Err(error @ seh::Error::Reentered { .. }), Some(method)) => {
                let message = error.to_string();
                assert!(message.starts_with(&format!("`{method}`")), "{message}");
                assert!(message.contains("cx.defer") && message.contains(file!()), "{message}");
            }
            (result, _) => panic!("expected {refused:?}, got {result:?}"),
        }
        assert!(hub.listener_mut::<Echo>(echo).is_some());
    }
}

#[test]
fn a_running_listener_is_lent_by_rusts_rules() {
    let peek: Send = |scope| {
        let echo = scope.keyed(ALLY, "echo").unwrap();
        let seen =
            (scope.listener::<Echo>(echo).is_some(), scope.listener_mut::<Echo>(echo).is_some());
        scope.world.log.push(format!("{seen:?}"));
        Ok(())
    };
    let mut hub = Hub::new();
    hub.on(ALLY).key("echo").attach(Echo { next: peek, writes: 0 });
    assert_eq!(log_of(&mut hub, Turn)[1], "(true, false)");
    assert_eq!(log_of(&mut hub, Fire)[1], "(false, false)");
}

#[test]
fn a_listener_survives_its_own_panic() {
    let mut hub = Hub::new();
    let echo = hub.attach(ALLY, Echo { next: |_| panic!("on purpose"), writes: 0 });
    for send in [READ, WRITE] {
        assert!(
            catch_unwind(AssertUnwindSafe(|| send(&mut hub.with(&mut Arena::in_room())))).is_err()
        );
    }
    assert_eq!(hub.listener_mut::<Echo>(echo).map(|echo| echo.writes), Some(1));
}

#[derive(Clone)]
struct Token {
    _count: Arc<()>,
}

#[seh::listener]
impl Token {
    #[on(all)]
    fn leave(&mut self, owner: Id, _: &mut Fire, cx: &mut Cx<Fire, Arena>) {
        cx.remove(owner);
    }

    #[on(all, once)]
    fn expire(&self, _: Id, _: &mut Turn, _: &mut Cx<Turn, Arena>) {}
}

#[test]
fn a_listener_that_ends_mid_call_is_dropped() {
    for send in [READ, WRITE] {
        let (mut hub, count) = (Hub::new(), Arc::new(()));
        hub.attach(ALLY, Token { _count: count.clone() });
        send(&mut hub.with(&mut Arena::in_room())).unwrap();
        assert_eq!(Arc::strong_count(&count), 1);
    }
}

#[test]
fn a_condition_can_read_its_listener_and_holder() {
    #[derive(Clone)]
    struct Trap {
        threshold: i32,
    }

    #[seh::listener]
    impl Trap {
        fn is_sprung(&self, holder: Id, hit: &Damage, _: &Arena) -> bool {
            hit.hostile.victim != holder && hit.amount >= self.threshold
        }

        #[on(all, once, only_if = Self::is_sprung)]
        fn spring(&self, _: Id, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
            hit.amount = 0;
        }

        #[on(all, only_if = |trap, _, _, _| trap.threshold > 5)]
        fn wear(&mut self, _: Id, _: &mut Turn, cx: &mut Cx<Turn, Arena>) -> seh::Result {
            self.threshold -= 5;
            cx.dispatch(damage(GUARD, 1))?;
            Ok(())
        }
    }

    let mut hub = Hub::new();
    let trap = hub.attach(ALLY, Trap { threshold: 10 });
    assert_eq!([hit(&mut hub, ALLY, 10), hit(&mut hub, GUARD, 9)], [10, 9]);

    // The listener cannot be asked while a `&mut self` method has it.
    let error = hub.dispatch(&mut Arena::in_room(), Turn).unwrap_err();
    assert!(matches!(error, seh::Error::Reentered { method: "Trap::spring", .. }));
    hub.dispatch(&mut Arena::in_room(), Turn).unwrap();

    assert_eq!([hit(&mut hub, GUARD, 4), hit(&mut hub, GUARD, 5)], [4, 0]);
    assert!(!hub.is_bound(trap));
}

#[test]
fn every_binding_is_listed_with_its_options() {
    let mut hub = Hub::<Arena>::new();
    hub.on_all().fallback().from(GUARD).bind(|_: &mut Turn, cx| {
        cx.on(ROOM).bind(|_: &mut Fire, _| ());
        cx.detach();
        let targets: Vec<_> = cx.all_bindings().iter().map(|info| info.target).collect();
        cx.world.log.push(format!("{targets:?}"));
    });
    hub.on(ALLY).direct().when(tag("holy")).attach(Shield { points: 1 });

    let options: Vec<_> = (hub.all_bindings().into_iter())
        .map(|it| (it.target, it.direct, it.fallback, it.source, it.filter))
        .collect();
    let holy = Some(tag("holy"));
    assert_eq!(
        options,
        [(None, false, true, Some(GUARD), None), (Some(ALLY), true, false, None, holy)]
    );

    let mut arena = Arena::in_room();
    hub.fire(&mut arena, GUARD, Turn).unwrap();
    assert_eq!(arena.log, ["[Some(2), Some(9)]"]);
}
