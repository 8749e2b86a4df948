//! The check that an event reaches no ancestor twice.
//!
//! It has two halves. A const check compares declarations and can name the ancestor, but it cannot
//! tell `Changed<u8>` from `Changed<u16>`. So generic ancestors are left to the type checker, which
//! must infer the one path to each of them and fails if there are two.

use core::convert::Infallible;

use crate::AnyEvent;
use crate::event::{EventInfo, InheritsOnce, Way};

/// Fails if `event`'s parent number `index` shares a non-generic ancestor with an earlier parent.
#[track_caller]
pub const fn assert_no_diamond(event: &EventInfo, index: usize) {
    let (mut earlier, [parent, ..]) = event.parents().split_at(index) else { return };
    while let [other, rest @ ..] = earlier {
        if let Some(ancestor) = shared_ancestor(parent, other) {
            let mut buffer = [0; 1024];
            let (first, second) = (way_to(ancestor, other), way_to(ancestor, parent));
            #[rustfmt::skip]
            let message = concat(&mut buffer, &[
                "`", event.name(), "` inherits from `", ancestor.name(), "` twice, ",
                first[0], first[1], first[2], " and ", second[0], second[1], second[2],
                ": keep `#[event(parent)]` on one of the two",
            ]);
            panic!("{}", message);
        }
        earlier = rest;
    }
}

/// How an event with this `parent` reaches `ancestor`, in pieces of a sentence.
const fn way_to(ancestor: &EventInfo, parent: &EventInfo) -> [&'static str; 3] {
    if same_declaration(ancestor, parent) {
        ["directly", "", ""]
    } else {
        ["through `", parent.name(), "`"]
    }
}

/// The nearest of `event` and its ancestors that `other` also is.
const fn shared_ancestor<'a>(event: &'a EventInfo, other: &EventInfo) -> Option<&'a EventInfo> {
    if !event.declared.generic && descends_from(other, event) {
        return Some(event);
    }
    let mut parents = event.parents();
    while let [parent, rest @ ..] = parents {
        if let found @ Some(_) = shared_ancestor(parent, other) {
            return found;
        }
        parents = rest;
    }
    None
}

const fn descends_from(event: &EventInfo, ancestor: &EventInfo) -> bool {
    let mut found = same_declaration(event, ancestor);
    let mut parents = event.parents();
    while let (false, [parent, rest @ ..]) = (found, parents) {
        found = descends_from(parent, ancestor);
        parents = rest;
    }
    found
}

/// Stands in for comparing `TypeId`s, which const code cannot do.
const fn same_declaration(a: &EventInfo, b: &EventInfo) -> bool {
    let (a, b) = (&a.declared, &b.declared);
    a.site.line() == b.site.line()
        && a.site.column() == b.site.column()
        && same_text(a.name, b.name)
        && same_text(a.module, b.module)
        && same_text(a.site.file(), b.site.file())
}

const fn same_text(a: &str, b: &str) -> bool {
    let (mut a, mut b) = (a.as_bytes(), b.as_bytes());
    while let ([x, a_rest @ ..], [y, b_rest @ ..]) = (a, b) {
        if *x != *y {
            return false;
        }
        (a, b) = (a_rest, b_rest);
    }
    a.is_empty() && b.is_empty()
}

/// Joins as many of `parts` as fit in `buffer`.
pub(super) const fn concat<'a>(buffer: &'a mut [u8], mut parts: &[&str]) -> &'a str {
    let mut len = 0;
    while let [part, rest @ ..] = parts {
        let Some((room, _)) = buffer.split_at_mut(len).1.split_at_mut_checked(part.len()) else {
            break;
        };
        room.copy_from_slice(part.as_bytes());
        len += part.len();
        parts = rest;
    }
    match str::from_utf8(buffer.split_at(len).0) {
        Ok(text) => text,
        Err(_) => unreachable!(),
    }
}

/// `Heir` inherits from each generic type among this event and its ancestors along `Paths`.
pub trait Lineage<Heir, Paths> {}

/// Compiles only if there is one way to infer `Paths`.
pub fn no_ancestor_is_reached_twice<E: Lineage<E, Paths>, Paths>() {}

// This changes only an error message, since `Is` also needs `Event`. Without it, `cx.at` inside
// `bind_any` infers that the stage's event is `dyn AnyEvent`, and says that this is not itself.
impl<A> InheritsOnce<A, Infallible> for dyn AnyEvent {
    const __WAY: Way = Way::Here;

    fn __upcast(&self) -> &A {
        unreachable!()
    }

    fn __upcast_mut(&mut self) -> &mut A {
        unreachable!()
    }
}
