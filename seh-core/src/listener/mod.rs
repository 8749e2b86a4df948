//! Listeners: effects that are plain data, so that they can be read, forked and saved.

mod any;
mod hook;
mod method;

use alloc::vec::Vec;
use core::any::Any;

pub use any::AnyListener;
pub use hook::Hook;
pub use method::{Call, Method};

use crate::World;

/// A struct whose methods handle events. Implement it with `#[seh::listener]` on an impl block.
///
/// Unlike a closure, a listener has state of its own, which the hub copies into a fork and writes
/// into a save.
///
/// ```
/// # use seh::prelude::*;
/// # struct Game;
/// # impl World for Game { type Target = u32; }
/// # #[derive(Event)]
/// # #[event(stages(Modify))]
/// # struct Damage { #[event(target)] victim: u32, amount: i32 }
/// #[derive(Clone)]
/// struct Shield {
///     points: i32,
/// }
///
/// #[seh::listener]
/// impl Shield {
///     #[on(DamageStage::Modify)]
///     fn absorb(&mut self, _holder: u32, hit: &mut Damage, cx: &mut Cx<Damage, Game>) {
///         let absorbed = hit.amount.min(self.points);
///         hit.amount -= absorbed;
///         self.points -= absorbed;
///         if self.points == 0 {
///             cx.detach();
///         }
///     }
/// }
///
/// let mut hub = Hub::<Game>::new();
/// let shield = hub.attach(1, Shield { points: 20 });
///
/// hub.dispatch(&mut Game, Damage { victim: 1, amount: 15 })?;
/// assert_eq!(hub.listener::<Shield>(shield).map(|shield| shield.points), Some(5));
///
/// let outcome = hub.dispatch(&mut Game, Damage { victim: 1, amount: 15 })?;
/// assert_eq!(outcome.event.amount, 10);
/// assert!(!hub.is_bound(shield));
/// # Ok::<(), seh::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a listener of the world `{W}`",
    label = "not a listener of `{W}`",
    note = "put `#[seh::listener]` on an impl block of `{Self}` whose `#[on]` methods take `Cx<_, {W}>`"
)]
pub trait Listener<W: World>: Clone + Send + Sync + 'static {
    /// Whether its impl block says `save`.
    #[doc(hidden)]
    const __SAVE: bool = false;

    /// Whether any `#[on]` has `hooks`.
    #[doc(hidden)]
    const __HAS_HOOKS: bool = false;

    /// The name of each `#[on]`'s method, in order.
    #[doc(hidden)]
    fn __names() -> &'static [&'static str];

    #[doc(hidden)]
    fn __methods() -> impl IntoIterator<Item = Method<W>>;

    #[doc(hidden)]
    fn __call(method: u8) -> Call<Self, W>;

    /// The hooks of that `#[on]`, if it has `hooks`.
    #[doc(hidden)]
    fn __hooks(&self, _method: u8) -> Option<Vec<(Hook, i32)>> {
        None
    }

    /// Fills `wanted`, an `Option<Cast<T>>`, if this type exposes `T`.
    #[doc(hidden)]
    fn __expose(_wanted: &mut dyn Any) {}
}
