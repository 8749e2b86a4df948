//! The macros of Seh. Use them through the `seh` crate, which the generated code names.
//!
//! Both work in the same steps: parse the attributes, build and check a model that keeps the
//! user's syntax, and expand it. After a mistake they still expand what they understood, so that
//! the one error is not buried under its consequences.

#![warn(missing_docs)]

mod docs;
mod event;
mod exposes;
mod listener;
mod manual;
mod name;
mod options;
mod report;
mod syntax;
mod world;

use proc_macro::TokenStream;

/// Makes a struct or an enum an event.
///
/// | `#[event(..)]` on | Options |
/// |---|---|
/// | the type | [`stages`, `stage_derive`, `start`, `finish`, `world`](#stages-rules-and-guards), [`query`, `exposes`](#query-and-exposes), [`alias`, `crate`](#alias-and-crate) |
/// | a stage | [`when`, `run`](#stages-rules-and-guards), [`after`, `before`, `of`](#placed-stages) |
/// | a field | [`target`, `targets`, `tag`, `tags`](#targets-and-tags), [`parent`](#parents), [`hide`](#hidden-fields) |
///
/// # Targets and tags
///
/// The event is sent to the id in each `target` field. The filter `tag(value)` matches the value in
/// a `tag` field. `targets` and `tags` do the same for each item of an `Option`, `Vec`, array or set.
///
/// Tags are also found inside `Option`, std's pointers and collections, and a map's keys. So a `tag`
/// field that holds `Some(Fire)` matches both `tag(Some(Fire))` and `tag(Fire)`. The search goes
/// four layers into a type alias. It does not enter a type parameter: a `T` is one tag, even where
/// `T` is an `Option`.
///
/// ```
/// use seh::prelude::*;
///
/// struct Arena {
///     burnt: Vec<usize>,
/// }
///
/// impl World for Arena {
///     type Target = usize;
/// }
///
/// #[derive(Event)]
/// struct Blast {
///     #[event(target)]
///     centre: usize,
///     #[event(targets)]
///     nearby: Vec<usize>,
///     #[event(tag)]
///     element: &'static str,
///     #[event(tags)]
///     traits: [&'static str; 2],
/// }
///
/// let mut hub = Hub::<Arena>::new();
/// for unit in 0..5 {
///     let loud_fire = tag("fire") & tag("loud");
///     hub.on(unit).when(loud_fire).bind(move |_: &mut Blast, cx| cx.world.burnt.push(unit));
/// }
///
/// let mut arena = Arena { burnt: Vec::new() };
/// let blast = Blast { centre: 2, nearby: vec![1, 3], element: "fire", traits: ["loud", "magic"] };
/// hub.dispatch(&mut arena, blast)?;
/// assert_eq!(arena.burnt, [2, 1, 3]);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// # Stages, rules and guards
///
/// `stages(..)` lists the event's stages in order, and generates the enum `<Name>Stage`.
/// `stage_derive(..)` gives that enum further derives, and a stage's attributes go on its variant.
/// Only `cfg` is refused.
///
/// | Option | Gives | Signature |
/// |---|---|---|
/// | `Stage(run = f)` | The stage's rule: what the event itself does there. | `fn(&mut Self, &mut Cx<Self, W>)` |
/// | `start = f`, `finish = f` | A rule before the stages, and one after them. | The same. |
/// | `Stage(when = f)` | A guard. If it returns `false`, the stage's rule and handlers are skipped. | `fn(&Self, &W) -> bool` |
///
/// Each `f` is a path or a closure, and a rule may return `seh::Result`. `world = T` says what `W`
/// is, and `world = impl Trait` accepts every world with that trait.
///
/// ```
/// # use seh::prelude::*;
/// struct Arena {
///     hp: i32,
///     log: Vec<&'static str>,
/// }
/// # impl World for Arena { type Target = usize; }
///
/// #[derive(Event)]
/// #[event(world = Arena, start = |_, cx| cx.world.log.push("swing"))]
/// #[event(stages(
///     /// Armour and buffs change the amount.
///     Modify,
///     Apply(when = |hit, _| hit.0 > 0, run = Self::apply),
/// ))]
/// #[event(finish = |_, cx| cx.world.log.push("done"))]
/// struct Damage(i32);
///
/// impl Damage {
///     fn apply(&mut self, cx: &mut Cx<Self, Arena>) {
///         cx.world.hp -= self.0;
///     }
/// }
///
/// let mut arena = Arena { hp: 20, log: Vec::new() };
/// let mut hub = Hub::<Arena>::new();
/// hub.on_all().at(DamageStage::Modify, |hit, _| hit.0 -= 3);
///
/// hub.dispatch(&mut arena, Damage(10))?;
/// assert_eq!((arena.hp, &arena.log[..]), (13, &["swing", "done"][..]));
///
/// // The armour leaves -2, so the guard skips `Apply`.
/// hub.dispatch(&mut arena, Damage(1))?;
/// assert_eq!(arena.hp, 13);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// # Parents
///
/// An event inherits the targets, tags, stages and rules of each `parent` field, and the parent's
/// handlers hear it. The field holds an event, or a `Box` of one. If its type has a generic
/// parameter, the `Box` must be written without a type alias.
///
/// ```
/// # use seh::prelude::*;
/// # struct Arena;
/// # impl World for Arena { type Target = usize; }
/// #[derive(Event)]
/// struct Hostile(#[event(target)] usize);
///
/// #[derive(Event)]
/// struct Curse(#[event(parent)] Hostile);
///
/// let mut hub = Hub::<Arena>::new();
/// hub.on(1).bind(|_: &mut Hostile, cx| cx.abort());
/// assert!(hub.dispatch(&mut Arena, Curse(Hostile(1)))?.is_aborted());
/// # Ok::<(), seh::Error>(())
/// ```
///
/// # Placed stages
///
/// An event's own stages follow those that it inherits, unless `after` or `before` names a stage of
/// an ancestor. They must be listed in the order that they run.
///
/// ```
/// # use seh::prelude::*;
/// #[derive(Event)]
/// #[event(stages(Modify, Apply))]
/// struct Damage;
///
/// #[derive(Event)]
/// #[event(stages(Aim(before = DamageStage::Modify), Crit(after = DamageStage::Modify), Bleed))]
/// struct Backstab(#[event(parent)] Damage);
///
/// let order: Vec<_> = Backstab::INFO.running_order().map(|stage| stage.name()).collect();
/// assert_eq!(order, ["Aim", "Modify", "Crit", "Apply", "Bleed"]);
/// ```
///
/// If the event inherits from two instances of a generic event, `of` says which one is meant.
///
/// ```
/// # use seh::prelude::*;
/// # struct Hp;
/// # struct Mana;
/// #[derive(Event)]
/// #[event(stages(Clamp))]
/// struct Changed<T>(T);
///
/// #[derive(Event)]
/// #[event(stages(Convert(after = ChangedStage::Clamp, of = Changed<Hp>)))]
/// struct LifeTap(#[event(parent)] Changed<Hp>, #[event(parent)] Changed<Mana>);
///
/// let order: Vec<_> = LifeTap::INFO.running_order().map(|stage| stage.name()).collect();
/// assert_eq!(order, ["Clamp", "Convert", "Clamp"]);
/// ```
///
/// # Hidden fields
///
/// A trace shows every field that is `Debug`, unless it has `hide`.
///
/// ```
/// # use seh::prelude::*;
/// # struct Arena;
/// # impl World for Arena { type Target = usize; }
/// #[derive(Event)]
/// struct Login {
///     user: &'static str,
///     #[event(hide)]
///     password: &'static str,
/// }
///
/// let mut hub = Hub::<Arena>::new();
/// hub.start_trace();
/// hub.dispatch(&mut Arena, Login { user: "ada", password: "sesame" })?;
/// assert!(hub.stop_trace().to_string().starts_with(r#"Login { user: "ada" }"#));
/// # Ok::<(), seh::Error>(())
/// ```
///
/// # `query` and `exposes`
///
/// `query` makes the event a query, which is asked and not sent. It has at least one stage and no
/// `finish`, its parents are queries, and its rules take `&mut QueryCx<W>`.
///
/// `exposes = dyn Trait` lets a `dyn AnyEvent` be seen as that trait. It may be repeated.
///
/// ```
/// # use seh::prelude::*;
/// # struct Arena;
/// # impl World for Arena { type Target = usize; }
/// trait Amount {
///     fn amount(&self) -> i32;
/// }
///
/// #[derive(Event)]
/// #[event(query, world = Arena, stages(Double(run = |it, _| it.0 *= 2)), exposes = dyn Amount)]
/// struct Speed(i32);
///
/// impl Amount for Speed {
///     fn amount(&self) -> i32 {
///         self.0
///     }
/// }
///
/// let speed: &dyn seh::AnyEvent = &Hub::new().query(&Arena, Speed(3))?.event;
/// assert_eq!(speed.get_as::<dyn Amount>().map(Amount::amount), Some(6));
/// # Ok::<(), seh::Error>(())
/// ```
///
/// # `alias` and `crate`
///
/// `alias` gives an earlier name, which filter text and saved filters may still use. It takes any
/// constant `&str`, and may be repeated. `crate` gives the path of `seh`, if that is not `::seh`.
///
/// ```
/// use seh as events;
/// use events::Event;
///
/// #[derive(Event)]
/// #[event(alias = "Scorch", crate = events)]
/// struct Burn;
///
/// assert_eq!(Burn::INFO.aliases(), ["Scorch"]);
/// ```
#[proc_macro_derive(Event, attributes(event))]
pub fn derive_event(input: TokenStream) -> TokenStream {
    event::derive(input.into()).into()
}

