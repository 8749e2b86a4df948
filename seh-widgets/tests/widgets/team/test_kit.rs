//! `TestPage` behaves as the server and the script do.

use axum::http::Extensions;
use seh_widgets::Error;
use seh_widgets::testing::TestPage;

use super::*;
use crate::probe::{Increment, Reset, counter};

fn as_ann(app: &App, root: Node<App>) -> TestPage<App> {
    let mut request = Extensions::new();
    request.insert(ANN);
    TestPage::open_with(widgets(app), "/", request, root).unwrap()
}

fn start(name: &str, work: Work) -> Start {
    Start { name: name.into(), work, then_fail: false }
}

#[test]
fn a_test_page_obeys_its_owner_and_its_checks() {
    let guarded = Node::new("guard", Guard).child(desk(&["news"]));
    let mut page = as_ann(&App::default(), group("root").child(guarded).child(counter("counter")));
    page.trigger("desk", &start("report", Work::Quick)).unwrap();
    page.set_extension(BOB);
    for result in [page.click(".up"), page.publish("news"), page.run_tasks(), page.navigate("")] {
        assert!(matches!(result, Err(Error::Expired)));
    }

    // A widget that is not guarded still works, and the guarded one is still on the screen.
    page.set_extension(DEMOTED_ANN);
    assert!(page.click(".up").unwrap().unrendered().is_empty());
    let results = [
        page.submit("#desk form", &[]),
        page.publish("news"),
        page.run_tasks(),
        page.fire("desk", Refresh),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::Denied(_)))), "{results:?}");
    page.set_extension(ANN);
    assert!(page.run_tasks().unwrap().updates().is_empty(), "the denied result was dropped");
}

#[test]
fn tasks_run_only_when_asked_and_are_delivered_in_order() {
    let mut page = as_ann(&App::default(), desk(&[]));
    let starts = [("a", Work::Gated), ("b", Work::Panic), ("c", Work::Poison), ("a", Work::Quick)];
    for (name, work) in starts {
        page.trigger("desk", &start(name, work)).unwrap();
    }
    assert_eq!(page.text("output"), "");
    assert!(matches!(page.run_tasks(), Err(Error::Handler(_))));
    assert_eq!(page.text("output"), "b failed");
    page.run_tasks().unwrap();
    assert_eq!(page.text("output"), "b failed, Quick for ann");
}

/// An edit form with a version number, and a child that it can hide.
#[derive(Default, Serialize, Deserialize)]
struct Editor {
    version: u32,
    hides_child: bool,
    saved: String,
}

#[derive(Event, Deserialize)]
struct Save {
    version: u32,
    title: String,
    mode: Option<String>,
}

#[derive(Event, Serialize, Deserialize)]
enum Child {
    Hide,
    Remove,
    Add,
    UndeclaredTask,
}

impl Widget<App> for Editor {
    const KIND: &str = "editor";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Refresh>();
        setup.on().direct().bind(|_: &mut Refresh, cx| {
            cx.version += 1;
            cx.render();
        });
        setup.accept::<Save>();
        setup.on().bind(|save: &mut Save, cx| {
            cx.saved = format!("{} {} {:?}", save.version, save.title, save.mode);
            cx.render();
        });
        setup.on().bind(|child: &mut Child, cx| {
            match child {
                Child::Hide => {
                    cx.hides_child = true;
                    cx.render();
                }
                Child::Remove => cx.remove("desk")?,
                Child::Add => cx.add(Node::new("late", Self::default()))?,
                Child::UndeclaredTask => cx.spawn_task("a", async { Ok(Increment) }),
            }
            Ok(())
        });
    }

    fn view(&self, view: &View<App>) -> Markup {
        let form = view.form::<Save>().wrap(html! {
            input type="hidden" name="version" value=(self.version);
            input name="title" value={ "Title " (self.version) };
            button #plain { "Save" }
            button #draft name="mode" value="draft" { "Save as draft" }
            (view.button(&Refresh, "Refresh").attribute("id", "refresh"))
        });
        html! {
            (view.element(form).on_topic("issue", &Refresh))
            p { (self.saved) }
            @if !self.hides_child { (view.children()) }
        }
    }
}

fn editor(app: &App) -> TestPage<App> {
    as_ann(app, Node::new("editor", Editor::default()).child(desk(&["news"])))
}

#[test]
fn a_version_number_stays_with_the_text_that_it_guards() {
    let mut page = editor(&App::default());
    page.publish("issue").unwrap();
    assert_eq!(page.value("[name=title]"), "Title 1");
    page.type_in("[name=title]", "Mine").unwrap();
    page.publish("issue").unwrap();
    page.publish("issue").unwrap();
    page.click("#draft").unwrap();
    assert_eq!(page.text("p"), r#"1 Mine Some("draft")"#);
    page.click("#refresh").unwrap();
    page.click("#plain").unwrap();
    assert_eq!(page.text("p"), "4 Title 4 None");
}

#[test]
fn a_hidden_child_loses_its_topics_and_a_removed_one_its_tasks() {
    let app = App::default();
    let mut page = editor(&app);
    page.trigger("desk", &start("report", Work::Quick)).unwrap();
    page.fire("editor", Child::Hide).unwrap();
    #[derive(Serialize)]
    struct Refresh {
        #[serde(rename = "seh-topic")]
        topic: &'static str,
    }
    let replayed = page.trigger("desk", &Refresh { topic: "news" });
    assert!(matches!(replayed, Err(Error::NotAccepted { .. })));

    page.fire("editor", Child::Remove).unwrap();
    assert_eq!(app.tasks_alive.receiver_count(), 0);
    assert!(page.run_tasks().unwrap().updates().is_empty());
}

#[test]
fn a_task_for_an_undeclared_result_names_the_fix() {
    let error = editor(&App::default()).fire("editor", Child::UndeclaredTask).unwrap_err();
    assert!(error.to_string().ends_with("but has no `Setup::task` for it"), "{error}");
}

#[test]
fn unrendered_names_only_the_widget_whose_own_view_has_changed() {
    let mut page = TestPage::new(group("root").child(counter("a")).child(counter("b"))).unwrap();
    assert!(page.trigger("a", &Increment).unwrap().unrendered().is_empty());
    assert_eq!(page.fire("b", Reset { count: 5 }).unwrap().unrendered(), ["b"]);

    let mut page = editor(&App::default());
    assert!(page.fire("editor", Child::Remove).unwrap().unrendered().is_empty());
    assert_eq!(page.fire("editor", Child::Add).unwrap().unrendered(), ["editor"]);
}
