//! Which cells of a row are an edge's ends, and which its weight.

use super::attributes;
use super::rows::{Row, whole};
use crate::support::lists::Collect;
use crate::support::wording::counted;
use crate::{Error, Result};

/// What the columns of an edge's two ends are called.
const END_NAMES: [[&str; 2]; 9] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["source", "destination"],
    ["node1", "node2"],
    ["node_1", "node_2"],
    ["row", "col"],
    ["u", "v"],
    ["i", "j"],
];

/// How far down the names of the columns are looked for.
const MOST_TITLE_ROWS: usize = 20;

/// The row that names the columns.
pub(super) struct Heading<'a> {
    pub line: u64,
    pub names: Vec<&'a str>,
    pub ends: [usize; 2],
    /// Whether the ends are known by their names.
    pub is_telling: bool,
}

impl<'a> Heading<'a> {
    pub fn find(rows: impl Iterator<Item = Row<'a>> + Clone) -> Option<Self> {
        let top = rows.clone().take(MOST_TITLE_ROWS).take_while(|row| !row.has_number());
        top.clone().find_map(Self::telling).or_else(|| {
            let (last, first) = (top.clone().last()?, rows.clone().nth(top.count()).filter(Row::has_number)?);
            let names = last.cells();
            let mut filled = (0..names.len()).filter(|&column| !names[column].is_empty());
            let ends = [filled.next()?, filled.next()?];
            (names.len() > 2 && names.len() == first.cells().len()).then_some(Self {
                line: last.line,
                names,
                ends,
                is_telling: false,
            })
        })
    }

    fn telling(row: Row<'a>) -> Option<Self> {
        let names = row.cells();
        let column = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
        // `u v` on its own is as likely an edge.
        let mut known = END_NAMES.iter().filter(|[from, _]| from.len() > 1 || names.len() > 2);
        let ends = known.find_map(|[from, to]| Some([column(from)?, column(to)?]))?;
        Some(Self { line: row.line, names, ends, is_telling: true })
    }

    pub fn starts_with_ends(&self) -> bool {
        self.names[..self.ends[0].min(self.ends[1])].iter().all(|name| name.is_empty())
            && self.ends[0].abs_diff(self.ends[1]) == 1
    }

    pub fn attributes(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.names.len()).filter(|column| !self.ends.contains(column))
    }
}

pub(super) enum Weight<'a> {
    Absent,
    Field(&'a str),
    Attributes(Vec<(&'a str, &'a str)>),
}

/// How a row is taken apart.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a, 'b> {
    /// Without it, the fields are `i j weight`.
    pub heading: Option<&'b Heading<'a>>,
    pub has_names: bool,
}

impl<'a> Layout<'a, '_> {
    pub fn edge(self, row: &Row<'a>) -> Result<([&'a str; 2], Weight<'a>)> {
        let cells = if self.has_names || self.heading.is_some() { row.cells() } else { row.fields() };
        let wrong_count = |expected: &str| {
            Error::input(format!("expected {expected}, but this has {}", counted(cells.len(), "field")))
        };
        let (ends, weight) = match (self.heading, &cells[..], row.dictionary) {
            (Some(heading), ..) if cells.len() != heading.names.len() => {
                return Err(wrong_count(&format!(
                    "the {} columns of line {}",
                    heading.names.len(),
                    heading.line
                )));
            }
            (Some(heading), ..) => {
                let attributes = heading.attributes().map(|column| (heading.names[column], cells[column]));
                (heading.ends.map(|column| cells[column]), Weight::Attributes(attributes.collect_vec()))
            }
            (None, &[i, j], Some(inside)) => ([i, j], Weight::Attributes(attributes::of_dictionary(inside)?)),
            (None, &["e", i, j], None) if !self.has_names && whole(i).is_some() => ([i, j], Weight::Absent),
            (None, &["e", i, j, weight], None) if !self.has_names => ([i, j], Weight::Field(weight)),
            (None, &[i, j] | &[i, j, ""], None) => ([i, j], Weight::Absent),
            (None, &[i, j, weight], None) => ([i, j], Weight::Field(weight)),
            (None, [_, _, _, _, ..], None) => {
                return Err(wrong_count("a row `i j weight`, or a square matrix with a number in each cell"));
            }
            _ => return Err(wrong_count("a row `i j weight`")),
        };
        if ends.contains(&"") || (self.heading.is_none() && cells.len() == 2 && row.has_gap()) {
            return Err(Error::input("a cell of this row is empty"));
        }
        Ok((ends, weight))
    }
}
