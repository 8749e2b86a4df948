//! The list's widget: its events and its view.

use maud::{Markup, html};
use seh_widgets::prelude::*;
use seh_widgets::{Key, Selector};
use serde::{Deserialize, Serialize};

use super::lists::{List, Lists, Owner, Todo};

const FILTER: Param<Filter> = Param::new("filter");

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Filter {
    #[default]
    All,
    Active,
    Completed,
}

impl Filter {
    fn shows(self, todo: &Todo) -> bool {
        match self {
            Self::All => true,
            Self::Active => !todo.completed,
            Self::Completed => todo.completed,
        }
    }
}

/// Holds only what a reload forgets. The todos are in [`Lists`], and the filter is in the URL.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Todos {
    editing: Option<Editing>,
}

#[derive(Serialize, Deserialize)]
struct Editing {
    id: u64,
    /// The title as the edit began.
    title: String,
}

#[derive(Event, Deserialize)]
struct Add {
    title: String,
}

/// Marks one todo, or all.
#[derive(Event, Serialize, Deserialize)]
struct Mark {
    id: Option<u64>,
    completed: bool,
}

#[derive(Event, Serialize, Deserialize)]
struct Destroy {
    id: u64,
}

#[derive(Event, Serialize, Deserialize)]
struct ClearCompleted;

#[derive(Event, Serialize, Deserialize)]
struct Edit {
    id: u64,
}

#[derive(Event, Serialize, Deserialize)]
struct Save {
    id: u64,
    title: String,
    /// By a key, and not by moving the focus elsewhere.
    by_key: bool,
}

#[derive(Event, Serialize, Deserialize)]
struct Cancel;

#[derive(Event, Serialize, Deserialize)]
struct Show {
    filter: Filter,
}

type Cx<'a> = Context<'a, Todos, Lists>;

impl Widget<Lists> for Todos {
    const KIND: &str = "todos";

    fn setup(setup: &mut Setup<Self, Lists>) {
        setup.accept::<Add>();
        setup.on().bind(|add: &mut Add, cx| {
            change_list(cx, |list| match add.title.trim() {
                "" => {}
                title => list.add(title),
            })
        });

        setup.accept::<Mark>();
        setup.on().bind(|&mut Mark { id, completed }, cx| {
            change_list(cx, |list| {
                for todo in list.todos.iter_mut().filter(|it| id.is_none_or(|id| id == it.id)) {
                    todo.completed = completed;
                }
            })
        });

        setup.accept::<Destroy>();
        setup.on().bind(|&mut Destroy { id }, cx| {
            change_list(cx, |list| list.remove(id))?;
            refocus(cx, None);
            Ok(())
        });

        setup.accept::<ClearCompleted>();
        setup.on().bind(|_: &mut ClearCompleted, cx| {
            change_list(cx, |list| list.todos.retain(|todo| !todo.completed))?;
            refocus(cx, None);
            Ok(())
        });

        setup.accept::<Edit>();
        setup.on().bind(|&mut Edit { id }, cx| {
            let mut list = cx.app().get(owner(cx)?);
            cx.editing = list.get_mut(id).map(|todo| Editing { id, title: todo.title.clone() });
            cx.render();
            cx.update(Update::focus().select(".edit"));
            Ok(())
        });

        setup.accept::<Save>();
        setup.on().bind(save);

        setup.accept::<Cancel>();
        setup.on().bind(|_: &mut Cancel, cx| {
            let id = cx.editing.take().map(|edit| edit.id);
            cx.render();
            refocus(cx, id);
        });

        setup.accept::<Show>();
        setup.on().bind(|&mut Show { filter }, cx| {
            cx.set_url_param(FILTER, filter);
            cx.render();
        });
    }

    fn mount(cx: &mut Cx) -> seh::Result {
        cx.set_cookie(owner(cx)?.cookie());
        Ok(())
    }

