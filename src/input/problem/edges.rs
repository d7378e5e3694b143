//! Rows `i j weight`, whose nodes are numbered or named.

use super::attributes::{self, Weigher};
use super::columns::{Heading, Layout, Weight};
use super::header::Header;
use super::nodes::{Nodes, Survey};
use super::pairs::{Gatherer, Pairs};
use super::rows::{self, Row};
use crate::input::request::Request;
use crate::input::{Kind, Number, cell};
use crate::support::lists::Collect;
use crate::support::wording::counted;
use crate::{Error, Result};

/// The pairs in `rows`, which follow any `header`, and which bit a node has, in words.
pub(super) fn read<'a>(
    rows: impl Iterator<Item = Row<'a>> + Clone,
    header: Option<Header>,
    kind: Kind,
    request: &mut Request,
) -> Result<(Pairs, String)> {
    let options = request.options;
    let heading = Heading::find(rows.clone());
    let below = heading.as_ref().map_or(0, |heading| heading.line);
    let heading = heading
        .filter(|heading| heading.names.len() > 3 || heading.ends != [0, 1] || options.column.is_some());
    let body = rows.clone().filter(move |row| row.line > below);
    let numbered = body
        .clone()
        .filter(|row| !row.may_be_comment())
        .skip_while(|row| heading.is_none() && row.is_words());
    let mut layout = Layout { heading: heading.as_ref(), has_names: false };
    let survey = Survey::of(numbered.clone(), layout);
    layout.has_names = survey.first_name.is_some()
        || (numbered.clone().next().is_none() && header.is_none_or(|header| header.rows > 0));
    let mut nodes = Nodes::choose(&survey, layout.has_names, header, request)?;
    let data: Box<dyn Iterator<Item = Row>> =
        if layout.has_names { Box::new(body.clone()) } else { Box::new(numbered.clone()) };

    let mut weigher = Weigher::new(options)?;
    if let Some((heading, first)) = heading.as_ref().zip(body.clone().next()) {
        let columns: Vec<usize> =
            heading.attributes().filter(|&column| !attributes::is_label(heading.names[column])).collect_vec();
        if let [only] = columns[..]
            && first.cells().get(only).is_some_and(|cell| cell::is_number(cell, 10))
        {
            weigher.prefer(heading.names[only]);
        }
    }
    let (mut pairs, mut count, mut is_weighted) = (Gatherer::new(), 0, None);
    for row in data {
        let mut read_row = || {
            let (ends, weight) = layout.edge(&row)?;
            let has_weight = !matches!(weight, Weight::Absent);
            if *is_weighted.get_or_insert(has_weight) != has_weight {
                return Err(Error::input("only some rows have a weight; give one in each row, or in none"));
            }
            let weight: Number = match weight {
                Weight::Attributes(attributes) => weigher.weigh(attributes.into_iter(), row.line)?,
                _ if options.column.is_some() => {
                    return Err(Error::input("column names a weight, and this file's have no name"));
                }
                Weight::Field(field) => rows::weight(field, options.decimal)?,
                Weight::Absent if kind == Kind::MaxCut => 1.into(),
                Weight::Absent if kind == Kind::Ising => {
                    return Err(Error::input(
                        "expected a row `i j J`, or `i i h` for a field, but this has no weight",
                    ));
                }
                Weight::Absent => return Err(Error::input("expected a row `i j q`, but this has no q")),
            };
            pairs.push(row.line, [nodes.bit(ends[0])?, nodes.bit(ends[1])?], &weight)
        };
        read_row().map_err(|error| error.at_line(row.line))?;
        count += 1;
    }
    weigher.finish(request)?;
    match header {
        Some(Header { line, rows: expected, .. }) if expected != count => {
            let message =
                format!("this line announces {}, but the file has {count}", counted(expected, "row"));
            return Err(Error::input(message).at_line(line));
        }
        None if count == 0 => return Err(Error::input("the file has no rows `i j weight`")),
        None if heading.is_none() && !request.names_the_format() => {
            let doubt =
                if layout.has_names { lone_first_edge(body, layout) } else { skipped_edge(rows, numbered) };
            doubt.into_iter().for_each(|warning| request.notes.warn(warning));
        }
        _ => {}
    }
    let reading = nodes.describe();
    Ok((pairs.finish(header.map_or(0, |header| header.size), nodes.into_names())?, reading))
}

/// A title or a comment among numbered rows may be an edge with a named node.
fn skipped_edge<'a>(
    rows: impl Iterator<Item = Row<'a>>,
    mut data: impl Iterator<Item = Row<'a>>,
) -> Option<String> {
    let first = data.next()?;
    let width = first.fields().len();
    let mut skipped = rows.filter(|row| row.line < first.line || row.may_be_comment());
    let row = skipped.find(|row| row.fields().len() == width && row.has_number())?;
    Some(format!(
        "line {} is skipped, but may be an edge; if it is none, put # before it, and else number its nodes",
        row.line
    ))
}

/// A title above named rows shows only in that its words are no other edge's nodes.
fn lone_first_edge<'a>(
    mut rows: impl Iterator<Item = Row<'a>> + Clone,
    layout: Layout<'a, '_>,
) -> Option<String> {
    let first = rows.next().filter(|row| !row.has_number())?;
    let (ends, _) = layout.edge(&first).ok()?;
    let touches = |row: Row<'a>| {
        layout.edge(&row).is_ok_and(|(others, _)| others.iter().any(|other| ends.contains(other)))
    };
    (rows.clone().next().is_some() && !rows.any(touches)).then(|| {
        format!(
            "line {} is read as an edge, but may be a title; put # before it, or pass `--file-format edges`",
            first.line
        )
    })
}