/// Makes a `Clone + Send + Sync` type a listener, whose `#[on(..)]` methods are its handlers.
///
/// It goes on an inherent `impl` block. A handler takes `&self` or `&mut self`, the id of its holder
/// (the target that it is attached to), the event and `cx`. It returns `()` or `seh::Result`.
///
/// ```
/// use seh::prelude::*;
///
/// struct Arena;
///
/// impl World for Arena {
///     type Target = usize;
/// }
///
/// #[derive(Event)]
/// #[event(stages(Modify))]
/// struct Damage {
///     #[event(target)]
///     to: usize,
///     amount: i32,
/// }
///
/// #[derive(Clone)]
/// struct Shield(i32);
///
/// #[seh::listener]
/// impl Shield {
///     #[on(DamageStage::Modify)]
///     fn absorb(&mut self, _holder: usize, hit: &mut Damage, _: &mut Cx<Damage, Arena>) {
///         let absorbed = self.0.min(hit.amount);
///         self.0 -= absorbed;
///         hit.amount -= absorbed;
///     }
/// }
///
/// let mut hub = Hub::<Arena>::new();
/// hub.attach(1, Shield(20));
/// assert_eq!(hub.dispatch(&mut Arena, Damage { to: 1, amount: 15 })?.event.amount, 0);
/// assert_eq!(hub.dispatch(&mut Arena, Damage { to: 1, amount: 15 })?.event.amount, 10);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// # When a method runs
///
/// `#[on(..)]` names a stage, `collect`, `start`, `finish` or `abort`; the default is `collect`.
/// Within one step, a higher `priority` runs first. A method may have several `#[on]`, and with
/// `dyn AnyEvent` it hears every event.
///
/// ```
/// # use seh::prelude::*;
/// # struct Log(Vec<&'static str>);
/// # impl World for Log { type Target = usize; }
/// # #[derive(Event)]
/// # #[event(stages(Modify))]
/// # struct Damage { #[event(target)] to: usize, amount: i32 }
/// #[derive(Clone)]
/// struct Herald;
///
/// #[seh::listener]
/// impl Herald {
///     #[on(start)]
///     #[on(finish)]
///     fn bow(&self, _: usize, _: &mut dyn AnyEvent, cx: &mut Cx<dyn AnyEvent, Log>) {
///         cx.world.0.push("bow");
///     }
///
///     #[on(start, priority = 1)]
///     fn enter(&self, _: usize, _: &mut Damage, cx: &mut Cx<Damage, Log>) {
///         cx.world.0.push("enter");
///     }
///
///     #[on(collect)]
///     fn veto_zero(&self, _: usize, hit: &mut Damage, cx: &mut Cx<Damage, Log>) {
///         if hit.amount == 0 {
///             cx.abort();
///         }
///     }
///
///     #[on(abort)]
///     fn shrug(&self, _: usize, _: &mut Damage, cx: &mut Cx<Damage, Log>) {
///         cx.world.0.push("shrug");
///     }
/// }
///
/// let (mut hub, mut log) = (Hub::<Log>::new(), Log(Vec::new()));
/// hub.attach(1, Herald);
/// hub.dispatch(&mut log, Damage { to: 1, amount: 5 })?;
/// assert_eq!(log.0, ["enter", "bow", "bow"]);
///
/// log.0.clear();
/// hub.dispatch(&mut log, Damage { to: 1, amount: 0 })?;
/// assert_eq!(log.0, ["shrug"]);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// `before = ..` and `after = ..` order the method against other handlers of its step. Each takes
/// a listener's type, a key or set-up name in quotes, or a constant in braces, and may be repeated.
///
/// A method for a query takes `&self` and `&mut QueryCx<W>`, and names one of the query's stages.
///
/// With `hooks = f`, the listener chooses its own times. `f` takes `&self`, and returns pairs of a
/// `Hook` and a priority. The method takes the `Hook` after the holder, and `&mut dyn AnyEvent`.
/// That is the part of the event that the hook names, and the method's callbacks get the same part.
///
/// # Which events it hears
///
/// | Option | The method is called |
/// |---|---|
/// | `when = filter` | If the event matches the filter. |
/// | `only_if = f` | If `f` returns `true`. It is a path or a closure, and takes `(&E, &W)`, `(holder, &E, &W)` or `(&self, holder, &E, &W)`. |
/// | `holder_is = field` | If the holder is in that field, which is an id or a collection of ids. It may be a path, such as `hostile.victim`. |
/// | `unless_aborted` | If the event is not aborted yet. |
/// | `all` | Wherever the event is sent, and not only when it reaches the holder. |
/// | `direct` | If the holder is a direct target, and not just an observer. |
/// | `fallback` | If no other binding on the holder was called or queued for the event. |
/// | `once` | Only once: the call ends the whole listener. |
///
/// ```
/// # use seh::prelude::*;
/// # struct Log(Vec<&'static str>);
/// // Target 1 observes target 2.
/// impl World for Log {
///     type Target = usize;
///
///     fn observers(&self, of: usize) -> impl IntoIterator<Item = usize> {
///         (of == 2).then_some(1)
///     }
/// }
///
/// #[derive(Event)]
/// struct Blast(#[event(target)] usize, #[event(tag)] &'static str);
///
/// #[derive(Clone)]
/// struct Sentry;
///
/// #[seh::listener]
/// impl Sentry {
///     #[on(direct, when = tag("fire"))]
///     fn burn(&self, _: usize, _: &mut Blast, cx: &mut Cx<Blast, Log>) {
///         cx.world.0.push("burn");
///     }
///
///     #[on(all, once, only_if = |holder, blast, _| blast.0 > holder + 5)]
///     fn report(&self, _: usize, _: &mut Blast, cx: &mut Cx<Blast, Log>) {
///         cx.world.0.push("report");
///     }
/// }
///
/// #[derive(Clone)]
/// struct Reflex;
///
/// #[seh::listener]
/// impl Reflex {
///     #[on(fallback)]
///     fn duck(&self, _: usize, _: &mut Blast, cx: &mut Cx<Blast, Log>) {
///         cx.world.0.push("duck");
///     }
/// }
///
/// let (mut hub, mut log) = (Hub::<Log>::new(), Log(Vec::new()));
/// hub.attach(1, Sentry);
/// hub.attach(1, Reflex);
/// for target in [1, 2, 9, 9] {
///     hub.dispatch(&mut log, Blast(target, "fire"))?;
/// }
/// assert_eq!(log.0, ["burn", "duck", "report"]);
/// # Ok::<(), seh::Error>(())
/// ```
///
/// # Options on the block
///
/// | Option | Meaning |
/// |---|---|
/// | `save`, `save = name` | Saves the listener with the hub, under its type's name or under any constant `&str`. It needs the `serde` feature. |
/// | `alias = name` | An earlier saved name, which still loads. It may be repeated. |
/// | `exposes = dyn Trait` | Lets `listeners_as` and its kin find the listener as that trait. It may be repeated. Such a listener needs no `#[on]`. |
/// | `world = T` | The world, if no method names it, or if they name `Cx` through a type alias. |
/// | `crate = path` | The path of `seh`, if that is not `::seh`. |
///
/// ```
/// # use seh::prelude::*;
/// # struct Arena;
/// # impl World for Arena { type Target = usize; }
/// # #[derive(Event)]
/// # #[event(stages(Modify))]
/// # struct Damage { #[event(target)] to: usize, amount: i32 }
/// use seh as events;
///
/// type DamageCx<'a> = Cx<'a, Damage, Arena>;
///
/// #[derive(Clone, serde::Serialize, serde::Deserialize)]
/// struct Ward(i32);
///
/// #[events::listener(save = "ward", alias = "charm", world = Arena, crate = events)]
/// impl Ward {
///     #[on(DamageStage::Modify)]
///     fn soften(&self, _: usize, hit: &mut Damage, _: &mut DamageCx) {
///         hit.amount -= self.0;
///     }
/// }
///
/// let mut hub = Hub::<Arena>::new();
/// hub.attach(1, Ward(2));
/// let old_save = serde_json::to_string(&hub.save()?)?.replace("ward", "charm");
///
/// let mut loaded = Hub::<Arena>::new();
/// loaded.load(serde_json::from_str(&old_save)?)?;
/// assert_eq!(loaded.dispatch(&mut Arena, Damage { to: 1, amount: 5 })?.event.amount, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[proc_macro_attribute]
pub fn listener(options: TokenStream, item: TokenStream) -> TokenStream {
    listener::attribute(options.into(), item.into()).into()
}

/// Not public API.
#[doc(hidden)]
#[proc_macro]
pub fn __manual(_: TokenStream) -> TokenStream {
    manual::modules().into()
}
