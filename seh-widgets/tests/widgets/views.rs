//! Controls carry their events whole, and users' text stays text.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::marker::PhantomData;

use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::testing::TestPage;
use seh_widgets::{Error, Page, Selector};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::probe::{HOSTILE, Increment};
use crate::tree::{perform, puppet, run};

/// Shows controls for the event that is the application's state, and then the event it got.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
struct Echo<E>(String, PhantomData<fn() -> E>);

impl<E> Default for Echo<E> {
    fn default() -> Self {
        Self(String::new(), PhantomData)
    }
}

impl<E: seh::EventIn<Page<E>> + Debug + Serialize + DeserializeOwned> Widget<E> for Echo<E> {
    const KIND: &str = "echo";

    fn setup(setup: &mut Setup<Self, E>) {
        setup.accept::<E>();
        setup.on().bind(|event: &mut E, cx| cx.0 = format!("{event:?}"));
    }

    fn view(&self, view: &View<'_, E>) -> Markup {
        html! {
            output { (self.0) }
            (view.button(view.app(), HOSTILE).attribute("title", HOSTILE).attribute("onclick", HOSTILE))
            (view.link(view.app(), HOSTILE).href(" Java\nScript:alert(1)"))
            form action=(view.url(view.app())) {}
        }
    }
}

fn echo<E>(event: E) -> TestPage<E>
where
    E: seh::EventIn<Page<E>> + Debug + Serialize + DeserializeOwned,
{
    let sent = format!("{event:?}");
    let root = Node::new("echo", Echo::<E>::default());
    let mut page = TestPage::open(Widgets::with_app(event), "/here", root).unwrap();
    let replies = [page.click("button"), page.click("a"), page.submit("form", &[])];
    for reply in replies {
        assert_eq!(reply.unwrap().errors(), [], "{sent}");
    }
    assert_eq!(page.text("output"), sent);
    page
}

#[test]
fn every_shape_of_event_survives_its_control() {
    #[derive(Debug, Event, Serialize, Deserialize)]
    struct Unit;
    #[derive(Debug, Event, Serialize, Deserialize)]
    struct Empty {}
    #[derive(Debug, Event, Serialize, Deserialize)]
    struct One<T: 'static>(T);
    #[derive(Debug, Event, Serialize, Deserialize)]
    struct Two(u8, String);
    #[derive(Debug, Event, Serialize, Deserialize)]
    enum Choice {
        Plain,
        Wraps(i8),
        Pair(u8, u8),
        Named { text: String },
    }
    #[derive(Debug, Event, Serialize, Deserialize)]
    struct Rich {
        texts: Vec<String>,
        none: Option<u8>,
        empty: Vec<u8>,
        choices: Vec<Choice>,
        by_number: BTreeMap<u32, f64>,
        flag: bool,
    }

    echo(Unit);
    echo(Empty {});
    echo(One(-7));
    echo(One(String::new()));
    echo(One(HOSTILE.to_owned()));
    echo(One(Vec::from_iter(0..12)));
    echo(One(None::<u8>));
    echo(Two(1, "a\r\nb".into()));
    let choices = || {
        [Choice::Plain, Choice::Wraps(-1), Choice::Pair(1, 2), Choice::Named { text: "".into() }]
    };
    for choice in choices() {
        echo(choice);
    }
    echo(Rich {
        texts: vec![HOSTILE.into(), String::new()],
        none: None,
        empty: Vec::new(),
        choices: choices().into(),
        by_number: [(3, 0.1), (70, -2e30)].into(),
        flag: false,
    });
}

#[test]
fn text_stays_text_in_labels_and_attributes() {
    #[derive(Debug, Event, Serialize, Deserialize)]
    struct Say(String);
    let page = echo(Say(HOSTILE.into()));
    let (button, link) = (&page.select("button")[0], &page.select("a")[0]);
    assert_eq!([button.text(), link.text(), button.attribute("title").unwrap()], [HOSTILE; 3]);
    assert_eq!((button.attribute("onclick"), link.attribute("href")), (None, Some("/here")));
    assert_eq!(page.select("img"), []);
}

#[test]
fn text_stays_text_in_selectors() {
    let html = html! { p id=(HOSTILE) data-name=(HOSTILE) class="a]b" {} p {} };
    let document = scraper::Html::parse_fragment(&html.0);
    for selector in
        [Selector::id(HOSTILE), Selector::attribute("data-name", HOSTILE), Selector::class("a]b")]
    {
        let selector = scraper::Selector::parse(&selector.to_string()).unwrap();
        assert_eq!(document.select(&selector).count(), 1);
    }
}

#[test]
fn an_update_that_would_run_text_as_script_fails_its_event() {
    let mut page = TestPage::new(puppet("root")).unwrap();
    let refused = [
        perform(&mut page, "root", |cx| cx.update(Update::redirect("javascript:alert(1)"))),
        perform(&mut page, "root", |cx| cx.update(Update::redirect("\u{1} JAVA\tscript:1"))),
        perform(&mut page, "root", |cx| cx.update(Update::redirect("data:text/html,x"))),
        perform(&mut page, "root", |cx| cx.update(Update::set_attribute("HREF", "javascript:1"))),
        perform(&mut page, "root", |cx| cx.update(Update::set_attribute("onclick", "1"))),
        perform(&mut page, "root", |cx| cx.update(Update::set_attribute("srcdoc", "<b>"))),
    ];
    for result in refused {
        assert!(matches!(result, Err(Error::Misuse(_))), "{result:?}");
    }
    let allowed = run(&mut page, "root", |cx| {
        cx.update(Update::redirect("/search?q=javascript:1"));
        cx.update(Update::set_attribute("title", "javascript: the good parts"));
        Ok(())
    });
    assert_eq!(allowed.unwrap().updates().len(), 2);
}

#[test]
fn an_update_names_its_widget_by_id_or_path() {
    let mut page = TestPage::new(puppet("root").child(puppet("leaf"))).unwrap();
    let reply = run(&mut page, "root", |cx| {
        cx.update(Update::text(1).select("b"));
        cx.update(Update::empty().on("root/leaf"));
        Ok(())
    });
    let expected = [Update::text(1).select("b").on("root"), Update::empty().on("leaf")];
    assert_eq!(reply.unwrap().updates(), expected);
    let lost = perform(&mut page, "root", |cx| cx.update(Update::empty().on("typo")));
    assert!(matches!(lost, Err(Error::NoSuchWidget(id)) if id == "typo"));
}

#[test]
fn a_mistake_in_a_view_fails_the_request_and_says_why() {
    #[derive(Default, Serialize, Deserialize)]
    struct Careless(bool);
    impl Widget for Careless {
        const KIND: &str = "careless";
        fn view(&self, view: &View) -> Markup {
            html! { @if self.0 { (view.button(&Increment, "+")) } @else { (view.child("typo")) } }
        }
    }
    let error = |button| TestPage::new(Node::new("x", Careless(button))).unwrap_err().to_string();
    assert!(error(true).ends_with("Increment`, but no `Setup::accept` for it"), "{}", error(true));
    assert_eq!(error(false), "`x` has no child `typo`");
}
