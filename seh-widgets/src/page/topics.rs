//! Keeps each widget's stored topics in step with its latest render.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::tree::Place;
use crate::{Error, Limit, Page};

/// The topics of a widget's latest render in this request, or `None` if it has had none.
#[derive(Default)]
pub(crate) struct RenderedTopics(RefCell<Option<BTreeSet<String>>>);

impl RenderedTopics {
    pub(crate) fn add(&self, topic: &str) {
        if let Some(topics) = &mut *self.0.borrow_mut() {
            topics.insert(topic.to_owned());
        }
    }
}

impl<A: 'static> Page<A> {
    /// Begins a new list of topics for a widget and each descendant.
    pub(super) fn start_topics(&self, place: Place) {
        let entry = &self.tree[place];
        entry.rendered_topics.0.replace(Some(BTreeSet::new()));
        entry.children.iter().for_each(|&child| self.start_topics(child));
    }

    /// Takes over the rendered topics, and returns whether the page's topics have changed.
    pub(super) fn settle_topics(&mut self) -> Result<bool, Error> {
        let (mut changed, mut count) = (false, 0);
        for entry in self.tree.all_mut() {
            let rendered = entry.rendered_topics.0.take();
            if entry.removed {
                changed |= !entry.topics.is_empty();
                continue;
            }
            if let Some(rendered) = rendered
                && !rendered.iter().eq(entry.topics.keys())
            {
                // A topic that stays keeps its mark: its handler may do more than render.
                entry.topics.retain(|topic, _| rendered.contains(topic));
                for topic in rendered {
                    entry.topics.entry(topic).or_insert(self.request.mark);
                }
                changed = true;
            }
            count += entry.topics.len();
        }
        if changed {
            self.site.limits.check(Limit::Topics, count)?;
        }
        Ok(changed)
    }
}
