//! The widgets of one page, for the length of one request.

use std::any::Any;
use std::collections::HashMap;
use std::iter;
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use super::format::{Params, StoredTask, Topics};
use super::topics::RenderedTopics;
use crate::form::Rejection;
use crate::widget::kind::Kind;
use crate::{Error, FastHash, Limit, Limits, WidgetId};

pub(crate) type State = Box<dyn Any + Send>;

/// Where a widget is in its [`Tree`]. Unlike an id, it is never given to another widget.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place(usize);

impl Place {
    pub(crate) const ROOT: Self = Self(0);
}

pub(crate) struct Entry<A: 'static> {
    pub(crate) id: WidgetId,
    pub(crate) kind: Arc<Kind<A>>,
    pub(crate) state: State,
    pub(crate) params: Params,
    pub(crate) rejections: Vec<Rejection>,
    pub(crate) topics: Topics,
    pub(crate) rendered_topics: RenderedTopics,
    pub(crate) tasks: Vec<StoredTask>,
    pub(crate) parent: Option<Place>,
    pub(crate) children: Vec<Place>,
    /// A removed widget keeps its entry, since one of its handlers may still be running.
    pub(crate) removed: bool,
}

impl<A: 'static> Entry<A> {
    pub(crate) fn new(id: WidgetId, kind: Arc<Kind<A>>, state: State, params: Params) -> Self {
        let (rejections, topics, rendered_topics, tasks, children) = Default::default();
        Self {
            id,
            kind,
            state,
            params,
            rejections,
            topics,
            rendered_topics,
            tasks,
            parent: None,
            children,
            removed: false,
        }
    }
}

/// Parents come before their children, and siblings are in order.
pub(crate) struct Tree<A: 'static> {
    entries: Vec<Entry<A>>,
    places: HashMap<WidgetId, Place, FastHash>,
    live: usize,
}

impl<A: 'static> Tree<A> {
    pub(crate) fn new() -> Self {
        Self { entries: Vec::new(), places: HashMap::default(), live: 0 }
    }

    pub(crate) fn check_room(&self, parent: Option<Place>, limits: &Limits) -> Result<(), Error> {
        limits.check(Limit::Widgets, self.live + 1)?;
        limits.check(Limit::TreeDepth, parent.map_or(0, |parent| self.lineage(parent).count()) + 1)
    }

    pub(crate) fn insert(
        &mut self,
        parent: Option<Place>,
        entry: Entry<A>,
    ) -> Result<Place, Error> {
        if self.by_id(entry.id).is_some() {
            return Err(Error::DuplicateId(entry.id.to_string()));
        }
        let place = Place(self.entries.len());
        if let Some(parent) = parent {
            if self[parent].removed {
                return Err(Error::NoSuchWidget(self[parent].id.to_string()));
            }
            self[parent].children.push(place);
        }
        self.places.insert(entry.id, place);
        self.entries.push(Entry { parent, ..entry });
        self.live += 1;
        Ok(place)
    }

    /// Removes a widget and its descendants, and returns their ids.
    pub(crate) fn remove(&mut self, place: Place) -> Vec<WidgetId> {
        if self[place].removed {
            return Vec::new();
        }
        if let Some(parent) = self[place].parent {
            self[parent].children.retain(|&child| child != place);
        }
        let (mut ids, mut pending) = (Vec::new(), vec![place]);
        while let Some(place) = pending.pop() {
            let entry = &mut self[place];
            entry.removed = true;
            pending.append(&mut entry.children);
            ids.push(entry.id);
        }
        self.live -= ids.len();
        ids
    }

    pub(crate) fn by_id(&self, id: WidgetId) -> Option<Place> {
        self.places.get(&id).copied().filter(|&place| !self[place].removed)
    }

    /// Finds an id, or a path of ids in which each is a child of the one before.
    pub(crate) fn find(&self, path: &str) -> Result<Place, Error> {
        let walk = || {
            let mut steps = path.split('/').map(|id| self.by_id(id.parse().ok()?));
            let first = steps.next()??;
            steps.try_fold(first, |parent, child| child.filter(|&c| self[c].parent == Some(parent)))
        };
        walk().ok_or_else(|| Error::NoSuchWidget(path.to_owned()))
    }

    /// Answers for a removed widget too, so that its farewell event still bubbles.
    pub(crate) fn parent_id(&self, id: WidgetId) -> Option<WidgetId> {
        Some(self[self[*self.places.get(&id)?].parent?].id)
    }

    pub(crate) fn child_ids(&self, place: Place) -> Vec<WidgetId> {
        self[place].children.iter().map(|&child| self[child].id).collect()
    }

    /// The widget, then each of its ancestors.
    pub(crate) fn lineage(&self, place: Place) -> impl Iterator<Item = &Entry<A>> {
        iter::successors(Some(&self[place]), |entry| Some(&self[entry.parent?]))
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Entry<A>> {
        self.entries.iter().filter(|entry| !entry.removed)
    }

    /// Every entry, those of removed widgets included.
    pub(crate) fn all_mut(&mut self) -> impl Iterator<Item = &mut Entry<A>> {
        self.entries.iter_mut()
    }
}

impl<A: 'static> Index<Place> for Tree<A> {
    type Output = Entry<A>;

    fn index(&self, place: Place) -> &Entry<A> {
        &self.entries[place.0]
    }
}

impl<A: 'static> IndexMut<Place> for Tree<A> {
    fn index_mut(&mut self, place: Place) -> &mut Entry<A> {
        &mut self.entries[place.0]
    }
}
