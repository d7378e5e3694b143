//! The weight of an edge that has named attributes.

use super::rows;
use crate::input::request::Request;
use crate::input::{Column, DecimalMark, Number, Options, cell};
use crate::support::lists::Collect;
use crate::support::wording::quoted;
use crate::{Error, Result};

/// Numbers that identify an edge, and weigh nothing.
const LABELS: [&str; 4] = ["id", "key", "index", "label"];

/// Weighs edges by the attribute that `column` names, or else by `weight`. Without it an edge weighs 1.
pub(super) struct Weigher {
    wanted: String,
    is_chosen: bool,
    decimal: Option<DecimalMark>,
    has_found_one: bool,
    first_without: Option<u64>,
    /// The first other attribute that is a number, on an edge without a weight.
    first_unused: Option<(u64, String)>,
}

impl Weigher {
    pub fn new(options: &Options) -> Result<Self> {
        let chosen = match &options.column {
            None => None,
            Some(Some(Column::Name(name))) => Some(name.clone()),
            Some(_) => return Err(Error::input("column must be the name of the edges' weight")),
        };
        Ok(Self {
            is_chosen: chosen.is_some(),
            wanted: chosen.unwrap_or("weight".into()),
            decimal: options.decimal,
            has_found_one: false,
            first_without: None,
            first_unused: None,
        })
    }

    /// Takes the weight from `name`, unless the user has chosen.
    pub fn prefer(&mut self, name: &str) {
        if !self.is_chosen {
            self.wanted = name.to_owned();
        }
    }

    pub fn weigh<'a>(
        &mut self,
        mut attributes: impl Iterator<Item = (&'a str, &'a str)> + Clone,
        line: u64,
    ) -> Result<Number> {
        if let Some((_, value)) = attributes.clone().find(|(name, _)| name.eq_ignore_ascii_case(&self.wanted))
        {
            self.has_found_one = true;
            return rows::weight(cell::trimmed(value), self.decimal);
        }
        self.first_without.get_or_insert(line);
        if self.first_unused.is_none() {
            let is_number = |value| cell::is_number(cell::unwrapped(value), 10);
            let unused = attributes.find(|&(name, value)| !is_label(name) && is_number(value));
            self.first_unused = unused.map(|(name, _)| (line, quoted(name)));
        }
        Ok(1.into())
    }

    pub fn finish(self, request: &mut Request) -> Result<()> {
        let wanted = quoted(&self.wanted);
        match (self.first_without, self.first_unused) {
            (Some(line), _) if self.is_chosen && !self.has_found_one && self.wanted != "weight" => {
                return Err(Error::input(format!("no edge has the attribute {wanted} that `column` names")).at_line(line));
            }
            (_, Some((line, name))) if !self.is_chosen => request.notes.warn(format!(
                "the edge on line {line} has no {wanted} and counts as 1, though it has {name}; name the weight with `--column`"
            )),
            (Some(line), _) if self.has_found_one => {
                request.notes.note(format!("an edge without {wanted}, as on line {line}, weighs 1, as it does in NetworkX"));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Whether a column or attribute of this name only identifies its edge.
pub(super) fn is_label(name: &str) -> bool {
    name.is_empty()
        || name.starts_with("Unnamed: ")
        || LABELS.iter().any(|label| name.eq_ignore_ascii_case(label))
}

/// The keys and values inside Python's `{'weight': 2, 'tag': 'a, b'}`.
pub(super) fn of_dictionary(inside: &str) -> Result<Vec<(&str, &str)>> {
    let (mut quote, mut depth, mut is_escaped) = (None, 0usize, false);
    let entries = inside.split(|c: char| {
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| c != open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return depth == 0 && c == ',',
        }
        false
    });
    let attribute = |entry| {
        let pair = str::split_once(entry, ':').map(|(name, value)| (cell::trimmed(name), value.trim()));
        pair.ok_or_else(|| {
            Error::input(format!("{} is not an attribute such as 'weight': 2", quoted(str::trim(entry))))
        })
    };
    entries.filter(|entry| !entry.trim().is_empty()).map(attribute).try_collect_vec()
}
