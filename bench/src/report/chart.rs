//! An SVG bar chart, with a panel for each workload.

use std::fmt::{self, Display, Formatter};

use crate::compare::{Comparison, Score};
use crate::systems::System;

const COLUMNS: usize = 2;
const MARGIN: usize = 20;
const HEADING_HEIGHT: usize = 56;
const PANEL_WIDTH: usize = 390;
const ROW_HEIGHT: usize = 22;
const PANEL_HEIGHT: usize = ROW_HEIGHT * (System::ALL.len() + 2);
const BAR_LEFT: f64 = 56.0;
const LONGEST_BAR: f64 = 260.0;

/// Displays as an SVG document.
#[derive(Debug)]
pub(crate) struct Chart<'a>(pub(crate) &'a [Comparison]);

impl Display for Chart<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let width = 2 * MARGIN + COLUMNS * PANEL_WIDTH;
        let height = HEADING_HEIGHT + self.0.len().div_ceil(COLUMNS) * PANEL_HEIGHT;
        let title = "Median nanoseconds. Shorter is faster; each workload has its own scale.";
        writeln!(
            f,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}"
  role="img" font-family="system-ui, sans-serif" font-size="13" fill="#1f2937">
<title>{title}</title>
<rect width="100%" height="100%" rx="6" fill="#fff"/>
<text x="{MARGIN}" y="30" fill="#4b5563">{title}</text>"##
        )?;
        for (index, comparison) in self.0.iter().enumerate() {
            let x = MARGIN + index % COLUMNS * PANEL_WIDTH;
            let y = HEADING_HEIGHT + index / COLUMNS * PANEL_HEIGHT;
            writeln!(f, r#"<g transform="translate({x} {y})">"#)?;
            panel(f, comparison)?;
            writeln!(f, "</g>")?;
        }
        writeln!(f, "</svg>")
    }
}

fn panel(f: &mut Formatter<'_>, Comparison { workload, scores }: &Comparison) -> fmt::Result {
    let unit = workload.unit();
    writeln!(f, r#"<text y="12"><tspan font-weight="bold">{workload}</tspan>, per {unit}</text>"#)?;
    let slowest = scores.iter().map(|score| score.median_ns).fold(0.0, f64::max);
    for (row, &Score { system, median_ns, .. }) in scores.iter().enumerate() {
        let top = (row + 1) * ROW_HEIGHT;
        let baseline = top + 12;
        let length = LONGEST_BAR * median_ns / slowest;
        let label_left = BAR_LEFT + length + 6.0;
        let decimals = usize::from(median_ns < 100.0);
        let colour = colour(system);
        writeln!(
            f,
            r#"<text y="{baseline}">{system}</text>
<rect x="{BAR_LEFT}" y="{top}" width="{length:.1}" height="16" fill="{colour}"/>
<text x="{label_left:.1}" y="{baseline}">{median_ns:.decimals$}</text>"#
        )?;
    }
    Ok(())
}

fn colour(system: System) -> &'static str {
    match system {
        System::Seh => "#2563eb",
        peer if peer.is_peer() => "#6b7280",
        _ => "#d1d5db",
    }
}
