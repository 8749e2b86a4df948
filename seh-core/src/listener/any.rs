//! A listener whose type is known only at run time.

use core::fmt;

use crate::engine::ErasedListener;
use crate::{Listener, World};

/// Owns a listener of any type, so that a card or an event can carry one.
/// [`attach_any`](crate::Binder::attach_any) binds it.
///
/// With the `serde` feature, it is a map of one entry, from the listener's saved name or an alias to
/// its state. Only a listener marked `save` can be serialised. In a format that people read:
///
/// - The bare name is also read, for a listener with no fields.
/// - A field that the listener lacks is an error, even without `deny_unknown_fields`.
///
/// ```
/// # use example_game::*; let (mut hub, mut game) = new_game();
/// use seh::AnyListener;
///
/// let effects: Vec<AnyListener<Game>> = serde_json::from_str(r#"[{"Shield": 3}]"#)?;
/// hub.on("hero").attach_any(effects[0].clone());
/// assert_eq!(hub.dispatch(&mut game, HIT)?.event.amount, 7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct AnyListener<W: World>(pub(crate) ErasedListener<W>);

impl<W: World> AnyListener<W> {
    /// Takes `listener`, and forgets its type.
    ///
    /// ```
    /// # use example_game::*;
    /// let effect = seh::AnyListener::<Game>::new(Shield(3));
    /// assert_eq!(format!("{effect:?}"), "AnyListener(Shield)");
    /// ```
    #[must_use]
    pub fn new(listener: impl Listener<W>) -> Self {
        Self(ErasedListener::new(listener))
    }

    /// The listener, if it is an `L`.
    ///
    /// ```
    /// # use example_game::*;
    /// assert_eq!(seh::AnyListener::new(Shield(3)).get(), Some(&Shield(3)));
    /// ```
    #[must_use]
    pub fn get<L: Listener<W>>(&self) -> Option<&L> {
        self.0.get()
    }

    /// The listener, to change, if it is an `L`.
    ///
    /// ```
    /// # use example_game::*;
    /// let mut effect = seh::AnyListener::new(Shield(3));
    /// if let Some(Shield(points)) = effect.get_mut() {
    ///     *points += 1;
    /// }
    /// assert_eq!(effect.get(), Some(&Shield(4)));
    /// ```
    #[must_use]
    pub fn get_mut<L: Listener<W>>(&mut self) -> Option<&mut L> {
        self.0.get_mut()
    }

    /// The listener as a `dyn Trait`, if it `exposes` that.
    ///
    /// ```
    /// # use example_game::*;
    /// let effect = seh::AnyListener::new(Shield(3));
    /// assert_eq!(effect.get_as::<dyn Power>().map(Power::stacks), Some(3));
    /// ```
    #[must_use]
    pub fn get_as<T: ?Sized + 'static>(&self) -> Option<&T> {
        self.0.get_as()
    }

    /// The listener as a `dyn Trait`, to change, if it `exposes` that.
    ///
    /// ```
    /// # use example_game::*;
    /// let mut effect = seh::AnyListener::new(Shield(3));
    /// if let Some(power) = effect.get_as_mut::<dyn Power>() {
    ///     power.add_stacks(2);
    /// }
    /// assert_eq!(effect.get(), Some(&Shield(5)));
    /// ```
    #[must_use]
    pub fn get_as_mut<T: ?Sized + 'static>(&mut self) -> Option<&mut T> {
        self.0.get_as_mut()
    }
}

impl<W: World> Clone for AnyListener<W> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

/// Shows the listener's type.
impl<W: World> fmt::Debug for AnyListener<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "AnyListener({})", self.0.names().expect("it is a listener").name())
    }
}
