//! What an application writes, and what its code is given.

pub(crate) mod context;
mod id;
pub(crate) mod kind;
mod machine;
mod node;
mod param;
pub(crate) mod setup;
mod view;

use maud::Markup;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::context::Context;
pub use self::id::WidgetId;
pub use self::machine::{IllegalTransition, Machine, States};
pub use self::node::Node;
pub use self::param::Param;
pub use self::setup::{On, Setup};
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
}
