//! The bounds that turn an endless loop into an error.

/// How much one outermost dispatch may do. Change them through
/// [`Hub::limits_mut`](crate::Hub::limits_mut).
///
/// ```
/// # use seh::prelude::*;
/// # struct Game;
/// # impl World for Game { type Target = u32; }
/// #[derive(Event)]
/// struct Echo;
///
/// let mut hub = Hub::<Game>::new();
/// hub.limits_mut().work = 1_000;
/// hub.on_all().bind(|_: &mut Echo, cx| cx.defer(Echo));
///
/// let error = hub.dispatch(&mut Game, Echo).unwrap_err();
/// assert!(matches!(error, seh::Error::Work { limit: 1_000, .. }));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// How many events and queries may be in flight at once, the outermost included. The default, 128, fits a
    /// 1 MiB stack in a debug build.
    pub nesting: usize,
    /// Units of work. The default is 5 million. One unit is charged for:
    ///
    /// - each call, each handler or callback queued, and each event deferred or refused for its depth;
    /// - each id that `observers` or `parent` yields, repeats included;
    /// - every 32 turns that are refused, such as by a filter or `only_if`;
    /// - every 32 of an event's own targets, if it has over 64;
    /// - at each call, every 32 values in the event's `tags` fields;
    /// - every 4 waiting calls and targets that one `order_by` or `reroute` goes through;
    /// - each pair of handlers that a `before` or an `after` matches.
    ///
    /// A query is charged like an event. Outside a dispatch, it has the whole limit to itself.
    pub work: u64,
    /// How many bytes a dispatch may hold at once. The default is 320 MiB.
    ///
    /// It counts deferred events with their extras, queued callbacks, added tags, the targets that a
    /// rerouted event has left, and changes to bindings, which wait for the outermost event to end.
    /// A binding that the event has made counts in full. It does not count what your own values point
    /// to, nor older bindings that are still connected.
    pub backlog: usize,
    /// How many records a [`Trace`](crate::trace::Trace) keeps, as of
    /// [`start_trace`](crate::Hub::start_trace). The default is 10,000.
    pub trace: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { nesting: 128, work: 5_000_000, backlog: 320 << 20, trace: 10_000 }
    }
}
