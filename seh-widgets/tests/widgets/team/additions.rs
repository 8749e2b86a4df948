//! Async code, `param_for`, `routes_at`, and what a visitor reads after a double click.

use seh_widgets::Error;
use seh_widgets::store::MemoryStore;
use seh_widgets::testing::TestPage;

use super::*;

const PAGE: Param<u32> = Param::new("page");

/// Answers `page` from its state, if it has any. Its view waits for a timer.
#[derive(Default, Serialize, Deserialize)]
struct Pager(Option<String>);

impl Widget for Pager {
    const KIND: &str = "pager";

    fn param_for(&self, name: &str) -> Option<String> {
        self.0.clone().filter(|_| name == "page")
    }

    fn view(&self, view: &View) -> Markup {
        view.wait_for(async { tokio::time::sleep(Duration::from_millis(1)).await });
        if view.param(PAGE) == Some(404) {
            view.or_fail(Err::<(), _>(Denied::not_found()));
        }
        html! { p { (format!("{:?}", view.param(PAGE))) } (view.children()) }
    }
}

fn pager(id: &str, page: Option<&str>) -> Node {
    Node::new(id, Pager(page.map(Into::into)))
}

fn page_seen_under(parent: Node) -> Result<String, Error> {
    let root = pager("root", None).child(parent.child(pager("child", None)));
    Ok(TestPage::open(Widgets::new(), "/?page=1", root)?.text("#child p"))
}

#[test]
fn a_widget_answers_a_parameter_from_its_state() {
    let seen = |parent| page_seen_under(parent).unwrap();
    assert_eq!(seen(pager("parent", None)), "Some(1)");
    assert_eq!(seen(pager("parent", Some("2"))), "Some(2)");
    assert_eq!(seen(pager("parent", Some("2")).param(PAGE, 3)), "Some(3)");
    assert_eq!(seen(pager("parent", Some("two"))), "None", "the URL must not supply it");
    let nearer =
        TestPage::new(pager("outer", None).param(PAGE, 3).child(pager("inner", Some("2"))));
    assert_eq!(nearer.unwrap().text("#inner p"), "Some(2)");
}

#[test]
fn a_view_can_deny_through_or_fail() {
    assert!(matches!(page_seen_under(pager("parent", Some("404"))), Err(Error::Denied(_))));
}

#[tokio::test(flavor = "multi_thread")]
async fn wait_for_works_in_a_multi_threaded_test() {
    assert_eq!(page_seen_under(pager("parent", None)).unwrap(), "Some(1)");
}

