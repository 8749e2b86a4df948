//! Opens pages and runs events on them. It knows neither HTTP nor stores, only stored bytes.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use maud::Markup;
use seh::{Hub, Scope};

use crate::page::format;
use crate::page::location::Location;
use crate::page::tree::Place;
use crate::page::{self, Request};
use crate::widget::kind::Registry;
use crate::{Error, Limits, Navigated, Node, Page};

/// What all of an application's pages share.
pub(crate) struct Site<A: 'static> {
    pub(crate) app: A,
    pub(crate) kinds: Registry<A>,
    pub(crate) limits: Limits,
    pub(crate) https: bool,
}

/// A page after a request that went well, with its state ready to store.
pub(crate) struct PageResult<A: 'static, T> {
    pub(crate) page: Page<A>,
    pub(crate) state: Vec<u8>,
    pub(crate) output: T,
}

/// What became of an event from the browser.
#[derive(Default)]
pub(crate) struct EventResult {
    #[cfg_attr(not(feature = "testing"), expect(dead_code, reason = "only the test kit asks"))]
    pub(crate) aborted: bool,
    /// The field errors that no view shows.
    pub(crate) unshown: Option<String>,
}

impl<A: 'static> Site<A> {
    pub(crate) fn open(
        self: &Arc<Self>,
        request: Request,
        location: Location,
        root: Node<A>,
    ) -> Result<PageResult<A, Markup>, Error> {
        catching(|| {
            serve(Page::new(Arc::clone(self), request, location), |scope| {
                page::add(scope, None, root)?;
                Ok(scope.world.render(Place::ROOT))
            })
        })
    }

    /// Brings a stored page back to life, and lets `act` work on it.
    pub(crate) fn revive<T>(
        self: &Arc<Self>,
        request: Request,
        state: &[u8],
        act: impl FnOnce(&mut Scope<'_, Page<A>>) -> Result<T, Error>,
    ) -> Result<PageResult<A, T>, Error> {
        catching(|| {
            let (page, revival) = format::load(self, request, state)?;
            serve(page, |scope| revival.finish(scope).and_then(|()| act(scope)))
        })
    }
}

fn serve<A: 'static, T>(
    mut page: Page<A>,
    act: impl FnOnce(&mut Scope<'_, Page<A>>) -> Result<T, Error>,
) -> Result<PageResult<A, T>, Error> {
    let output = act(&mut Hub::new().with(&mut page));
    page.fault.check()?;
    Ok(PageResult { output: output?, state: format::save(&page)?, page })
}

/// A panic leaves nothing half changed, since the page that it ran on is dropped.
pub(crate) fn catching<T>(run: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| Err(panicked(&*panic)))
}

fn panicked(panic: &(dyn Any + Send)) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    Error::Panic(text.or(panic.downcast_ref().copied()).unwrap_or("no message").to_owned())
}

/// Follows the browser to another query.
pub(crate) fn navigate<A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    query: String,
) -> Result<EventResult, Error> {
    scope.world.location.query = query;
    let widgets: Vec<_> = scope.world.tree.iter().map(|entry| entry.id).collect();
    let event = widgets.into_iter().fold(scope.prepare(Navigated), |event, id| event.to(id));
    event.dispatch()?;
    scope.world.send_view(Place::ROOT);
    Ok(EventResult::default())
}
