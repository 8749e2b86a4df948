//! Handlers that are chosen at run time.

use seh::catalogue::Hook;
use seh::prelude::*;
use seh::trace::Phase;
use seh::{Attempt, QueryCx};
use serde::{Deserialize, Serialize};

use crate::world::*;

#[derive(Clone, Debug, Event)]
#[event(query, stages(Offer), exposes = dyn AsMut<i32>)]
struct Haggle(#[event(target)] Id, i32);

impl AsMut<i32> for Haggle {
    fn as_mut(&mut self) -> &mut i32 {
        &mut self.1
    }
}

#[derive(Event)]
#[event(stages(Pay))]
struct Bargain(#[event(parent)] Haggle);

#[derive(Event)]
#[event(stages(Offer))]
struct Rehaggle(#[event(parent)] Haggle);

/// Says each hook that it is called at, and adds 1 to a query. It leaves out a hook that does not
/// parse.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Puppet {
    hooks: Vec<(String, i32)>,
    calls: u32,
}

#[seh::listener(save)]
impl Puppet {
    fn hooks(&self) -> Vec<(Hook, i32)> {
        let hooks = self.hooks.iter();
        hooks.filter_map(|(text, priority)| Some((text.parse().ok()?, *priority))).collect()
    }

    #[on(hooks = Self::hooks, priority = 10)]
    fn run(
        &mut self,
        holder: Id,
        hook: Hook,
        event: &mut dyn AnyEvent,
        cx: &mut Cx<dyn AnyEvent, Arena>,
    ) {
        assert_eq!(event.info(), hook.event());
        self.calls += 1;
        cx.world.say(format!("{hook}@{holder}"));
    }

    #[on(hooks = Self::hooks)]
    fn adjust(&self, _: Id, hook: Hook, query: &mut dyn AnyEvent, _: &mut QueryCx<Arena>) {
        assert_eq!(query.info(), hook.event());
        *query.get_as_mut::<dyn AsMut<i32>>().unwrap().as_mut() += 1;
    }
}

fn puppet(hooks: &[&str]) -> Puppet {
    Puppet { hooks: hooks.iter().map(|&text| (text.into(), 0)).collect(), calls: 0 }
}

#[test]
fn a_hook_parses_prints_and_serialises_as_its_text() {
    for text in ["Damage", "Damage.Modify", "Ping.start", "Ping.finish", "Turn.abort"] {
        let hook: Hook = text.parse().unwrap();
        assert_eq!(hook.to_string(), text);
        assert_eq!(serde_json::to_value(hook).unwrap(), text);
        assert_eq!(serde_json::from_value::<Hook>(text.into()).unwrap(), hook);
    }
    let inherited: Hook = "Bargain.Offer".parse().unwrap();
    assert_eq!((inherited.event(), inherited.phase()), (Bargain::INFO, Phase::Stage("Offer")));
}

#[test]
fn a_wrong_hook_is_named_with_advice() {
    for (text, advice) in [
        ("Damge.Modify", "did you mean `Damage`?"),
        ("Damage.Modfy", "did you mean `Modify`?"),
        ("Damage.Finish", "did you mean `finish`?"),
        ("Damage.", "it has `Aim`, `Modify`, `Apply`, `start`"),
        ("Haggle", "must name a stage"),
        ("Haggle.finish", "it has `Offer`"),
        ("Rehaggle.Offer", "more than one stage named `Offer`"),
    ] {
        let message = text.parse::<Hook>().unwrap_err().to_string();
        assert!(message.contains(text) && message.contains(advice), "{message}");
    }
}

#[test]
fn the_method_runs_at_its_hooks_with_the_part_that_each_names() {
    let (mut hub, mut arena) = fresh();
    let hooks = ["Damage.finish", "Damage.abort", "Damage.Modify", "Hostile.start", "Damage"];
    hub.attach(HERO, puppet(&hooks));
    let heard = arena.hear(&mut hub, blow(HERO));
    assert_eq!(heard, "Damage@0 Hostile.start@0 Damage.Modify@0 Damage.finish@0");
    assert_eq!(arena.hear(&mut hub, blow(FOE)), "");
    assert!(!hub.has_handlers::<Ping>());

    hub.on(HERO).bind(|_: &mut Damage, cx| cx.abort());
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "Damage@0 Damage.abort@0");
}

#[test]
fn the_priorities_of_the_hook_the_method_and_the_binding_add_up() {
    let (mut hub, mut arena) = fresh();
    for priority in [110, 112] {
        hub.on(HERO).priority(priority).bind(say::<Ping>(priority));
    }
    hub.on(HERO).priority(100).attach(Puppet { hooks: vec![("Ping".into(), 1)], calls: 0 });
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "112 Ping@0 110");
}

#[test]
fn the_hooks_of_a_query_go_to_the_method_that_takes_a_query_cx() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, puppet(&["Haggle.Offer", "Bargain.Pay", "Bargain.Offer"]));
    assert_eq!(hub.query(&arena, Haggle(HERO, 5)).unwrap().event.1, 6);
    assert_eq!(hub.dispatch(&mut arena, Bargain(Haggle(HERO, 5))).unwrap().event.0.1, 6);
    assert_eq!(arena.heard(), "Bargain.Offer@0 Bargain.Pay@0");
}

#[test]
fn an_event_exposes_what_its_ancestor_does() {
    let mut bargain = Bargain(Haggle(HERO, 5));
    let event: &mut dyn AnyEvent = &mut bargain;
    assert!(event.get_as::<dyn AsRef<i32>>().is_none());
    *event.get_as_mut::<dyn AsMut<i32>>().unwrap().as_mut() = 7;
    assert_eq!(bargain.0.1, 7);
}

