//! What one dispatch should cost.

const REFUSALS_A_UNIT: usize = 32;

#[derive(Clone, Default)]
pub(crate) struct Work {
    pub(super) units: usize,
    /// Turns at which a connected handler was passed over.
    pub(super) refusals: usize,
    /// Turns and tasks that an engine may refuse one by one, or may never come to.
    pub(super) possible_refusals: usize,
    /// The bindings that have ended in this dispatch. An engine may still come across them.
    pub(super) ended: Vec<usize>,
    /// Something was sorted or moved in flight, which may cost more than is counted here.
    pub(super) may_cost_more: bool,
    /// The dispatch met a cycle or was halted, and the cost of those is not specified at all.
    pub(super) is_unspecified: bool,
}

impl Work {
    pub(crate) fn least(&self) -> u64 {
        if self.is_unspecified { 0 } else { (self.units + self.refusals / REFUSALS_A_UNIT) as u64 }
    }

    pub(crate) fn most(&self) -> Option<u64> {
        let refusals = self.refusals + self.possible_refusals;
        (!self.is_unspecified && !self.may_cost_more)
            .then_some((self.units + refusals / REFUSALS_A_UNIT) as u64)
    }
}
