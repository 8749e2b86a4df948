//! The paths of an event's fields, such as `damage.amount`.
//!
//! A trace names a field by a `&'static str`, and no macro sees both a child and its parent. So
//! const code joins the names. A *list* is a text in which each path is followed by a space.

use super::FieldVisitor;

/// Each parent field's name, with the list of the event in it.
type Parents<'a> = &'a [(&'a str, &'a str)];

/// The room for a list that depends on a generic parameter, as an array's length cannot.
pub const GENERIC_PATHS_LEN: usize = 2048;

/// The list of an event that has parents, in `N` bytes. Paths that do not fit are left out.
#[derive(Debug)]
pub struct Paths<const N: usize> {
    bytes: [u8; N],
    len: usize,
    /// The bytes that all the paths would take.
    needed: usize,
}

impl<const N: usize> Paths<N> {
    /// The event's `own` list, and then its parents' paths, each behind the name of its field.
    #[must_use]
    pub const fn new(own: &str, mut parents: Parents<'_>) -> Self {
        let mut paths = Self { bytes: [0; N], len: 0, needed: 0 };
        paths.push(&[own.as_bytes()]);
        while let [(field, list), rest @ ..] = parents {
            let (mut list, mut end) = (list.as_bytes(), 0);
            while end < list.len() {
                end += 1;
                if list[end - 1] == b' ' {
                    let (path, later) = list.split_at(end);
                    paths.push(&[field.as_bytes(), b".", path]);
                    (list, end) = (later, 0);
                }
            }
            parents = rest;
        }
        paths
    }

    const fn push(&mut self, mut pieces: &[&[u8]]) {
        while let [piece, rest @ ..] = pieces {
            if self.needed + piece.len() <= N {
                let (_, free) = self.bytes.split_at_mut(self.needed);
                free.split_at_mut(piece.len()).0.copy_from_slice(piece);
            }
            self.needed += piece.len();
            pieces = rest;
        }
        if self.needed <= N {
            self.len = self.needed;
        }
    }

    /// The `N` that holds the whole list.
    #[must_use]
    pub const fn needed(&self) -> usize {
        self.needed
    }

    /// The list.
    #[must_use]
    pub const fn as_str(&self) -> &str {
        match str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(list) => list,
            Err(_) => unreachable!(),
        }
    }
}

/// Visits the fields of the parent in `field`, under their paths in the child's `list`.
pub fn visit_parent(
    list: &'static str,
    field: &str,
    visit: &mut FieldVisitor<'_>,
    parent_fields: &dyn Fn(&mut FieldVisitor<'_>),
) {
    parent_fields(&mut |inner, value| {
        let path = list.split(' ').find(|path| path.split_once('.') == Some((field, inner)));
        visit(path.unwrap_or(inner), value);
    });
}
