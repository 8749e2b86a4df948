//! Runs one request on a new or a stored page. It knows neither HTTP nor stores, only stored bytes.

use std::sync::Arc;

use maud::Markup;
use seh::{Hub, Scope};

use super::location::Location;
use super::site::Site;
use super::tree::Place;
use super::{Request, mounting, storing};
use crate::error::catching;
use crate::{Error, Node, Page};

/// A page after a request that went well, with its state ready to store.
pub(crate) struct PageResult<A: 'static, T> {
    pub(crate) page: Page<A>,
    pub(crate) state: Vec<u8>,
    pub(crate) output: T,
}

/// Mounts and renders a new page.
pub(crate) fn open<A: 'static>(
    site: &Arc<Site<A>>,
    request: Request,
    location: Location,
    root: Node<A>,
) -> Result<PageResult<A, Markup>, Error> {
    catching(|| {
        run(Page::new(Arc::clone(site), request, location), |scope| {
            mounting::add(scope, None, root)?;
            Ok(scope.world.render(Place::ROOT))
        })
    })
}

/// Loads a stored page, and lets `act` work on it.
pub(crate) fn revive<A: 'static, T>(
    site: &Arc<Site<A>>,
    request: Request,
    state: &[u8],
    act: impl FnOnce(&mut Scope<'_, Page<A>>) -> Result<T, Error>,
) -> Result<PageResult<A, T>, Error> {
    catching(|| {
        let (page, revival) = storing::load(site, request, state)?;
        run(page, |scope| revival.finish(scope).and_then(|()| act(scope)))
    })
}

fn run<A: 'static, T>(
    mut page: Page<A>,
    act: impl FnOnce(&mut Scope<'_, Page<A>>) -> Result<T, Error>,
) -> Result<PageResult<A, T>, Error> {
    let output = act(&mut Hub::new().with(&mut page));
    page.response.fault.check()?;
    let output = output?;
    if !page.request.is_preview && page.settle_topics()? | page.settle_tasks()? {
        page.response.push.listens = Some(page.listens());
    }
    Ok(PageResult { output, state: storing::save(&page)?, page })
}
