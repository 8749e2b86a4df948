//! Generic events.

use super::*;

trait Stat: Debug {}
#[derive(Debug, Default)]
struct Hp;
#[derive(Debug, Default)]
struct Mana;
impl Stat for Hp {}
impl Stat for Mana {}

#[derive(Event)]
#[event(stages(Clamp))]
struct Changed<S: Stat>(S)
where
    S: Default;

#[test]
fn instances_of_a_bounded_event_stay_distinct() {
    let mut hub = Hub::<Log>::new();
    hub.on_all().bind(|event: &mut Changed<Hp>, cx| cx.world.note(&event.0));
    hub.on_all().at(ChangedStage::Clamp, |event: &mut Changed<Mana>, cx| {
        cx.world.note(&event.0);
    });

    assert_eq!(log_of(&mut hub, Changed(Hp)), ["Hp"]);
    assert_eq!(log_of(&mut hub, Changed(Mana)), ["Mana"]);
    assert_eq!(Changed::<Hp>::INFO.to_string(), "Changed<Hp>");
}

#[test]
fn two_instances_are_two_parents() {
    #[derive(Event)]
    struct Rest(#[event(parent)] Changed<Hp>, #[event(parent)] Changed<Mana>);

    let rest = || Rest(Changed(Hp), Changed(Mana));
    assert!(passes(is::<Changed<Hp>>() & is::<Changed<Mana>>(), rest()));
    assert_eq!(shown(rest().part::<Changed<Mana>, _>()), "Changed { 0: Mana }");
}

#[test]
fn parameters_get_the_bounds_that_their_roles_need() {
    #[derive(Event)]
    struct Marked<T>(#[event(tag)] T);
    #[derive(Event)]
    struct Aimed<T, Id>(#[event(parent)] Marked<T>, #[event(target)] Id);
    #[derive(Event)]
    struct Echo<E, T, Id, const N: usize>(
        #[event(parent)] E,
        #[event(parent)] Aimed<T, Id>,
        #[event(targets)] [Id; N],
        #[event(tags)] Vec<T>,
    );

    let echo = || Echo(Hostile { victim: 1 }, Aimed(Marked('a'), 2), [3, 4], vec!['b']);
    assert_eq!(route_of(echo()), "1234");
    assert!(passes(is::<Hostile>() & tag('a') & tag('b'), echo()));
    assert_eq!(echo().part::<Hostile, _>().victim, 1);
}

#[test]
fn the_world_may_be_a_parameter() {
    #[derive(Event)]
    #[event(world = W, start = |event, cx| cx.world.note(event.0))]
    struct Greet<W: Journal>(#[event(target)] W::Target);

    assert_eq!(log_of(&mut Hub::new(), Greet::<Log>(6)), ["6"]);
    assert_eq!(route_of(Greet::<Log>(6)), "66");
}
