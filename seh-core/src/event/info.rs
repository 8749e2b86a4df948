//! The description of an event type, built at compile time.

use core::any::{TypeId, type_name};
use core::fmt;
use core::hash::{Hash, Hasher};
use core::panic::Location;

use super::stage::{Place, StageInfo, count_stages};

/// A point in an event's execution, with stages numbered within the event that declares them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Before the stages.
    Start,
    /// One of the event's own stages.
    Stage(u16),
    /// After the stages.
    Finish,
    /// After an abort.
    Abort,
}

/// What `#[derive(Event)]` read from one type. Rules appear under the name that a trace shows.
#[derive(Debug)]
#[expect(missing_docs, reason = "only generated code fills it in")]
pub struct Declaration {
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub module: &'static str,
    pub docs: &'static str,
    pub site: &'static Location<'static>,
    pub generic: bool,
    pub is_query: bool,
    pub has_tag_fields: bool,
    pub parents: &'static [&'static EventInfo],
    pub stages: &'static [StageInfo],
    pub start_rule: Option<&'static str>,
    pub finish_rule: Option<&'static str>,
}

/// An event type's name, parents and stages, from [`Event::INFO`](crate::Event::INFO).
///
/// It displays as the type's name without module paths, such as `Changed<Hp>`. Two are equal when
/// they describe the same type.
pub struct EventInfo {
    pub(crate) id: TypeId,
    type_name: fn() -> &'static str,
    pub(crate) declared: Declaration,
    /// Whether it or an ancestor is generic with several parents, which const code cannot compare.
    may_hide_diamond: bool,
    /// How many stages come from parents.
    pub(super) inherited_stages: u32,
    pub(crate) stage_count: u32,
    /// Whether one of its own stages has `after` or `before`.
    pub(super) places_stages: bool,
    /// Whether it or an ancestor places a stage or has several parents. If not, every stage has the
    /// position that it has in the event that declares it.
    pub(crate) moves_stages: bool,
    /// Whether a stage of it or of an ancestor has a guard or a rule.
    pub(crate) has_stage_logic: bool,
    /// Whether it or an ancestor has a start or finish rule.
    pub(crate) has_outer_rules: bool,
    /// Whether it or an ancestor has a `tag` or `tags` field.
    pub(crate) has_tag_fields: bool,
}

impl EventInfo {
    #[doc(hidden)]
    #[must_use]
    pub const fn __new<E: ?Sized + 'static>(declared: Declaration) -> Self {
        let has_outer_rules = declared.start_rule.is_some() || declared.finish_rule.is_some();
        let inherited_stages = count_stages(declared.parents);
        let mut info = Self {
            id: TypeId::of::<E>(),
            type_name: type_name::<E>,
            may_hide_diamond: declared.parents.len() > 1 && declared.generic,
            inherited_stages,
            stage_count: inherited_stages + declared.stages.len() as u32,
            places_stages: false,
            moves_stages: declared.parents.len() > 1,
            has_stage_logic: false,
            has_outer_rules,
            has_tag_fields: declared.has_tag_fields,
            declared,
        };
        let mut parents = info.declared.parents;
        while let [parent, rest @ ..] = parents {
            info.moves_stages |= parent.moves_stages;
            info.may_hide_diamond |= parent.may_hide_diamond;
            info.has_stage_logic |= parent.has_stage_logic;
            info.has_outer_rules |= parent.has_outer_rules;
            info.has_tag_fields |= parent.has_tag_fields;
            parents = rest;
        }
        let mut stages = info.declared.stages;
        while let [stage, rest @ ..] = stages {
            info.places_stages |= stage.place.precedes(Place::LAST);
            info.has_stage_logic |= stage.guarded || stage.rule.is_some();
            stages = rest;
        }
        info.moves_stages |= info.places_stages;
        info
    }

    /// Describes a type that is no event, so that bindings can be filed under it.
    pub(crate) const fn marker<M: ?Sized + 'static>(name: &'static str) -> Self {
        Self::__new::<M>(Declaration {
            name,
            aliases: &[],
            module: module_path!(),
            docs: "",
            site: Location::caller(),
            generic: false,
            is_query: false,
            has_tag_fields: false,
            parents: &[],
            stages: &[],
            start_rule: None,
            finish_rule: None,
        })
    }

    /// The type's name, without its module or generic arguments.
    #[must_use]
    pub const fn name(&self) -> &'static str {
        self.declared.name
    }

    /// Its earlier names, from `#[event(alias = ..)]`, which filter text still accepts.
    #[must_use]
    pub const fn aliases(&self) -> &'static [&'static str] {
        self.declared.aliases
    }

    /// The path of the module that declares it.
    #[must_use]
    pub const fn module(&self) -> &'static str {
        self.declared.module
    }

    /// The type's doc comment, or `""`.
    #[must_use]
    pub const fn docs(&self) -> &'static str {
        self.declared.docs
    }

    /// The direct parents, in field order.
    #[must_use]
    pub const fn parents(&self) -> &'static [&'static EventInfo] {
        self.declared.parents
    }

    /// The event's own stages. [`running_order`](Self::running_order) adds its ancestors'.
    #[must_use]
    pub const fn stages(&self) -> &'static [StageInfo] {
        self.declared.stages
    }

    /// The name of its own rule for `step`, if it has one.
    pub(crate) fn rule_name(&'static self, step: Step) -> Option<&'static &'static str> {
        match step {
            Step::Start => self.declared.start_rule.as_ref(),
            Step::Stage(number) => self.stages()[usize::from(number)].rule.as_ref(),
            Step::Finish => self.declared.finish_rule.as_ref(),
            Step::Abort => None,
        }
    }

    /// Visits this event and each of its ancestors.
    pub(crate) fn for_each_ancestor(&self, each: &mut impl FnMut(&Self)) {
        each(self);
        self.parents().iter().for_each(|parent| parent.for_each_ancestor(each));
    }

    /// Catches the one diamond that compiles: a generic ancestor, repeated through a type parameter.
    #[inline]
    pub(crate) fn refuse_hidden_diamond(&self) {
        if self.may_hide_diamond {
            self.assert_no_ancestor_repeats();
        }
    }

    fn assert_no_ancestor_repeats(&self) {
        let mut repeated = None;
        self.for_each_ancestor(&mut |ancestor| {
            let mut ways = 0;
            self.for_each_ancestor(&mut |other| ways += u32::from(other == ancestor));
            repeated = repeated.or((ways > 1).then_some(ancestor.type_name));
        });
        if let Some(name) = repeated {
            panic!("`{self}` inherits from `{}` twice", ShortName(name()));
        }
    }

    pub(crate) fn is(&self, ancestor: &Self) -> bool {
        self == ancestor || self.parents().iter().any(|parent| parent.is(ancestor))
    }
}

impl PartialEq for EventInfo {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        // Not by address: one type can have several copies of its description.
        self.id == other.id
    }
}

impl Eq for EventInfo {}

impl Hash for EventInfo {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Display for EventInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.declared.generic {
            ShortName((self.type_name)()).fmt(f)
        } else {
            f.pad(self.name())
        }
    }
}

impl fmt::Debug for EventInfo {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Displays a type's name without any of its module paths.
pub(crate) struct ShortName(pub(crate) &'static str);

impl fmt::Display for ShortName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0
            .split_inclusive(['<', '>', '(', ')', '[', ']', ',', ';', '&', ' '])
            .try_for_each(|path| f.write_str(path.rsplit("::").next().unwrap_or(path)))
    }
}
