//! Guards and own rules.

use super::*;

#[derive(Event)]
#[event(world = impl Journal, start = |_, cx| cx.world.note("start"), finish = Self::finish)]
#[event(stages(
    Miss(when = |roll, _| !roll.hit, run = |_, cx| cx.world.note("miss")),
    Hit(when = Self::hit, run = |_, cx| cx.world.note("hit")),
))]
struct Roll {
    hit: bool,
}

impl Roll {
    fn hit(&self, _: &impl Journal) -> bool {
        self.hit
    }

    fn finish<W: Journal>(&mut self, cx: &mut Cx<Self, W>) {
        cx.world.note("finish");
    }
}

#[test]
fn paths_and_closures_work_in_any_world_with_the_trait() {
    assert_eq!(log_of(&mut Hub::new(), Roll { hit: true }), ["start", "hit", "finish"]);
    assert_eq!(log_of(&mut Hub::new(), Roll { hit: false }), ["start", "miss", "finish"]);
}

#[test]
fn a_child_answers_for_its_own_stages_and_asks_each_parent_for_theirs() {
    #[derive(Event)]
    #[event(world = Log, stages(
        Pierce(run = |_, cx| cx.world.note("pierce")),
        Shatter(when = |_, _| false, run = |_, cx| cx.world.note("shatter")),
    ))]
    struct Shot(#[event(parent)] Hostile, #[event(parent)] Roll, #[event(parent)] Magic);

    let shot = Shot(Hostile { victim: 1 }, Roll { hit: true }, Magic(2, ""));
    assert_eq!(log_of(&mut Hub::new(), shot), ["start", "hit", "pierce", "finish"]);
}

#[test]
fn the_error_of_any_parents_rule_reaches_the_caller() {
    #[derive(Event)]
    #[event(world = Log, start = |_, _| Err("jammed".into()))]
    struct Jam;
    #[derive(Event)]
    struct Misfire(#[event(parent)] Jam, #[event(parent)] Hostile);

    let result = Hub::new().dispatch(&mut Log::default(), Misfire(Jam, Hostile { victim: 1 }));
    assert!(result.err().unwrap().to_string().contains("jammed"));
}
