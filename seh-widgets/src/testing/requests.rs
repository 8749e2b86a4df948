//! Runs a test page's events, as the server and the script together would.

use seh::Scope;

use super::edits::Cause;
use super::html::{parse, selector};
use super::{ENDPOINT, Reply, TestPage, unrendered};
use crate::form::Fields;
use crate::page::render::denied_placeholder;
use crate::page::run::{self, PageResult};
use crate::page::tree::Place;
use crate::page::{Request, Response, trigger};
use crate::update::Change;
use crate::{Error, Page};

impl<A: 'static> TestPage<A> {
    #[track_caller]
    pub(super) fn post_to(
        &mut self,
        css: &str,
        url: Option<&str>,
        typed: Fields,
    ) -> Result<Reply, Error> {
        self.post_for(&Cause::Visitor, css, url, typed)
    }

    #[track_caller]
    pub(super) fn post_for(
        &mut self,
        cause: &Cause,
        css: &str,
        url: Option<&str>,
        typed: Fields,
    ) -> Result<Reply, Error> {
        let target =
            url.and_then(|url| url.strip_prefix(ENDPOINT)?.strip_prefix('/')?.split_once('/'));
        let Some((widget, event)) = target else { panic!("`{css}` sends no event") };
        let (event, query) = event.split_once('?').unwrap_or((event, ""));
        self.post(widget, event, query, typed, cause)
    }

    pub(super) fn post(
        &mut self,
        widget: &str,
        event: &str,
        query: &str,
        typed: Fields,
        cause: &Cause,
    ) -> Result<Reply, Error> {
        let mut fields = Fields::default();
        fields.extend_from_query(query.as_bytes(), &self.site.limits)?;
        fields.append_typed(typed, &self.site.limits)?;
        self.act(cause, |scope| trigger::trigger(scope, widget, event, fields))
    }

    pub(super) fn act(
        &mut self,
        cause: &Cause,
        act: impl FnOnce(&mut Scope<'_, Page<A>>) -> Result<(), Error>,
    ) -> Result<Reply, Error> {
        self.check_owner()?;
        self.published.take();
        let PageResult { page, state, .. } =
            run::revive(&self.site, self.request.clone(), &self.state, act)?;
        let (stored, html) = self.preview(&state)?;
        let Response { updates, field_errors: errors, cookies, aborted, mut push, .. } =
            page.response;

        let pushes = updates.iter().any(|it| matches!(it.0.change, Change::PushQuery(_)));
        if pushes && page.location.query != self.page.location.query {
            self.history.push(self.page.location.query.clone());
        }
        self.tasks.retain(|task| !push.ended_tasks.contains(&task.id));
        self.tasks.append(&mut push.new_tasks);
        self.edits.follow(&self.html, &html, &updates, cause);
        let unrendered = unrendered::find(&self.html, &html, &updates);
        (self.page, self.state, self.html) = (stored, state, html);
        let published = [self.published.take(), push.topics].concat();
        Ok(Reply { updates, errors, cookies, aborted, published, unrendered })
    }

    pub(super) fn check_owner(&self) -> Result<(), Error> {
        let is_owner = (self.site.owner)(&self.request.extensions) == self.owner;
        if is_owner { Ok(()) } else { Err(Error::Expired) }
    }

    /// Revives and renders `state`, which shows the test what was stored, without any
    /// `#[serde(skip)]` fields.
    fn preview(&self, state: &[u8]) -> Result<(Page<A>, String), Error> {
        let request = Request { is_preview: true, ..self.request.clone() };
        let render = |scope: &mut Scope<'_, Page<A>>| Ok(scope.world.render(Place::ROOT).0);
        let PageResult { page, output: mut html, .. } =
            run::revive(&self.site, request, state, render)?;
        for entry in page.tree.iter() {
            let placeholder = denied_placeholder(entry.id).0;
            if html.contains(&placeholder) {
                let (earlier, css) =
                    (parse(&self.html), format!("[data-seh-widget='{}']", entry.id));
                let earlier = earlier.select(&selector(&css)).next().map(|widget| widget.html());
                html = html.replace(&placeholder, &earlier.unwrap_or_default());
            }
        }
        Ok((page, html))
    }
}
