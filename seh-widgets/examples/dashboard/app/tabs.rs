//! Tabs whose only state is in the URL.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

const TAB: Param<Tab> = Param::new("tab");

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Tab {
    #[default]
    Widgets,
    Events,
    Updates,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Tabs;

#[derive(Event, Serialize, Deserialize)]
struct Select {
    tab: Tab,
}

impl Widget for Tabs {
    const KIND: &str = "tabs";
    const TAG: &str = "section";

    fn setup(setup: &mut Setup<Self>) {
        setup.accept::<Select>();
        setup.on().bind(|select: &mut Select, cx| {
            cx.set_url_param(TAB, select.tab);
            cx.render();
        });
    }

    fn view(&self, view: &View) -> Markup {
        let current = view.param(TAB).unwrap_or_default();
        html! {
            h2 { "Tabs" }
            p.hint { "The choice is in the URL: bookmark it, or go Back." }
            nav {
                @for tab in [Tab::Widgets, Tab::Events, Tab::Updates] {
                    (view.link(&Select { tab }, format!("{tab:?}"))
                        .href(view.page_url(TAB, tab))
                        .attribute("aria-current", tab == current))
                }
            }
            p.panel {
                @match current {
                    Tab::Widgets => "A widget is a serde struct with a view, an id and children.",
                    Tab::Events => "An event is a typed value that bubbles from its widget to the root.",
                    Tab::Updates => "A response is a list of updates, which the browser applies in order.",
                }
            }
        }
    }
}
