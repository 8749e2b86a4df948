//! The steps in which an event has code of its own: a guard, a rule or both.

use super::{EventInfo, Step};
use crate::order::Position;

#[derive(Clone, Copy)]
pub(crate) struct OwnStep {
    /// How many of these come before it.
    pub(crate) number: u32,
    /// The event, or the ancestor that declares the code.
    pub(crate) owner: &'static EventInfo,
    pub(crate) step: Step,
    pub(crate) position: Position,
    pub(crate) has_guard: bool,
    pub(crate) has_rule: bool,
}

impl EventInfo {
    /// Calls `each` with those steps in the order that they run, until it fails.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn for_each_own_step<E>(
        &'static self,
        mut each: impl FnMut(OwnStep) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut number = 0;
        if self.has_outer_rules {
            self.for_each_outer_rule(Step::Start, Position::START, &mut number, &mut each)?;
        }
        if self.has_stage_logic {
            for nth in 0..self.stage_count {
                let (owner, index) = self.nth_stage(nth);
                let stage = &owner.stages()[usize::from(index)];
                let (has_guard, has_rule) = (stage.guarded, stage.rule.is_some());
                if has_guard || has_rule {
                    let (step, position) = (Step::Stage(index), Position::stage(nth));
                    each(OwnStep { number, owner, step, position, has_guard, has_rule })?;
                    number += 1;
                }
            }
        }
        if self.has_outer_rules {
            self.for_each_outer_rule(Step::Finish, Position::FINISH, &mut number, &mut each)?;
        }
        Ok(())
    }

    /// The owner and the name of the rule in the step that has this `number`.
    pub(crate) fn nth_rule(
        &'static self,
        number: u32,
    ) -> Option<(&'static Self, &'static &'static str)> {
        let found =
            self.for_each_own_step(|own| if own.number == number { Err(own) } else { Ok(()) });
        let OwnStep { owner, step, .. } = found.err()?;
        Some((owner, owner.rule_name(step)?))
    }

    /// The rules for start or for finish, ancestors' first.
    fn for_each_outer_rule<E>(
        &'static self,
        step: Step,
        position: Position,
        count: &mut u32,
        each: &mut impl FnMut(OwnStep) -> Result<(), E>,
    ) -> Result<(), E> {
        for parent in self.parents().iter().filter(|parent| parent.has_outer_rules) {
            parent.for_each_outer_rule(step, position, count, each)?;
        }
        if self.rule_name(step).is_some() {
            let (number, owner) = (*count, self);
            each(OwnStep { number, owner, step, position, has_guard: false, has_rule: true })?;
            *count += 1;
        }
        Ok(())
    }
}
