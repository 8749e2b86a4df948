//! What a save keeps, and the fixtures of each format version.

use fastrand::Rng;
use seh::prelude::*;
use seh::save::{SaveError, Saved};
use serde::{Deserialize, Serialize};

use crate::world::*;

pub(crate) const V1_JSON: &str = include_str!("../../fixtures/hub-v1.json");
pub(crate) const V1_POSTCARD: &[u8] = include_bytes!("../../fixtures/hub-v1.postcard");

const V2_JSON: &str = include_str!("../../fixtures/hub-v2.json");
const V2_POSTCARD: &[u8] = include_bytes!("../../fixtures/hub-v2.postcard");

/// The set-up of the program that wrote the fixtures.
pub(crate) fn set_up() -> Hub<Arena> {
    let mut hub = Hub::new();
    hub.on(ALLY).once().setup("greeting").bind(say::<Hostile>("hello"));
    hub.on(ROOM).setup("narrator").when(is::<Damage>()).bind(say::<Hostile>("narrator"));
    hub
}

/// The game that the fixtures hold. It uses every field of version 1.
fn game_in_progress() -> Hub<Arena> {
    let mut hub = set_up();
    hub.on(ALLY).key("shield").attach(Shield { points: 20 });
    assert_eq!(hit(&mut hub, ALLY, 8), 0);
    hub.on(ROOM).priority(3).once().when(is::<Damage>() & !tag("holy")).attach(crier("first"));
    hub.on(ROOM).fallback().attach(crier("fallback"));
    hub.on(ROOM).direct().attach(crier("direct"));
    hub.on(ROOM).from(GUARD).attach(crier("from"));
    hub.on_all().owned_by(GUARD).attach(crier("all"));
    hub
}

fn assert_is_the_game_in_progress(mut hub: Hub<Arena>) {
    assert_eq!(hub.listener(hub.keyed(ALLY, "shield").unwrap()), Some(&Shield { points: 12 }));
    let mut arena = Arena::in_room();
    hub.prepare(&mut arena, damage(GUARD, 1)).tag("holy").fire(GUARD).unwrap();
    assert_eq!(arena.log, ["from 9", "narrator", "all 1"]);
    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["first 9", "narrator", "all 1"]);
    hub.remove(GUARD);
    assert_eq!(log_of(&mut hub, hostile(ALLY)), ["fallback 9"]);
    assert_eq!(log_of(&mut hub, hostile(ROOM)), ["direct 9"]);
    assert_eq!(hit(&mut hub, ALLY, 20), 9);
}

/// Adds what version 2 can hold.
fn game_of_version_2() -> Hub<Arena> {
    let mut hub = game_in_progress();
    let gagged = hub.on_all().owned_by(ALLY).owned_by(ROOM).key("gagged").attach(crier("gagged"));
    hub.suspend(gagged);
    hub.suspend(gagged);
    hub
}

fn assert_is_the_game_of_version_2(mut hub: Hub<Arena>) {
    assert_is_the_game_in_progress(hub.clone());
    let gagged = hub.keyed(None, "gagged").unwrap();
    for heard in [false, false, true] {
        assert_eq!(log_of(&mut hub, Turn).contains(&"gagged 9 turn".into()), heard);
        hub.resume(gagged);
    }
    hub.remove(ALLY);
    assert!(!hub.is_bound(gagged));
}

fn loaded(mut hub: Hub<Arena>, saved: Saved<Arena>) -> Hub<Arena> {
    hub.load(saved).unwrap();
    hub
}

/// Passes a save through each way of storing it.
const FORMATS: [fn(Saved<Arena>) -> Saved<Arena>; 4] = [
    |saved| saved,
    |saved| serde_json::from_str(&serde_json::to_string(&saved).unwrap()).unwrap(),
    |saved| serde_json::from_value(serde_json::to_value(&saved).unwrap()).unwrap(),
    |saved| postcard::from_bytes(&postcard::to_allocvec(&saved).unwrap()).unwrap(),
];

#[test]
fn save_and_load_keep_charge_order_and_options() {
    assert_is_the_game_in_progress(game_in_progress());
    for format in FORMATS {
        assert_is_the_game_in_progress(loaded(
            set_up(),
            format(game_in_progress().save().unwrap()),
        ));
    }
}

