//! Decodes a form, and finds all of its bad fields although serde stops at the first.

use std::fmt;

use serde::de::{self, DeserializeOwned};

use super::cursor::Cursor;
use super::shape::Shape;
use super::{FieldError, Fields, is_within};
use crate::Error;

/// Each attempt reads the whole form, so the attempts are bounded.
const MAX_ERRORS: usize = 64;
const MAX_ATTEMPTS: usize = 2048;

pub(super) const REQUIRED: &str = "This field is required.";

/// The outer error is a request that no browser would send; the inner one, a visitor's mistakes.
pub(crate) fn decode<T: DeserializeOwned>(
    fields: &Fields,
) -> Result<Result<T, Vec<FieldError>>, Error> {
    let mut shape = Shape::of(fields)?;
    let mut errors = Vec::new();
    for _ in 0..MAX_ATTEMPTS {
        match T::deserialize(Cursor::new(&shape, fields)) {
            Ok(value) if errors.is_empty() => return Ok(Ok(value)),
            Ok(_) => break,
            Err(failure) => failure.settle(&mut shape, &mut errors),
        }
        if shape.refused || errors.len() == MAX_ERRORS {
            break;
        }
    }
    if errors.is_empty() {
        return Err(Error::Malformed("too many of its fields are missing".into()));
    }
    Ok(Err(errors))
}

/// Why one attempt stopped, and where.
#[derive(Debug)]
pub(super) struct Failure {
    /// Positions among `Shape::children`, innermost first.
    path: Vec<usize>,
    problem: Problem,
}

#[derive(Debug)]
enum Problem {
    Missing(&'static str),
    Bad(String),
}

impl Failure {
    pub(super) fn within(mut self, child: usize) -> Self {
        self.path.push(child);
        self
    }

    /// Changes `shape` so that the next attempt gets further.
    fn settle(self, mut shape: &mut Shape, errors: &mut Vec<FieldError>) {
        let mut name = String::new();
        for &child in self.path.iter().rev() {
            shape = &mut shape.children[child];
            name =
                if name.is_empty() { shape.key.clone() } else { format!("{name}[{}]", shape.key) };
        }
        match self.problem {
            // Browsers leave out an unticked box and an empty selection. The field's type says
            // whether that is `false`, an empty list or a mistake.
            Problem::Missing(key) if shape.children.iter().all(|child| child.key != key) => {
                shape.children.push(Shape { key: key.to_owned(), ..Shape::default() });
            }
            problem => {
                shape.refused = true;
                let explained =
                    |error: &FieldError| name.is_empty() || is_within(error.field(), &name);
                if !errors.iter().any(explained) {
                    errors.push(FieldError::new(name, problem.to_string()));
                }
            }
        }
    }
}

impl de::Error for Failure {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self { path: Vec::new(), problem: Problem::Bad(message.to_string()) }
    }

    fn missing_field(field: &'static str) -> Self {
        Self { path: Vec::new(), problem: Problem::Missing(field) }
    }

    fn invalid_value(_: de::Unexpected<'_>, expected: &dyn de::Expected) -> Self {
        Self::custom(format_args!("Enter {expected}."))
    }

    fn unknown_variant(_: &str, _: &'static [&'static str]) -> Self {
        Self::custom("Choose one of the options.")
    }

    fn unknown_field(_: &str, _: &'static [&'static str]) -> Self {
        Self::custom("The form has no such field.")
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Missing(_) => REQUIRED,
            Self::Bad(message) => message,
        })
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.problem.fmt(f)
    }
}

impl std::error::Error for Failure {}
