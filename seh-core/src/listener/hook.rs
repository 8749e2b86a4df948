//! A time to run that is chosen at run time. `catalogue/hook.rs` reads and writes it as text.

use crate::EventInfo;
use crate::order::Position;
use crate::trace::Phase;

/// An event and when to run in it, for a listener's `#[on(hooks = ..)]` method.
///
/// It parses, displays and serialises as text:
///
/// | Text | Runs |
/// |---|---|
/// | `Damage` | While the event collects |
/// | `Damage.Modify` | In that stage, the event's own or an inherited one |
/// | `Damage.start`, `Damage.finish`, `Damage.abort` | In that step |
///
/// The hook of a query must name a stage. The event is looked up as by
/// `catalogue::event`, so it may have a module in front, and cannot be
/// generic. If the event may go missing with its mod, save the hook's text, and parse that in the
/// `hooks` function.
///
/// ```standalone_crate
/// # use example_game::*;
/// use seh::catalogue::Hook;
///
/// let hook: Hook = "Damage.Modify".parse()?;
/// assert_eq!(hook.to_string(), "Damage.Modify");
///
/// let typo = "Damage.Modfy".parse::<Hook>().unwrap_err();
/// assert!(typo.to_string().contains("did you mean `Modify`?"));
/// # Ok::<(), seh::catalogue::ParseHookError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(not(feature = "catalogue"), derive(Debug))]
pub struct Hook {
    pub(crate) event: &'static EventInfo,
    pub(crate) position: Position,
}

impl Hook {
    /// The event that it names.
    ///
    /// ```standalone_crate
    /// # use example_game::*;
    /// assert_eq!("Damage.finish".parse::<seh::catalogue::Hook>()?.event(), Damage::INFO);
    /// # Ok::<(), seh::catalogue::ParseHookError>(())
    /// ```
    #[must_use]
    pub fn event(&self) -> &'static EventInfo {
        self.event
    }

    /// When it runs in that event.
    ///
    /// ```standalone_crate
    /// # use example_game::*;
    /// use seh::trace::Phase;
    ///
    /// assert_eq!("Damage.Aim".parse::<seh::catalogue::Hook>()?.phase(), Phase::Stage("Aim"));
    /// # Ok::<(), seh::catalogue::ParseHookError>(())
    /// ```
    #[must_use]
    pub fn phase(&self) -> Phase {
        self.position.phase(self.event)
    }
}
