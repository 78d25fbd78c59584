//! `auricle analyze`: which order and method a head needs, and what each loses.

mod columns;
mod report;
mod verdict;

use std::path::PathBuf;

use anyhow::Result;
use auricle::analysis::{Comparison, compare};
use auricle::{DesignOptions, Filters, Hrtf, Method, Order};

use crate::options::{self, HeadOption};
use crate::{console, output, progress};

const EXAMPLES: &str = "\
Examples:
  auricle analyze
  auricle analyze --sofa my-head.sofa --report my-head.html
  auricle analyze --order 3,5-7 --method perceptual,magls --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    #[command(flatten)]
    head: HeadOption,

    /// The orders to try, such as 3, 1-4 or 1,3,5-7
    #[arg(
        long,
        value_name = "ORDERS",
        value_delimiter = ',',
        default_value = "1-4"
    )]
    #[arg(value_parser = order_range)]
    order: Vec<(Order, Order)>,

    /// The methods to try, separated by commas
    #[arg(
        long,
        value_name = "METHODS",
        value_delimiter = ',',
        ignore_case = true
    )]
    #[arg(value_parser = options::method(), default_value = "perceptual,magls,ls,speakers")]
    method: Vec<Method>,

    /// Print JSON: a list with an object for each order and method
    #[arg(long)]
    json: bool,

    /// Also write a page of maps and curves, as one HTML file
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

/// One decoder, and how it did.
struct Row {
    order: Order,
    method: Method,
    comparison: Comparison,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    if let Some(report) = &arguments.report {
        output::refuse_if_input(report, &arguments.head.sofa)?;
    }
    let head = arguments.head.load(Hrtf::clone)?;
    let rows = analyse(
        &head,
        &orders(&arguments.order),
        &distinct(&arguments.method),
    )?;
    if arguments.json {
        console::print(format_args!("{:#}", columns::json(&rows)))?;
    } else {
        console::print(columns::text(&head, &rows))?;
    }
    if let Some(report) = &arguments.report {
        output::write(report, report::html(&head, &rows).as_bytes())?;
        console::note(format_args!("Wrote {}", report.display()));
    }
    Ok(())
}

/// The filters are those of `auricle filters --raw`, and they are held against the whole head.
fn analyse(head: &Hrtf, orders: &[Order], methods: &[Method]) -> Result<Vec<Row>> {
    let bar = progress::Bar::new("Analysing", Some((orders.len() * methods.len()) as u64));
    let played = head.compact();
    let mut rows = Vec::new();
    for &order in orders {
        for &method in methods {
            let mut options = DesignOptions::new(order, head.sample_rate_hz());
            (options.method, options.raw) = (method, true);
            rows.push(Row {
                order,
                method,
                comparison: compare(head, &Filters::design(&played, &options)?),
            });
            bar.advance(1);
        }
    }
    Ok(rows)
}

fn order_range(text: &str) -> Result<(Order, Order), String> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (options::order(first.trim())?, options::order(last.trim())?) {
        (first, last) if first <= last => Ok((first, last)),
        (first, last) => Err(format!("put the lower order first: {last}-{first}")),
    }
}

fn orders(ranges: &[(Order, Order)]) -> Vec<Order> {
    let all = (0..).map_while(|order| Order::new(order).ok());
    all.filter(|order| (ranges.iter()).any(|&(first, last)| (first..=last).contains(order)))
        .collect()
}

/// Each item once, in the order of first appearance.
fn distinct<T: Copy + PartialEq>(items: &[T]) -> Vec<T> {
    let first_appearances = (0..items.len()).filter(|&at| !items[..at].contains(&items[at]));
    first_appearances.map(|at| items[at]).collect()
}
