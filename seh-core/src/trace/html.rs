//! A trace as a web page. Each line is a record's `Display` text, as in the printed tree, so a new
//! kind of record needs nothing here unless it is to stand out.

use alloc::string::{String, ToString};
use core::fmt::{self, Write};

use super::{Node, Record, Trace};

/// In a trace with more records than this, the outermost events start folded.
const MAX_UNFOLDED: usize = 500;

const HEAD: &str = concat!(
    r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Trace</title>
<style>
"#,
    include_str!("page.css"),
    "</style>\n</head>\n<body>\n",
);

impl Trace {
    /// A whole web page that shows the trace, in the reader's light or dark theme. Events fold, and
    /// changed fields, aborts, failures and handlers that never ran stand out. A folded event shows
    /// how many of those it holds. With more than 500 records and several outermost events, those
    /// start folded.
    ///
    /// The page has no script and loads nothing. All names and values are escaped.
    ///
    /// ```
    /// # use example_game::*; let (mut hub, mut game) = new_game();
    /// hub.on("hero").bind(|_: &mut Damage, cx| cx.abort_with("<dodged>"));
    ///
    /// hub.start_trace();
    /// hub.dispatch(&mut game, HIT)?;
    /// let page = hub.stop_trace().to_html();
    /// assert!(page.starts_with("<!DOCTYPE html>") && page.contains("&lt;dodged&gt;"));
    /// # Ok::<(), seh::Error>(())
    /// ```
    #[must_use]
    pub fn to_html(&self) -> String {
        fmt::from_fn(|f| write_page(f, self)).to_string()
    }
}

fn write_page(f: &mut fmt::Formatter<'_>, trace: &Trace) -> fmt::Result {
    let records = trace.records().count();
    let plural = if records == 1 { "" } else { "s" };
    write!(f, "{HEAD}<header><h1>Trace</h1> <span>{records} record{plural}")?;
    if trace.omitted() > 0 {
        write!(f, ", and {} left out", trace.omitted())?;
    }
    writeln!(f, "</span>{}</header>\n<main>", Tally::of(trace.events()))?;
    let is_open = records <= MAX_UNFOLDED || trace.events().len() == 1;
    for event in trace.events() {
        write_node(f, event, is_open)?;
    }
    f.write_str("</main>\n</body>\n</html>\n")
}

fn write_node(f: &mut fmt::Formatter<'_>, node: &Node, is_open: bool) -> fmt::Result {
    let Node { record, children } = node;
    let line = fmt::from_fn(|f| write!(Escaped(f), "{record}"));
    let inside = fmt::from_fn(|f| children.iter().try_for_each(|child| write_node(f, child, true)));
    match (record, Highlight::of(record)) {
        (Record::Call { .. }, _) if !children.is_empty() => {
            writeln!(f, "<div><p>{line}</p>\n{inside}</div>")
        }
        _ if !children.is_empty() => {
            let (open, tally) = (if is_open { " open" } else { "" }, Tally::of(children));
            writeln!(f, "<details{open}><summary>{line}{tally}</summary>\n{inside}</details>")
        }
        (_, Some(highlight)) => writeln!(f, r#"<p class="{}">{line}</p>"#, highlight.class()),
        (_, None) => writeln!(f, "<p>{line}</p>"),
    }
}

/// A kind of record that stands out.
#[derive(Clone, Copy)]
enum Highlight {
    Changed,
    Aborted,
    Failed,
    NeverRan,
}

impl Highlight {
    const ALL: [Self; 4] = [Self::Changed, Self::Aborted, Self::Failed, Self::NeverRan];

    fn of(record: &Record) -> Option<Self> {
        match record {
            Record::Changed { .. } => Some(Self::Changed),
            Record::Failed { .. } | Record::Recovered { .. } | Record::Panicked => {
                Some(Self::Failed)
            }
            Record::NotRun { .. } | Record::Skipped { .. } => Some(Self::NeverRan),
            _ => record.aborts().then_some(Self::Aborted),
        }
    }

    /// Its class in `page.css`. With spaces for hyphens, it is also its word in a tally.
    fn class(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Aborted => "aborted",
            Self::Failed => "failed",
            Self::NeverRan => "never-ran",
        }
    }
}

/// How many records of each [`Highlight`] some nodes hold, at any depth. It displays as badges.
#[derive(Default)]
struct Tally([usize; Highlight::ALL.len()]);

impl Tally {
    fn of(nodes: &[Node]) -> Self {
        let mut tally = Self::default();
        tally.add(nodes);
        tally
    }

    fn add(&mut self, nodes: &[Node]) {
        for node in nodes {
            if let Some(highlight) = Highlight::of(&node.record) {
                self.0[highlight as usize] += 1;
            }
            self.add(&node.children);
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (highlight, count) in Highlight::ALL.into_iter().zip(self.0) {
            if count > 0 {
                let class = highlight.class();
                write!(
                    f,
                    r#" <small class="{class}">{count} {}</small>"#,
                    class.replace('-', " ")
                )?;
            }
        }
        Ok(())
    }
}

/// Writes text so that a browser reads none of it as markup.
struct Escaped<W>(W);

impl<W: Write> Write for Escaped<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| match c {
            '&' => self.0.write_str("&amp;"),
            '<' => self.0.write_str("&lt;"),
            '>' => self.0.write_str("&gt;"),
            '"' => self.0.write_str("&quot;"),
            '\'' => self.0.write_str("&#39;"),
            _ => self.0.write_char(c),
        })
    }
}
