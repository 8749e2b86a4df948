//! Refuses URLs and attributes through which text would run as script.

use crate::Error;

pub(crate) fn check_web_url(url: &str) -> Result<(), Error> {
    match scheme(url).as_deref() {
        None | Some("http" | "https") => Ok(()),
        Some(other) => Err(Error::Misuse(format!("refused to send the browser to a {other}: URL"))),
    }
}

pub(crate) fn check_attribute(name: &str, value: &str) -> Result<(), Error> {
    const URLS: [&str; 6] = ["action", "data", "formaction", "href", "src", "xlink:href"];
    let name = name.to_ascii_lowercase();
    let runs = name.starts_with("on")
        || name == "srcdoc"
        || (URLS.contains(&&*name) && scheme(value).as_deref() == Some("javascript"));
    if runs {
        return Err(Error::Misuse(format!(
            "refused to set `{name}`: its value would run as script"
        )));
    }
    Ok(())
}

/// The scheme as a browser reads it: in any case, after leading blanks, without tabs and newlines.
pub(crate) fn scheme(url: &str) -> Option<String> {
    let (start, _) = url.trim_start_matches(|c| c <= ' ').split_once(':')?;
    let scheme = start.replace(['\t', '\n', '\r'], "").to_ascii_lowercase();
    scheme.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c)).then_some(scheme)
}
