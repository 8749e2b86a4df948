use std::any::{Any, TypeId, type_name};
use std::fmt;

use serde::Serialize;

use super::kind::Registry;
use crate::page::format::Params;
use crate::{Error, Param, Widget};

/// A widget with its id, parameters and children, ready to be put on a page.
///
/// ```
/// # use seh_widgets::prelude::*;
/// # #[derive(Default, serde::Serialize, serde::Deserialize)]
/// # struct Panel;
/// # impl Widget for Panel {
/// #     const KIND: &str = "panel";
/// #     fn view(&self, view: &View) -> maud::Markup {
/// #         maud::html! { p { (view.param(POST).unwrap()) } (view.children()) }
/// #     }
/// # }
/// const POST: Param<u32> = Param::new("post");
///
/// let tree = Node::new("article", Panel).param(POST, 7).child(Node::new("comments", Panel));
///
/// let page = seh_widgets::testing::TestPage::new(tree)?;
/// assert_eq!(page.text("#article > #comments > p"), "7");
/// # Ok::<(), seh_widgets::Error>(())
/// ```
#[must_use = "a node does nothing until it is put on a page"]
pub struct Node<A: 'static = ()> {
    pub(crate) id: String,
    pub(crate) state: Box<dyn Any + Send>,
    pub(crate) type_name: &'static str,
    #[cfg_attr(
        not(feature = "testing"),
        expect(dead_code, reason = "only the test kit registers")
    )]
    pub(crate) register: fn(&mut Registry<A>),
    /// An error waits here until the node is added, so that building one cannot fail.
    pub(crate) params: Result<Params, Error>,
    pub(crate) children: Vec<Self>,
}

impl<A: 'static> Node<A> {
    /// `id` must be a valid [`WidgetId`](crate::WidgetId) by the time the node is added.
    pub fn new<W: Widget<A>>(id: impl Into<String>, widget: W) -> Self {
        Self {
            id: id.into(),
            state: Box::new(widget),
            type_name: type_name::<W>(),
            register: Registry::add::<W>,
            params: Ok(Params::new()),
            children: Vec::new(),
        }
    }

    /// Gives the widget and its descendants an argument.
    pub fn param<T: Serialize>(mut self, param: Param<T>, value: T) -> Self {
        self.params = self.params.and_then(|mut params| {
            params.insert(param.name().to_owned(), param.to_json(&value)?);
            Ok(params)
        });
        self
    }

    /// Adds a child, after any that the widget's [`mount`](Widget::mount) adds.
    pub fn child(mut self, child: Self) -> Self {
        self.children.push(child);
        self
    }

    pub(crate) fn widget_type(&self) -> TypeId {
        Any::type_id(&*self.state)
    }
}

impl<A: 'static> fmt::Debug for Node<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("id", &self.id)
            .field("widget", &self.type_name)
            .field("children", &self.children)
            .finish_non_exhaustive()
    }
}
