//! Random bindings for one query, `Quote`, which an ordinary event, `Buy`, has as its parent.

use std::cell::RefCell;
use std::cmp::Reverse;

use fastrand::Rng;
use seh::catalogue::Hook;
use seh::prelude::*;
use seh::{Accepts, Binder, QueryCx};

use crate::habits::pick;
use crate::program::Id;

const TARGETS: usize = 5;
const KEYS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];
pub(crate) const STAGES: [QuoteStage; 3] = [QuoteStage::Add, QuoteStage::Scale, QuoteStage::Cap];

#[derive(Clone, Debug, PartialEq, Event)]
#[event(query, world = Market, stages(
    Add(run = Self::add),
    Scale(when = |quote, market| market.is_calm || !quote.value.is_multiple_of(3)),
    Cap,
))]
pub(crate) struct Quote {
    #[event(targets)]
    to: Vec<Id>,
    #[event(tag)]
    is_urgent: bool,
    value: u32,
    is_nested: bool,
}

impl Quote {
    pub(crate) fn random(rng: &mut Rng) -> Self {
        let to = (0..rng.usize(..=3)).map(|_| rng.usize(..TARGETS)).collect();
        Self { to, is_urgent: rng.bool(), value: rng.u32(..100), is_nested: false }
    }

    fn add(&mut self, cx: &mut QueryCx<Market>) {
        self.note(QuoteStage::Add, None, cx);
    }

    fn note(&mut self, stage: QuoteStage, effect: Option<usize>, cx: &QueryCx<Market>) {
        let (holder, is_aborted) = (cx.holder(), cx.is_aborted());
        cx.world.calls.borrow_mut().push(Call { stage, effect, holder, is_aborted });
        self.value = (self.value * 31 + effect.map_or(0, |nth| nth as u32 + 1)) % 10_007;
    }
}

#[derive(Event)]
pub(crate) struct Buy(#[event(parent)] pub(crate) Quote);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Call {
    pub(crate) stage: QuoteStage,
    /// `None` is the rule.
    pub(crate) effect: Option<usize>,
    holder: Option<Id>,
    is_aborted: bool,
}

#[derive(Debug)]
pub(crate) struct Market {
    pub(crate) effects: Vec<Effect>,
    pub(crate) calls: RefCell<Vec<Call>>,
    observers: Vec<Vec<Id>>,
    /// Whether every handler that waits is called, and in the order that collecting gave it.
    is_calm: bool,
}

impl World for Market {
    type Target = Id;

    fn observers(&self, of: Id) -> impl IntoIterator<Item = Id> {
        self.observers[of].iter().copied()
    }
}

