//! Parses `#[event(..)]`.

use proc_macro2::Group;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Error, Expr, ExprPath, Ident, Meta, Path, Result, Token, Type, token};

use crate::exposes::Exposes;
use crate::name::Name;
use crate::options::{Key, Spec, Vocabulary, parse_list};
use crate::report::Report;
use crate::syntax::{bare_expr, find_ident, name_of};

#[derive(Clone, Copy)]
enum TypeOption {
    Stages,
    StageDerive,
    World,
    Start,
    Finish,
    Query,
    Exposes,
    Alias,
    Crate,
}

#[derive(Clone, Copy)]
enum StageOption {
    When,
    Run,
    Side,
    Of,
}

#[derive(Clone, Copy)]
enum FieldOption {
    Parent,
    Hide,
    Target(Count),
    Tag(Count),
}

/// Whether a field is one value or a collection of them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Count {
    One,
    Many,
}

const ON_TYPE: Vocabulary<TypeOption> = Vocabulary {
    place: "an event",
    specs: &[
        Spec::new(TypeOption::Stages, "stages(First, Second)"),
        Spec::new(TypeOption::StageDerive, "stage_derive(Serialize, Deserialize)"),
        Spec::new(TypeOption::World, "world = MyWorld"),
        Spec::new(TypeOption::Start, "start = Self::method"),
        Spec::new(TypeOption::Finish, "finish = Self::method"),
        Spec::new(TypeOption::Query, "query"),
        Spec::new(TypeOption::Exposes, "exposes = dyn MyTrait"),
        Spec::new(TypeOption::Alias, "alias = \"OldName\""),
        Spec::new(TypeOption::Crate, "crate = path::to::seh"),
    ],
    misplaced: where_it_belongs,
};

const ON_STAGE: Vocabulary<StageOption> = Vocabulary {
    place: "a stage",
    specs: &[
        Spec::new(StageOption::When, "when = Self::method"),
        Spec::new(StageOption::Run, "run = Self::method"),
        Spec::new(StageOption::Side, "after = ParentStage::Name"),
        Spec::new(StageOption::Side, "before = ParentStage::Name"),
        Spec::new(StageOption::Of, "of = Parent<MyType>"),
    ],
    misplaced: where_it_belongs,
};

const ON_FIELD: Vocabulary<FieldOption> = Vocabulary {
    place: "a field",
    specs: &[
        Spec::new(FieldOption::Parent, "parent"),
        Spec::new(FieldOption::Target(Count::One), "target"),
        Spec::new(FieldOption::Target(Count::Many), "targets"),
        Spec::new(FieldOption::Tag(Count::One), "tag"),
        Spec::new(FieldOption::Tag(Count::Many), "tags"),
        Spec::new(FieldOption::Hide, "hide"),
    ],
    misplaced: where_it_belongs,
};

fn where_it_belongs(name: &str) -> Option<String> {
    let place = if let Some(spec) = ON_TYPE.find(name) {
        format!("on the type: write `#[event({})]` under `#[derive(Event)]`", spec.usage)
    } else if let Some(spec) = ON_STAGE.find(name) {
        format!("on a stage: write `stages(MyStage({}))`", spec.usage)
    } else {
        format!("on a field: write `#[event({})]` before the field", ON_FIELD.find(name)?.usage)
    };
    Some(format!("`{name}` belongs {place}"))
}

/// A guard or a rule.
pub(super) struct Function {
    pub(super) key: Ident,
    pub(super) expr: Expr,
}

impl Function {
    fn parse_into<K>(slot: &mut Option<Self>, key: &Key<K>, input: ParseStream<'_>) -> Result<()> {
        let second = if key.spec.name() == "when" { "world" } else { "cx" };
        key.set(slot, Self { key: key.ident.clone(), expr: key.function(input, second)? })
    }
}

/// The options on the struct or enum.
#[derive(Default)]
pub(super) struct TypeAttrs {
    pub(super) stages: Vec<Stage>,
    pub(super) stage_derives: Vec<Path>,
    pub(super) world: Option<Type>,
    pub(super) start: Option<Function>,
    pub(super) finish: Option<Function>,
    pub(super) query: Option<Ident>,
    pub(super) exposes: Exposes,
    pub(super) aliases: Vec<Name>,
    pub(super) seh: Option<Path>,
}

