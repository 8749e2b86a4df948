//! A listener as its `impl` block describes it, and the mistakes that show there.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{FnArg, Generics, ImplItem, ImplItemFn, ItemImpl, Path, ReceiverKind, Type, Visibility};

use super::attr::{BlockAttrs, On, Phase, Time};
use super::signature::{MethodWorld, Signature};
use super::{cfg, recover};
use crate::docs;
use crate::name::Name;
use crate::report::Report;
use crate::syntax::{
    bare_type, find_ident, last_segment, lint_levels, name_of, substitute, with_static_lifetimes,
    written,
};
use crate::world::World;

/// The hub numbers a listener's handlers with a `u8`.
const MAX_HANDLERS: usize = 256;

pub(super) struct Listener {
    pub(super) ty: Type,
    /// The type's name, without its module.
    pub(super) name: String,
    pub(super) generics: Generics,
    pub(super) docs: TokenStream,
    pub(super) lint_levels: TokenStream,
    pub(super) seh: Path,
    pub(super) attrs: BlockAttrs,
    pub(super) methods: Vec<Method>,
}

pub(super) struct Method {
    pub(super) signature: Signature,
    pub(super) ons: Vec<On>,
}

impl Listener {
    /// Reads the block, and removes its `#[on]` attributes, which the compiler does not know.
    pub(super) fn take_from(block: &mut ItemImpl, attrs: BlockAttrs, report: &Report) -> Self {
        if let Some((path, _)) = &block.trait_ {
            let advice = format!("move it and the handlers to `impl {}`", written(&block.self_ty));
            report.error(path, format!("`#[seh::listener]` cannot go on a trait's impl: {advice}"));
        }
        let is_removed =
            |item: &mut ImplItem| matches!(item, ImplItem::Fn(it) if cfg::is_removed(&it.attrs));
        let removed: Vec<_> = block.items.extract_if(.., is_removed).collect();
        let mut count = 0;
        let methods =
            block.items.iter_mut().filter_map(|item| Method::take_from(item, &mut count, report));
        let ty = &*block.self_ty;
        let name = last_segment(ty).map_or_else(|| written(ty), written);
        let mut listener = Self {
            methods: methods.collect(),
            name: name.replace("'_, ", "").replace("<'_>", ""),
            ty: with_static_lifetimes(ty),
            generics: block.generics.clone(),
            docs: docs::text(&block.attrs),
            lint_levels: lint_levels(&block.attrs, block),
            seh: attrs.seh(),
            attrs,
        };
        if block.items.iter().any(recover::is_broken) {
            // The checks would only echo the compiler's error.
            listener.attrs.save = None;
            return listener;
        }
        if removed.is_empty() {
            listener.has_a_handler(&block.items, report);
        } else if listener.methods.is_empty() && listener.attrs.save.is_some() {
            // It is saved in one world, which nothing else is left to name.
            listener.attrs.world = listener.attrs.world.take().or_else(|| named_world(&removed));
        }
        listener.shows_its_world(report);
        listener.can_be_saved(report);
        if report.failed() {
            listener.attrs.save = None;
        }
        listener
    }

    fn declared_world(&self) -> Option<&Type> {
        let named = self.methods.iter().find_map(|method| match &method.signature.world {
            MethodWorld::Named(world) => Some(&**world),
            _ => None,
        });
        self.attrs.world.as_ref().or(named)
    }

    /// The one world that a method names, or else every world that all the methods accept.
    pub(super) fn world(&self) -> World {
        let mut world = World::new(self.declared_world(), &self.generics, &self.seh);
        for Method { signature, .. } in &self.methods {
            if let (true, MethodWorld::Open { predicates, .. }) = (world.is_open, &signature.world)
            {
                for predicate in predicates {
                    world.require(signature.in_world(predicate, &world));
                }
            }
        }
        world
    }

    /// The name that it is saved under, if it is saved.
    pub(super) fn saved_name(&self) -> Option<Name> {
        let (_, given) = self.attrs.save.as_ref()?;
        Some(given.clone().unwrap_or_else(|| Name::literal(&self.name)))
    }

    fn has_a_handler(&self, items: &[ImplItem], report: &Report) {
        if self.methods.is_empty() && self.attrs.exposes.is_empty() {
            let advice = if items.iter().any(|item| matches!(item, ImplItem::Macro(_))) {
                "a macro called inside the block cannot write one, so let it write the whole block"
            } else {
                "mark a method with `#[on]` or `#[on(MyStage::Name)]`"
            };
            report.error(&self.ty, format!("`{}` has no handlers: {advice}", self.name));
        }
    }

    fn shows_its_world(&mut self, report: &Report) {
        if self.declared_world().is_some() {
            return;
        }
        let is_hidden = |method: &mut Method| matches!(method.signature.world, MethodWorld::Hidden);
        for Method { signature, .. } in self.methods.extract_if(.., is_hidden) {
            let message = format!(
                "expected `&mut Cx<{}, MyWorld>`; if this is an alias of it, name the world \
                 with `#[seh::listener(world = MyWorld)]`",
                written(&signature.event)
            );
            report.error(signature.cx, message);
        }
    }

    fn can_be_saved(&self, report: &Report) {
        let Some((save, _)) = &self.attrs.save else {
            if let Some(alias) = self.attrs.aliases.first() {
                report.error(alias, "an alias is an earlier saved name: add `save`, or remove it");
            }
            return;
        };
        if self.methods.is_empty() && !self.attrs.exposes.is_empty() && self.attrs.world.is_none() {
            report.error(save, "no method names the world to save this in: add `world = MyWorld`");
        } else if !self.world().generics.params.is_empty() {
            let message = "a saved listener cannot be generic, even over the world: \
                           replace the generic parameters with the types to save";
            report.error(save, message);
        }
        if let Some(alias) = self.saved_name().and_then(|it| it.repeated_in(&self.attrs.aliases)) {
            report.error(alias, "this listener already has this name: remove the alias");
        }
    }
}

