//! What a hub asks of its world and its events.

use std::cell::Cell;
use std::rc::Rc;
use std::thread;

use seh::prelude::*;

#[derive(Event)]
struct Tick;

#[test]
fn a_hub_is_send_sync_and_clone_when_its_world_is_none_of_them() {
    struct Local(Rc<Cell<u32>>);

    impl World for Local {
        type Target = ();
    }

    let mut hub = Hub::<Local>::new();
    hub.on_all().bind(|_: &mut Tick, cx| {
        // A callback must be `Send`, but need not be `Sync`.
        let seven = Cell::new(7);
        cx.finish(move |_, cx| cx.world.0.set(seven.get()));
    });

    let fork_and_tick = || {
        let (mut fork, mut world) = (hub.clone(), Local(Rc::default()));
        fork.dispatch(&mut world, Tick).unwrap();
        (fork, world.0.get())
    };
    let (fork, ticked) = thread::scope(|scope| scope.spawn(fork_and_tick).join().unwrap());
    assert_eq!((fork.bindings(None).len(), ticked), (1, 7));
}

#[test]
fn an_event_that_is_not_deferred_need_not_be_send() {
    #[derive(Event)]
    struct Shared(Rc<Cell<u32>>);

    let (mut hub, mut arena) = crate::world::fresh();
    hub.on_all().finish(|shared: &mut Shared, _| shared.0.set(1));
    assert_eq!(hub.dispatch(&mut arena, Shared(Rc::default())).unwrap().event.0.get(), 1);
}

#[test]
fn a_binding_is_small_and_so_is_an_optional_one() {
    assert_eq!([size_of::<Binding>(), size_of::<Option<Binding>>()], [8, 8]);
}