#[test]
fn version_1_files_open() {
    assert_is_the_game_in_progress(loaded(set_up(), serde_json::from_str(V1_JSON).unwrap()));
    assert_is_the_game_in_progress(loaded(set_up(), postcard::from_bytes(V1_POSTCARD).unwrap()));
}

#[test]
fn version_2_files_open() {
    assert_is_the_game_of_version_2(loaded(set_up(), serde_json::from_str(V2_JSON).unwrap()));
    assert_is_the_game_of_version_2(loaded(set_up(), postcard::from_bytes(V2_POSTCARD).unwrap()));
}

#[test]
fn version_2_is_what_is_written() {
    let saved = game_of_version_2().save().unwrap();

    // A save holds the paths of its filters' events, and `Damage` has moved since the fixtures.
    let paths = ["effects::arena::Damage", "engine::world::Damage"];
    assert_eq!(
        serde_json::to_string_pretty(&saved).unwrap().lines().collect::<Vec<_>>(),
        V2_JSON.replace(paths[0], paths[1]).lines().collect::<Vec<_>>()
    );
    let [old, new] = paths.map(|path| postcard::to_allocvec(path).unwrap());
    let at = V2_POSTCARD.windows(old.len()).position(|window| window == old).unwrap();
    let expected = [&V2_POSTCARD[..at], &new, &V2_POSTCARD[at + old.len()..]].concat();
    assert_eq!(postcard::to_allocvec(&saved).unwrap(), expected);
}

#[test]
fn the_version_may_stand_last() {
    for (text, version) in [(V1_JSON, "\"format\": 1"), (V2_JSON, "\"format\": 2")] {
        let rest = text.replace(&format!("{version},"), "");
        let moved = format!("{}, {version}}}", rest.trim_end().strip_suffix('}').unwrap());
        assert_is_the_game_in_progress(loaded(set_up(), serde_json::from_str(&moved).unwrap()));
    }
}

#[test]
fn set_up_code_takes_its_saved_suspensions_and_new_code_keeps_its_own() {
    let mut old = set_up();
    old.suspend(old.named("narrator").unwrap());
    let mut hub = set_up();
    hub.suspend(hub.named("greeting").unwrap());
    let dormant = hub.on(ALLY).setup("dormant").bind(say::<Hostile>("dormant"));
    hub.suspend(dormant);
    assert_eq!(log_of(&mut loaded(hub, old.save().unwrap()), damage(ALLY, 1)), ["hello"]);
}

#[test]
fn a_listener_loads_from_an_alias() {
    let old = V1_JSON.replace("\"shield\": [", "\"buckler\": [");
    assert_ne!(old, V1_JSON);
    assert_is_the_game_in_progress(loaded(set_up(), serde_json::from_str(&old).unwrap()));
}

/// Makes one random move, and returns all that a player could see of it.
fn play(hub: &mut Hub<Arena>, ids: &mut Vec<Binding>, rng: &mut Rng) -> String {
    let target = |rng: &mut Rng| rng.choice([GUARD, ALLY, ROOM]).unwrap();
    let mut arena = Arena::in_room();
    match rng.u32(..10) {
        0..4 => {
            let mut binder = hub.on(target(rng)).priority(rng.i32(-1..=1));
            for _ in 0..rng.u32(..3) {
                binder = match rng.u32(..7) {
                    0 => binder.once(),
                    1 => binder.direct(),
                    2 => binder.fallback(),
                    3 => binder.from(target(rng)),
                    4 => binder.owned_by(target(rng)),
                    5 => binder.key(rng.u8(..2).to_string()),
                    _ => binder.when(!tag("holy")),
                };
            }
            let points = rng.i32(1..30);
            ids.push(if rng.bool() {
                binder.attach(Shield { points })
            } else {
                binder.attach(Crier(points.to_string()))
            });
        }
        4 => hub.disconnect(rng.choice(ids.iter().copied())),
        5 if rng.bool() && !ids.is_empty() => {
            let id = ids[rng.usize(..ids.len())];
            match rng.u32(..4) {
                0 => hub.suspend(id),
                1 => hub.resume(id),
                2 => ids.extend(hub.copy(id, target(rng))),
                _ => arena.log.push(hub.transfer(id, target(rng)).to_string()),
            }
        }
        5 if rng.bool() => hub.remove(target(rng)),
        5 => arena.log = log_of(hub, Turn),
        kind => {
            let event = hub.prepare(&mut arena, damage(target(rng), 9)).tag(if rng.bool() {
                "holy"
            } else {
                ""
            });
            let dealt = if kind < 8 { event.dispatch() } else { event.fire(target(rng)) }
                .unwrap()
                .event
                .amount;
            arena.log.push(dealt.to_string());
        }
    }
    let live: Vec<_> = ids.iter().filter(|&&id| hub.is_bound(id)).collect();
    format!("{:?} {live:?}", arena.log)
}

