//! Reads the binding table, from outside a dispatch or from a handler.

use alloc::vec::Vec;

use super::entry::ANCHOR;
use super::{Binding, Entry, Flags, Index, Table, Terms};
use crate::World;

/// A table together with its index, wherever that is.
pub(crate) struct View<'a, W: World> {
    pub(crate) table: &'a Table<W>,
    index: &'a Index<W>,
}

impl<W: World> Table<W> {
    /// During a dispatch, this needs the index that was `lent` to it.
    pub(crate) fn view<'a>(&'a self, lent: Option<&'a Index<W>>) -> View<'a, W> {
        View { table: self, index: lent.unwrap_or_else(|| self.entries.settled()) }
    }
}

impl<'a, W: World> View<'a, W> {
    /// Every entry, in no set order.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Entry<W::Target>> + use<'a, W> {
        self.table.entries.select(self.index, Index::slots)
    }

    /// The entries of `binding`, in no set order.
    pub(crate) fn entries_of(
        &self,
        binding: Binding,
    ) -> impl Iterator<Item = Entry<W::Target>> + use<'a, W> {
        self.table.entries.select(self.index, move |index| index.of(binding))
    }

    pub(crate) fn is_bound(&self, binding: Binding) -> bool {
        self.entries_of(binding).next().is_some()
    }

    /// The bindings on or owned by `target`, oldest first.
    pub(crate) fn tied_to(&self, target: Option<W::Target>) -> Vec<Binding> {
        in_bind_order(self.table.entries.select(self.index, |index| index.on(target)))
    }

    /// Every binding, oldest first.
    pub(crate) fn all(&self) -> Vec<Binding> {
        in_bind_order(self.entries())
    }

    /// The `L`s that `target` holds, oldest first.
    pub(crate) fn listeners<L: 'static>(
        self,
        target: W::Target,
    ) -> impl Iterator<Item = (Binding, &'a L)> {
        self.tied_to(Some(target)).into_iter().filter_map(move |binding| {
            let attached = self.table.listeners.get(&binding).filter(|it| it.holder == target)?;
            Some((binding, attached.get()?))
        })
    }

    /// A live binding's terms, and an entry of it: a closure's own, or any of a listener's.
    pub(crate) fn describe(&self, binding: Binding) -> (Terms<W>, Entry<W::Target>) {
        let entry = (self.entries_of(binding).min_by_key(|entry| entry.plan.kind == ANCHOR))
            .expect("a live binding has an entry");
        let terms = match (self.table.terms.get(&binding), self.table.listeners.get(&binding)) {
            (Some(terms), _) => Terms::clone(terms),
            (None, Some(listener)) => Terms::on(Some(listener.holder)),
            (None, None) => Terms {
                priority: entry.plan.priority,
                flags: entry.plan.flags & (Flags::ONCE | Flags::DIRECT | Flags::FALLBACK),
                ..Terms::on(entry.target)
            },
        };
        (terms, entry)
    }
}

fn in_bind_order<T>(entries: impl Iterator<Item = Entry<T>>) -> Vec<Binding> {
    let mut bindings: Vec<_> = entries.map(|entry| entry.binding).collect();
    bindings.sort_unstable();
    bindings.dedup();
    bindings
}
