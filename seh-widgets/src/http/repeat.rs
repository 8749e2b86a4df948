//! Answers an event that has run already, from its receipt. No handler runs.

use std::collections::BTreeSet;

use axum::response::IntoResponse;
use serde::Deserialize;

use super::answer::{Action, Answered, Posted};
use crate::Error;
use crate::error::catching;
use crate::page::format::{Reply, Stored};
use crate::page::tree::Place;
use crate::page::{run, storing};

impl<A: 'static> Posted<'_, A> {
    pub(super) fn repeat(self, stored: &Stored<'_>) -> Result<Answered, Error> {
        let receipt = stored.receipt().map_err(damaged)?;
        catching(|| self.check_access(stored, &receipt.reply))?;
        let this_server = self.request.mark.server;
        let mut reply = receipt.reply;
        if receipt.abridged {
            let served = run::revive(self.site, self.request, &stored.page, |scope| {
                scope.world.send_view(Place::ROOT);
                Ok(())
            })?;
            reply = reply.preceded_by(&served.page.response.updates).map_err(damaged)?;
        }
        let mut answered = Answered::unchanged(Ok(reply.into_response()));
        if let Some(published) = receipt.published.filter(|it| it.server != this_server) {
            answered.effects.topics = published.topics;
        }
        Ok(answered)
    }

    /// The visitor may have lost a permission since the reply was made. So this checks the widget
    /// that the event is for, and each that the reply changes or shows.
    fn check_access(&self, stored: &Stored<'_>, reply: &Reply) -> Result<(), Error> {
        let (page, _) = storing::load(self.site, self.request.clone(), &stored.page)?;
        let (target, fields) = match &self.action {
            Action::Trigger { widget, fields, .. } => (page.tree.find(widget).ok(), Some(fields)),
            _ => (None, None),
        };
        if let Some(target) = target {
            page.check_access(target, fields)?;
        }
        for widget in widgets_in(reply).map_err(damaged)? {
            if let Ok(place) = page.tree.find(&widget) {
                page.check_access(place, None)?;
            }
        }
        page.response.fault.check()
    }
}

fn widgets_in(reply: &Reply) -> serde_json::Result<BTreeSet<String>> {
    #[derive(Deserialize)]
    struct Body {
        updates: Vec<Instruction>,
    }

    #[derive(Deserialize)]
    struct Instruction {
        widget: String,
        change: serde_json::Value,
    }

    let mut widgets = BTreeSet::new();
    for Instruction { widget, change } in serde_json::from_str::<Body>(reply.body.get())?.updates {
        let html = change["value"].as_str().unwrap_or_default();
        widgets.extend(crate::page::render::widgets_in(html).map(str::to_owned).chain([widget]));
    }
    Ok(widgets)
}

fn damaged(error: serde_json::Error) -> Error {
    Error::Store(error.into())
}
