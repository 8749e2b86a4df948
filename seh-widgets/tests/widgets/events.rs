//! Who hears an event, in what order, and what a failure leaves behind.

use std::sync::{Arc, Mutex};

use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::testing::TestPage;
use seh_widgets::{Error, Navigated};
use serde::{Deserialize, Serialize};

use crate::probe::{Counter, Fail, Increment, Reset, counter, group};

type Log = Arc<Mutex<Vec<String>>>;

#[derive(Event)]
struct Ping;

/// Declares a widget without state, from the body of its `setup`.
macro_rules! widget {
    ($name:ident, |$setup:ident| $body:expr) => {
        #[derive(Default, Serialize, Deserialize)]
        struct $name;

        impl Widget<Log> for $name {
            const KIND: &str = stringify!($name);

            fn setup($setup: &mut Setup<Self, Log>) {
                $body;
            }

            fn view(&self, view: &View<'_, Log>) -> Markup {
                view.children()
            }
        }
    };
}

fn note<E, W: Widget<Log>>(_: &mut E, cx: &mut Context<'_, W, Log>) {
    cx.app().lock().unwrap().push(cx.id().to_string());
}

/// A set of responders for any widget.
fn notes_pings<W: Widget<Log>>(setup: &mut Setup<W, Log>) {
    setup.on().bind(note::<Ping, W>);
}

widget!(Hears, |setup| notes_pings(setup));

struct Scene {
    page: TestPage<Log>,
    log: Log,
}

impl Scene {
    fn new(root: Node<Log>) -> Self {
        let log = Log::default();
        Self { page: TestPage::open(Widgets::with_app(log.clone()), "/", root).unwrap(), log }
    }

    fn heard(&mut self) -> String {
        std::mem::take(&mut *self.log.lock().unwrap()).join(" ")
    }

    fn ping(&mut self, source: &str) -> String {
        self.page.fire(source, Ping).unwrap();
        self.heard()
    }
}

fn hears(id: &str) -> Node<Log> {
    Node::new(id, Hears)
}

#[test]
fn an_event_bubbles_to_the_root_and_skips_other_branches() {
    let mut scene =
        Scene::new(hears("root").child(hears("a").child(hears("leaf"))).child(hears("b")));
    assert_eq!(scene.ping("leaf"), "leaf a root");
    assert_eq!(scene.ping("b"), "b root");
}

#[test]
fn from_and_direct_choose_the_source() {
    widget!(Picky, |setup| setup.on().from("b").bind(note::<Ping, _>));
    widget!(Own, |setup| setup.on().direct().bind(note::<Ping, _>));
    let picky = Node::new("picky", Picky).child(group("a")).child(group("b"));
    let mut scene = Scene::new(Node::new("own", Own).child(picky));
    assert_eq!([scene.ping("a"), scene.ping("b"), scene.ping("own")], ["", "picky", "own"]);
}

#[test]
fn a_widget_listens_at_an_ancestor_until_it_is_removed() {
    #[derive(Event)]
    struct Leave;
    widget!(AtParent, |setup| setup.on_parent().bind(note::<Ping, _>));
    widget!(AtRoot, |setup| {
        setup.on_root().bind(note::<Ping, _>);
        setup.on().bind(|_: &mut Leave, cx| {
            cx.remove("at-root")?;
            cx.fire(Ping)?;
            Ok(())
        })
    });
    widget!(AtMiddle, |setup| setup.on_ancestor("middle").bind(note::<Ping, _>));
    let inner = group("inner")
        .child(group("sibling"))
        .child(Node::new("at-parent", AtParent))
        .child(Node::new("at-root", AtRoot))
        .child(Node::new("at-middle", AtMiddle));
    let mut scene = Scene::new(group("root").child(group("middle").child(inner)));
    assert_eq!(scene.ping("sibling"), "at-parent at-middle at-root");
    assert_eq!(scene.ping("middle"), "at-middle at-root");
    assert_eq!(scene.ping("root"), "at-root");

    scene.page.fire("at-root", Leave).unwrap();
    assert_eq!(scene.heard(), "at-parent at-middle", "its farewell bubbles, but not to itself");
    assert_eq!(scene.ping("root"), "");

    let orphan = TestPage::open(Widgets::with_app(Log::default()), "/", Node::new("x", AtMiddle));
    assert_eq!(
        orphan.unwrap_err().to_string(),
        "`x` listens at `middle`, which is not its ancestor"
    );
}

