//! Finds who hears one event, for each target on its route.

use super::Lane;
use super::probe::Buckets;
use super::shelf::Shelves;
use crate::event::NEAR_ANCESTORS;
use crate::{EventInfo, World};

/// The lanes for an event and for each of its ancestors, found once for the whole route.
pub(crate) struct Hearers<'a, W: World> {
    own: Buckets<'a, Lane<W>>,
    inherited: [Option<Inherited<'a, W>>; NEAR_ANCESTORS],
}

/// An ancestor, and its lanes.
type Inherited<'a, W> = (&'static EventInfo, Buckets<'a, Lane<W>>);

/// What one target has bound for an event.
pub(crate) enum Lanes<'a, W: World> {
    None,
    /// One lane, and the ancestor that it is for, if not for the event itself.
    One(&'a Lane<W>, Option<&'static EventInfo>),
    Several,
}

// The ancestors are spelt out, not looped over, so that those an event lacks compile to nothing.
impl<'a, W: World> Hearers<'a, W> {
    /// `None` if the event has too many ancestors.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn of(event: &EventInfo, shelves: &'a Shelves<W>) -> Option<Self> {
        let [first, second, third] = event.ancestors?;
        let inherited = [
            Self::ancestor(first, shelves),
            Self::ancestor(second, shelves),
            Self::ancestor(third, shelves),
        ];
        Some(Self { own: shelves.lanes(event), inherited })
    }

    #[inline(always)]
    fn ancestor(
        kind: Option<&'static EventInfo>,
        shelves: &'a Shelves<W>,
    ) -> Option<Inherited<'a, W>> {
        Some((kind?, shelves.lanes(kind?)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn on(&self, target: W::Target) -> Lanes<'a, W> {
        let [first, second, third] = &self.inherited;
        let own = self.own.get(target).map_or(Lanes::None, |lane| Lanes::One(lane, None));
        own.and(first, target).and(second, target).and(third, target)
    }
}

impl<'a, W: World> Lanes<'a, W> {
    #[inline(always)]
    fn and(self, ancestor: &Option<Inherited<'a, W>>, target: W::Target) -> Self {
        let Some((kind, lanes)) = ancestor else { return self };
        match (lanes.get(target), self) {
            (None, found) => found,
            (Some(lane), Self::None) => Self::One(lane, Some(kind)),
            (Some(_), _) => Self::Several,
        }
    }
}
