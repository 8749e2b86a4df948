//! Turns a value whose type is erased into a trait that the type `exposes`.

use core::any::Any;
use core::fmt;

/// The two conversions from one type to the trait `T`.
pub struct Cast<T: ?Sized> {
    pub(crate) shared: fn(&dyn Any) -> Option<&T>,
    pub(crate) exclusive: fn(&mut dyn Any) -> Option<&mut T>,
}

impl<T: ?Sized + 'static> Cast<T> {
    /// Asks a type's `__expose` for its conversions to `T`.
    pub(crate) fn find(expose: impl FnOnce(&mut dyn Any)) -> Option<Self> {
        let mut wanted = None::<Self>;
        expose(&mut wanted);
        wanted
    }

    /// Answers with these conversions, if `T` is what is `wanted`.
    #[inline]
    pub fn offer(
        wanted: &mut dyn Any,
        shared: fn(&dyn Any) -> Option<&T>,
        exclusive: fn(&mut dyn Any) -> Option<&mut T>,
    ) {
        if let Some(wanted) = wanted.downcast_mut() {
            *wanted = Some(Self { shared, exclusive });
        }
    }
}

impl<T: ?Sized> fmt::Debug for Cast<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cast").finish_non_exhaustive()
    }
}
