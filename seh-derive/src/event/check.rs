//! The mistakes that show in an event's syntax. Each check also removes what cannot be expanded.

use std::collections::HashSet;

use syn::Type;

use super::attr::{Count, Placement};
use super::model::Event;
use crate::name::Name;
use crate::report::Report;
use crate::syntax::{arguments_of, bare_type, find_ident, name_of, written};

pub(super) fn check(event: &mut Event<'_>, report: &Report) {
    nothing_is_borrowed(event, report);
    fields_are_aligned(event, report);
    aliases_are_distinct(event, report);
    stages_are_distinct(event, report);
    stages_fit_their_index(event, report);
    stage_derives_are_needed(event, report);
    a_query_has_only_stages(event, report);
    functions_have_a_world(event, report);
    parents_are_possible(event, report);
    parents_have_no_other_role(event, report);
    placements_name_an_ancestor(event, report);
    placed_stages_come_first(event, report);
    a_target_is_one_id(event, report);
}

fn nothing_is_borrowed(event: &Event<'_>, report: &Report) {
    let Some(param) = event.input.generics.lifetimes().next() else { return };
    let lifetime = &param.lifetime;
    let message = format!(
        "an event cannot borrow: remove `{lifetime}`, and own the data (`String`, `Vec`, `Arc`) \
         or hold an id to look up in the world"
    );
    let borrows = |ty: &&Type| find_ident(ty, &|ident| *ident == lifetime.ident).is_some();
    match event.fields().map(|field| field.ty).find(borrows) {
        Some(ty) => report.error(ty, message),
        None => report.error(lifetime, message),
    }
}

fn fields_are_aligned(event: &mut Event<'_>, report: &Report) {
    let mut reprs = event.input.attrs.iter().filter(|attr| attr.path().is_ident("repr"));
    if let Some(packed) = reprs.find_map(|attr| find_ident(attr, &|ident| ident == "packed")) {
        report.error(
            packed,
            "an event cannot be `packed`, because Seh takes references to its fields",
        );
        event.variants.clear();
    }
}

fn aliases_are_distinct(event: &Event<'_>, report: &Report) {
    if let Some(alias) = Name::literal(&event.name).repeated_in(&event.attrs.aliases) {
        report.error(alias, "this event already has this name: remove the alias");
    }
}

fn stages_are_distinct(event: &mut Event<'_>, report: &Report) {
    let mut seen = HashSet::new();
    event.attrs.stages.retain(|stage| {
        let name = name_of(&stage.ident);
        let word = name.to_lowercase();
        if word == "start" || word == "finish" {
            let message = format!(
                "every event already has a {word}: rename this stage, or remove it and give \
                 its rule as `#[event({word} = ..)]`"
            );
            report.error(&stage.ident, message);
        }
        let is_new = seen.insert(name.clone());
        if !is_new {
            report.error(&stage.ident, format!("stage `{name}` is listed twice: remove one"));
        }
        is_new
    });
}

fn stages_fit_their_index(event: &Event<'_>, report: &Report) {
    if let Some(stage) = event.attrs.stages.get(usize::from(u16::MAX)) {
        report.error(&stage.ident, format!("an event has at most {} stages", u16::MAX));
    }
}