impl TypeAttrs {
    pub(super) fn parse(attrs: &[Attribute], report: &Report) -> Self {
        let mut this = Self::default();
        parse_options(attrs, &ON_TYPE, report, |key, input| match key.spec.kind {
            TypeOption::Stages => this.parse_stages(&key, input, report),
            TypeOption::StageDerive => this.parse_stage_derives(&key, input, report),
            TypeOption::World => key.set(&mut this.world, key.code(input, Type::parse)?),
            TypeOption::Start => Function::parse_into(&mut this.start, &key, input),
            TypeOption::Finish => Function::parse_into(&mut this.finish, &key, input),
            TypeOption::Query => key.set(&mut this.query, key.flag(input)?),
            TypeOption::Exposes => this.exposes.parse(&key, input),
            TypeOption::Alias => Name::parse(&key, input).map(|name| this.aliases.push(name)),
            TypeOption::Crate => key.set(&mut this.seh, key.module(input)?),
        });
        this
    }

    fn parse_stages(
        &mut self,
        key: &Key<TypeOption>,
        input: ParseStream<'_>,
        report: &Report,
    ) -> Result<()> {
        if !self.stages.is_empty() {
            report.push(key.error("is given twice: list all stages in one `stages(..)`"));
        }
        let list = key.list(input, report)?;
        if list.is_empty() {
            return Err(key.error("is empty: name at least one stage, or remove it"));
        }
        parse_list(list, report, |input| {
            self.stages.push(Stage::parse(input, report)?);
            Ok(())
        });
        Ok(())
    }

    fn parse_stage_derives(
        &mut self,
        key: &Key<TypeOption>,
        input: ParseStream<'_>,
        report: &Report,
    ) -> Result<()> {
        parse_list(key.list(input, report)?, report, |input| {
            let expected = format!("expected a derive macro, as in `{}`", key.spec.usage);
            let path = input.call(Path::parse_mod_style);
            self.stage_derives.push(path.map_err(|error| Error::new(error.span(), expected))?);
            Ok(())
        });
        Ok(())
    }
}

/// One entry of `stages(..)`.
pub(super) struct Stage {
    /// Its doc comments and other attributes, for its variant.
    pub(super) attrs: Vec<Attribute>,
    pub(super) ident: Ident,
    pub(super) guard: Option<Function>,
    pub(super) rule: Option<Function>,
    pub(super) placement: Option<Placement>,
    /// Which instance of a generic ancestor the placement means.
    pub(super) ancestor: Option<Type>,
}

/// `after = ..` or `before = ..`.
pub(super) struct Placement {
    /// The word `after` or `before`.
    pub(super) side: &'static str,
    pub(super) anchor: Path,
}

impl Placement {
    fn parse(key: &Key<StageOption>, input: ParseStream<'_>) -> Result<Self> {
        let anchor = key.code(input, Expr::parse)?;
        let is_lowercase = |word: &Ident| name_of(word).starts_with(char::is_lowercase);
        match bare_expr(&anchor) {
            Expr::Path(ExprPath { qself: None, path, .. })
                if !path.get_ident().is_some_and(is_lowercase) =>
            {
                Ok(Self { side: key.spec.name(), anchor: path.clone() })
            }
            _ => {
                let (name, usage) = (key.spec.name(), key.spec.usage);
                let message = format!("`{name}` takes a stage of an ancestor, as in `{usage}`");
                Err(Error::new_spanned(anchor, message))
            }
        }
    }
}

