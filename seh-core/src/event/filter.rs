//! Boolean tests on an event's types and tags.

use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::ops::{BitAnd, BitOr, Not};
use core::{fmt, mem};

use crate::event::tag::ErasedTag;
use crate::{AnyEvent, Event, EventInfo, Tag};

/// A test on an event's types and tags, for [`when`](crate::Binder::when).
///
/// Build one from [`is`] and [`tag`] with `&`, `|` and `!`, or with [`all`] and [`any`]. With the
/// `catalogue` feature it also parses from the text that it displays as.
///
/// ```
/// # use seh::prelude::*;
/// #[derive(Event)]
/// struct Smite;
/// #[derive(Event)]
/// struct Flame;
///
/// let mundane = is::<Smite>() & !(is::<Flame>() | tag("holy"));
/// assert_eq!(mundane.to_string(), "Smite & !(Flame | #holy)");
/// assert_eq!("Smite&!( Flame|#holy )".parse(), Ok(mundane));
/// ```
#[must_use]
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Filter(Test);

/// Kept flat (no `All` directly in an `All`, no double `Not`), so that a chain of operators is
/// shallow and a filter has one written form.
#[derive(Clone)]
enum Test {
    Is(&'static EventInfo),
    Tag(Arc<dyn ErasedTag>),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

/// Matches an `E` and its descendants.
pub fn is<E: Event>() -> Filter {
    Filter::is(E::INFO)
}

/// Matches an event that carries `value`, in a `tag` or `tags` field or added to it.
pub fn tag(value: impl Tag) -> Filter {
    Filter(Test::Tag(Arc::new(value)))
}

/// Matches when every filter does, and so when there are none.
pub fn all(filters: impl IntoIterator<Item = Filter>) -> Filter {
    join(filters, Test::All, |test| match test {
        Test::All(tests) => tests,
        test => Vec::from([test]),
    })
}

/// Matches when at least one filter does, and so never when there are none.
pub fn any(filters: impl IntoIterator<Item = Filter>) -> Filter {
    join(filters, Test::Any, |test| match test {
        Test::Any(tests) => tests,
        test => Vec::from([test]),
    })
}

fn join(
    filters: impl IntoIterator<Item = Filter>,
    group: fn(Vec<Test>) -> Test,
    ungroup: fn(Test) -> Vec<Test>,
) -> Filter {
    let mut groups = filters.into_iter().map(|filter| ungroup(filter.0));
    let mut tests = groups.next().unwrap_or_default();
    tests.extend(groups.flatten());
    Filter(<[Test; 1]>::try_from(tests).map_or_else(group, |[only]| only))
}

impl Filter {
    pub(crate) fn is(event: &'static EventInfo) -> Self {
        Self(Test::Is(event))
    }

    /// Whether `event` passes, going by its types and its `tag` and `tags` fields.
    ///
    /// ```
    /// # use seh::prelude::*;
    /// #[derive(Event)]
    /// struct Spell(#[event(tag)] &'static str);
    ///
    /// let mundane = is::<Spell>() & !tag("holy");
    /// assert!(mundane.matches(&Spell("cold")));
    /// assert!(!mundane.matches(&Spell("holy")));
    /// ```
    #[must_use]
    pub fn matches(&self, event: &dyn AnyEvent) -> bool {
        self.matches_with(event, |_| false)
    }

    /// Also counts the tags that `was_added` to the event.
    #[inline]
    pub(crate) fn matches_with(
        &self,
        event: &dyn AnyEvent,
        was_added: impl Fn(&dyn ErasedTag) -> bool,
    ) -> bool {
        self.0.matches(event, &|tag| event.erased_has_tag(tag) || was_added(tag))
    }
}

#[cfg(feature = "serde")]
impl Filter {
    /// The events that its text names.
    pub(crate) fn events(&self) -> Vec<&'static EventInfo> {
        let (mut events, mut tests) = (Vec::new(), Vec::from([&self.0]));
        while let Some(test) = tests.pop() {
            match test {
                Test::Is(event) => events.push(*event),
                Test::Tag(_) => {}
                Test::Not(test) => tests.push(test),
                Test::All(more) | Test::Any(more) => tests.extend(more),
            }
        }
        events
    }
}

impl Test {
    #[inline]
    fn matches(&self, event: &dyn AnyEvent, has_tag: &impl Fn(&dyn ErasedTag) -> bool) -> bool {
        match self {
            Self::Tag(tag) => has_tag(&**tag),
            _ => self.matches_deeply(event, has_tag),
        }
    }

