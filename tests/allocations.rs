//! Once a hub is warm, an event takes nothing from the heap. Allocations are counted per thread,
//! so the tests do not disturb each other.

use std::hint::black_box;

use allocation_counter::measure;
use seh::prelude::*;

/// Enough that a buffer which gained one entry per event would have to grow.
const EVENTS: u32 = 300;

#[derive(Default)]
struct Game {
    total: u64,
    observers: Vec<Vec<u32>>,
    parents: Vec<u32>,
}

impl World for Game {
    type Target = u32;

    fn observers(&self, of: u32) -> impl IntoIterator<Item = u32> {
        self.observers.get(of as usize).into_iter().flatten().copied()
    }

    fn parent(&self, of: u32) -> Option<u32> {
        self.parents.get(of as usize).copied()
    }
}

#[derive(Event)]
struct Ping(#[event(target)] u32);

#[derive(Event)]
struct Hostile {
    #[event(target)]
    aggressor: u32,
    #[event(target)]
    victim: u32,
}

#[derive(Event)]
#[event(world = Game, stages(Modify, Apply(run = Self::apply)))]
struct Damage {
    #[event(parent)]
    hostile: Hostile,
    amount: u64,
}

impl Damage {
    fn apply(&mut self, cx: &mut Cx<Self, Game>) {
        cx.world.total += self.amount;
    }
}

const BOB: u32 = 0;
const FRED: u32 = 1;
const SHIELD: u32 = 2;
const BLOW: Damage = Damage { hostile: Hostile { aggressor: BOB, victim: FRED }, amount: 30 };

fn add(amount: u64) -> impl Fn(&mut Ping, &mut Cx<Ping, Game>) {
    move |_, cx| cx.world.total += amount
}

/// Asserts that each call of `send` adds `gain` to the total, and that only the first allocates.
#[track_caller]
fn assert_no_allocation(mut game: Game, gain: u64, mut send: impl FnMut(&mut Game)) {
    send(&mut game);
    let heap = measure(|| (0..EVENTS).for_each(|_| send(&mut game)));
    assert_eq!(game.total, gain * u64::from(EVENTS + 1), "the handlers did not all run");
    assert_eq!(heap.count_total, 0, "allocations in {EVENTS} events");
}

#[test]
fn the_counter_sees_a_handler_allocate() {
    let mut hub = Hub::<Game>::new();
    hub.on(0).bind(|_: &mut Ping, _| drop(black_box(Box::new(1_u8))));
    let mut send = || _ = hub.dispatch(&mut Game::default(), Ping(0)).unwrap();
    send();
    assert_eq!(measure(send).count_total, 1);
}

#[test]
fn single() {
    let mut hub = Hub::new();
    hub.on(0).bind(add(1));
    assert_no_allocation(Game::default(), 1, |game| _ = hub.dispatch(game, Ping(0)).unwrap());
}

#[test]
fn damage() {
    let mut hub = Hub::<Game>::new();
    hub.on(FRED).bind(|_: &mut Hostile, cx| cx.world.total += 100);
    hub.on(SHIELD).bind(|_: &mut Damage, cx| cx.at(DamageStage::Modify, |hit, _| hit.amount -= 12));
    let game = Game { observers: vec![vec![SHIELD]], ..Game::default() };
    assert_no_allocation(game, 118, |game| _ = hub.dispatch(game, BLOW).unwrap());
}

#[test]
fn bubble() {
    let mut hub = Hub::new();
    for node in 0..10 {
        hub.on(node).bind(add(1));
    }
    let game = Game { parents: (1..10).collect(), ..Game::default() };
    assert_no_allocation(game, 10, |game| _ = hub.fire(game, 0, Ping(0)).unwrap());
}

#[test]
fn fanout() {
    let mut hub = Hub::new();
    for _ in 0..1_000 {
        hub.on(0).bind(add(1));
    }
    assert_no_allocation(Game::default(), 1_000, |game| _ = hub.dispatch(game, Ping(0)).unwrap());
}

const CROWD: u32 = 100_000;

fn crowded_hub() -> Hub<Game> {
    let mut hub = Hub::new();
    for target in 0..CROWD {
        hub.on(target).bind(add(1));
    }
    hub
}

#[test]
fn crowd() {
    let mut hub = crowded_hub();
    // Each event goes to a target that has had none before.
    let mut target = 0;
    assert_no_allocation(Game::default(), 1, |game| {
        target = (target + 7_919) % CROWD;
        hub.dispatch(game, Ping(target)).unwrap();
    });
}

#[test]
fn a_crowd_takes_at_most_160_bytes_per_target_and_handler() {
    let (mut kept, mut game) = (None, Game::default());
    let heap = measure(|| {
        let hub = kept.insert(crowded_hub());
        for target in 0..CROWD {
            hub.dispatch(&mut game, Ping(target)).unwrap();
        }
    });
    assert_eq!(game.total, u64::from(CROWD));
    let bytes = heap.bytes_current as f64 / f64::from(CROWD);
    assert!(bytes > 0.0 && bytes <= 160.0, "{bytes} bytes per target and handler");
}

#[test]
fn a_long_route_of_observers() {
    let mut hub = Hub::new();
    for node in 0..200 {
        hub.on(node).bind(add(1));
    }
    let observers = (0..200).map(|node| vec![(node + 1) % 200, node / 2]).collect();
    let game = Game { observers, ..Game::default() };
    assert_no_allocation(game, 200, |game| _ = hub.dispatch(game, Ping(0)).unwrap());
}

#[test]
fn callbacks_that_capture_three_words() {
    let mut hub = Hub::<Game>::new();
    hub.on(FRED).bind(|_: &mut Damage, cx| {
        let words = black_box([1_usize, 2, 3]);
        let callback = move |_: &mut Damage, cx: &mut Cx<Damage, Game>| {
            cx.world.total += words.iter().sum::<usize>() as u64;
        };
        assert_eq!(size_of_val(&callback), 3 * size_of::<usize>());
        cx.start(callback);
        cx.at(DamageStage::Modify, callback);
        cx.finish(callback);
    });
    assert_no_allocation(Game::default(), 30 + 3 * 6, |game| _ = hub.dispatch(game, BLOW).unwrap());
}

#[test]
fn many_callbacks_of_mixed_priorities() {
    let mut hub = Hub::<Game>::new();
    for node in 0..500 {
        let priority = (node * 37 % 11) as i32;
        hub.on(node).priority(priority).at(DamageStage::Modify, |hit, _| hit.amount += 1);
        hub.on(node).priority(priority).bind(|_: &mut Damage, cx| {
            cx.at(DamageStage::Modify, |hit, _| hit.amount += 1);
        });
    }
    let game = Game { observers: vec![(2..500).collect()], ..Game::default() };
    assert_no_allocation(game, 30 + 1_000, |game| _ = hub.dispatch(game, BLOW).unwrap());
}

#[test]
fn an_aborted_event() {
    let mut hub = Hub::<Game>::new();
    hub.on(FRED).bind(|_: &mut Damage, cx| {
        cx.on_abort(|_, cx| cx.world.total += 1);
        cx.abort();
    });
    assert_no_allocation(Game::default(), 1, |game| {
        assert!(hub.dispatch(game, BLOW).unwrap().is_aborted());
    });
}

#[test]
fn nested_events() {
    let mut hub = Hub::<Game>::new();
    hub.on(FRED).bind(|_: &mut Damage, cx| {
        cx.finish(|_, cx| {
            cx.dispatch(Ping(5))?;
            Ok(())
        });
    });
    for depth in 1..=5 {
        hub.on(depth).bind(move |_: &mut Ping, cx| {
            cx.finish(add(1));
            cx.fire(depth - 1, Ping(0))?;
            Ok(())
        });
    }
    assert_no_allocation(Game::default(), 30 + 5, |game| _ = hub.dispatch(game, BLOW).unwrap());
}

#[derive(Clone)]
struct Shield {
    strength: u64,
    blows: u64,
}

#[seh::listener]
impl Shield {
    #[on(DamageStage::Modify)]
    fn absorb(&self, _owner: u32, hit: &mut Damage, _: &mut Cx<Damage, Game>) {
        hit.amount -= self.strength;
    }

    #[on(collect)]
    fn brace(&mut self, _owner: u32, _: &mut Hostile, _: &mut Cx<Hostile, Game>) {
        self.blows += 1;
    }

    #[on(finish)]
    fn recover(&mut self, _owner: u32, _: &mut Damage, cx: &mut Cx<Damage, Game>) {
        cx.world.total += 100 * std::mem::take(&mut self.blows);
    }
}

#[test]
fn listeners_with_shared_and_exclusive_methods() {
    let mut hub = Hub::new();
    hub.attach(FRED, Shield { strength: 12, blows: 0 });
    assert_no_allocation(Game::default(), 118, |game| _ = hub.dispatch(game, BLOW).unwrap());
}

#[test]
fn tag_fields_filters_and_conditions() {
    #[derive(Event)]
    struct Spell(#[event(parent)] Ping, #[event(tags)] [u8; 10]);

    let mut hub = Hub::new();
    hub.on(0).when(tag(7_u8)).finish(add(1));
    hub.on(0).when(tag(8_u8)).finish(add(10));
    hub.on_all().only_if(|ping: &Ping, _| ping.0 == 0).bind(add(100));
    assert_no_allocation(Game::default(), 101, |game| {
        hub.dispatch(game, Spell(Ping(0), [7; 10])).unwrap();
    });
}

#[test]
fn a_redirected_event() {
    let mut hub = Hub::<Game>::new();
    hub.on(FRED).start(|hit: &mut Damage, cx| {
        hit.hostile.victim = SHIELD;
        cx.reroute();
    });
    hub.on(FRED).at(DamageStage::Modify, |hit, _| hit.amount = 0);
    hub.on_all().at(DamageStage::Modify, |hit, _| hit.amount *= 2);
    hub.on(SHIELD).at(DamageStage::Modify, |hit, _| hit.amount -= 3);
    assert_no_allocation(Game::default(), 54, |game| _ = hub.dispatch(game, BLOW).unwrap());
}

#[test]
fn a_reordered_event_whatever_the_type_of_its_key() {
    let mut hub = Hub::<Game>::new();
    for amount in 1..=100 {
        hub.on(FRED).at(DamageStage::Modify, move |hit, _| hit.amount = amount);
    }
    hub.on_all().start(|_: &mut Damage, cx| {
        cx.order_by(|waiting, _| waiting.holder);
        cx.order_by(|waiting, _| (std::cmp::Reverse(waiting.binding), [0_u64; 4]));
    });
    assert_no_allocation(Game::default(), 1, |game| _ = hub.dispatch(game, BLOW).unwrap());
}

#[test]
fn an_event_deferred_by_a_finish_rule() {
    #[derive(Event)]
    #[event(world = Game, finish = |_, cx| cx.defer(Ping(0)))]
    struct Turn;

    let mut hub = Hub::new();
    hub.on(0).bind(add(1));
    assert_no_allocation(Game::default(), 1, |game| _ = hub.dispatch(game, Turn).unwrap());
}

#[derive(Event)]
#[event(query, stages(Add, Multiply))]
struct Worth(#[event(targets)] [u32; 16], u64);

#[derive(Clone)]
struct Gem;

#[seh::listener]
impl Gem {
    #[on(WorthStage::Add)]
    fn add(&self, _holder: u32, worth: &mut Worth, _: &mut seh::QueryCx<Game>) {
        worth.1 += 100;
    }
}

/// A query has no buffers to warm, so even the first is counted.
#[track_caller]
fn assert_query_allocates_nothing(hub: &Hub<Game>, expected: u64) {
    let (game, mut worth) = (Game::default(), 0);
    let query = Worth(std::array::from_fn(|nth| nth as u32), 0);
    let heap = measure(|| worth = hub.query(&game, query).unwrap().event.1);
    assert_eq!((worth, heap.count_total), (expected, 0));
}

#[test]
fn a_query_with_16_targets_and_32_handlers() {
    let mut hub = Hub::<Game>::new();
    for target in 0..16 {
        hub.on(target).adjust(WorthStage::Multiply, |worth, _| worth.1 *= 2);
        hub.on(target).priority(target as i32 % 3).attach(Gem);
    }
    assert_query_allocates_nothing(&hub, 1_600 << 16);
}

#[test]
fn a_query_whose_32_handlers_are_once_and_on_one_target() {
    let mut hub = Hub::<Game>::new();
    for priority in 0..32 {
        hub.on(0).once().priority(priority).adjust(WorthStage::Add, |worth, _| worth.1 += 1);
    }
    assert_query_allocates_nothing(&hub, 32);
}

#[test]
fn a_query_whose_32_handlers_are_moved_by_constraints() {
    let mut hub = Hub::<Game>::new();
    for target in 0..16 {
        hub.on(target).after_listener::<Gem>().adjust(WorthStage::Add, |worth, _| worth.1 *= 2);
        hub.attach(target, Gem);
    }
    assert_query_allocates_nothing(&hub, 1_600 << 16);
}