#[test]
fn another_widget_responds() {
    widget!(Boss, |setup| {
        setup.on().handled_by::<Counter>("tally").bind(|_: &mut Ping, cx| {
            cx.count += 1;
            cx.render();
        })
    });
    let mut scene =
        Scene::new(group("root").child(Node::new("boss", Boss)).child(counter("tally")));
    let reply = scene.page.fire("boss", Ping).unwrap();
    assert_eq!(reply.select("#tally output")[0].text(), "1");

    let mut wrong_type = Scene::new(Node::new("boss", Boss).child(group("tally")));
    assert!(
        matches!(wrong_type.page.fire("boss", Ping), Err(Error::NoSuchWidget(id)) if id == "tally")
    );
}

#[test]
fn stop_ends_the_bubbling() {
    widget!(Stops, |setup| {
        notes_pings(setup);
        setup.on().bind(|_: &mut Ping, cx| cx.stop())
    });
    let mut scene = Scene::new(hears("root").child(Node::new("wall", Stops).child(hears("leaf"))));
    assert_eq!(scene.ping("leaf"), "leaf wall");
}

#[test]
fn priority_and_fallback_order_the_responders_at_one_widget() {
    widget!(First, |setup| setup.on_parent().priority(1).from("a").bind(note::<Ping, _>));
    widget!(Second, |setup| setup.on_parent().from("a").bind(note::<Ping, _>));
    widget!(Last, |setup| setup.on().fallback().bind(note::<Ping, _>));
    let root =
        Node::new("last", Last).child(Node::new("second", Second)).child(Node::new("first", First));
    let mut scene = Scene::new(root.child(group("a")));
    assert_eq!([scene.ping("a"), scene.ping("last")], ["first second", "last"]);
}

#[test]
fn an_ancestor_vetoes_before_any_stage_runs() {
    #[derive(Event)]
    #[event(stages(Pay))]
    struct Buy(u32);
    #[derive(Event)]
    struct Order(u32);

    widget!(Till, |setup| {
        let say =
            |cx: &Context<'_, Till, Log>, word: &str| cx.app().lock().unwrap().push(word.into());
        setup.on().finish(move |_: &mut Buy, cx| say(cx, "finish"));
        setup.on().at(BuyStage::Pay, move |buy, cx| say(cx, &format!("pay-{}", buy.0)));
        setup.on().start(move |_: &mut Buy, cx| say(cx, "start"));
        setup
            .on()
            .on_abort(move |_: &mut Buy, cx| say(cx, &format!("too-{}", cx.reason().unwrap())));
        setup.on().bind(move |order: &mut Order, cx| {
            if let Some(reason) = cx.fire(Buy(order.0))?.reason::<String>() {
                say(cx, reason);
            }
            Ok(())
        })
    });
    widget!(Budget, |setup| {
        setup
            .on()
            .bind(|buy: &mut Buy, cx| if buy.0 > 10 { cx.abort_with("dear") } else { buy.0 -= 1 })
    });
    let mut scene = Scene::new(Node::new("budget", Budget).child(Node::new("till", Till)));
    scene.page.fire("till", Order(5)).unwrap();
    assert_eq!(scene.heard(), "start pay-4 finish");
    scene.page.fire("till", Order(50)).unwrap();
    assert_eq!(scene.heard(), "too-dear dear");
    assert!(scene.page.fire("till", Buy(50)).unwrap().is_aborted());
}

