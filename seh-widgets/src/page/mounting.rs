//! Puts widgets on a page with their handlers, and takes them off.

use std::sync::Arc;

use seh::Scope;

use super::tree::{Entry, Place};
use crate::{Error, Node, Page, WidgetId};

/// Puts a node and its descendants on the page, or none of them.
pub(crate) fn add<A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    parent: Option<Place>,
    node: Node<A>,
) -> Result<(), Error> {
    let page = &mut *scope.world;
    let id: WidgetId = node.id.parse()?;
    if page.restarting && page.tree.by_id(id).is_some_and(|kept| page.tree[kept].parent == parent) {
        return Ok(());
    }
    let kind = page.site.kinds.by_type(node.widget_type());
    let kind = kind.ok_or(Error::Unregistered(node.type_name))?;
    page.tree.check_room(parent, &page.site.limits)?;
    let place = page.tree.insert(parent, Entry::new(id, kind, node.state, node.params?))?;

    bind(scope, place)
        .and_then(|()| mount(scope, place))
        .and_then(|()| {
            node.children.into_iter().try_for_each(|child| add(scope, Some(place), child))
        })
        .inspect_err(|_| remove(scope, place))
}

pub(crate) fn bind<A: 'static>(scope: &mut Scope<'_, Page<A>>, place: Place) -> Result<(), Error> {
    let kind = Arc::clone(&scope.world.tree[place].kind);
    kind.responders.iter().try_for_each(|bind| bind(scope, place))
}

pub(crate) fn mount<A: 'static>(scope: &mut Scope<'_, Page<A>>, place: Place) -> Result<(), Error> {
    scope.world.check_access(place, Some(&scope.world.request.fields))?;
    let mount = scope.world.tree[place].kind.mount;
    let mounted = mount(scope.scope(), place);
    let fault = &scope.world.response.fault;
    mounted.inspect_err(|error| fault.note_denial(&**error)).map_err(Error::from_handler)
}

pub(crate) fn remove<A: 'static>(scope: &mut Scope<'_, Page<A>>, place: Place) {
    for id in scope.world.tree.remove(place) {
        scope.remove(id);
    }
}
