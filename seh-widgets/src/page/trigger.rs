//! Fires an event that the browser sent, and shows what was wrong with its fields.

use seh::Scope;

use crate::form::{Fields, FormId, Rejection, reserved};
use crate::page::tree::Place;
use crate::{Error, Navigated, Page};

/// Decodes an event from the browser, and fires it on its widget.
pub(crate) fn trigger<A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    widget: &str,
    event: &str,
    mut fields: Fields,
) -> Result<(), Error> {
    let page = &mut *scope.world;
    let place = page.tree.find(widget)?;
    let (id, kind) = (page.tree[place].id, &page.tree[place].kind);
    let accepted = kind.accepted.iter().find(|accepted| accepted.name == event);
    let not_accepted = || Error::NotAccepted { widget: widget.to_owned(), event: event.to_owned() };
    let fire = accepted.ok_or_else(not_accepted)?.fire;
    if let Some(topic) = fields.take(reserved::TOPIC).pop() {
        *page.tree[place].topics.get_mut(&topic).ok_or_else(not_accepted)? = page.request.mark;
    }
    let live_form = fields.take(reserved::LIVE_FORM).pop();
    let is_live = live_form.is_some();
    let key = fields.take(reserved::FORM_KEY).pop();
    let form = FormId { event: live_form.unwrap_or_else(|| event.to_owned()), key };
    let touched = fields.take(reserved::TOUCHED);
    page.request.changed_field = fields.take(reserved::CHANGED).pop();
    page.request.fields = fields;
    page.check_access(place, Some(&page.request.fields))?;

    // A live event leaves the rejection in place, so that a render meanwhile changes no value.
    let was_rejected = !is_live && take_rejection(page, place, &form).is_some();
    let aborted = fire(scope, id)?;

    let page = &mut *scope.world;
    page.response.aborted = aborted;
    page.response.unshown_errors = if is_live {
        revise_errors(page, place, form, &touched)
    } else if !page.response.field_errors.is_empty() {
        show(page, place, Rejection::new(form, &page.request.fields, &page.response.field_errors))
    } else {
        if was_rejected {
            page.send_view(place);
        }
        None
    };
    Ok(())
}

/// Follows the browser to another query.
pub(crate) fn navigate<A: 'static>(
    scope: &mut Scope<'_, Page<A>>,
    query: String,
) -> Result<(), Error> {
    scope.world.location.query = query;
    let widgets: Vec<_> = scope.world.tree.iter().map(|entry| entry.id).collect();
    let event = widgets.into_iter().fold(scope.prepare(Navigated), |event, id| event.to(id));
    event.dispatch()?;
    scope.world.send_view(Place::ROOT);
    Ok(())
}

fn take_rejection<A: 'static>(page: &mut Page<A>, at: Place, form: &FormId) -> Option<Rejection> {
    page.tree[at].rejections.extract_if(.., |earlier| earlier.form == *form).last()
}

/// Gives a form the errors of its live event, for fields that were touched or already show one.
fn revise_errors<A: 'static>(
    page: &mut Page<A>,
    place: Place,
    form: FormId,
    touched: &[String],
) -> Option<String> {
    let mut rejection = take_rejection(page, place, &form).unwrap_or_else(|| Rejection::none(form));
    page.response.field_errors.retain(|error| {
        error.field().is_empty()
            || rejection.has_error(error.field())
            || touched.iter().any(|field| error.concerns(field))
    });
    if page.response.field_errors.is_empty() && !rejection.stands() {
        page.tree[place].rejections.extend((!rejection.is_empty()).then_some(rejection));
        return None;
    }
    rejection.revise(&page.response.field_errors);
    show(page, place, rejection)
}

/// Renders the widget with its form's errors, and returns those that its view left out.
fn show<A: 'static>(page: &mut Page<A>, place: Place, rejection: Rejection) -> Option<String> {
    page.tree[place].rejections.push(rejection);
    page.send_view(place);
    let rejections = &mut page.tree[place].rejections;
    let unshown = rejections.last_mut()?.keep_only_shown();
    rejections.retain(|rejection| !rejection.is_empty());
    let sentences: Vec<_> = unshown.iter().map(ToString::to_string).collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}
