//! The forms of `impl` block that `#[seh::listener]` accepts.

use super::*;

fn log_with(listener: impl seh::Listener<Log>) -> Vec<String> {
    let mut hub = Hub::new();
    hub.on(1).attach(listener);
    log_of(&mut hub, Hostile { victim: 1 })
}

#[test]
fn each_on_is_a_handler_and_the_events_name_means_collecting() {
    #[derive(Clone)]
    struct Counter(u32);

    #[seh::listener]
    impl Counter {
        #[on(finish)]
        #[on(Hostile)]
        #[on(start, only_if = |event, _| event.victim == 2)]
        fn count(&mut self, _: u32, _: &mut Hostile, cx: &mut Cx<Hostile, Log>) {
            self.0 += 1;
            cx.world.note(self.0);
        }

        #[on(HostileStage::Declare)]
        fn declare(&self, owner: u32, _: &Hostile, cx: &mut Cx<Hostile, Log>) {
            cx.world.note(("declare", owner));
        }
    }

    assert_eq!(log_with(Counter(0)), ["1", "(declare, 1)", "2"]);
}

#[test]
fn a_method_that_is_configured_out_leaves_the_others_in_place() {
    #[derive(Clone)]
    struct Partial;

    #[seh::listener]
    impl Partial {
        #[cfg(false)]
        #[on(MissingStage::Gone)]
        fn absent(&self, _: u32, _: &mut Missing, _: &mut Cx<Missing, Log>) {}

        #[cfg(test)]
        #[on(finish)]
        fn present(&self, _: u32, _: &mut Hostile, cx: &mut Cx<Hostile, Log>) {
            cx.world.note("present");
        }

        #[on]
        fn always(&self, _: u32, event: &mut dyn AnyEvent, cx: &mut Cx<dyn AnyEvent, Log>) {
            cx.world.note(event.info());
        }
    }

    assert_eq!(log_with(Partial), ["Hostile", "present"]);
}

#[test]
fn the_type_and_the_world_may_be_generic() {
    #[derive(Clone)]
    struct Say<T>(T);

    #[seh::listener]
    impl<T: Debug> Say<T> {
        #[on]
        fn first<W>(&self, owner: W::Target, _: &mut Hostile, cx: &mut Cx<Hostile, W>)
        where
            W: Journal,
        {
            cx.world.note(owner);
        }

        #[on(finish)]
        fn last(&self, _: u32, _: &mut Hostile, cx: &mut Cx<Hostile, impl Journal<Target = u32>>) {
            cx.world.note(&self.0);
        }
    }

    assert_eq!(log_with(Say('x')), ["1", "'x'"]);
}

#[test]
fn cx_may_have_an_alias_if_the_world_is_named() {
    type Pen<'a, E> = Cx<'a, E, Log>;
    #[derive(Clone)]
    struct Scribe;

    #[seh::listener(world = Log)]
    impl Scribe {
        #[on]
        fn write(&self, owner: u32, _: &mut Hostile, pen: &mut Pen<Hostile>) {
            pen.world.note(owner);
        }
    }

    assert_eq!(log_with(Scribe), ["1"]);
}

#[test]
fn a_condition_that_takes_the_holder_keeps_a_running_listener_from_being_entered() {
    fn is_victim(holder: u32, hit: &Hostile, _: &Log) -> bool {
        hit.victim == holder
    }

    #[derive(Clone)]
    struct Thorns;

    #[seh::listener]
    impl Thorns {
        #[on(all, only_if = is_victim)]
        #[on(finish, all, only_if = |holder, hit, _| hit.victim == holder)]
        fn hit(&mut self, at: u32, _: &mut Hostile, cx: &mut Cx<Hostile, Log>) -> seh::Result {
            cx.world.note(at);
            cx.dispatch(Hostile { victim: 2 })?;
            Ok(())
        }
    }

    assert_eq!(log_with(Thorns), ["1", "1"]);
}

#[test]
fn a_method_that_is_configured_out_says_nothing_about_the_world() {
    #[derive(Clone)]
    struct Port;

    #[seh::listener]
    impl Port {
        #[cfg(not(test))]
        #[on]
        fn named(&self, _: u8, _: &mut Hostile, _: &mut Cx<Hostile, Elsewhere>) {}

        #[on]
        #[cfg_attr(test, cfg(any()))]
        fn bounded<W: Missing>(&self, _: W::Target, _: &mut Hostile, _: &mut Cx<Hostile, W>) {}

        #[cfg(all(test, any()))]
        #[on]
        fn aliased(&self, _: u32, _: &mut Hostile, _: &mut Pen) {}

        #[cfg(test)]
        #[on]
        fn here<W: Journal>(&self, _: W::Target, _: &mut Hostile, cx: &mut Cx<Hostile, W>) {
            cx.world.note("here");
        }
    }

    assert_eq!(log_with(Port), ["here"]);
}

#[test]
fn on_may_be_inside_cfg_attr() {
    #[derive(Clone)]
    struct Echo;

    #[seh::listener]
    impl Echo {
        #[cfg_attr(test, inline, on(start), on(finish))]
        #[cfg_attr(not(test), on(MissingStage::Gone))]
        fn twice(&self, _: u32, _: &mut Hostile, cx: &mut Cx<Hostile, Log>) {
            cx.world.note("echo");
        }
    }

    assert_eq!(log_with(Echo), ["echo", "echo"]);
}

#[test]
fn every_method_may_be_configured_out() {
    #[derive(Clone)]
    struct Deaf;

    #[seh::listener]
    impl Deaf {
        #[cfg(not(test))]
        #[on]
        fn absent(&self, _: u8, _: &mut Missing, _: &mut Cx<Missing, Elsewhere>) {}
    }

    assert!(log_with(Deaf).is_empty());
}

#[test]
fn lifetimes_may_be_elided() {
    #[derive(Clone)]
    struct Named<'a, T>(&'a str, T);
    #[derive(Event)]
    struct Said<T>(T);

    #[seh::listener]
    impl Named<'_, (&str, fn(&'_ str) -> usize)> {
        #[on(all)]
        fn hear(&self, _: u32, said: &mut Said<&str>, cx: &mut Cx<Said<&str>, Log>) {
            let (title, measure) = self.1;
            cx.world.note((title, self.0, measure(said.0)));
        }
    }

    let mut hub = Hub::new();
    hub.attach(1, Named("Ada", ("Dr", str::len as fn(&str) -> usize)));
    assert_eq!(log_of(&mut hub, Said("hello")), ["(Dr, Ada, 5)"]);
}

#[test]
fn a_parameter_may_have_cfg_alternatives() {
    #[derive(Clone)]
    struct Either;

    #[seh::listener]
    impl Either {
        #[on]
        fn hear<#[cfg(false)] T, #[cfg(test)] W: Journal<Target = u32>>(
            &self,
            #[cfg(test)] holder: u32,
            #[cfg(not(test))] _: Missing,
            #[cfg_attr(test, cfg(false))] _: &mut Missing,
            _: &mut Hostile,
            #[cfg(not(test))] cx: &mut Cx<Hostile, Missing>,
            #[cfg(test)] cx: &mut Cx<Hostile, W>,
        ) {
            cx.world.note(holder);
        }
    }

    assert_eq!(log_with(Either), ["1"]);
}