#[tokio::test]
async fn wait_for_names_the_fix_where_it_would_deadlock_and_works_on_a_single_threaded_server() {
    let error = page_seen_under(pager("parent", None)).unwrap_err().to_string();
    assert!(
        error.ends_with(r#"use `#[test]` or `#[tokio::test(flavor = "multi_thread")]`"#),
        "{error}"
    );

    let index = get(|visit: Visit| visit.page("", pager("root", Some("5"))));
    let app = Widgets::new().register::<Pager>().into_router(Router::new().route("/", index));
    assert_eq!(Visitor::of(app).await.get("/").await.text("p"), "Some(5)");
}

#[tokio::test]
async fn two_sets_of_widgets_share_a_router_and_a_store_but_no_page() {
    let (app, store) = (App::default(), Arc::new(MemoryStore::new()));
    let index = get(|visit: Visit<App>| visit.page("", desk(&["news"])));
    let admin = widgets(&app).store(Arc::clone(&store)).routes_at("/admin/_w/");
    let publisher = admin.publisher();
    let admin = admin.into_router(Router::new().route("/admin", index));
    let both = router(&app, widgets(&app).store(store)).merge(admin);
    let visitor = Visitor::of(Router::new().nest("/app", both)).await;

    let (public, admin) =
        (Tab::open(&visitor, "/app/open").await, Tab::open(&visitor, "/app/admin").await);
    assert!(admin.endpoint.starts_with("/app/admin/_w/"));
    assert_eq!(visitor.get(&admin.loaded.url("script")).await.status, 200);
    publisher.publish("news").await.unwrap();
    assert_eq!(heard(&mut admin.stream().await).await, "news");
    for tab in [&public, &admin] {
        assert_eq!(tab.post("/desk/Note", "number=1").await.text("output"), "note 1");
    }
    let around_middleware = admin.endpoint.replace("/admin/_w", "/_seh");
    assert_eq!(visitor.event(&around_middleware, "").await.status, 410);
}

#[test]
fn routes_at_refuses_what_is_no_plain_path() {
    for path in ["", "/", "admin", "/{id}", "/a//b", "/a/..", "/a?b"] {
        assert!(
            std::panic::catch_unwind(|| drop(Widgets::new().routes_at(path))).is_err(),
            "{path}"
        );
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
enum Step {
    #[default]
    Open,
    Done,
}

impl States for Step {
    const TRANSITIONS: &[(Self, Self)] = &[(Self::Open, Self::Done)];
}

#[derive(Default, Serialize, Deserialize)]
struct Job(Machine<Step>);

#[derive(Event, Deserialize)]
enum Click {
    Finish,
    RemoveSelf,
    RemoveSibling,
    ChangeKind,
    Decorate,
}

impl Widget for Job {
    const KIND: &str = "job";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Click>();
        setup.on().direct().bind(|click: &mut Click, cx| {
            match click {
                Click::Finish => cx.0.go(Step::Done)?,
                Click::RemoveSelf => cx.remove("job")?,
                Click::RemoveSibling => cx.remove("sibling")?,
                Click::ChangeKind => {}
                Click::Decorate => {
                    cx.update(Update::title("<1>"));
                    cx.update(Update::wrap_inner(html! { b {} }));
                    cx.update(Update::wrap_all(html! { i {} }));
                }
            }
            Ok(())
        });
        setup.on().from("job").bind(|click: &mut Click, cx| {
            if matches!(click, Click::ChangeKind) && cx.id() == "root" {
                cx.remove("job")?;
                cx.add(group("job"))?;
            }
            Ok(())
        });
    }

    fn view(&self, view: &View) -> Markup {
        view.children()
    }
}

async fn jobs() -> Tab {
    let job = |id| Node::new(id, Job::default());
    let index = get(move |visit: Visit| {
        visit.page("", job("root").child(job("job")).child(job("sibling")))
    });
    let app = Widgets::new()
        .register::<Job>()
        .register::<Group>()
        .into_router(Router::new().route("/", index));
    Tab::open(&Visitor::of(app).await, "/").await
}

#[tokio::test]
async fn the_second_click_of_a_double_click_shows_no_developers_text() {
    const STALE: &str = "That is no longer possible, because the page has changed.";
    for (click, status) in
        [("Finish", 409), ("RemoveSelf", 404), ("RemoveSibling", 404), ("ChangeKind", 400)]
    {
        let (tab, path) = (jobs().await, format!("/job/Click?={click}"));
        assert_eq!(tab.post(&path, "").await.status, 200);
        let second = tab.post(&path, "").await;
        assert_eq!(
            (second.refusal(), &second.json()["cause"]),
            (format!("{status} {STALE}"), &"stale".into())
        );
        let without_script = tab.visitor.post(&format!("{}{path}", tab.endpoint), &[], "").await;
        assert_eq!(without_script.text("p"), STALE);
    }
}

#[tokio::test]
async fn the_title_and_the_wrappers_reach_the_script() {
    let reply = jobs().await.post("/job/Click?=Decorate", "").await.json();
    let changes = [0, 1, 2].map(|at| reply["updates"][at]["change"].to_string());
    let expected = [
        r#"{"op":"title","value":"<1>"}"#,
        r#"{"op":"wrapInner","value":"<b></b>"}"#,
        r#"{"op":"wrapAll","value":"<i></i>"}"#,
    ];
    assert_eq!(changes, expected);
}
