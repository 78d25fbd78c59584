//! The report: one HTML page, with no scripts and nothing to fetch.
//!
//! Radio buttons choose the order and the method, so that figures change in place and are easy to
//! compare. Every map of one kind has the same scale.

mod curves;
mod directions;
mod maps;
mod palette;
mod plot;
mod png;

use auricle::{Hrtf, Method, Order};

use super::columns::{COLUMNS, Column, ERRORS};
use super::{Row, distinct, verdict};
use crate::sofa_info;

const PAGE: &str = include_str!("page.html");

pub(super) fn html(head: &Hrtf, rows: &[Row]) -> String {
    let orders = distinct(&rows.iter().map(|row| row.order).collect::<Vec<_>>());
    let methods = distinct(&rows.iter().map(|row| row.method).collect::<Vec<_>>());
    let shown = verdict::best(rows).expect("there is an order and a method");
    let part = |name: &str| match name {
        "name" => escape(head.name()),
        "version" => env!("CARGO_PKG_VERSION").into(),
        "style" => include_str!("style.css").to_owned() + &hiding_rules(&orders, &methods),
        "gradients" => palette::gradients(),
        "verdict" => each(verdict::sentences(rows), |text| format!("<p>{text}</p>")),
        "warnings" => each(head.warnings(), |warning| {
            format!(r#"<p class="warning">{warning}</p>"#)
        }),
        "facts" => each(sofa_info::facts(head), |(label, value)| {
            format!("<dt>{label}</dt><dd>{}</dd>", escape(&value))
        }),
        "directions" => directions::figure(head, &shown.comparison),
        "table" => table(rows),
        "legend" => each(&COLUMNS, |column| {
            let Column { title, meaning, .. } = column;
            format!("<dt>{title}</dt><dd>{meaning}</dd>")
        }),
        "orders" => buttons("order", &orders, shown.order),
        "methods" => buttons("method", &methods, shown.method),
        // A single line would repeat what the other set of charts shows.
        "method curves" if methods.len() == 1 => String::new(),
        "order curves" if orders.len() == 1 && methods.len() > 1 => String::new(),
        "method curves" => each(&orders, |&order| {
            let rows = rows.iter().filter(|row| row.order == order);
            let lines: Vec<_> = rows.map(|row| (row.method.to_string(), row)).collect();
            let figures = curves::figures(&format!("Each method at order {order}"), &lines);
            format!(r#"<div class="order-{order}">{figures}</div>"#)
        }),
        "order curves" => each(&methods, |&method| {
            let rows = rows.iter().filter(|row| row.method == method);
            let lines: Vec<_> = rows
                .map(|row| (format!("Order {}", row.order), row))
                .collect();
            let figures = curves::figures(&format!("Each order with {method}"), &lines);
            format!(r#"<div class="method-{method}">{figures}</div>"#)
        }),
        "maps" => each(rows, |row| {
            let (order, method, figures) = (row.order, row.method, maps::figures(row));
            format!(r#"<div class="order-{order} method-{method}">{figures}</div>"#)
        }),
        _ => unreachable!("the page names only these parts"),
    };
    // One pass over the template, so that text from the file is never taken for a placeholder.
    each(PAGE.split('$').enumerate(), |(index, text)| {
        match index % 2 {
            0 => text.to_owned(),
            _ => part(text),
        }
    })
}

fn each<T>(items: impl IntoIterator<Item = T>, markup: impl FnMut(T) -> String) -> String {
    items.into_iter().map(markup).collect()
}

fn escape(text: &str) -> String {
    each(text.chars(), |letter| match letter {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '"' => "&quot;".into(),
        '\'' => "&#39;".into(),
        _ => letter.into(),
    })
}

fn buttons<T: PartialEq + std::fmt::Display>(group: &str, choices: &[T], chosen: T) -> String {
    each(choices, |choice| {
        let checked = if *choice == chosen { " checked" } else { "" };
        format!(
            r#"<label><input type="radio" name="{group}" id="{group}-{choice}"{checked}>{choice}</label>"#
        )
    })
}

/// A browser too old for `:has` ignores these, and shows every figure.
fn hiding_rules(orders: &[Order], methods: &[Method]) -> String {
    let orders = orders.iter().map(|order| format!("order-{order}"));
    let methods = methods.iter().map(|method| format!("method-{method}"));
    each(orders.chain(methods), |id| {
        format!("body:has(#{id}:not(:checked)) .{id} {{ display: none; }}\n")
    })
}

/// Each order's least errors are in bold.
fn table(rows: &[Row]) -> String {
    let headings = each(&COLUMNS, |Column { title, unit, .. }| {
        format!("<th>{title}<small>{unit}</small></th>")
    });
    let groups = each(rows.chunk_by(|a, b| a.order == b.order), |group| {
        let lines = each(group, |row| {
            let cells = each(COLUMNS.iter().enumerate(), |(index, column)| {
                let value = |row: &Row| (column.value)(&row.comparison);
                let least = group.len() > 1 && group.iter().all(|other| value(row) <= value(other));
                match index < ERRORS && least {
                    true => format!("<td><b>{}</b></td>", column.format(row)),
                    false => format!("<td>{}</td>", column.format(row)),
                }
            });
            format!(
                "<tr><th>{}</th><th>{}</th>{cells}</tr>",
                row.order, row.method
            )
        });
        format!("<tbody>{lines}</tbody>")
    });
    format!(
        "<table><thead><tr><th>Order</th><th>Method</th>{headings}</tr></thead>{groups}</table>"
    )
}
