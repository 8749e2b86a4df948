//! Markdown tables, padded to read well in a terminal.

use std::io::{Result, Write};

use crate::cloning::{CloneCost, LISTENERS};
use crate::compare::{Comparison, Score};
use crate::instructions::Count;
use crate::measure::Nanos;
use crate::scaling::{Growth, LARGE, OTHER_BINDINGS, SMALL};
use crate::systems::System;

pub(crate) fn comparisons(out: &mut dyn Write, results: &[Comparison]) -> Result<()> {
    let systems = || System::ALL.iter().map(System::to_string);
    let ratio = |ratio: Option<f64>| ratio.map_or("-".into(), |ratio| format!("{ratio:.2}"));

    let rivals = || System::ALL.iter().copied().filter(|&system| system != System::Seh);
    let ratios = rivals().map(|rival| format!("seh / {rival}")).chain(["seh / faster peer".into()]);
    let mut times = Table::new("median ns", systems().chain(ratios));
    let mut heap = Table::new("heap", systems());
    for result @ Comparison { workload, .. } in results {
        let medians = cells(result, |score| Some(Nanos(score.median_ns).to_string()));
        let ratios = (rivals().map(|rival| result.seh_against(|system| system == rival)))
            .chain([result.seh_against(System::is_peer)])
            .map(ratio);
        times.row(format!("{workload}, per {}", workload.unit()), medians.chain(ratios));
        heap.row(format!("{workload}, allocations"), cells(result, |it| Some(allocations(it))));
    }
    for result in results.iter().filter(|it| it.scores.iter().any(|it| it.heap_bytes.is_some())) {
        let bytes = cells(result, |score| Some(format!("{:.1}", score.heap_bytes?)));
        heap.row(format!("{}, bytes per target", result.workload), bytes);
    }
    times.print(out)?;
    writeln!(out)?;
    heap.print(out)?;
    writeln!(
        out,
        "\nAllocations are counted once warm, in the unit of the times; in fanout, per event."
    )
}

/// A cell for each system, whether or not it took part.
fn cells(result: &Comparison, text: fn(&Score) -> Option<String>) -> impl Iterator<Item = String> {
    System::ALL.iter().map(move |&system| result.score(system).and_then(text).unwrap_or("-".into()))
}

/// Only a true zero reads as `0`.
fn allocations(score: &Score) -> String {
    if score.allocs == 0.0 { "0".into() } else { format!("{:.2}", score.allocs) }
}

pub(crate) fn instructions(out: &mut dyn Write, results: &[Count]) -> Result<()> {
    let mut table = Table::new("seh", ["instructions".into()]);
    for Count { workload, instructions } in results {
        table.row(format!("{workload}, per {}", workload.unit()), [format!("{instructions:.0}")]);
    }
    table.print(out)
}

pub(crate) fn scaling(out: &mut dyn Write, results: &[Growth]) -> Result<()> {
    let mut table = Table::new("median ns per item", ["small", "large", "ratio"].map(String::from));
    for growth @ Growth { name, small_ns, large_ns } in results {
        let ratio = format!("{:.2}", growth.ratio());
        table.row(*name, [Nanos(*small_ns).to_string(), Nanos(*large_ns).to_string(), ratio]);
    }
    table.print(out)?;
    writeln!(out, "\nSmall is {SMALL} items and large is {LARGE}. In the last row, small is")?;
    writeln!(out, "`single` and large adds {OTHER_BINDINGS} bindings for other event types.")
}

pub(crate) fn cloning(out: &mut dyn Write, results: &[CloneCost]) -> Result<()> {
    let subject = format!("a hub with {LISTENERS} listeners");
    let mut table = Table::new(subject, ["median ns", "in damage events"].map(String::from));
    for CloneCost { name, median_ns, damage_events } in results {
        table.row(*name, [Nanos(*median_ns).to_string(), format!("{damage_events:.1}")]);
    }
    table.print(out)
}

/// Rows of a label and some figures. The first row is the heading.
struct Table(Vec<Vec<String>>);

impl Table {
    fn new(label: impl Into<String>, headings: impl IntoIterator<Item = String>) -> Self {
        let mut table = Self(Vec::new());
        table.row(label, headings);
        table
    }

    fn row(&mut self, label: impl Into<String>, figures: impl IntoIterator<Item = String>) {
        self.0.push([label.into()].into_iter().chain(figures).collect());
    }

    fn print(&self, out: &mut dyn Write) -> Result<()> {
        let width = |column: usize| self.0.iter().map(|row| row[column].len()).fold(0, usize::max);
        for (index, row) in self.0.iter().enumerate() {
            write!(out, "| {:<1$} |", row[0], width(0))?;
            for (column, figure) in row.iter().enumerate().skip(1) {
                write!(out, " {figure:>0$} |", width(column))?;
            }
            writeln!(out)?;
            if index == 0 {
                write!(out, "|-{}-|", "-".repeat(width(0)))?;
                for column in 1..row.len() {
                    write!(out, "-{}:|", "-".repeat(width(column)))?;
                }
                writeln!(out)?;
            }
        }
        Ok(())
    }
}