#[derive(Debug)]
pub(crate) struct Effect {
    code: Code,
    deed: Deed,
    stage: QuoteStage,
    on: Option<Id>,
    key: Option<&'static str>,
    priority: i32,
    options: Vec<Setting>,
    pub(crate) before: Vec<Name>,
    pub(crate) after: Vec<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Code {
    Closure,
    Coupon,
    Hooked,
}

#[derive(Clone, Copy, Debug)]
enum Deed {
    Nothing,
    Abort,
    AbortWith,
    OrderBy,
    Ask(Id),
    Fail,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Setting {
    Direct,
    Fallback,
    Urgent,
    Suspended,
    Once,
    OnlyIf,
    UnlessAborted,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Name {
    Key(&'static str),
    Coupon,
}

impl Market {
    pub(crate) fn random(rng: &mut Rng, is_calm: bool) -> Self {
        let constrained = pick(rng, &[0.0, 0.15, 0.4]);
        let most = pick(rng, &[10, 25, 90]);
        Self {
            effects: (0..rng.usize(..most))
                .map(|_| Effect::random(rng, is_calm, constrained))
                .collect(),
            calls: RefCell::default(),
            observers: (0..TARGETS)
                .map(|_| (0..rng.usize(..3)).map(|_| rng.usize(..TARGETS)).collect())
                .collect(),
            is_calm,
        }
    }

    pub(crate) fn hub(&self, has_constraints: bool) -> Hub<Self> {
        let mut hub = Hub::new();
        for (nth, effect) in self.effects.iter().enumerate() {
            let binding = effect.bind(nth, &mut hub, has_constraints);
            if effect.has(Setting::Suspended) {
                hub.suspend(binding);
            }
        }
        hub
    }
}

impl Effect {
    fn random(rng: &mut Rng, is_calm: bool, constrained: f32) -> Self {
        use Setting::*;

        let code =
            pick(rng, &[Code::Closure, Code::Closure, Code::Closure, Code::Coupon, Code::Hooked]);
        let deeds = [
            Deed::Abort,
            Deed::AbortWith,
            Deed::OrderBy,
            Deed::Ask(rng.usize(..TARGETS)),
            Deed::Fail,
        ];
        let settings = [Direct, Fallback, Urgent, Suspended, Once, OnlyIf, UnlessAborted];
        let settings = if is_calm { &settings[..4] } else { &settings[..] };
        let names = |rng: &mut Rng| {
            let count = (0..2).filter(|_| code == Code::Closure && rng.f32() < constrained).count();
            let name =
                |_| KEYS.get(rng.usize(..=KEYS.len())).copied().map_or(Name::Coupon, Name::Key);
            (0..count).map(name).collect()
        };
        Self {
            code,
            deed: if !is_calm && rng.u32(..4) == 0 { pick(rng, &deeds) } else { Deed::Nothing },
            stage: pick(rng, &STAGES),
            on: (code != Code::Closure || rng.u32(..5) > 0).then(|| rng.usize(..TARGETS)),
            key: rng.bool().then(|| pick(rng, &KEYS)),
            priority: pick(rng, &[-1, 0, 0, 1]),
            options: settings.iter().copied().filter(|_| rng.u32(..7) == 0).collect(),
            before: names(rng),
            after: names(rng),
        }
    }

    pub(crate) fn answers_to(&self, name: Name) -> bool {
        match name {
            Name::Key(key) => self.key == Some(key),
            Name::Coupon => self.code == Code::Coupon,
        }
    }

    fn has(&self, setting: Setting) -> bool {
        self.options.contains(&setting)
    }

    fn bind(&self, nth: usize, hub: &mut Hub<Market>, has_constraints: bool) -> Binding {
        let binder = match self.on {
            Some(target) => hub.on(target),
            None => hub.on_all(),
        };
        let binder = self.key.into_iter().fold(binder.priority(self.priority), Binder::key);
        let mut binder = self.options.iter().fold(binder, |binder, setting| match setting {
            Setting::Direct => binder.direct(),
            Setting::Fallback => binder.fallback(),
            Setting::Urgent => binder.when(tag(true)),
            Setting::Once => binder.once(),
            Setting::Suspended | Setting::OnlyIf | Setting::UnlessAborted => binder,
        });
        if has_constraints {
            binder = self.before.iter().fold(binder, |binder, name| match *name {
                Name::Key(key) => binder.before(key),
                Name::Coupon => binder.before_listener::<Coupon>(),
            });
            binder = self.after.iter().fold(binder, |binder, name| match *name {
                Name::Key(key) => binder.after(key),
                Name::Coupon => binder.after_listener::<Coupon>(),
            });
        }
        let is_even = |quote: &Quote, _: &Market| quote.value.is_multiple_of(2);
        match (self.code, self.has(Setting::OnlyIf), self.has(Setting::UnlessAborted)) {
            (Code::Coupon, ..) => binder.attach(Coupon(nth)),
            (Code::Hooked, ..) => binder.attach(Hooked(nth, self.stage)),
            (_, false, false) => self.adjust(nth, binder),
            (_, false, true) => self.adjust(nth, binder.unless_aborted()),
            (_, true, false) => self.adjust(nth, binder.only_if(is_even)),
            (_, true, true) => self.adjust(nth, binder.only_if(is_even).unless_aborted()),
        }
    }

    fn adjust<C: Accepts<Quote>>(&self, nth: usize, binder: Binder<Market, C>) -> Binding {
        let stage = self.stage;
        binder.adjust(stage, move |quote: &mut Quote, cx| act(nth, stage, quote, cx))
    }
}

fn act(nth: usize, stage: QuoteStage, quote: &mut Quote, cx: &mut QueryCx<Market>) -> seh::Result {
    quote.note(stage, Some(nth), cx);
    match cx.world.effects[nth].deed {
        Deed::Abort => cx.abort(),
        Deed::AbortWith => cx.abort_with(nth),
        Deed::OrderBy => cx.order_by(|waiting, _| Reverse(waiting.binding)),
        Deed::Ask(of) if !quote.is_nested => {
            let nested = Quote { to: vec![of], is_nested: true, ..*quote };
            quote.value = cx.query(nested)?.event.value;
        }
        Deed::Fail => return Err(format!("effect {nth} failed").into()),
        Deed::Nothing | Deed::Ask(_) => {}
    }
    Ok(())
}

#[derive(Clone)]
struct Coupon(usize);

#[seh::listener]
impl Coupon {
    #[on(QuoteStage::Add)]
    fn add(&self, _: Id, quote: &mut Quote, cx: &mut QueryCx<Market>) -> seh::Result {
        act(self.0, QuoteStage::Add, quote, cx)
    }

    #[on(QuoteStage::Cap, priority = 1)]
    fn cap(&self, _: Id, quote: &mut Quote, cx: &mut QueryCx<Market>) -> seh::Result {
        act(self.0, QuoteStage::Cap, quote, cx)
    }
}

#[derive(Clone)]
struct Hooked(usize, QuoteStage);

#[seh::listener]
impl Hooked {
    fn hooks(&self) -> Vec<(Hook, i32)> {
        vec![(format!("Quote.{:?}", self.1).parse().expect("it names a stage"), 0)]
    }

    #[on(hooks = Self::hooks)]
    fn run(
        &self,
        _: Id,
        _: Hook,
        query: &mut dyn AnyEvent,
        cx: &mut QueryCx<Market>,
    ) -> seh::Result {
        act(self.0, self.1, query.get_mut::<Quote>().expect("only it is hooked"), cx)
    }
}