#[test]
fn a_responder_for_a_parent_event_hears_its_children() {
    #[derive(Event)]
    struct LoudPing(#[event(parent)] Ping);
    let mut scene = Scene::new(hears("root"));
    scene.page.fire("root", LoudPing(Ping)).unwrap();
    assert_eq!(scene.heard(), "root");
}

#[test]
fn every_widget_hears_of_navigation_once() {
    widget!(Follows, |setup| setup.on().bind(note::<Navigated, _>));
    let mut scene = Scene::new(Node::new("root", Follows).child(Node::new("leaf", Follows)));
    let reply = scene.page.navigate("?tab=2").unwrap();
    assert_eq!((scene.heard(), scene.page.url()), ("root leaf".into(), "/?tab=2".into()));
    assert_eq!(reply.select("#root > #leaf").len(), 1);
}

#[test]
fn events_that_fire_each_other_for_ever_are_an_error() {
    widget!(Echo, |setup| setup.on().bind(|_: &mut Ping, cx| Ok(cx.fire(Ping).map(drop)?)));
    let error = Scene::new(Node::new("echo", Echo)).page.fire("echo", Ping).unwrap_err();
    assert!(error.to_string().contains("nested more than"), "{error}");
}

#[test]
fn a_failed_or_panicking_handler_stores_nothing() {
    let mut page = TestPage::new(counter("counter")).unwrap();
    assert!(matches!(page.trigger("counter", &Fail::Error), Err(Error::Handler(_))));
    assert!(
        matches!(page.trigger("counter", &Fail::Panic), Err(Error::Panic(text)) if text == "a secret")
    );
    page.trigger("counter", &Increment).unwrap();
    assert_eq!(page.find::<Counter>("counter").unwrap().count, 1);
}

#[test]
fn a_number_that_json_cannot_hold_fails_its_event_and_loses_nothing() {
    #[derive(Default, Serialize, Deserialize)]
    struct Share(f64);
    #[derive(Event)]
    struct Divide(f64);
    impl Widget for Share {
        const KIND: &str = "share";

        fn setup(setup: &mut Setup<Self>) {
            setup.on().bind(|by: &mut Divide, cx| cx.0 /= by.0);
        }

        fn view(&self, _: &View) -> Markup {
            html! { (self.0) }
        }
    }

    let mut page = TestPage::new(Node::new("share", Share(6.0))).unwrap();
    let error = page.fire("share", Divide(0.0)).unwrap_err().to_string();
    assert!(error.starts_with("the state of `share` cannot be stored"), "{error}");
    page.fire("share", Divide(4.0)).unwrap();
    assert_eq!(page.text("#share"), "1.5");
}

#[test]
fn only_accepted_events_come_from_the_browser() {
    let mut page = TestPage::new(group("root").child(counter("counter"))).unwrap();
    assert!(matches!(page.trigger("counter", &Reset { count: 9 }), Err(Error::NotAccepted { .. })));
    assert!(matches!(page.trigger("root", &Increment), Err(Error::NotAccepted { .. })));
    assert_eq!(page.text("output"), "0");
    page.fire("counter", Reset { count: 9 }).unwrap();
    assert_eq!(page.text("output"), "9");
}

#[test]
fn an_illegal_transition_undoes_its_whole_event() {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Event, Serialize, Deserialize)]
    enum Light {
        #[default]
        Red,
        Green,
        Amber,
    }
    impl States for Light {
        const TRANSITIONS: &[(Self, Self)] =
            &[(Self::Red, Self::Green), (Self::Green, Self::Amber)];
    }
    #[derive(Default, Serialize, Deserialize)]
    struct Signal(Machine<Light>, u32);
    impl Widget for Signal {
        const KIND: &str = "signal";

        fn setup(setup: &mut Setup<Self>) {
            setup.accept::<Light>();
            setup.on().bind(|light: &mut Light, cx| {
                cx.1 += 1;
                Ok(cx.0.go(*light)?)
            });
        }

        fn view(&self, _: &View) -> Markup {
            html! { (format!("{:?} after {}", self.0.get(), self.1)) }
        }
    }

    let mut page = TestPage::new(Node::new("signal", Signal::default())).unwrap();
    for illegal in [Light::Amber, Light::Red] {
        assert!(matches!(page.trigger("signal", &illegal), Err(Error::IllegalTransition(_))));
    }
    page.trigger("signal", &Light::Green).unwrap();
    assert_eq!(page.text("#signal"), "Green after 1");
}
