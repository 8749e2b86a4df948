//! A player's choice in mid-event, and dispatch that is all or nothing.
//!
//! No event is ever paused. An attempt that meets a question with no answer is undone, and the next
//! attempt plays it again from the start.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::{self, Debug};
use core::mem;

use crate::choice::{Answers, Stuck};
use crate::engine::{Engine, Registry};
use crate::trace::Checkpoint;
use crate::{Chain, Choice, Error, Hub, Scope, World};

/// How an [`attempt`](Hub::attempt) ended, if not in an error.
#[must_use = "if the attempt asks a question, nothing has happened yet"]
pub enum Attempt<T, W> {
    /// The action returned this. Its changes to the hub and the world are kept.
    Done(T),
    /// The action asked a question that had no answer. The hub and the world are as they were.
    Asks(Pending<W>),
}

/// A question that waits for its answer.
#[non_exhaustive]
pub struct Pending<W> {
    /// The question.
    pub choice: Choice,
    /// The world as the action left it, to show to the player. If each handler passed the error on
    /// with `?`, that is the world as it was when the question was asked.
    pub world: W,
    /// A `Hub<W>`. Naming that type here would make `Pending` need `W: World`.
    hub: Box<dyn Any + Send + Sync>,
}

impl<W: World> Pending<W> {
    /// The hub as the action left it, to go with [`world`](Self::world): to list effects, or to ask
    /// what each option would do.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// let attempt = hub.attempt(&mut game, &[], |scope| {
    ///     scope.attach("hero", Shield(3));
    ///     scope.choose("What now?", ["fight", "flee"])
    /// })?;
    ///
    /// let seh::Attempt::Asks(pending) = attempt else { panic!("nobody has answered") };
    /// assert_eq!(pending.hub().listeners::<Shield>("hero").count(), 1);
    /// assert_eq!(hub.listeners::<Shield>("hero").count(), 0);
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn hub(&self) -> &Hub<W> {
        self.hub.downcast_ref().expect("it is a hub of this world")
    }
}

/// Needs no `W: Debug`.
impl<T: Debug, W> Debug for Attempt<T, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Done(value) => f.debug_tuple("Done").field(value).finish(),
            Self::Asks(pending) => f.debug_tuple("Asks").field(pending).finish(),
        }
    }
}

/// Needs no `W: Debug`.
impl<W> Debug for Pending<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pending").field("choice", &self.choice).finish_non_exhaustive()
    }
}

/// All or nothing.
impl<W: World + Clone> Hub<W> {
    /// Runs `action`, and keeps its changes to the hub and the world only if it gets to its end.
    ///
    /// Each [`choose`](crate::Cx::choose) that the world does not answer takes the next of
    /// `answers`. If none is left, the attempt is undone and returns the question. Add its answer,
    /// and attempt again. With no answers this is a transaction.
    ///
    /// Each attempt plays from the start. So handlers must be deterministic, and their effects
    /// outside the world happen again. It costs one clone of the hub and one of the world.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// use seh::Attempt;
    ///
    /// #[derive(Clone)]
    /// struct Hand(Vec<&'static str>);
    /// # impl World for Hand { type Target = u32; }
    ///
    /// #[derive(Event)]
    /// struct Search;
    ///
    /// let (mut hub, mut hand) = (Hub::<Hand>::new(), Hand(Vec::new()));
    /// hub.on_all().bind(|_: &mut Search, cx| {
    ///     let card = cx.choose("Take which?", ["ember", "frost"])?;
    ///     cx.world.0.push(card);
    ///     Ok(())
    /// });
    ///
    /// let Attempt::Asks(pending) = hub.attempt(&mut hand, &[], |it| it.dispatch(Search))? else {
    ///     panic!("nobody has answered");
    /// };
    /// assert_eq!(pending.choice.options(), Some(&["ember", "frost"][..]));
    ///
    /// let attempt = hub.attempt(&mut hand, &[1], |it| it.dispatch(Search))?;
    /// assert!(matches!(attempt, Attempt::Done(_)));
    /// assert_eq!(hand.0, ["frost"]);
    /// # Ok::<(), seh::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The action's error, [`Error::BadAnswer`] or [`Error::UnusedAnswers`]. The hub and the world
    /// are then as they were before the call, and so they are after a panic.
    #[doc(alias("transaction", "rollback"))]
    pub fn attempt<T>(
        &mut self,
        world: &mut W,
        answers: &[usize],
        action: impl FnOnce(&mut Scope<'_, W>) -> Result<T, Error>,
    ) -> Result<Attempt<T, W>, Error> {
        let mut undo = Undo::new(self, world, answers);
        let result = action(&mut undo.hub.with(undo.world));
        let Answers { unused, last_answered, stuck } =
            undo.hub.engine.answers.take().unwrap_or_default();
        match (stuck, result) {
            (Some(Stuck::Unanswered(choice)), _) => {
                let limits = undo.hub.engine.limits;
                let (registry, world) = undo.leave_no_trace();
                let hub = Box::new(Self { engine: Engine::new(registry, limits) });
                Ok(Attempt::Asks(Pending { choice, world, hub }))
            }
            (Some(Stuck::BadAnswer(error)), _) | (None, Err(error)) => Err(error),
            (None, Ok(_)) if unused.len() > 0 => Err(Error::UnusedAnswers {
                unused: unused.len(),
                last_prompt: last_answered.map(|choice| choice.prompt_text()),
            }),
            (None, Ok(value)) => {
                undo.before = None;
                Ok(Attempt::Done(value))
            }
        }
    }
}

/// Puts the hub and the world back as they were, unless it is told otherwise.
struct Undo<'a, W: World> {
    hub: &'a mut Hub<W>,
    world: &'a mut W,
    before: Option<(Registry<W>, W)>,
    trace: Option<Checkpoint>,
}

