//! What an application writes, and what its code is given.

pub(crate) mod context;
mod context_push;
mod denied;
mod id;
pub(crate) mod kind;
mod machine;
mod node;
mod param;
mod responder;
pub(crate) mod setup;
mod view;
pub(crate) mod wait;

use maud::Markup;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::context::Context;
pub(crate) use self::denied::Denial;
pub use self::denied::Denied;
pub use self::id::WidgetId;
pub use self::machine::{IllegalTransition, Machine, States};
pub use self::node::Node;
pub use self::param::Param;
pub use self::responder::On;
pub use self::setup::Setup;
pub use self::view::View;

/// A part of a page, with state that the server keeps between events.
///
/// `A` is the application's shared state. Implement `Widget<App>` to use yours, or
/// `impl<A: 'static> Widget<A>` to fit any application.
///
/// If stored state no longer deserializes after a deployment, that widget alone starts again
/// from its `Default` and [`mount`](Self::mount), keeping its parameters and children.
pub trait Widget<A: 'static = ()>: Default + Serialize + DeserializeOwned + Send + 'static {
    /// Names the type in stored pages, so it must be unique and should never change.
    const KIND: &'static str;

    /// The HTML element that holds the view, and has the widget's id.
    const TAG: &'static str = "div";

    /// Renders the widget.
    fn view(&self, view: &View<'_, A>) -> Markup;

    /// Declares which events widgets of this type accept and respond to. It runs once.
    fn setup(_setup: &mut Setup<Self, A>) {}

    /// Runs when the widget joins a page: the place to read parameters and add children.
    fn mount(_cx: &mut Context<'_, Self, A>) -> seh::Result {
        Ok(())
    }

    /// Says whether the current request may reach this widget and its descendants. By default it may.
    ///
    /// It runs, after the checks of the ancestors, before the widget mounts, renders, is sent an event
    /// or handles one. So it runs several times in a request, and sees a parameter that a handler or
    /// Back has just changed. Except before a render, its [`param`](View::param) also sees the event's
    /// fields, as a handler's does. Before `mount`, `self` is as it was given to the [`Node`].
    ///
    /// # Errors
    ///
    /// [`Denied`] fails the whole request. To hide a child from some visitors, do not render it.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// use seh_widgets::{Denied, Error};
    ///
    /// #[derive(Clone)]
    /// struct Admin;
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Salaries;
    ///
    /// impl Widget for Salaries {
    ///     const KIND: &str = "salaries";
    /// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
    ///
    ///     fn check_access(&self, view: &View) -> Result<(), Denied> {
    ///         view.extension::<Admin>().map(drop).ok_or(Denied::redirect("/login"))
    ///     }
    /// }
    ///
    /// let refusal = TestPage::new(Node::new("salaries", Salaries)).unwrap_err();
    /// assert!(matches!(refusal, Error::Denied(denied) if denied == Denied::redirect("/login")));
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    fn check_access(&self, _view: &View<'_, A>) -> Result<(), Denied> {
        Ok(())
    }

    /// Answers a `param` of this widget or a descendant from this widget's state.
    ///
    /// A parameter that is set on this widget wins. The text is decoded as a form's field is. If it
    /// does not decode, the parameter is `None`, and neither ancestors nor the request are asked.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// const PAGE: Param<u32> = Param::new("page");
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Pager { page: u32 }
    ///
    /// impl Widget for Pager {
    ///     const KIND: &str = "pager";
    ///
    ///     fn param_for(&self, name: &str) -> Option<String> {
    ///         (name == PAGE.name()).then(|| self.page.to_string())
    ///     }
    ///
    ///     fn view(&self, view: &View) -> maud::Markup {
    ///         maud::html! { (view.param(PAGE).unwrap_or(0)) }
    ///     }
    /// }
    ///
    /// assert_eq!(TestPage::new(Node::new("pager", Pager { page: 3 }))?.text("#pager"), "3");
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    fn param_for(&self, _name: &str) -> Option<String> {
        None
    }
}