#[test]
fn a_hooked_listener_is_suspended_and_transferred() {
    let (mut hub, mut arena) = fresh();
    let binding = hub.attach(HERO, puppet(&["Ping", "Ping.finish"]));
    hub.suspend(binding);
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "");
    assert!(hub.transfer(binding, FOE));
    hub.resume(binding);
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "");
    assert_eq!(arena.hear(&mut hub, Ping(FOE)), "Ping@3 Ping.finish@3");
}

#[test]
fn hooks_are_asked_again_by_a_copy_and_a_load_but_not_by_a_fork() {
    let (mut hub, mut arena) = fresh();
    let binding = hub.attach(HERO, puppet(&["Ping.start"]));
    *hub.listener_mut(binding).unwrap() = puppet(&["Ping.Resolve", "Ping.finish"]);
    hub.copy(binding, FOE).unwrap();

    assert_eq!(arena.hear(&mut hub, Ping(FOE)), "Ping.Resolve@3 Ping.finish@3");
    assert_eq!(arena.hear(&mut hub.clone(), Ping(HERO)), "Ping.start@0");
    assert_eq!(arena.hear(&mut reloaded(&hub), Ping(HERO)), "Ping.Resolve@0 Ping.finish@0");
    assert_eq!(hub.listener::<Puppet>(binding).unwrap().calls, 0);
}

#[test]
fn an_attempt_that_is_undone_leaves_no_hook() {
    let (mut hub, mut arena) = fresh();
    let attempt = hub.attempt(&mut arena, &[], |scope| {
        scope.attach(HERO, puppet(&["Ping"]));
        scope.dispatch(Ping(HERO))?;
        scope.choose("which?", 0..2)
    });
    let Ok(Attempt::Asks(mut pending)) = attempt else { panic!("nobody has answered") };
    assert_eq!(pending.world.heard(), "Ping@0");
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "");
}

#[test]
fn a_partial_load_keeps_the_hooks_whose_events_remain() {
    let (mut hub, mut arena) = fresh();
    let gone = hub.attach(HERO, Herald('h'));
    hub.attach(HERO, puppet(&["Bargain.Pay", "Ping.finish"]));
    let save = json(&hub).replace("Bargain", "Uninstalled").replace("Herald", "Uninstalled");

    let mut loaded = Hub::new();
    let skipped = loaded.load_partial(serde_json::from_str(&save).unwrap()).unwrap();
    assert_eq!(Vec::from_iter(skipped.iter().map(|it| it.binding)), [gone]);
    assert_eq!(arena.hear(&mut loaded, Ping(HERO)), "Ping.finish@0");
}

#[test]
fn a_listener_may_have_no_hook_or_hundreds_and_be_attached_in_a_handler() {
    for len in [0, 300] {
        let (mut hub, mut arena) = fresh();
        hub.on_all().bind(move |_: &mut Turn, cx| {
            let binding = cx.attach(HERO, puppet(&vec!["Ping.Resolve"; len]));
            cx.dispatch(Ping(HERO))?;
            assert_eq!(cx.listener::<Puppet>(binding).unwrap().calls as usize, len);
            Ok(())
        });
        hub.dispatch(&mut arena, Turn).unwrap();
        hub.dispatch(&mut arena, Ping(HERO)).unwrap();
        assert_eq!(arena.log.len(), 2 * len);
    }
}

/// Has one hook, this many times.
#[derive(Clone, Serialize, Deserialize)]
struct Chorus(Hook, usize);

#[seh::listener(save)]
impl Chorus {
    fn hooks(&self) -> Vec<(Hook, i32)> {
        vec![(self.0, 0); self.1]
    }

    #[on(hooks = Self::hooks, before = Herald)]
    fn sing(&self, _: Id, _: Hook, _: &mut dyn AnyEvent, cx: &mut Cx<dyn AnyEvent, Arena>) {
        cx.world.say("la");
    }
}

#[test]
fn a_constraint_applies_to_a_hook_unless_it_collects() {
    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Herald('h'));
    hub.attach(HERO, Chorus("Ping.Resolve".parse().unwrap(), 2));
    hub.attach(HERO, Chorus("Ping".parse().unwrap(), 1));
    assert_eq!(arena.hear(&mut hub, Ping(HERO)), "la la la h0");
}

#[test]
fn too_many_hooks_are_refused_and_bind_nothing() {
    let (mut hub, _) = fresh();
    let hook = "Ping".parse().unwrap();
    assert!(panics(|| hub.attach(HERO, Chorus(hook, 65_537))));
    assert!(hub.all_bindings().is_empty());

    hub.attach(HERO, Chorus(hook, 77));
    let save = json(&hub).replace(r#""Ping",77"#, r#""Ping",65537"#);
    let mut loaded = Hub::<Arena>::new();
    let error = loaded.load(serde_json::from_str(&save).unwrap()).unwrap_err();
    assert!(error.to_string().contains("`Chorus` has more than 65536"), "{error}");
    assert!(loaded.all_bindings().is_empty());
}

#[test]
fn a_callback_of_a_hooked_method_gets_the_part_that_the_hook_names() {
    #[derive(Clone)]
    struct Patient;

    #[seh::listener]
    impl Patient {
        fn hooks(&self) -> Vec<(Hook, i32)> {
            vec![("Hostile".parse().unwrap(), 0)]
        }

        #[on(hooks = Self::hooks, once)]
        fn wait(&self, _: Id, _: Hook, _: &mut dyn AnyEvent, cx: &mut Cx<dyn AnyEvent, Arena>) {
            cx.finish(|event, cx| cx.world.say(event.info().to_string()));
        }
    }

    let (mut hub, mut arena) = fresh();
    hub.attach(HERO, Patient);
    assert_eq!(arena.hear(&mut hub, blow(HERO)), "Hostile");
}
