//! How a trace tells apart two fields that have one name.

use seh::EventIn;
use seh::prelude::*;
use seh::trace::Record;

use crate::world::*;

#[derive(Event)]
struct Leech {
    #[event(parent)]
    damage: Damage,
    amount: i32,
}

fn leech() -> Leech {
    Leech { damage: damage(ALLY, 8), amount: 3 }
}

/// The names of the event's fields, and the lines for what `change` did to them.
fn names_and_changes<E: EventIn<Arena>>(event: E, change: fn(&mut E)) -> (String, Vec<String>) {
    let mut hub = Hub::new();
    hub.on_all().bind(move |event: &mut E, _| change(event));
    hub.start_trace();
    hub.dispatch(&mut Arena::default(), event).unwrap();
    let trace = hub.stop_trace();
    let Record::Event { fields, .. } = &trace.events()[0].record else { panic!("{trace}") };
    let names: Vec<_> = fields.iter().map(|(name, _)| *name).collect();
    let changes = trace.records().filter(|record| matches!(record, Record::Changed { .. }));
    (names.join(" "), changes.map(Record::to_string).collect())
}

#[test]
fn only_a_field_whose_name_is_shared_is_shown_by_its_path() {
    let (names, changes) = names_and_changes(leech(), |leech| {
        (leech.damage.amount, leech.amount) = (9, 4);
    });
    assert_eq!(names, "aggressor victim damage.amount amount");
    assert_eq!(changes, ["damage.amount 8 -> 9", "amount 3 -> 4"]);
}

#[test]
fn a_path_leads_through_generic_boxed_and_unnamed_parents() {
    #[derive(Event)]
    struct Bounce<E> {
        #[event(parent)]
        first: Box<E>,
        victim: Id,
        #[event(parent)]
        ping: Ping,
    }
    #[derive(Event)]
    struct Twice(u8, #[event(parent)] Bounce<Leech>);

    let event = Twice(0, Bounce { first: Box::new(leech()), victim: FOE, ping: Ping(FOE) });
    let (names, changes) = names_and_changes(event, |twice| twice.1.first.amount = 5);
    assert_eq!(
        names,
        "0 aggressor 1.first.damage.hostile.victim 1.first.damage.amount 1.first.amount \
         1.victim 1.ping.0"
    );
    assert_eq!(changes, ["1.first.amount 3 -> 5"]);
}

#[test]
fn a_field_that_appears_with_a_variant_is_not_taken_for_its_namesake() {
    #[derive(Event)]
    enum Toll {
        Waived,
        Paid { amount: i32 },
    }
    #[derive(Event)]
    struct Crossing {
        #[event(parent)]
        toll: Toll,
        amount: i32,
    }

    let (names, changes) = names_and_changes(Crossing { toll: Toll::Waived, amount: 1 }, |it| {
        it.toll = Toll::Paid { amount: 2 };
    });
    assert_eq!(names, "variant amount");
    assert_eq!(changes, ["variant Waived -> Paid", "toll.amount -> 2"]);
}