#[test]
fn loading_after_every_move_changes_no_game() {
    for seed in 0..60 {
        let (mut hub, mut ids, mut rng) = (set_up(), Vec::new(), Rng::with_seed(seed));
        let (mut twin, mut twin_ids, mut twin_rng) = (set_up(), Vec::new(), Rng::with_seed(seed));
        for format in FORMATS.iter().cycle().take(60) {
            let expected = play(&mut hub, &mut ids, &mut rng);
            assert_eq!(play(&mut twin, &mut twin_ids, &mut twin_rng), expected, "seed {seed}");
            twin = loaded(set_up(), format(twin.save().unwrap()));
        }
    }
}

#[test]
fn set_up_code_takes_its_saved_id_target_and_place() {
    let mut old = Hub::new();
    let early = old.on(ALLY).setup("early").bind(say::<Hostile>("old code"));
    old.attach(ALLY, crier("listener"));
    let dropped = old.on(ALLY).setup("dropped").bind(say::<Hostile>("old code"));
    let late = old.on(ALLY).setup("late").bind(say::<Hostile>("old code"));
    old.disconnect(dropped);

    let mut hub = Hub::new();
    hub.on(ALLY).setup("new").bind(say::<Hostile>("new"));
    hub.on(GUARD).setup("late").bind(say::<Hostile>("late"));
    hub.on(ALLY).bind(say::<Hostile>("not set-up"));
    hub.on(ALLY).setup("dropped").bind(say::<Hostile>("dropped"));
    hub.on(ALLY).setup("early").bind(say::<Hostile>("early"));
    hub.on(ALLY).setup("newer").bind(say::<Hostile>("newer"));
    hub.load(old.save().unwrap()).unwrap();

    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["early", "listener 2", "late", "new", "newer"]);
    assert!(!hub.is_bound(dropped));
    hub.disconnect(early);
    hub.disconnect(late);
    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["listener 2", "new", "newer"]);
}

#[test]
fn new_set_up_code_keeps_an_id_that_the_save_never_used() {
    let mut hub = set_up();
    let new = hub.on(ALLY).setup("new").bind(say::<Hostile>("new"));
    hub.load(set_up().save().unwrap()).unwrap();
    assert_eq!(
        hub.bindings(ALLY).last().map(|it| (it.binding, it.setup.as_deref())),
        Some((new, Some("new")))
    );
}

#[test]
fn ids_given_out_after_a_save_stay_stale_when_it_is_loaded() {
    let mut hub = set_up();
    let saved = hub.save().unwrap();
    let later = [1, 2].map(|points| hub.attach(ALLY, Shield { points }));
    hub.load(saved).unwrap();
    hub.attach(ALLY, Shield { points: 3 });
    assert_eq!(later.map(|id| hub.is_bound(id)), [false; 2]);
}

#[derive(Clone)]
struct Unsaveable;

#[seh::listener]
impl Unsaveable {
    #[on]
    fn veto(&self, _: Id, _: &mut Hostile, cx: &mut Cx<Hostile, Arena>) {
        cx.world.log.push("unsaveable".into());
    }
}