impl Stage {
    fn parse(input: ParseStream<'_>, report: &Report) -> Result<Self> {
        let mut attrs = input.call(Attribute::parse_outer)?;
        attrs.retain(|attr| report.ok(check_stage_attribute(attr)).is_some());
        let ident: Ident = input.parse().map_err(|error| {
            Error::new(error.span(), "expected a stage's name, as in `stages(Modify, Apply)`")
        })?;
        let name = name_of(&ident);
        if input.peek(Token![=]) {
            let advice = where_it_belongs(&name).unwrap_or_else(|| {
                format!("a stage's rule goes in parentheses: write `{name}(run = ..)`")
            });
            report.error(&ident, advice);
        }
        let mut stage =
            Self { attrs, ident, guard: None, rule: None, placement: None, ancestor: None };
        if input.peek(token::Paren) {
            let options: Group = input.parse()?;
            if options.stream().is_empty() {
                let advice = "give the stage `when = ..` or `run = ..`, or remove the parentheses";
                report.error(&options, format!("`{name}()` is empty: {advice}"));
            }
            parse_list(options.stream(), report, |input| {
                stage.parse_option(&ON_STAGE.parse_key(input, report)?, input)
            });
        }
        Ok(stage)
    }

    fn parse_option(&mut self, key: &Key<StageOption>, input: ParseStream<'_>) -> Result<()> {
        match key.spec.kind {
            StageOption::When => Function::parse_into(&mut self.guard, key, input),
            StageOption::Run => Function::parse_into(&mut self.rule, key, input),
            StageOption::Side => match &self.placement {
                Some(Placement { side, .. }) if *side != key.spec.name() => {
                    Err(key.error(&format!("conflicts with `{side}`: a stage has one place")))
                }
                _ => key.set(&mut self.placement, Placement::parse(key, input)?),
            },
            StageOption::Of => key.set(&mut self.ancestor, key.code(input, Type::parse)?),
        }
    }
}

fn check_stage_attribute(attr: &Attribute) -> Result<()> {
    let is_cfg = attr.path().is_ident("cfg")
        || (attr.path().is_ident("cfg_attr") && find_ident(attr, &|it| it == "cfg").is_some());
    let message = if is_cfg {
        "a stage cannot have `cfg`: write each list as `#[cfg_attr(.., event(stages(..)))]`"
    } else if attr.path().is_ident("event") {
        "a stage's options go in parentheses after its name: write `MyStage(run = ..)`"
    } else {
        return Ok(());
    };
    Err(Error::new_spanned(attr, message))
}

/// The options on a field, each with the word that gave it.
#[derive(Default)]
pub(super) struct FieldAttrs {
    pub(super) parent: Option<Ident>,
    pub(super) hide: Option<Ident>,
    pub(super) target: Option<(Ident, Count)>,
    pub(super) tag: Option<(Ident, Count)>,
}

impl FieldAttrs {
    pub(super) fn parse(attrs: &[Attribute], report: &Report) -> Self {
        let mut this = Self::default();
        parse_options(attrs, &ON_FIELD, report, |key, input| {
            let word = key.flag(input)?;
            let (slot, count) = match key.spec.kind {
                FieldOption::Parent => return key.set(&mut this.parent, word),
                FieldOption::Hide => return key.set(&mut this.hide, word),
                FieldOption::Target(count) => (&mut this.target, count),
                FieldOption::Tag(count) => (&mut this.tag, count),
            };
            match slot {
                Some((other, other_count)) if *other_count != count => Err(key.error(&format!(
                    "conflicts with `{other}`: keep the singular for one value, \
                     or the plural for a collection"
                ))),
                _ => key.set(slot, (word, count)),
            }
        });
        this
    }
}

pub(super) fn reject_on_variant(attrs: &[Attribute], report: &Report) {
    if let Some(attr) = attrs.iter().find(|attr| attr.path().is_ident("event")) {
        let advice = "put it on the enum, or on one of the variant's fields";
        report.error(attr, format!("`#[event(..)]` has no meaning on a variant: {advice}"));
    }
}

fn parse_options<K: Copy>(
    attrs: &[Attribute],
    vocabulary: &Vocabulary<K>,
    report: &Report,
    mut parse_option: impl FnMut(Key<K>, ParseStream<'_>) -> Result<()>,
) {
    for attr in attrs.iter().filter(|attr| attr.path().is_ident("event")) {
        match &attr.meta {
            Meta::List(list) if !list.tokens.is_empty() => {
                parse_list(list.tokens.clone(), report, |input| {
                    parse_option(vocabulary.parse_key(input, report)?, input)
                });
            }
            _ => report.error(attr, format!("expected options in `#[event(..)]`: {vocabulary}")),
        }
    }
}
