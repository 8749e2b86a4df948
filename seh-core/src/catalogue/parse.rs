//! Reads a filter from text.
//!
//! ```text
//! any  = all ("|" all)*
//! all  = not ("&" not)*
//! not  = "!"* ("(" any ")" | "true" | "false" | event | "#" word | "#" quoted)
//! ```

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use super::LookupError;
use crate::event::filter::is_word_char;
use crate::{EventInfo, Filter, all, any, tag};

/// How deeply parentheses may nest in the text of a [`Filter`].
pub const MAX_FILTER_DEPTH: usize = 64;

/// Text that is not a [`Filter`], and where it goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseFilterError {
    offset: usize,
    line: usize,
    column: usize,
    problem: Problem,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Problem {
    Expected { wanted: &'static str, found: Option<char> },
    Name(LookupError),
    TooDeep,
}

impl ParseFilterError {
    /// How many bytes of the text come before the fault.
    #[must_use]
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// What is wrong with an event's name, if that is the fault.
    #[must_use]
    pub fn lookup_error(&self) -> Option<&LookupError> {
        match &self.problem {
            Problem::Name(error) => Some(error),
            _ => None,
        }
    }
}

impl FromStr for Filter {
    type Err = ParseFilterError;

    fn from_str(text: &str) -> Parsed {
        parse_filter(text, &super::event)
    }
}

/// Finds the event that a name stands for.
type FindEvent<'a> = &'a dyn Fn(&str) -> Result<&'static EventInfo, LookupError>;

pub(crate) fn parse_filter(text: &str, find_event: FindEvent<'_>) -> Parsed {
    let mut parser =
        Parser { text, rest: text.trim_start_matches('\u{feff}'), depth: 0, find_event };
    let filter = parser.any()?;
    if parser.rest.is_empty() { Ok(filter) } else { Err(parser.expected("`&`, `|` or the end")) }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    depth: usize,
    find_event: FindEvent<'a>,
}

type Parsed<T = Filter> = Result<T, ParseFilterError>;

impl<'a> Parser<'a> {
    fn any(&mut self) -> Parsed {
        self.separated('|', Self::all).map(any)
    }

    fn all(&mut self) -> Parsed {
        self.separated('&', Self::not).map(all)
    }

    fn separated(
        &mut self,
        operator: char,
        operand: fn(&mut Self) -> Parsed,
    ) -> Parsed<Vec<Filter>> {
        let mut operands = Vec::from([operand(self)?]);
        while self.eat(operator) {
            operands.push(operand(self)?);
        }
        Ok(operands)
    }

    fn not(&mut self) -> Parsed {
        let mut negated = false;
        while self.eat('!') {
            negated = !negated;
        }
        let filter = if self.rest.starts_with('(') {
            self.group()?
        } else if self.eat('#') {
            tag(self.tag_text()?)
        } else {
            self.name()?
        };
        Ok(if negated { !filter } else { filter })
    }

    fn group(&mut self) -> Parsed {
        if self.depth == MAX_FILTER_DEPTH {
            return Err(self.error(Problem::TooDeep));
        }
        self.eat('(');
        self.depth += 1;
        let filter = self.any()?;
        self.depth -= 1;
        if self.eat(')') { Ok(filter) } else { Err(self.expected("`&`, `|` or `)`")) }
    }

    fn name(&mut self) -> Parsed {
        let start = self.rest;
        match self.take_while(|c| c.is_alphanumeric() || matches!(c, '_' | ':')) {
            "" => Err(self.expected("an event's name, a `#tag`, `!` or `(`")),
            "true" => Ok(all([])),
            "false" => Ok(any([])),
            name => (self.find_event)(name).map(Filter::is).map_err(|error| {
                self.rest = start;
                self.error(Problem::Name(error))
            }),
        }
    }

    fn tag_text(&mut self) -> Parsed<String> {
        let Some(quoted) = self.rest.strip_prefix('"') else {
            return match self.take_while(is_word_char) {
                "" => Err(self.expected("a word or a \"quoted text\" after `#`")),
                _ if self
                    .rest
                    .starts_with(|c: char| !c.is_whitespace() && !"&|!()#".contains(c)) =>
                {
                    Err(self.expected("the end of the tag (or write it as `#\"..\"`)"))
                }
                word => Ok(word.into()),
            };
        };
        self.rest = quoted;
        let mut text = String::new();
        loop {
            text += self.take_while(|c| !matches!(c, '"' | '\\'));
            if self.eat('"') {
                return Ok(text);
            }
            if !self.eat('\\') {
                return Err(self.expected("the closing `\"`"));
            }
            let Some(rest) = self.rest.strip_prefix(['"', '\\']) else {
                return Err(self.expected("`\"` or `\\` after `\\`"));
            };
            text += &self.rest[..1];
            self.rest = rest;
        }
    }

    /// Skips white space, then takes `wanted` if it is next.
    fn eat(&mut self, wanted: char) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn expected(&self, wanted: &'static str) -> ParseFilterError {
        self.error(Problem::Expected { wanted, found: self.rest.chars().next() })
    }

    fn error(&self, problem: Problem) -> ParseFilterError {
        let offset = self.text.len() - self.rest.len();
        let before = self.text[..offset].trim_start_matches('\u{feff}');
        let line = before.split('\n').count();
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        ParseFilterError { offset, line, column, problem }
    }
}

impl fmt::Display for ParseFilterError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.line > 1 {
            write!(f, "line {}, ", self.line)?;
        }
        write!(f, "column {}: ", self.column)?;
        match &self.problem {
            Problem::Expected { wanted, found: Some(c) } => {
                write!(f, "expected {wanted}, found {c:?}")
            }
            Problem::Expected { wanted, found: None } => {
                write!(f, "expected {wanted}, found the end")
            }
            Problem::Name(error) => error.fmt(f),
            Problem::TooDeep => write!(f, "parentheses nest more than {MAX_FILTER_DEPTH} deep"),
        }
    }
}

impl core::error::Error for ParseFilterError {}