    fn view(&self, view: &View<Lists>) -> Markup {
        let list = view.extension().map(|&owner| view.app().get(owner)).unwrap_or_default();
        let filter = view.param(FILTER).unwrap_or_default();
        let active = list.todos.iter().filter(|todo| !todo.completed).count();
        let toggle_all = html! {
            input #toggle-all .toggle-all type="checkbox" name="completed" checked[active == 0];
        };
        html! {
            section.todoapp tabindex="-1" {
                header.header {
                    h1 { "todos" }
                    (view.form::<Add>().clear_on_submit().wrap(html! {
                        input.new-todo name="title" placeholder="What needs to be done?"
                            aria-label="New todo" autocomplete="off" autofocus;
                    }))
                }
                @if !list.todos.is_empty() {
                    section.main {
                        (view.element(toggle_all).on_change(&Mark { id: None, completed: false }))
                        label for="toggle-all" { "Mark all as complete" }
                        ul.todo-list {
                            @for todo in list.todos.iter().filter(|todo| filter.shows(todo)) {
                                (item(view, todo, self.editing.as_ref().filter(|edit| edit.id == todo.id)))
                            }
                        }
                    }
                    (footer(view, filter, active, list.todos.len() - active))
                }
            }
        }
    }
}

fn save(save: &mut Save, cx: &mut Cx) -> seh::Result {
    // On a slow link the field outlasts Enter or Escape, and leaving it sends this once more.
    let Some(edit) = cx.editing.take_if(|edit| edit.id == save.id) else { return Ok(()) };
    change_list(cx, |list| match (save.title.trim(), list.get_mut(save.id)) {
        ("", _) => list.remove(save.id),
        // An unchanged title must not undo a rename from another tab.
        (title, Some(todo)) if title != edit.title => title.clone_into(&mut todo.title),
        _ => {}
    })?;
    if save.by_key {
        refocus(cx, Some(save.id));
    }
    Ok(())
}

/// Gives the keyboard a place when its control has gone: the todo's row if that is still there.
fn refocus(cx: &mut Cx, id: Option<u64>) {
    cx.update(Update::focus().select(".todoapp"));
    if let Some(id) = id {
        cx.update(Update::focus().select(Selector::id(format!("edit-{id}"))));
    }
}

fn change_list(cx: &mut Cx, change: impl FnOnce(&mut List)) -> seh::Result {
    cx.app().change(owner(cx)?, change);
    cx.render();
    Ok(())
}

fn owner(cx: &Cx) -> seh::Result<Owner> {
    Ok(*cx.extension().ok_or("the request did not pass `lists::identify`")?)
}

fn item(
    view: &View<Lists>,
    &Todo { id, ref title, completed }: &Todo,
    editing: Option<&Editing>,
) -> Markup {
    // Each control supplies the field of its own name.
    let mark = Mark { id: Some(id), completed };
    let save = |by_key| Save { id, title: String::new(), by_key };
    let toggle = html! {
        input.toggle type="checkbox" name="completed" checked[completed] aria-label=(title);
    };
    html! {
        li id={ "todo-" (id) } .completed[completed] .editing[editing.is_some()] {
            div.view {
                (view.element(toggle).on_change(&mark))
                (view.element(html! { label { (title) } }).on_double_click(&Edit { id }))
                (view.button(&Edit { id }, "").attribute("id", format!("edit-{id}")).attribute("class", "start-edit").attribute("aria-label", format!("Edit {title}")))
                (view.button(&Destroy { id }, "").attribute("class", "destroy").attribute("aria-label", format!("Delete {title}")))
            }
            @if let Some(Editing { title, .. }) = editing {
                @let edit = html! { input.edit name="title" value=(title) aria-label="Title" autocomplete="off"; };
                (view.element(edit).on_blur(&save(false)).on_key(Key::Enter, &save(true)).on_key(Key::Escape, &Cancel))
            }
        }
    }
}

fn footer(view: &View<Lists>, current: Filter, active: usize, completed: usize) -> Markup {
    html! {
        footer.footer {
            span.todo-count { strong { (active) } @if active == 1 { " item left" } @else { " items left" } }
            ul.filters {
                @for filter in [Filter::All, Filter::Active, Filter::Completed] {
                    @let link = view.link(&Show { filter }, format!("{filter:?}")).href(view.page_url(FILTER, filter));
                    li { @if filter == current { (link.attribute("class", "selected")) } @else { (link) } }
                }
            }
            @if completed > 0 {
                (view.button(&ClearCompleted, "Clear completed").attribute("class", "clear-completed"))
            }
        }
    }
}