impl<'a, W: World> Undo<'a, W> {
    fn new(hub: &'a mut Hub<W>, world: &'a mut W, answers: &[usize]) -> Self
    where
        W: Clone,
    {
        let before = Some((hub.engine.registry.clone(), world.clone()));
        let trace = hub.engine.tracer.recorder().and_then(|recorder| recorder.checkpoint());
        let unused = Vec::from(answers).into_iter();
        hub.engine.answers = Some(Answers { unused, ..Answers::default() });
        Self { hub, world, before, trace }
    }

    /// Undoes the attempt, in the trace too, and returns the bindings and the world as it left them.
    fn leave_no_trace(mut self) -> (Registry<W>, W) {
        if let Some(checkpoint) = self.trace.take() {
            self.hub.engine.tracer.record(|recorder| recorder.go_back_to(checkpoint));
        }
        self.restore().expect("the attempt has not been kept")
    }

    fn restore(&mut self) -> Option<(Registry<W>, W)> {
        let (registry, world) = self.before.take()?;
        Some((
            mem::replace(&mut self.hub.engine.registry, registry),
            mem::replace(self.world, world),
        ))
    }
}

impl<W: World> Drop for Undo<'_, W> {
    fn drop(&mut self) {
        let _answers = self.hub.engine.answers.take();
        if let Some(checkpoint) = self.trace.take() {
            self.hub.engine.tracer.record(|recorder| recorder.keep_since(checkpoint));
        }
        self.restore();
    }
}

/// Choices.
impl<W: World> Scope<'_, W> {
    /// Has a player pick one of `options`. See [`Cx::choose`](crate::Cx::choose).
    ///
    /// # Errors
    ///
    /// [`Error::NoOptions`], [`Error::Unanswered`] or [`Error::BadAnswer`].
    pub fn choose<T: Debug + Send + Sync + 'static>(
        &mut self,
        prompt: impl Debug + Send + Sync + 'static,
        options: impl IntoIterator<Item = T>,
    ) -> Result<T, Error> {
        let mut choice = Choice::new(prompt, options.into_iter().collect());
        let answer = match self.answer(&choice)? {
            Some(answer) if answer < choice.len() => answer,
            answer => return Err(self.get_stuck(choice, answer)),
        };
        let option = choice.take::<T>(answer);
        self.engine
            .tracer
            .record(|recorder| recorder.chose(choice.prompt_debug(), &option, answer));
        if let Some(answers) = &mut self.engine.answers {
            answers.last_answered = Some(choice);
        }
        Ok(option)
    }

    fn answer(&mut self, choice: &Choice) -> Result<Option<usize>, Error> {
        // Nobody is asked about a dispatch or an attempt that is already lost.
        self.engine.budget.check().map_err(Error::unbox)?;
        if self.engine.answers.as_ref().is_some_and(|answers| answers.stuck.is_some()) {
            return Ok(None);
        }
        match choice.len() {
            0 => Err(Error::NoOptions { prompt: choice.prompt_text(), chain: self.chain() }),
            1 => Ok(Some(0)),
            _ => Ok((self.world.answer_choice(choice))
                .or_else(|| self.engine.answers.as_mut()?.unused.next())),
        }
    }

    /// Fails the dispatch and any attempt, whatever their code makes of the error.
    fn get_stuck(&mut self, choice: Choice, answer: Option<usize>) -> Error {
        let (prompt, options, chain) = (choice.prompt_text(), choice.len(), self.chain());
        let error = move || {
            let (prompt, chain) = (prompt.clone(), chain.clone());
            match answer {
                Some(answer) => Error::BadAnswer { prompt, answer, options, chain },
                None => Error::Unanswered { prompt, chain },
            }
        };
        if let Some(answers) = &mut self.engine.answers {
            answers.stuck.get_or_insert_with(|| match answer {
                Some(_) => Stuck::BadAnswer(error()),
                None => Stuck::Unanswered(choice),
            });
        }
        let first = error();
        if self.stack.is_some() {
            self.engine.budget.halt(error);
        }
        first
    }

    fn chain(&self) -> Chain {
        self.stack.as_ref().map_or_else(Chain::empty, |stack| self.engine.chain(stack))
    }
}
