use std::fmt::Debug;

use serde::{Deserialize, Serialize};

/// An enum of named states, with the transitions between them.
pub trait States: Copy + PartialEq + Debug + 'static {
    /// Every legal transition, as `(from, to)`. Staying in a state is a transition like any other.
    const TRANSITIONS: &'static [(Self, Self)];
}

/// Holds one of a widget's named [`States`], and changes it only along a declared transition.
///
/// The view `match`es on [`get`](Self::get), so the compiler asks for a view per state.
///
/// ```
/// use seh_widgets::{Machine, States};
///
/// #[derive(Clone, Copy, Debug, PartialEq)]
/// enum Door { Open, Shut, Locked }
///
/// impl States for Door {
///     const TRANSITIONS: &[(Self, Self)] = &[(Door::Open, Door::Shut), (Door::Shut, Door::Locked)];
/// }
///
/// let mut door = Machine::new(Door::Open);
/// let refusal = door.go(Door::Locked).unwrap_err();
/// assert_eq!(refusal.to_string(), "there is no transition from Open to Locked");
/// assert_eq!(door.get(), Door::Open);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Machine<S>(S);

impl<S: States> Machine<S> {
    /// Starts in `state`.
    pub const fn new(state: S) -> Self {
        Self(state)
    }

    /// The current state.
    pub fn get(&self) -> S {
        self.0
    }

    /// Whether [`go`](Self::go) would succeed.
    #[must_use]
    pub fn can_go(&self, to: S) -> bool {
        S::TRANSITIONS.contains(&(self.0, to))
    }

    /// Moves to `to`.
    ///
    /// # Errors
    ///
    /// If that transition is not declared. A handler that passes the error on with `?` undoes its
    /// whole event.
    pub fn go(&mut self, to: S) -> Result<(), IllegalTransition> {
        if !self.can_go(to) {
            return Err(IllegalTransition { from: format!("{:?}", self.0), to: format!("{to:?}") });
        }
        self.0 = to;
        Ok(())
    }
}

/// A [`Machine`] was asked for a transition that its [`States`] do not declare.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no transition from {from} to {to}")]
pub struct IllegalTransition {
    from: String,
    to: String,
}