impl Method {
    fn take_from(item: &mut ImplItem, count: &mut usize, report: &Report) -> Option<Self> {
        let attrs = match item {
            ImplItem::Fn(item) => &mut item.attrs,
            ImplItem::Const(item) => &mut item.attrs,
            ImplItem::Type(item) => &mut item.attrs,
            ImplItem::Macro(item) => &mut item.attrs,
            _ => return None,
        };
        let marks: Vec<_> = attrs.extract_if(.., |attr| attr.path().is_ident("on")).collect();
        let first = marks.first()?;
        let ImplItem::Fn(method) = item else {
            report.error(first, "`#[on]` belongs on a method");
            return None;
        };
        if let Some(excess) = marks.get(MAX_HANDLERS.saturating_sub(*count)) {
            let advice = "split it in two";
            report
                .error(excess, format!("a listener has at most {MAX_HANDLERS} `#[on]`: {advice}"));
        }
        *count += marks.len();

        excuse_signature(method);
        let mut ons: Vec<_> = marks.iter().map(|mark| On::parse(mark, report)).collect();
        let is_hooked = |on: &On| matches!(on.time, Some(Time::Hooks(_)));
        let signature = report.ok(Signature::read(&method.sig, ons.iter().any(is_hooked)))?;
        for (on, mark) in ons.iter_mut().zip(&marks) {
            resolve_time(on, &signature.event, report);
            if let Some(message) = wrong_time(on, &signature) {
                report.error(mark, message);
                return None;
            }
        }
        Some(Self { signature, ons })
    }
}

impl Signature {
    /// `tokens` from this method, with its type parameter replaced by the impl's world.
    pub(super) fn in_world(&self, tokens: &impl ToTokens, world: &World) -> TokenStream {
        match &self.world {
            MethodWorld::Open { param: Some(param), .. } => {
                substitute(tokens, &param.to_string(), world)
            }
            _ => quote!(#tokens),
        }
    }
}

/// Keeps clippy's `unused_self` and `trivially_copy_pass_by_ref` off a signature that is not the
/// user's choice. A crate may forbid them, which rules out `#[allow]`. But they pass over a method
/// whose first token is a macro's, and the lints on its body still apply.
fn excuse_signature(method: &mut ImplItemFn) {
    let ignores_self = find_ident(&method.block, &|ident| ident == "self").is_none();
    let is_shared = |input: &FnArg| match input {
        FnArg::Receiver(it) => !matches!(it.kind, ReceiverKind::Reference(_, _, Some(_))),
        FnArg::Typed(it) => {
            matches!(bare_type(&it.ty), Type::Reference(to) if to.mutability.is_none())
        }
    };
    if ignores_self || method.sig.inputs.iter().any(is_shared) {
        let first = match (&mut method.vis, &mut method.sig.constness) {
            (Visibility::Public(token), _) => &mut token.span,
            (Visibility::Restricted(restricted), _) => &mut restricted.pub_token.span,
            (Visibility::Inherited, Some(token)) => &mut token.span,
            (Visibility::Inherited, None) => &mut method.sig.fn_token.span,
        };
        *first = Span::call_site().located_at(*first);
    }
}

/// The first world that one of `items` names as a handler would.
fn named_world(items: &[ImplItem]) -> Option<Type> {
    items.iter().find_map(|item| {
        let ImplItem::Fn(method) = item else { return None };
        let signature = Signature::read(&method.sig, method.sig.inputs.len() > 4).ok()?;
        let MethodWorld::Named(world) = signature.world else {
            return None;
        };
        Some(*world)
    })
}

/// Why this `#[on]` cannot run when it asks to.
fn wrong_time(on: &On, signature: &Signature) -> Option<&'static str> {
    match &on.time {
        Some(Time::Hooks(_)) => None,
        _ if signature.hook.is_some() => {
            Some("this method takes a hook, so each of its `#[on]` needs `hooks = ..`")
        }
        None | Some(Time::Phase(_)) if signature.takes_query_cx => {
            Some("a query is adjusted in its stages only: write `#[on(MyStage::Name)]`")
        }
        None | Some(Time::Phase(Phase::Collect)) if !on.constraints.is_empty() => {
            Some("`before` and `after` order the handlers of a step: name a stage or a step")
        }
        _ => None,
    }
}

/// Takes `#[on(Damage)]` to mean collecting, and leaves only stages as paths.
fn resolve_time(on: &mut On, event: &Type, report: &Report) {
    let Some(Time::Path(path)) = &on.time else { return };
    let last = |path: &Path| path.segments.last().map(|segment| name_of(&segment.ident));
    let event_name = last_segment(event).map(|segment| name_of(&segment.ident));
    // A stage may share its event's name, as `AttackStage::Attack` does.
    let in_stage_enum = (path.segments.iter().rev().nth(1))
        .is_some_and(|owner| name_of(&owner.ident).starts_with(char::is_uppercase));
    if last(path) == event_name && !in_stage_enum {
        on.time = Some(Time::Phase(Phase::Collect));
    } else if let Type::TraitObject(_) = bare_type(event) {
        let advice = "take the stage's own event, use `start`, `finish` or `abort`, \
                      or choose stages at run time with `hooks = ..`";
        report.error(path, format!("`dyn AnyEvent` has no stages: {advice}"));
        on.time = None;
    }
}