fn stage_derives_are_needed(event: &mut Event<'_>, report: &Report) {
    const BUILT_IN: [&str; 8] =
        ["Clone", "Copy", "Debug", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
    if let ([], [path, ..]) = (&event.attrs.stages[..], &event.attrs.stage_derives[..]) {
        let advice = "add `stages(..)`, or remove `stage_derive`";
        report.error(path, format!("`{}` has no stage enum to derive for: {advice}", event.name));
    }
    let mut seen = HashSet::from(BUILT_IN.map(String::from));
    event.attrs.stage_derives.retain(|path| {
        let name = written(path);
        let is_new = seen.insert(name.clone());
        if !is_new {
            report.error(path, format!("the stage enum already derives `{name}`: remove it"));
        }
        is_new
    });
}

fn a_query_has_only_stages(event: &mut Event<'_>, report: &Report) {
    let Some(word) = &event.attrs.query else { return };
    if event.attrs.stages.is_empty() && event.parents().next().is_none() {
        report.error(word, "a query is adjusted in its stages: add `stages(..)`");
    }
    if let Some(finish) = event.attrs.finish.take() {
        let advice = "give the rule to a last stage, as in `Clamp(run = ..)`";
        report.error(finish.key, format!("a query has no `finish`: {advice}"));
    }
}

fn functions_have_a_world(event: &Event<'_>, report: &Report) {
    if let (None, Some(function)) = (&event.attrs.world, event.functions().next()) {
        let key = &function.key;
        let message = format!(
            "`{key}` needs to know the world: add `world = MyWorld` or `world = impl MyTrait` \
             to `#[event(..)]`"
        );
        report.error(key, message);
    }
}

fn parents_are_possible(event: &mut Event<'_>, report: &Report) {
    let name = &event.name;
    let mut seen = HashSet::new();
    for variant in &mut event.variants {
        for field in &mut variant.fields {
            let Some(word) = &field.attrs.parent else { continue };
            let parent = written(field.ty);
            if variant.ident.is_some() {
                let advice = "make a struct that holds the parent and this enum";
                report.error(word, format!("an enum cannot have a parent: {advice}"));
            } else if is_or_wraps(field.ty, name) {
                let advice = "remove `#[event(parent)]`";
                report.error(field.ty, format!("`{name}` cannot be its own parent: {advice}"));
            } else if !seen.insert(parent.clone()) {
                let advice = "keep `#[event(parent)]` on one of the fields";
                report.error(field.ty, format!("`{parent}` is already a parent: {advice}"));
            } else {
                continue;
            }
            field.attrs.parent = None;
        }
    }
}

fn is_or_wraps(ty: &Type, name: &str) -> bool {
    match arguments_of(ty, &["Box", "Option", "Rc", "Arc"]).as_deref() {
        Some([inner]) => is_or_wraps(inner, name),
        _ => [name, "Self"].contains(&written(bare_type(ty)).as_str()),
    }
}

fn parents_have_no_other_role(event: &Event<'_>, report: &Report) {
    for field in event.parents() {
        if let Some((word, _)) = field.attrs.target.as_ref().or(field.attrs.tag.as_ref()) {
            let advice = "a parent's targets and tags are inherited, so remove it";
            report.error(word, format!("`{word}` conflicts with `parent`: {advice}"));
        }
    }
}

fn placements_name_an_ancestor(event: &Event<'_>, report: &Report) {
    let stages = &event.attrs.stages;
    let is_own = |anchor: &str| {
        let (owner, name) = anchor.rsplit_once("::").unwrap_or(("Self", anchor));
        (owner == "Self" || owner.strip_suffix("Stage") == Some(&event.name))
            && stages.iter().any(|stage| name_of(&stage.ident) == name)
    };
    for stage in stages {
        match (&stage.placement, &stage.ancestor) {
            (Some(Placement { side, anchor }), _) if is_own(&written(anchor)) => {
                let advice = "an event's own stages run in the order listed";
                report.error(anchor, format!("`{side}` names a stage of an ancestor: {advice}"));
            }
            (Some(Placement { side, anchor }), _) if event.parents().next().is_none() => {
                let message = format!(
                    "`{side}` names a stage of an ancestor, but `{}` has none: mark a field \
                     with `#[event(parent)]`",
                    event.name
                );
                report.error(anchor, message);
            }
            (None, Some(ancestor)) => {
                let advice = "add one of them, or remove `of`";
                let message = format!("`of` says whose stage `after` or `before` means: {advice}");
                report.error(ancestor, message);
            }
            _ => {}
        }
    }
}

/// Whether two placed stages are in order depends on the ancestors, so const code checks that.
fn placed_stages_come_first(event: &Event<'_>, report: &Report) {
    for [earlier, stage] in event.attrs.stages.array_windows() {
        if let (None, Some(placement)) = (&earlier.placement, &stage.placement) {
            let (earlier, stage) = (name_of(&earlier.ident), name_of(&stage.ident));
            let message = format!(
                "`{stage}` is placed ahead of `{earlier}`, which runs after all inherited stages: \
                 list `{stage}` first, or place `{earlier}` too"
            );
            report.error(&placement.anchor, message);
        }
    }
}

/// An `Option` or an array may be a world's id, so those are left to the type checker.
fn a_target_is_one_id(event: &Event<'_>, report: &Report) {
    const NEVER_COPY: &[&str] = &["Vec", "VecDeque", "HashSet", "BTreeSet", "SmallVec", "Box"];
    for field in event.fields() {
        if let Some((word, Count::One)) = &field.attrs.target
            && arguments_of(field.ty, NEVER_COPY).is_some()
        {
            let ty = written(field.ty);
            report.error(word, format!("`target` takes one id: use `targets` for a `{ty}`"));
        }
    }
}
