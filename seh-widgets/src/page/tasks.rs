//! Records a page's tasks, and fires their results.

use std::any::{TypeId, type_name};

use seh::Scope;
use serde::Serialize;

use super::format::{StoredPage, StoredTask, TaskId, TaskState};
use super::tree::Place;
use crate::push::task::{NewTask, lease};
use crate::{Error, Limit, Page};

impl<A: 'static> Page<A> {
    pub(crate) fn add_task<E: Serialize + 'static>(
        &mut self,
        place: Place,
        name: String,
        work: impl Future<Output = seh::Result<E>> + Send + 'static,
    ) -> Result<(), Error> {
        let (entry, effects) = (&mut self.tree[place], &mut self.response.push);
        let declared = entry.kind.task_results.iter().find(|it| it.event == TypeId::of::<E>());
        let Some(declared) = declared else {
            let (id, event) = (entry.id, type_name::<E>());
            return Err(Error::Misuse(format!(
                "`{id}` starts a task for `{event}`, but has no `Setup::task` for it"
            )));
        };
        let slot = self.site.running_tasks.take(Limit::RunningTasks, &self.site.limits)?;
        let task = NewTask::new(name.clone(), work, slot);
        let superseded = entry.tasks.extract_if(.., |earlier| earlier.name == name);
        effects.ended_tasks.extend(superseded.map(|earlier| earlier.id));
        let (event, state) = (declared.name.clone(), TaskState::Running { until: 0 });
        entry.tasks.push(StoredTask { id: task.id, name, event, state });
        effects.new_tasks.push(task);
        Ok(())
    }

    /// Ends the tasks of removed widgets, starts the new tasks' leases, and returns whether the
    /// page's tasks have changed.
    pub(super) fn settle_tasks(&mut self) -> Result<bool, Error> {
        let (effects, mut count) = (&mut self.response.push, 0);
        for entry in self.tree.all_mut() {
            if entry.removed {
                effects.ended_tasks.extend(entry.tasks.drain(..).map(|task| task.id));
            }
            count += entry.tasks.len();
            for task in &mut entry.tasks {
                if effects.new_tasks.iter().any(|new| new.id == task.id) {
                    task.state = lease(self.site.limits.task_time);
                }
            }
        }
        effects.new_tasks.retain(|task| !effects.ended_tasks.contains(&task.id));
        if !effects.new_tasks.is_empty() {
            self.site.limits.check(Limit::Tasks, count)?;
        }
        Ok(!effects.new_tasks.is_empty() || !effects.ended_tasks.is_empty())
    }

    /// For a copy of a page, since results go only to the original.
    pub(crate) fn fail_tasks(&mut self) {
        for task in self.tree.all_mut().flat_map(|entry| &mut entry.tasks) {
            tracing::info!(
                "the task {:?} is lost to a page that was loaded without the script",
                task.name
            );
            task.state = TaskState::Failed;
        }
    }
}

/// Takes a finished task off the page, and fires its result on its widget.
pub(crate) fn deliver<A: 'static>(scope: &mut Scope<'_, Page<A>>, id: TaskId) -> Result<(), Error> {
    let page = &mut *scope.world;
    let taken = page.tree.all_mut().filter(|entry| !entry.removed).find_map(|entry| {
        let at = entry.tasks.iter().position(|task| task.id == id && task.is_finished())?;
        Some((entry.id, entry.tasks.remove(at)))
    });
    let Some((widget, task)) = taken else {
        let widget = page.tree[Place::ROOT].id.into();
        return Err(Error::NotAccepted { widget, event: format!("the result of task {id}") });
    };
    page.response.push.ended_tasks.push(id);
    let place = page.tree.find(widget.as_str())?;
    page.check_access(place, None)?;
    let declared = page.tree[place].kind.task_results.iter().find(|it| it.name == task.event);
    match declared.map(|declared| declared.fire) {
        Some(fire) => scope.world.response.aborted = fire(scope, widget, task)?,
        None => tracing::warn!("dropping a result: `{widget}` no longer declares `{}`", task.event),
    }
    Ok(())
}

/// For a result whose event has failed: the stored page without it, and whether that still listens.
pub(crate) fn drop_result(state: &[u8], id: TaskId) -> Option<(Vec<u8>, bool)> {
    let mut page = StoredPage::parse(state).ok()?;
    page.drop_result(id).then(|| (page.to_bytes(), page.listens()))
}
