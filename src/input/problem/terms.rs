//! The terms of a graph or a model in JSON's lists and dictionaries.

use super::attributes::Weigher;
use super::rows::{self, whole};
use crate::input::json::Json;
use crate::input::text::LineCounter;
use crate::input::{Kind, Number, cell};
use crate::support::lists::Collect;
use crate::{Error, Result};

/// A weight on any number of nodes or variables.
pub(super) struct Term {
    pub line: u64,
    pub nodes: Vec<String>,
    pub weight: Number,
}

pub(super) struct Terms<'a> {
    pub list: Vec<Term>,
    /// The length of a vector or a matrix, whose places count from 0.
    pub size: Option<usize>,
    pub has_matrix: bool,
    pub weigher: Weigher,
    kind: Kind,
    lines: LineCounter<'a>,
}

impl<'a> Terms<'a> {
    pub fn new(text: &'a str, kind: Kind, weigher: Weigher) -> Self {
        Self { list: Vec::new(), size: None, has_matrix: false, weigher, kind, lines: LineCounter::new(text) }
    }

    fn push(&mut self, nodes: Vec<String>, weight: Json) -> Result<()> {
        let line = self.lines.line_of(weight.text);
        let weight = if weight.is_object() {
            let members = weight.object()?.members;
            let attributes = members.iter().map(|(key, value)| (key.as_str(), value.label())).collect_vec();
            self.weigher.weigh(attributes.iter().map(|(key, value)| (*key, value.as_str())), line)
        } else {
            weight.number()
        };
        self.list.push(Term { line, nodes, weight: weight.map_err(|error| error.at_line(line))? });
        Ok(())
    }

    /// `[h0, h1, …]`, `{"a": h, …}` or `[["a", h], …]`.
    pub fn add_linear(&mut self, part: Json) -> Result<()> {
        if part.is_object() {
            return part.object()?.members.into_iter().try_for_each(|(key, bias)| {
                self.push(nodes_of(&key).filter(|nodes| nodes.len() == 1).unwrap_or(vec![key]), bias)
            });
        }
        let items = part.items()?;
        if items.iter().any(|item| item.is_array()) {
            return items.into_iter().try_for_each(|row| self.add_row(row, 1));
        }
        self.size = self.size.max(Some(items.len()).filter(|&size| size > 0));
        items.into_iter().enumerate().try_for_each(|(i, bias)| self.push(vec![i.to_string()], bias))
    }

    /// As `add_pairs`, or a matrix.
    pub fn add_quadratic(&mut self, part: Json) -> Result<()> {
        let first = self.list.len();
        match part.is_array().then(|| matrix(part)).flatten() {
            Some(rows) => {
                (self.size, self.has_matrix) = (self.size.max(Some(rows.len())), true);
                for (i, row) in rows.into_iter().enumerate() {
                    for (j, entry) in row.into_iter().enumerate().filter(|(_, entry)| !is_zero(*entry)) {
                        self.push(vec![i.to_string(), j.to_string()], entry)?;
                    }
                }
            }
            None => self.add_pairs(part)?,
        }
        // Such a term could be s·s, which is 1, or a field.
        let is_square =
            |term: &&Term| self.kind == Kind::Ising && matches!(&term.nodes[..], [i, j] if i == j);
        match self.list[first..].iter().find(is_square) {
            Some(term) => {
                Err(Error::input("this couples a spin to itself; give a field under `h`").at_line(term.line))
            }
            None => Ok(()),
        }
    }

    /// `{"(0, 1)": w, "(0,)": w, "()": w}`, `{"0,1": w}` or `[[0, 1, w], …]`.
    pub fn add_pairs(&mut self, part: Json) -> Result<()> {
        if part.is_array() {
            return part.items()?.into_iter().try_for_each(|row| self.add_row(row, 2));
        }
        for (key, weight) in part.object()?.members {
            let refusal = || weight.refuse("expected a key that names its variables, as \"(0, 1)\" does");
            self.push(nodes_of(&key).ok_or_else(refusal)?, weight)?;
        }
        Ok(())
    }

    /// So many nodes, perhaps in a list of their own, and then their weight or their attributes.
    fn add_row(&mut self, row: Json, nodes: usize) -> Result<()> {
        let mut cells = row.items()?;
        if let [pair, weight] = cells[..]
            && nodes == 2
            && pair.is_array()
            && !weight.is_array()
        {
            cells = [pair.items()?, vec![weight]].concat();
        }
        let names = cells.iter().take(nodes).map(|node| node.label()).collect_vec();
        match cells.get(nodes..) {
            Some(&[weight]) => self.push(names, weight),
            Some([]) if self.kind == Kind::MaxCut => {
                self.list.push(Term { line: self.lines.line_of(row.text), nodes: names, weight: 1.into() });
                Ok(())
            }
            _ => {
                Err(row
                    .refuse(format!("expected a row such as [{}, weight]", ["i", "j"][..nodes].join(", "))))
            }
        }
    }
}

/// The nodes in a key such as `('a', 'b')`, `a,b` or `0-1`.
pub(super) fn nodes_of(key: &str) -> Option<Vec<String>> {
    if let Some((i, j)) =
        key.split_once(['-', '_', ' ']).filter(|(i, j)| [i, j].iter().all(|node| node.parse::<u64>().is_ok()))
    {
        return Some(vec![i.into(), j.into()]);
    }
    let inside = key.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let nodes = rows::split(inside.or(key.contains(',').then_some(key))?, |c| c == ',');
    Some(
        nodes
            .map(str::trim)
            .filter(|node| !node.is_empty())
            .map(|node| cell::trimmed(cell::unwrapped(node)).to_owned())
            .collect(),
    )
}

fn is_zero(entry: Json) -> bool {
    whole(&entry.label()) == Some(0)
}

/// The rows of `array`, if it is square. Three rows that each start with two nodes are no matrix, unless its
/// diagonal is clear.
fn matrix(array: Json) -> Option<Vec<Vec<Json>>> {
    let rows: Vec<Vec<Json>> =
        array.items().ok()?.into_iter().map(Json::items).collect::<Result<_>>().ok()?;
    if rows.is_empty() || rows.iter().any(|row| row.len() != rows.len()) {
        return None;
    }
    let is_node = |cell: Json| whole(&cell.label()).is_some() || !cell::is_number(&cell.label(), 10);
    let is_edge = |row: &Vec<Json>| is_node(row[0]) && is_node(row[1]) && row[0].label() != row[1].label();
    let are_edges = rows.len() == 3 && rows.iter().all(is_edge) && !(0..3).all(|i| is_zero(rows[i][i]));
    (!are_edges).then_some(rows)
}
