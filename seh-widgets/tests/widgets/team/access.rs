//! When access checks run, what they see, and what a denial does.

use seh_widgets::Error;
use seh_widgets::testing::TestPage;

use super::*;
use crate::log::log;

const ISSUE: Param<u32> = Param::new("issue");
/// The issue that nobody may see.
const PRIVATE: u32 = 13;

#[derive(Default, Serialize, Deserialize)]
struct Issue;

#[derive(Event, Serialize, Deserialize)]
enum Do {
    SetParam,
    SetUrlParam,
    AddAndIgnore,
    FireAndIgnore,
    Deny,
}

#[derive(Event, Serialize, Deserialize)]
struct Touch {
    issue: Option<u32>,
}

#[derive(Event)]
struct Denying;

impl Widget<App> for Issue {
    const KIND: &str = "issue";

    fn check_access(&self, view: &View<App>) -> Result<(), Denied> {
        if view.param(ISSUE) == Some(PRIVATE) { Err(Denied::not_found()) } else { Ok(()) }
    }

    fn mount(cx: &mut Context<Self, App>) -> seh::Result {
        assert_ne!(cx.param(ISSUE), Some(PRIVATE));
        match cx.param(Param::<String>::new("go")) {
            Some(url) => Err(Denied::redirect(url).into()),
            None => Ok(()),
        }
    }

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Do>();
        setup.on().bind(|what: &mut Do, cx| {
            cx.set_cookie(("seen", "1"));
            cx.publish_topic("news");
            match what {
                Do::SetParam => cx.set_param(ISSUE, PRIVATE),
                Do::SetUrlParam => cx.set_url_param(ISSUE, PRIVATE),
                Do::AddAndIgnore => _ = cx.add(Node::new("child", Self).param(ISSUE, PRIVATE)),
                Do::FireAndIgnore => _ = cx.fire(Denying),
                Do::Deny => return Err(Denied::forbidden("Not <today>.").into()),
            }
            cx.render();
            Ok(())
        });
        setup
            .on()
            .finish(|_: &mut Do, cx| _ = cx.app().handlers_run.fetch_add(1, Ordering::SeqCst));
        setup.on().bind(|_: &mut Denying, _| Err(Error::from(Denied::not_found()).into()));
        setup.accept::<Touch>();
        setup.on_root().bind(|_: &mut Touch, cx| assert_ne!(cx.param(ISSUE), Some(PRIVATE)));
    }

    fn view(&self, view: &View<App>) -> Markup {
        assert_ne!(view.param(ISSUE), Some(PRIVATE));
        view.children()
    }
}

fn open(app: &App, url: &str, root: Node<App>) -> Result<TestPage<App>, Error> {
    TestPage::open(widgets(app), url, root)
}

fn is_denied<T>(result: Result<T, Error>) -> bool {
    matches!(result, Err(Error::Denied(_)))
}

#[test]
fn a_check_runs_before_mount_and_sees_what_back_has_changed() {
    let app = App::default();
    assert!(is_denied(open(&app, "/?issue=13", Node::new("issue", Issue))));
    let mut page = open(&app, "/?issue=1", Node::new("issue", Issue)).unwrap();
    assert!(is_denied(page.navigate("issue=13")));
    assert_eq!(page.url(), "/?issue=1");
}

#[test]
fn a_denial_within_a_handler_stops_the_event_even_if_it_is_ignored() {
    for what in [Do::SetParam, Do::SetUrlParam, Do::AddAndIgnore, Do::FireAndIgnore, Do::Deny] {
        let app = App::default();
        let mut page = open(&app, "/", Node::new("issue", Issue)).unwrap();
        assert!(is_denied(page.trigger("issue", &what)));
        assert_eq!(app.handlers_run.load(Ordering::SeqCst), 0);
        assert!(page.navigate("").is_ok(), "nothing was stored");
    }
}

#[test]
fn a_check_sees_the_fields_that_a_handler_would() {
    let tree = Node::new("own", Issue).param(ISSUE, 1);
    let mut page =
        open(&App::default(), "/", group("root").child(tree).child(Node::new("other", Issue)))
            .unwrap();
    assert!(page.trigger("own", &Touch { issue: Some(2) }).is_ok());
    assert!(is_denied(page.trigger("other", &Touch { issue: Some(PRIVATE) })));
    // Here the event's widget passes, and its sibling, which listens at the root, does not.
    assert!(is_denied(page.trigger("own", &Touch { issue: Some(PRIVATE) })));
}

#[tokio::test]
async fn a_denial_is_answered_plainly_and_is_not_logged_as_a_fault() {
    log();
    let index = get(|visit: Visit<App>| visit.page("", Node::new("issue", Issue)));
    let visitor = Visitor::of(
        widgets(&App::default()).register::<Issue>().into_router(Router::new().route("/", index)),
    )
    .await;

    let missing = visitor.get("/?issue=13").await;
    assert_eq!((missing.status, &*missing.text("p")), (404, "This page was not found."));
    let moved = visitor.get("/?go=/sign%20in%0D%0Aa:b").await;
    assert_eq!((moved.status, moved.header("location")), (303, "/sign%20in%0D%0Aa:b"));
    assert_eq!(visitor.get("/?go=javascript:alert(1)").await.status, 500);

    let denied = Tab::open(&visitor, "/").await.post("/issue/Do?=Deny", "").await;
    let expected = serde_json::json!({ "updates": [], "error": "Not <today>.", "cause": "denied" });
    assert_eq!((denied.status, denied.json(), denied.cookies().len()), (403, expected, 0));
    assert!(!log().contains("today"));
}
