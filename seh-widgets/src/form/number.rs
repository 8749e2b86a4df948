//! Rewrites numbers as people type them into what Rust parses.

use std::borrow::Cow;
use std::fmt;

use super::spelling::in_ascii;

/// A number such as `1,000`, which is a thousand in some countries and one in others.
#[derive(Debug)]
pub(super) struct Ambiguous {
    before: String,
    mark: char,
    after: String,
}

impl fmt::Display for Ambiguous {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { before, mark, after } = self;
        let small = format!("{before}.{after}");
        let small = small.trim_end_matches('0').trim_end_matches('.');
        write!(f, "{before}{mark}{after} is ambiguous. Enter {before}{after} or {small}.")
    }
}

/// For an integer type. Text that is no number comes back as text that does not parse.
pub(super) fn whole(typed: &str) -> Result<Cow<'_, str>, Ambiguous> {
    let text = rewrite(typed, &[',', '.'])?;
    Ok(as_integer(&text).map_or(text, Cow::Owned))
}

/// Writes out `5.0`, `1e3` or `-0`, which `input type="number"` sends as typed, if the value is
/// whole. It works on the digits, since a float would round those of a large number.
fn as_integer(text: &str) -> Option<String> {
    /// More than any integer type holds, so a larger exponent overflows in the same way.
    const MAX_ZEROS: usize = 40;

    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (before, after) = mantissa.split_once('.').unwrap_or((mantissa, "0"));
    let digits = [before, after].concat();
    if after.is_empty() || mantissa.is_empty() || !is_digits(&digits, digits.len()) {
        return None;
    }
    let significant = digits.trim_end_matches('0');
    let point = exponent.parse::<i64>().ok()?.saturating_add(before.len().try_into().ok()?);
    if significant.is_empty() {
        return Some("0".into());
    }
    let zeros = usize::try_from(point).ok()?.checked_sub(significant.len())?;
    let sign = &text[..text.len() - unsigned.len()];
    Some([sign, significant, &"0".repeat(zeros.min(MAX_ZEROS))].concat())
}

/// For a type with fractions. `1.000` is one, since that is what `input type="number"` sends.
pub(super) fn decimal(typed: &str) -> Result<Cow<'_, str>, Ambiguous> {
    rewrite(typed, &[','])
}

fn rewrite<'a>(typed: &'a str, doubtful_marks: &[char]) -> Result<Cow<'a, str>, Ambiguous> {
    if typed.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(typed.into());
    }
    let text = in_ascii(typed);
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(&text);
    let sign = &text[..text.len() - unsigned.len()];

    // The last point or comma is the decimal mark, unless it is one of several.
    let mark = unsigned.chars().rfind(|c| matches!(c, '.' | ','));
    let mark = mark.filter(|&mark| unsigned.matches(mark).count() == 1);
    let split = mark.and_then(|mark| unsigned.split_once(mark));
    let (before, after) = split.unwrap_or((unsigned, ""));
    if let Some(mark) = mark.filter(|mark| doubtful_marks.contains(mark))
        && is_first_group(before)
        && is_digits(after, 3)
    {
        return Err(Ambiguous { before: [sign, before].concat(), mark, after: after.to_owned() });
    }
    let point = if mark.is_some() { "." } else { "" };
    Ok([sign, &ungrouped(before), point, after].concat().into())
}

/// Takes the separators out of `1 000 000` or `10,00,000`, but not out of `1 2` or `1.2.3`.
fn ungrouped(number: &str) -> Cow<'_, str> {
    let Some(separator) = number.chars().find(|c| matches!(c, ' ' | '\'' | ',' | '.')) else {
        return number.into();
    };
    let groups = Vec::from_iter(number.split(separator));
    let [first, middle @ .., last] = &groups[..] else { return number.into() };
    let all_have = |len| middle.iter().all(|group| is_digits(group, len));
    let is_grouped = is_first_group(first)
        && is_digits(last, 3)
        && (all_have(3) || (separator == ',' && first.len() < 3 && all_have(2)));
    if is_grouped { groups.concat().into() } else { number.into() }
}

fn is_first_group(text: &str) -> bool {
    (1..=3).any(|len| is_digits(text, len)) && !text.starts_with('0')
}

fn is_digits(text: &str, len: usize) -> bool {
    text.len() == len && text.bytes().all(|byte| byte.is_ascii_digit())
}
