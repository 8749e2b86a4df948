//! Parses `#[seh::listener(..)]` and `#[on(..)]`.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Expr, Ident, Meta, Path, Result, Token, Type, parse_quote};

use super::constraint::Constraint;
use crate::exposes::Exposes;
use crate::name::Name;
use crate::options::{Spec, Vocabulary, at_entry_end, parse_list};
use crate::report::Report;
use crate::syntax::name_of;

#[derive(Clone, Copy)]
enum BlockOption {
    Save,
    Alias,
    Exposes,
    World,
    Crate,
}

#[derive(Clone, Copy)]
enum MethodOption {
    Phase(Phase),
    Flag,
    Priority,
    When,
    OnlyIf,
    HolderIs,
    Constraint,
    Hooks,
}

/// A time to run that every event has.
#[derive(Clone, Copy)]
pub(super) enum Phase {
    Collect,
    Start,
    Finish,
    Abort,
}

const ON_BLOCK: Vocabulary<BlockOption> = Vocabulary {
    place: "`#[seh::listener]`",
    specs: &[
        Spec::new(BlockOption::Save, "save = \"name\""),
        Spec::new(BlockOption::Alias, "alias = \"old name\""),
        Spec::new(BlockOption::Exposes, "exposes = dyn MyTrait"),
        Spec::new(BlockOption::World, "world = MyWorld"),
        Spec::new(BlockOption::Crate, "crate = path::to::seh"),
    ],
    misplaced: where_it_belongs,
};

const ON_METHOD: Vocabulary<MethodOption> = Vocabulary {
    place: "besides a stage, `#[on]`",
    specs: &[
        Spec::new(MethodOption::Phase(Phase::Collect), "collect"),
        Spec::new(MethodOption::Phase(Phase::Start), "start"),
        Spec::new(MethodOption::Phase(Phase::Finish), "finish"),
        Spec::new(MethodOption::Phase(Phase::Abort), "abort"),
        Spec::new(MethodOption::Priority, "priority = 1"),
        Spec::new(MethodOption::Constraint, "before = OtherListener"),
        Spec::new(MethodOption::Constraint, "after = OtherListener"),
        Spec::new(MethodOption::Flag, "once"),
        Spec::new(MethodOption::Flag, "direct"),
        Spec::new(MethodOption::Flag, "fallback"),
        Spec::new(MethodOption::Flag, "all"),
        Spec::new(MethodOption::When, "when = filter"),
        Spec::new(MethodOption::OnlyIf, "only_if = Self::function"),
        Spec::new(MethodOption::HolderIs, "holder_is = field"),
        Spec::new(MethodOption::Flag, "unless_aborted"),
        Spec::new(MethodOption::Hooks, "hooks = Self::function"),
    ],
    misplaced: where_it_belongs,
};

fn where_it_belongs(name: &str) -> Option<String> {
    let place = if ["key", "owned_by", "from"].contains(&name) {
        format!("to an attachment: write `hub.on(target).{name}(..).attach(listener)`")
    } else if let Some(spec) = ON_BLOCK.find(name) {
        format!("on the `impl` block: write `#[seh::listener({})]`", spec.usage)
    } else {
        format!("on a method: write `#[on({})]`", ON_METHOD.find(name)?.usage)
    };
    Some(format!("`{name}` belongs {place}"))
}

/// The options of `#[seh::listener(..)]`.
#[derive(Default)]
pub(super) struct BlockAttrs {
    /// The word `save`, and the name given to it.
    pub(super) save: Option<(Ident, Option<Name>)>,
    pub(super) aliases: Vec<Name>,
    pub(super) exposes: Exposes,
    pub(super) world: Option<Type>,
    seh: Option<Path>,
}

impl BlockAttrs {
    pub(super) fn parse(options: TokenStream, report: &Report) -> Self {
        let mut this = Self::default();
        parse_list(options, report, |input| {
            let key = ON_BLOCK.parse_key(input, report)?;
            match key.spec.kind {
                BlockOption::Save => {
                    let is_named = !at_entry_end(input);
                    let name = is_named.then(|| Name::parse(&key, input)).transpose()?;
                    key.set(&mut this.save, (key.ident.clone(), name))
                }
                BlockOption::Alias => Name::parse(&key, input).map(|name| this.aliases.push(name)),
                BlockOption::Exposes => this.exposes.parse(&key, input),
                BlockOption::World => key.set(&mut this.world, key.code(input, Type::parse)?),
                BlockOption::Crate => key.set(&mut this.seh, key.module(input)?),
            }
        });
        this
    }

