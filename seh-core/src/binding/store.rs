//! Where entries are kept, so that a dispatch can borrow them while handlers change them.
//!
//! The outermost dispatch takes the index out of the hub and reads it through a shared reference,
//! with no counting of references and no fear of change. What is bound or disconnected meanwhile
//! waits beside it, and is settled when the index comes back.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::mem;

use smallvec::SmallVec;

use super::index::MAX_KEPT;
use super::{Binding, Code, Entry, HashSet, Index, MIN_ROSTER, Slot, Turn};
use crate::handler::Handler;
use crate::{EventInfo, World};

pub(crate) struct Store<W: World> {
    /// `None` while it is lent.
    settled: Option<Box<Index<W>>>,
    /// Bound since the loan.
    fresh: Index<W>,
    /// Disconnected since the loan, but still in the lent index.
    retired: HashSet<Binding>,
    /// The lanes to list a roster for.
    wanted: HashSet<Slot>,
    /// Whether anything was bound or disconnected since the loan.
    changed: bool,
}

type Found<'a, W> = (Entry<<W as World>::Target>, Cow<'a, Code<W>>);

/// Where an entry is during a loan.
#[derive(Clone, Copy)]
pub(crate) enum Place {
    Lent(Slot),
    Fresh(Slot),
}

impl<W: World> Store<W> {
    pub(super) fn new() -> Self {
        Self::of(Index::new())
    }

    fn of(index: Index<W>) -> Self {
        let settled = Some(Box::new(index));
        Self {
            settled,
            fresh: Index::new(),
            retired: HashSet::default(),
            wanted: HashSet::default(),
            changed: false,
        }
    }

    /// The index, outside a dispatch.
    pub(crate) fn settled(&self) -> &Index<W> {
        self.settled.as_deref().expect(OUT_OF_REACH)
    }

    /// The closure of `binding`, if it has one, outside a dispatch.
    #[cfg(feature = "serde")]
    pub(crate) fn closure(&self, binding: Binding) -> Option<&Handler<W>> {
        let index = self.settled();
        index.of(binding).find_map(|slot| index.code(slot).closure())
    }

    pub(super) fn insert(&mut self, entry: Entry<W::Target>, code: Code<W>) {
        self.changed = self.settled.is_none();
        if let Some(settled) = &mut self.settled {
            settled.reserve_sparingly(1);
            settled.insert(entry, code);
        } else {
            self.fresh.insert(entry, code);
        }
    }

    /// Returns the binding's closure, if it has one that can be dropped now.
    pub(super) fn remove(&mut self, binding: Binding) -> Option<Handler<W>> {
        self.changed = self.settled.is_none();
        let index = self.settled.as_deref_mut().unwrap_or(&mut self.fresh);
        let (mut found, mut closure) = (false, None);
        while let Some(code) = index.remove_one(binding) {
            found = true;
            if let Code::Closure(removed) = code {
                closure = Some(removed);
            }
        }
        if self.changed && !found {
            self.retired.insert(binding);
        }
        closure
    }

    /// The live entries that `select` finds in `settled` and among the fresh ones.
    pub(crate) fn select<'a, I: Iterator<Item = Slot>>(
        &'a self,
        settled: &'a Index<W>,
        select: impl Fn(&'a Index<W>) -> I,
    ) -> impl Iterator<Item = Entry<W::Target>> {
        let found = |index: &'a Index<W>| select(index).map(|slot| index.entry(slot));
        found(settled).filter(|entry| !self.is_retired(entry.binding)).chain(found(&self.fresh))
    }

    #[inline]
    fn is_retired(&self, binding: Binding) -> bool {
        self.changed && self.retired.contains(&binding)
    }
}

/// The loan.
impl<W: World> Store<W> {
    #[inline]
    pub(crate) fn lend(&mut self) -> Box<Index<W>> {
        self.settled.take().expect(OUT_OF_REACH)
    }

    /// Whether the lent index is no longer the whole truth.
    #[inline]
    pub(crate) fn has_changed(&self) -> bool {
        self.changed
    }

    /// `binding`'s entry at `place`, if it is still there. A fresh one's code is copied, since a
    /// handler may drop it.
    #[inline]
    pub(crate) fn get<'a>(
        &self,
        lent: &'a Index<W>,
        place: Place,
        binding: Binding,
    ) -> Option<Found<'a, W>> {
        match place {
            Place::Lent(slot) => (!self.is_retired(binding))
                .then(|| (lent.entry(slot), Cow::Borrowed(lent.code(slot)))),
            Place::Fresh(slot) => (self.fresh.holds(slot, binding))
                .then(|| (self.fresh.entry(slot), Cow::Owned(self.fresh.code(slot).clone()))),
        }
    }

    /// Appends the entries on `target` that hear `event`, in the order of their turns.
    pub(crate) fn line_up(
        &self,
        lent: &Index<W>,
        target: Option<W::Target>,
        event: &EventInfo,
        turns: &mut Vec<(Turn, Place)>,
    ) {
        let before = turns.len();
        lent.for_each_hearer(target, event, |slot, turn| turns.push((turn, Place::Lent(slot))));
        self.fresh
            .for_each_hearer(target, event, |slot, turn| turns.push((turn, Place::Fresh(slot))));
        turns[before..].sort_unstable_by_key(|&(turn, _)| turn);
    }

    /// Has a roster listed when the loan ends, if the lane at `first` begins with enough plain
    /// closures.
    #[cold]
    pub(crate) fn want_roster(&mut self, lent: &Index<W>, first: Slot) {
        if lent.roster(first).is_none() && lent.plain_run(first).nth(MIN_ROSTER - 1).is_some() {
            self.wanted.insert(first);
        }
    }

    /// Whether there is anything to [`settle`](Self::settle).
    #[inline]
    pub(crate) fn is_unsettled(&self) -> bool {
        self.changed | !self.wanted.is_empty()
    }

    /// Ends the loan. Any changes still wait to be settled.
    #[inline]
    pub(crate) fn take_back(&mut self, lent: Option<Box<Index<W>>>) {
        // This replaces `None`, and the check that dropping it would make is not free.
        mem::forget(mem::replace(&mut self.settled, lent));
    }

    /// Applies the changes made during the loan. Returns the disconnected closures, for the caller
    /// to drop once the hub is whole: a destructor may panic.
    pub(crate) fn settle(&mut self) -> SmallVec<[Handler<W>; 4]> {
        let index = self.settled.as_deref_mut().expect("the loan has ended");
        self.wanted.drain().for_each(|first| index.list_roster(first));
        if !mem::take(&mut self.changed) {
            return SmallVec::new();
        }
        let mut retired: SmallVec<[Binding; 8]> = self.retired.drain().collect();
        self.retired.shrink_to(MAX_KEPT);
        retired.sort_unstable();
        let closures = retired.into_iter().filter_map(|binding| self.remove(binding)).collect();
        self.fresh.drain_into(self.settled.as_deref_mut().expect("the loan has ended"));
        closures
    }
}

const OUT_OF_REACH: &str = "handlers reach the hub only through a `Cx` or its `Scope`";

impl<W: World> Clone for Store<W> {
    fn clone(&self) -> Self {
        Self::of(self.settled().clone())
    }
}
