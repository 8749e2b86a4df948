use maud::{Markup, html};
use seh_widgets::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct UserList {
    clicks: u32,
}

#[derive(Debug, Event, Serialize, Deserialize)]
pub struct Click;

impl<App: 'static> Widget<App> for UserList {
    const KIND: &'static str = "admin::people::user_list";

    fn setup(setup: &mut Setup<Self, App>) {
        setup.accept::<Click>();
        setup.on().bind(|_: &mut Click, cx| {
            cx.clicks += 1;
            cx.render();
        });
    }

    fn view(&self, view: &View<'_, App>) -> Markup {
        html! {
            output { (self.clicks) }
            (view.button(&Click, "Click"))
        }
    }
}

#[cfg(test)]
mod tests {
    use seh_widgets::testing::TestPage;

    use super::*;

    #[test]
    fn counts_clicks() -> Result<(), seh_widgets::Error> {
        let mut page = TestPage::new(Node::new("user-list", UserList::default()))?;
        let reply = page.click("button")?;
        assert_eq!(reply.select("output")[0].text(), "1");
        Ok(())
    }
}