    pub(super) fn seh(&self) -> Path {
        self.seh.clone().unwrap_or_else(|| parse_quote!(::seh))
    }
}

/// When a method runs.
pub(super) enum Time {
    Phase(Phase),
    /// A stage, or the event's own name.
    Path(Path),
    /// The function that lists the hooks.
    Hooks(Box<Expr>),
}

/// One `#[on(..)]`.
#[derive(Default)]
pub(super) struct On {
    pub(super) time: Option<Time>,
    /// `once`, `direct`, `fallback`, `all` and `unless_aborted`.
    pub(super) flags: Vec<Ident>,
    pub(super) priority: Option<Expr>,
    pub(super) filter: Option<Expr>,
    pub(super) test: Option<Expr>,
    pub(super) holder_is: Option<FieldPath>,
    pub(super) constraints: Vec<Constraint>,
}

/// A field of an event, such as `victim` or `hostile.victim`.
pub(super) struct FieldPath(pub(super) TokenStream);

impl Parse for FieldPath {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let part = |input: ParseStream<'_>| match input.parse()? {
            // `0.1` is one token.
            part @ TokenTree::Ident(_) => Ok(part),
            TokenTree::Literal(part) if part.to_string().starts_with(char::is_numeric) => {
                Ok(part.into())
            }
            other => Err(Error::new(other.span(), "expected a field's name, without quotes")),
        };
        let parts = Punctuated::<_, Token![.]>::parse_separated_nonempty_with(input, part)?;
        Ok(Self(parts.into_token_stream()))
    }
}

impl On {
    pub(super) fn parse(attr: &Attribute, report: &Report) -> Self {
        let mut this = Self::default();
        match &attr.meta {
            Meta::Path(_) => {}
            Meta::List(list) => {
                parse_list(list.tokens.clone(), report, |input| this.parse_entry(input, report));
            }
            Meta::NameValue(_) => report.error(attr, "expected parentheses: write `#[on(..)]`"),
        }
        this
    }

    fn parse_entry(&mut self, input: ParseStream<'_>, report: &Report) -> Result<()> {
        if starts_with_stage(input) {
            let path: Path = input.parse()?;
            return self.set_time(Time::Path(path.clone()), &path);
        }
        let key = ON_METHOD.parse_key(input, report)?;
        match key.spec.kind {
            MethodOption::Phase(phase) => self.set_time(Time::Phase(phase), &key.flag(input)?),
            MethodOption::Flag => {
                let mut earlier = self.flags.iter().find(|flag| **flag == key.ident).cloned();
                key.set(&mut earlier, key.flag(input)?)?;
                self.flags.extend(earlier);
                Ok(())
            }
            MethodOption::Priority => key.set(&mut self.priority, key.code(input, Expr::parse)?),
            MethodOption::When => key.set(&mut self.filter, key.code(input, Expr::parse)?),
            MethodOption::OnlyIf => key.set(&mut self.test, key.condition(input)?),
            MethodOption::HolderIs => key.set(&mut self.holder_is, key.value(input)?),
            MethodOption::Constraint => {
                Constraint::parse(&key, input).map(|constraint| self.constraints.push(constraint))
            }
            MethodOption::Hooks => {
                self.set_time(Time::Hooks(key.code(input, Parse::parse)?), &key.ident)
            }
        }
    }

    fn set_time(&mut self, time: Time, tokens: &impl ToTokens) -> Result<()> {
        if self.time.is_some() {
            let message =
                "an `#[on]` takes one stage or step: add a second `#[on(..)]` for this one";
            return Err(Error::new_spanned(tokens, message));
        }
        self.time = Some(time);
        Ok(())
    }
}

/// Options are single lowercase words, and stages are not.
fn starts_with_stage(input: ParseStream<'_>) -> bool {
    let Ok(path) = input.fork().parse::<Path>() else { return false };
    let is_option =
        |word: &Ident| input.peek2(Token![=]) || !name_of(word).starts_with(char::is_uppercase);
    !path.get_ident().is_some_and(is_option)
}
