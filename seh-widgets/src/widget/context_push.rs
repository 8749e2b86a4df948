//! The methods of [`Context`] for topics and tasks.

use serde::Serialize;

use crate::push::check_topic;
use crate::{Context, Publisher, Widget};

// The names are long because a context dereferences to its widget, whose methods they would hide.
impl<W: Widget<A>, A: 'static> Context<'_, W, A> {
    /// Tells every page that listens to `topic`, this one included, that it has changed. Pages listen
    /// with [`on_topic`](crate::LiveElement::on_topic).
    ///
    /// The topic goes out once this page is stored, and not at all if the request fails. If the broker
    /// is down, it goes out when the broker is back. The request fails if the topic is empty, is over
    /// 1,000 bytes, or starts with `seh:`.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Event)]
    /// struct Save;
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Editor;
    ///
    /// impl Widget for Editor {
    ///     const KIND: &str = "editor";
    /// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
    ///
    ///     fn setup(setup: &mut Setup<Self>) {
    ///         setup.on().bind(|_: &mut Save, cx| cx.publish_topic("issue/7"));
    ///     }
    /// }
    ///
    /// let mut page = TestPage::new(Node::new("editor", Editor))?;
    /// assert_eq!(page.fire("editor", Save)?.published(), ["issue/7"]);
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    pub fn publish_topic(&mut self, topic: impl Into<String>) {
        let (page, topic) = (&mut *self.scope.world, topic.into());
        if page.or_fault(check_topic(&topic)).is_some()
            && !page.response.push.topics.contains(&topic)
        {
            page.response.push.topics.push(topic);
        }
    }

    /// The application's [`Publisher`], for code that outlives the request, such as a task.
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Event, Serialize, Deserialize)]
    /// struct Imported;
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Import;
    ///
    /// impl Widget for Import {
    ///     const KIND: &str = "import";
    /// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
    ///
    ///     fn setup(setup: &mut Setup<Self>) {
    ///         setup.task::<Imported>();
    ///     }
    ///
    ///     fn mount(cx: &mut Context<Self>) -> seh::Result {
    ///         let publisher = cx.topic_publisher();
    ///         cx.spawn_task("import", async move {
    ///             publisher.publish("products").await?;
    ///             Ok(Imported)
    ///         });
    ///         Ok(())
    ///     }
    /// }
    ///
    /// let mut page = TestPage::new(Node::new("import", Import))?;
    /// assert_eq!(page.run_tasks()?.published(), ["products"]);
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    pub fn topic_publisher(&self) -> Publisher {
        self.scope.world.site.publisher.clone()
    }

    /// Runs `task` in the background, and then fires its result on this widget, once.
    ///
    /// The task starts when the page is stored, and not at all if the request fails. Its result waits in
    /// the stored page until the script asks for it, so it is fired with that request's extensions, and
    /// never without JavaScript. If that event fails, the result is dropped.
    ///
    /// [`TaskFailed<E>`](crate::TaskFailed) is fired instead, and the cause is logged, if the task returns
    /// an error, panics, outlasts [`task_time`](crate::Limits::task_time), has a result too large for
    /// [`state_bytes`](crate::Limits::state_bytes), or dies with its server.
    ///
    /// A task is dropped, and nothing is fired, when this widget starts another of the same name, when
    /// the widget is removed, and when the page expires. So work that must finish belongs in a job queue.
    /// The task runs on the async runtime: move blocking code to `tokio::task::spawn_blocking`.
    ///
    /// The request fails if `E` was not declared with [`Setup::task`](crate::Setup::task), or if the page
    /// or the server is at its [`Limits`](crate::Limits).
    ///
    /// ```
    /// # use seh_widgets::{prelude::*, testing::TestPage};
    /// # use serde::{Deserialize, Serialize};
    /// #[derive(Event, Serialize, Deserialize)]
    /// struct Summed { total: u32 }
    ///
    /// #[derive(Default, Serialize, Deserialize)]
    /// struct Report { total: u32 }
    ///
    /// impl Widget for Report {
    ///     const KIND: &str = "report";
    /// #   fn view(&self, _: &View) -> maud::Markup { maud::html! {} }
    ///
    ///     fn setup(setup: &mut Setup<Self>) {
    ///         setup.task::<Summed>();
    ///         setup.on().bind(|summed: &mut Summed, cx| cx.total = summed.total);
    ///     }
    ///
    ///     fn mount(cx: &mut Context<Self>) -> seh::Result {
    ///         cx.spawn_task("sum", async { Ok(Summed { total: 42 }) });
    ///         Ok(())
    ///     }
    /// }
    ///
    /// let mut page = TestPage::new(Node::new("report", Report::default()))?;
    /// page.run_tasks()?;
    /// assert_eq!(page.find::<Report>("report").unwrap().total, 42);
    /// # Ok::<(), seh_widgets::Error>(())
    /// ```
    pub fn spawn_task<E: Serialize + 'static>(
        &mut self,
        name: impl Into<String>,
        task: impl Future<Output = seh::Result<E>> + Send + 'static,
    ) {
        let added = self.scope.world.add_task(self.place, name.into(), task);
        self.scope.world.or_fault(added);
    }
}