#[test]
fn a_listener_can_be_set_up_code() {
    let set_up = || {
        let mut hub = Hub::new();
        hub.on(ALLY).setup("rule").attach(Unsaveable);
        hub.on(ALLY).setup("shield").attach(Shield { points: 20 });
        hub
    };
    let mut hub = set_up();
    hit(&mut hub, ALLY, 15);
    let mut hub = loaded(set_up(), hub.save().unwrap());
    assert_eq!(hit(&mut hub, ALLY, 15), 10);
    assert_eq!(log_of(&mut hub, damage(ALLY, 1)), ["unsaveable"]);
}

#[derive(Clone, Serialize, Deserialize)]
struct Left;

#[seh::listener(save = "hand")]
impl Left {
    #[on]
    fn wave(&self, _: Id, _: &mut Turn, _: &mut Cx<Turn, Arena>) {}
}

#[derive(Clone, Serialize, Deserialize)]
struct Right;

#[seh::listener(save, alias = "hand")]
impl Right {
    #[on]
    fn wave(&self, _: Id, _: &mut Turn, _: &mut Cx<Turn, Arena>) {}
}

#[test]
fn what_cannot_be_saved_is_named_with_its_bind_site() {
    type Bind = fn(&mut Hub<Arena>) -> Binding;
    let cases: [(u32, Bind, &str); 4] = [
        (line!(), |hub| hub.on(ALLY).bind(say::<Hostile>("")), "the closure bound at"),
        (line!(), |hub| hub.attach(ALLY, Unsaveable), "the `Unsaveable` attached at"),
        (line!(), |hub| hub.on(ALLY).when(tag(7)).attach(Right), "the filter `#<7>` given at"),
        (line!(), |hub| hub.on(ALLY).setup("narrator").attach(Right), "and at"),
    ];
    for (line, bind, words) in cases {
        let mut hub = set_up();
        bind(&mut hub);
        let message = hub.save().unwrap_err().to_string();
        assert!(message.contains(&format!("{words} {}:{line}", file!())), "{message}");
    }
}

/// What `#[seh::listener(save)]` leaves of a listener where no constructor adds it to the catalogue.
#[derive(Clone)]
struct Unlisted;

impl seh::Listener<Arena> for Unlisted {
    const __SAVE: bool = <Shield as seh::Listener<Arena>>::__SAVE;

    fn __names() -> &'static [&'static str] {
        &[]
    }

    fn __methods() -> impl IntoIterator<Item = seh::__private::Method<Arena>> {
        []
    }

    fn __call(_: u8) -> seh::__private::Call<Self, Arena> {
        unreachable!("it has no methods")
    }
}

#[test]
fn a_save_listener_that_the_catalogue_lacks_is_not_told_to_add_save() {
    // With a set-up name too, or its state would be lost in silence.
    for name in [None, Some("rule")] {
        let mut hub = Hub::<Arena>::new();
        name.into_iter().fold(hub.on(ALLY), |binder, name| binder.setup(name)).attach(Unlisted);
        let message = hub.save().unwrap_err().to_string();
        assert!(message.contains("`Unlisted` is missing from the catalogue"), "{message}");
        assert!(message.contains("loaded at run time") && !message.contains("(save)"), "{message}");
    }
}

#[test]
fn a_name_that_two_listeners_have_is_refused() {
    let mut hub = Hub::<Arena>::new();
    hub.attach(ALLY, Right);
    let ambiguous = json(&hub).replace("Right", "hand");
    let message = serde_json::from_str::<Saved<Arena>>(&ambiguous).unwrap_err().to_string();
    assert!(message.contains("save::Left at") && message.contains("save::Right at"), "{message}");

    hub.attach(ALLY, Left);
    assert!(matches!(hub.save(), Err(SaveError::Name(_))));
}

#[test]
fn a_target_that_serialises_as_null_is_not_on_all() {
    struct Lone;
    impl World for Lone {
        type Target = ();
    }
    let set_up = || {
        let mut hub = Hub::<Lone>::new();
        hub.on(()).setup("rule").bind(|_: &mut Turn, _| ());
        hub
    };
    let json = serde_json::to_string(&set_up().save().unwrap()).unwrap();
    let mut hub = set_up();
    hub.load(serde_json::from_str(&json).unwrap()).unwrap();
    assert_eq!((hub.bindings(()).len(), hub.bindings(None).len()), (1, 0));
}
