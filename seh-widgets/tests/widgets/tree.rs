//! Ids, paths, children and parameters.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::testing::{Reply, TestPage};
use seh_widgets::{Error, Limit, Limits, WidgetId};
use serde::{Deserialize, Serialize};

use crate::probe::{Counter, Increment, counter, group};

const SIZE: Param<u32> = Param::new("size");

/// Runs whatever it is sent, and shows its `SIZE`.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Puppet(String);

type Script<R> = fn(&mut Context<'_, Puppet>) -> R;

#[derive(Event)]
struct Run<R: 'static>(Script<R>);

#[derive(Event, Serialize, Deserialize)]
struct Ask {
    size: u32,
}

impl Widget for Puppet {
    const KIND: &str = "puppet";

    fn setup(setup: &mut Setup<Self>) {
        setup.register::<Counter>();
        setup.accept::<Ask>();
        setup.on().direct().bind(|run: &mut Run<()>, cx| run.0(cx));
        setup.on().direct().bind(|run: &mut Run<seh::Result>, cx| run.0(cx));
        setup.on().direct().bind(|_: &mut Ask, cx| cx.0 = format!("{:?}", cx.param(SIZE)));
    }

    fn view(&self, view: &View) -> Markup {
        html! { b { (format!("{:?}", view.param(SIZE))) } i { (self.0) } (view.children()) }
    }
}

pub(crate) fn puppet(id: &str) -> Node {
    Node::new(id, Puppet::default())
}

pub(crate) fn run(
    page: &mut TestPage,
    widget: &str,
    script: Script<seh::Result>,
) -> Result<Reply, Error> {
    page.fire(widget, Run(script))
}

/// Like [`run`], for a script that cannot fail.
pub(crate) fn perform(
    page: &mut TestPage,
    widget: &str,
    script: Script<()>,
) -> Result<Reply, Error> {
    page.fire(widget, Run(script))
}

#[test]
fn a_widget_is_found_by_id_or_path() {
    let page = TestPage::new(group("root").child(group("a").child(counter("n"))).child(group("b")))
        .unwrap();
    for path in ["n", "a/n", "root/a/n"] {
        assert!(page.find::<Counter>(path).is_some(), "{path}");
    }
    for path in ["", "x", "b/n", "root/n", "a/n/", "/n", "a"] {
        assert!(page.find::<Counter>(path).is_none(), "{path}");
    }
}

#[test]
fn an_id_is_stored_and_sorted_as_its_text_and_serves_as_a_path() {
    let mut ids: Vec<WidgetId> = serde_json::from_str(r#"["n", "aa", "a"]"#).unwrap();
    ids.sort();
    assert_eq!(serde_json::to_string(&ids).unwrap(), r#"["a","aa","n"]"#);
    assert!(serde_json::from_str::<WidgetId>(r#""a b""#).is_err());
    assert_eq!(maud::Render::render(&ids[1]).0, "aa");

    let mut page = TestPage::new(counter("n")).unwrap();
    page.trigger(ids[2], &Increment).unwrap();
    assert_eq!(page.find::<Counter>(ids[2]).unwrap().count, 1);
}

#[test]
fn two_stateful_branches_both_keep_their_state() {
    let root = group("root")
        .child(group("a").child(counter("one")))
        .child(group("b").child(counter("two")));
    let mut page = TestPage::new(root).unwrap();
    for id in ["one", "two", "one"] {
        page.trigger(id, &Increment).unwrap();
    }
    assert_eq!([page.text("#one output"), page.text("#two output")], ["2", "1"]);
}

#[test]
fn a_duplicate_or_malformed_id_is_an_error() {
    let twice =
        TestPage::new(group("root").child(group("a").child(counter("n"))).child(counter("n")));
    assert!(matches!(twice, Err(Error::DuplicateId(id)) if id == "n"));
    for id in ["", "a b", "a/b", "\"><b>", "é", &"x".repeat(65)] {
        assert!(matches!(TestPage::new(group(id)), Err(Error::InvalidId(_))), "{id}");
    }
}

#[test]
fn children_come_and_go_while_the_page_lives() {
    let mut page = TestPage::new(puppet("root")).unwrap();
    let reply = run(&mut page, "root", |cx| {
        cx.add(puppet("list").child(counter("n")))?;
        cx.update(Update::append(cx.markup("list")));
        Ok(())
    });
    assert_eq!(reply.unwrap().select("#list > #n output")[0].text(), "0");
    page.trigger("n", &Increment).unwrap();
    assert_eq!(page.text("#n output"), "1");

    let reply = run(&mut page, "root", |cx| Ok(cx.remove("list")?)).unwrap();
    assert_eq!(reply.updates(), [Update::remove().on("list")]);
    assert!(matches!(page.trigger("n", &Increment), Err(Error::NoSuchWidget(_))));
    assert!(matches!(run(&mut page, "root", |cx| Ok(cx.remove("root")?)), Err(Error::Misuse(_))));
}

#[test]
fn a_type_that_is_not_registered_cannot_be_added() {
    let mut page = TestPage::new(puppet("root")).unwrap();
    run(&mut page, "root", |cx| {
        #[derive(Default, Serialize, Deserialize)]
        struct Stranger;
        impl Widget for Stranger {
            const KIND: &str = "stranger";
            fn view(&self, _: &View) -> Markup {
                html! {}
            }
        }
        assert!(matches!(cx.add(Node::new("x", Stranger)), Err(Error::Unregistered(_))));
        Ok(())
    })
    .unwrap();
}

#[test]
fn a_child_responds_within_the_event_that_added_it() {
    #[derive(Default, Serialize, Deserialize)]
    struct Eager(bool);
    impl Widget for Eager {
        const KIND: &str = "eager";

        fn setup(setup: &mut Setup<Self>) {
            setup.on().bind(|_: &mut Increment, cx| cx.0 = true);
        }

        fn mount(cx: &mut Context<Self>) -> seh::Result {
            cx.fire(Increment)?;
            Ok(())
        }

        fn view(&self, _: &View) -> Markup {
            html! { (self.0) }
        }
    }
    let mut page = TestPage::open(Widgets::new().register::<Eager>(), "/", puppet("root")).unwrap();
    run(&mut page, "root", |cx| Ok(cx.add(Node::new("eager", Eager(false)))?)).unwrap();
    assert_eq!(page.text("#eager"), "true");
}

#[test]
fn a_failed_add_leaves_nothing_behind() {
    let mut page = TestPage::new(puppet("root")).unwrap();
    run(&mut page, "root", |cx| {
        assert!(cx.add(puppet("list").child(counter("n")).child(counter("root"))).is_err());
        assert!(cx.child_ids().is_empty());
        Ok(cx.add(counter("n"))?)
    })
    .unwrap();
    assert_eq!((page.select("#list").len(), page.select("#root > #n").len()), (0, 1));
}

#[test]
fn a_widget_that_removed_itself_can_finish_its_handler() {
    let mut page = TestPage::new(puppet("root").child(puppet("leaving"))).unwrap();
    let reply = run(&mut page, "leaving", |cx| {
        cx.remove("leaving")?;
        cx.0.push('x');
        cx.render();
        assert!(cx.add(counter("orphan")).is_err());
        Ok(())
    });
    assert_eq!(reply.unwrap().updates(), [Update::remove().on("leaving")]);
}

#[test]
fn a_parameter_comes_from_the_widget_then_its_ancestors_then_the_request() {
    let middle =
        puppet("middle").param(SIZE, 2).child(puppet("own").param(SIZE, 3)).child(puppet("heir"));
    let mut page =
        TestPage::open(Widgets::new(), "/?size=1", puppet("root").child(middle)).unwrap();
    let sizes =
        |page: &TestPage| ["own", "heir", "root"].map(|id| page.text(&format!("#{id} > b")));
    assert_eq!(sizes(&page), ["Some(3)", "Some(2)", "Some(1)"]);

    perform(&mut page, "middle", |cx| cx.set_param(SIZE, 5)).unwrap();
    page.navigate("size=huge").unwrap();
    assert_eq!(sizes(&page), ["Some(3)", "Some(5)", "None"]);

    for (id, seen) in [("root", "Some(9)"), ("heir", "Some(5)")] {
        page.trigger(id, &Ask { size: 9 }).unwrap();
        assert_eq!(page.find::<Puppet>(id).unwrap().0, seen);
    }
}

#[test]
fn a_parameter_of_another_type_does_not_let_the_url_through() {
    let root = puppet("root").param(Param::new("size"), "large");
    assert_eq!(TestPage::open(Widgets::new(), "/?size=1", root).unwrap().text("b"), "None");
}

#[test]
fn url_parameters_round_trip_and_leave_the_others_alone() {
    const RANGE: Param<Option<(u8, String)>> = Param::new("range");
    let mut page = TestPage::open(Widgets::new(), "/a?size=1&keep=%FF+x", puppet("root")).unwrap();
    let reply = run(&mut page, "root", |cx| {
        cx.set_url_param(SIZE, 2);
        cx.set_url_param(RANGE, Some((4, "a&b=c".into())));
        assert_eq!(cx.param(RANGE), Some(Some((4, "a&b=c".into()))));
        Ok(())
    });
    assert_eq!(reply.unwrap().updates().len(), 1, "one history entry");
    assert_eq!(page.url(), "/a?size=2&keep=%FF+x&range%5B0%5D=4&range%5B1%5D=a%26b%3Dc");
    perform(&mut page, "root", |cx| cx.set_url_param(RANGE, None)).unwrap();
    assert_eq!(page.url(), "/a?size=2&keep=%FF+x");
}

#[test]
fn a_page_stays_within_its_limits() {
    let open = |root| {
        let mut limits = Limits::default();
        (limits.widgets, limits.tree_depth, limits.state_bytes) = (3, 2, 1000);
        TestPage::open(Widgets::new().limits(limits), "/", root)
    };
    let passed = |result: Result<Reply, Error>| match result {
        Err(Error::TooLarge { limit, .. }) => limit,
        other => panic!("{other:?}"),
    };
    let mut page = open(puppet("root").child(puppet("a"))).unwrap();
    assert_eq!(passed(run(&mut page, "a", |cx| Ok(cx.add(counter("n"))?))), Limit::TreeDepth);
    run(&mut page, "root", |cx| Ok(cx.add(counter("n"))?)).unwrap();
    assert_eq!(passed(run(&mut page, "root", |cx| Ok(cx.add(counter("m"))?))), Limit::Widgets);
    assert_eq!(passed(perform(&mut page, "a", |cx| cx.0 = "x".repeat(1000))), Limit::StateBytes);
    run(&mut page, "root", |cx| Ok(cx.remove("n").and_then(|()| cx.add(counter("m")))?)).unwrap();
}

#[test]
#[should_panic(expected = "has the KIND \"counter\", which another widget type already has")]
fn two_types_cannot_share_a_kind() {
    #[derive(Default, Serialize, Deserialize)]
    struct Impostor;
    impl Widget for Impostor {
        const KIND: &str = "counter";
        fn view(&self, _: &View) -> Markup {
            html! {}
        }
    }
    let _ = Widgets::new().register::<Counter>().register::<Impostor>();
}