    /// The recursion, which cannot be inlined.
    fn matches_deeply(
        &self,
        event: &dyn AnyEvent,
        has_tag: &impl Fn(&dyn ErasedTag) -> bool,
    ) -> bool {
        match self {
            Self::Is(ancestor) => event.info().is(ancestor),
            Self::Tag(tag) => has_tag(&**tag),
            Self::Not(test) => !test.matches(event, has_tag),
            Self::All(tests) => tests.iter().all(|test| test.matches(event, has_tag)),
            Self::Any(tests) => tests.iter().any(|test| test.matches(event, has_tag)),
        }
    }

    /// How tightly its written form binds.
    fn precedence(&self) -> u8 {
        match self {
            Self::Any(tests) if !tests.is_empty() => 0,
            Self::All(tests) if !tests.is_empty() => 1,
            _ => 2,
        }
    }

    /// Writes no needless parentheses, so that a filter never prints deeper than it was parsed.
    fn write(&self, f: &mut fmt::Formatter<'_>, outer_precedence: u8) -> fmt::Result {
        let precedence = self.precedence();
        let (tests, operator) = match self {
            Self::Is(event) => return write_event(event, f),
            Self::Tag(tag) => return write_tag(&**tag, f),
            Self::Not(test) => return f.write_str("!").and_then(|()| test.write(f, precedence)),
            Self::All(tests) if tests.is_empty() => return f.write_str("true"),
            Self::Any(tests) if tests.is_empty() => return f.write_str("false"),
            Self::All(tests) => (tests, " & "),
            Self::Any(tests) => (tests, " | "),
        };
        let (mut before, after) = if precedence < outer_precedence { ("(", ")") } else { ("", "") };
        for test in tests {
            f.write_str(before)?;
            test.write(f, precedence)?;
            before = operator;
        }
        f.write_str(after)
    }
}

pub(crate) fn write_event(event: &EventInfo, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    #[cfg(feature = "catalogue")]
    if crate::catalogue::shares_name(event) {
        write!(f, "{}::", event.module())?;
    }
    write!(f, "{event}")
}

/// Whether `c` can be part of a tag written without quotes.
pub(crate) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-')
}

fn write_tag(tag: &dyn ErasedTag, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match tag.text() {
        None => write!(f, "#<{tag:?}>"),
        Some(word) if !word.is_empty() && word.chars().all(is_word_char) => write!(f, "#{word}"),
        Some(text) => write!(f, "#\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
    }
}

impl PartialEq for Test {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Is(a), Self::Is(b)) => a == b,
            (Self::Tag(a), Self::Tag(b)) => (**a).same_tag(&**b),
            (Self::Not(a), Self::Not(b)) => a == b,
            (Self::All(a), Self::All(b)) | (Self::Any(a), Self::Any(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Test {}

impl Hash for Test {
    fn hash<H: Hasher>(&self, state: &mut H) {
        mem::discriminant(self).hash(state);
        match self {
            Self::Is(event) => event.hash(state),
            Self::Tag(tag) => (**tag).fingerprint().hash(state),
            Self::Not(test) => test.hash(state),
            Self::All(tests) | Self::Any(tests) => tests.hash(state),
        }
    }
}

impl BitAnd for Filter {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        all([self, other])
    }
}

impl BitOr for Filter {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        any([self, other])
    }
}

impl Not for Filter {
    type Output = Self;

    fn not(self) -> Self {
        Self(match self.0 {
            Test::Not(test) => *test,
            test => Test::Not(Box::new(test)),
        })
    }
}

impl fmt::Display for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write(f, 0)
    }
}

impl fmt::Debug for Filter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Filter({self})")
    }
}
