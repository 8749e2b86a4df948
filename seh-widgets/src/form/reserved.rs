//! The names of the fields that describe a request. No event sees them.

/// The [`key`](crate::Form::key) of the form that was sent.
pub(crate) const FORM_KEY: &str = "seh-form";
/// Marks a form's event on input or change, and names the event that submits the form.
pub(crate) const LIVE_FORM: &str = "seh-live";
/// The name of the control that caused the event.
pub(crate) const CHANGED: &str = "seh-field";
/// Repeated, with the name of each control that the visitor has edited.
pub(crate) const TOUCHED: &str = "seh-touched";
/// The topic whose news made the script send the event.
pub(crate) const TOPIC: &str = "seh-topic";
