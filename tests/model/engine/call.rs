//! Runs a script as a handler, rule or callback.

use std::panic::resume_unwind;
use std::sync::Arc;

use seh::prelude::*;

use super::send::replace;
use super::view::{Concrete, View, with_type};
use super::{Game, Note, Token, command, verdict};
use crate::kinds::{Kind, Step};
use crate::program::*;
use crate::state::{Line, Sight};

pub(crate) struct Call {
    script: Arc<Script>,
    _token: Token,
}

impl Call {
    pub(super) fn new(script: &Arc<Script>) -> Self {
        Self { script: Arc::clone(script), _token: Token::default() }
    }

    pub(super) fn handler<E: View + ?Sized>(
        self,
    ) -> impl Fn(&mut E, &mut Cx<E, Game>) -> seh::Result + Send + Sync {
        move |event, cx| {
            // A closure that named only the script would leave the token behind.
            let call = &self;
            run(&call.script, None, event, cx)
        }
    }
}

pub(super) fn run_rule<E: View>(
    owner: Kind,
    step: Step,
    event: &mut E,
    cx: &mut Cx<E, Game>,
) -> seh::Result {
    run(&cx.world.code.rule(owner, step), None, event, cx)
}

pub(super) fn run<E: View + ?Sized>(
    script: &Script,
    listener: Option<(Id, u32)>,
    event: &mut E,
    cx: &mut Cx<E, Game>,
) -> seh::Result {
    let sight = Sight {
        event: event.core().number,
        script: script.id,
        heat: event.core().heat,
        binding: cx.binding().map(|binding| cx.world.index(binding)),
        is_bound: cx.binding().is_some_and(|binding| cx.is_bound(binding)),
        listener,
        target: cx.target(),
        holder: cx.holder(),
        source: cx.source(),
        direct: cx.is_direct(),
        tags: TAGS.into_iter().filter(|&tag| cx.has_tag(tag)).collect(),
        verdict: verdict!(cx),
    };
    cx.world.state.log.push(Line::Called(sight));
    script.actions.iter().try_for_each(|action| act(action, event, cx))
}

fn act<E: View + ?Sized>(action: &Action, event: &mut E, cx: &mut Cx<E, Game>) -> seh::Result {
    match *action {
        Action::Do(ref it) => command(it, &mut cx.scope())?,
        Action::Queue(step, ref script) => {
            let call = Call::new(script);
            match step {
                Step::Start => cx.start(call.handler()),
                Step::Finish => cx.finish(call.handler()),
                Step::Abort => cx.on_abort(call.handler()),
                stage => E::queue_at(cx, stage, call),
            }
        }
        Action::Defer(ref fields, end) => {
            if let Some(number) = cx.world.state.next_event() {
                with_type!(fields.kind, N => match end {
                    End::Back => cx.defer(N::new(number, fields)),
                    End::Front => cx.defer_front(N::new(number, fields)),
                });
            }
        }
        Action::Replace(ref it) => with_type!(it.fields.kind, N => replace::<N, E>(it, cx))?,
        Action::Aim(at) => event.aim(at),
        Action::Reroute => cx.reroute(),
        Action::OrderBy(key) => {
            cx.order_by(|waiting, game| key.of(game.index(waiting.binding), waiting.holder));
        }
        Action::Abort => cx.abort(),
        Action::AbortWith(reason) => cx.abort_with(Note::new(reason)),
        Action::Stop => cx.stop(),
        Action::DisconnectSelf => cx.detach(),
        Action::TransferSelf(to) => _ = cx.binding().map(|own| cx.transfer(own, to)),
        Action::AddTag(tag) => cx.add_tag(tag),
        Action::SetAttr(value) => cx.set_attr(Note::new(value)),
        Action::TakeAttr => drop(cx.take_attr::<Note>()),
        Action::Heat => event.heat(),
        Action::Fail(code) => return Err(Note::new(code).into()),
        // Unlike `panic!`, this prints nothing.
        Action::Panic(code) => resume_unwind(Box::new(Note::new(code))),
    }
    Ok(())
}
