//! evenio's targeted events. State sits on the target wherever it can, as the receiver's own
//! query is the quickest way to a component.

mod basic;
mod campaign;
mod realistic;

use super::cases;
use crate::workload::{Case, Workload};

pub(super) fn set_up(workload: Workload) -> Option<Case> {
    Some(cases!(workload, realistic::start,
        // It has no stages to choose from.
        Workload::Hooked => return None,
        // Its world cannot be cloned, nor an event redirected or reordered.
        Workload::Fork | Workload::Redirected | Workload::Reordered => return None,
    ))
}
