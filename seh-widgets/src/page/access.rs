//! Runs widgets' access checks. The callers are `render`, `mounting`, `trigger`, `tasks`, each
//! handler's wrapper, and the answer to a repeated event.

use super::tree::{Entry, Place};
use crate::form::Fields;
use crate::{Denied, Page, View};

impl<A: 'static> Page<A> {
    /// Runs the checks from the root down to `place`. A denial fails the request, whatever the
    /// caller does with it. `fields` are the event's, if the code to be guarded can see them.
    pub(crate) fn check_access(&self, place: Place, fields: Option<&Fields>) -> Result<(), Denied> {
        if let Some(parent) = self.tree[place].parent {
            self.check_access(parent, fields)?;
        }
        self.check_own_access(place, fields)
    }

    /// Like [`check_access`](Self::check_access), when the ancestors have just been checked.
    pub(super) fn check_own_access(
        &self,
        place: Place,
        fields: Option<&Fields>,
    ) -> Result<(), Denied> {
        let fault = &self.response.fault;
        fault.check_not_denied()?;
        let Entry { kind, state, .. } = &self.tree[place];
        let checked = (kind.check_access)(&**state, &View::new(self, place, fields));
        if let Err(denied) = &checked
            && !self.request.is_preview
        {
            fault.note_denial(denied);
        }
        checked?;
        // The check itself may have given a denial to `View::or_fail`.
        fault.check_not_denied()
    }
}
