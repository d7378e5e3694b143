//! Which cells of a text table are its values, and which their addresses.

use std::ops::Range;

use super::heading::{Heading, is_address_name, is_counter_name};
use super::rows::{Delimiter, Rows};
use super::survey::{Counting, Survey};
use crate::input::{Column, Options};
use crate::support::lists::Collect;
use crate::support::wording::{counted, quoted};
use crate::{Error, Result};

pub(super) enum Layout {
    /// A value in each row, and no number beyond its first `width` cells.
    Column { values: usize, addresses: Option<Addresses>, width: usize },
    /// Every cell of these columns, row by row. The rows of a list may have any length.
    Grid { columns: Range<usize>, is_list: bool, rows: usize, has_row_labels: bool },
}

#[derive(Clone, Copy)]
pub(super) struct Addresses {
    pub column: usize,
    pub radix: u32,
}

pub(super) struct Planner<'a> {
    pub text: &'a str,
    pub delimiter: Delimiter,
    pub heading: &'a Heading,
    pub options: &'a Options,
}

impl<'a> Planner<'a> {
    pub fn plan(&self) -> Result<Layout> {
        let survey = Survey::of(self.rows(), self.delimiter, self.radix(), !self.heading.names.is_empty())?;
        let first = survey.first_column();
        let grid = |start, is_list| Layout::Grid {
            columns: start..survey.is_used.len(),
            has_row_labels: start > first,
            is_list,
            rows: survey.rows,
        };
        let is_labelled = self.heading.numbers_its_columns()
            || self.heading.names.first().is_some_and(|name| name.is_empty()) && first == 0;
        let has_addresses = self.options.address_column.as_ref().is_some_and(Option::is_some)
            || self.heading.names.iter().any(|name| is_address_name(name));
        match &self.options.column {
            Some(Some(column)) => self.by_column(&survey, Some(self.find(column, &survey)?)),
            _ if is_labelled
                && (self.options.column.is_some()
                    || (self.heading.numbers_its_columns() && self.heading.names.len() > 3)) =>
            {
                self.check_row_labels(&survey).map(|()| grid(1, false))
            }
            Some(None) => Ok(grid(first, survey.is_continued || survey.rows == 1)),
            None if survey.used_columns().count() <= 1 && self.heading.names.len() <= first + 1 => {
                self.by_column(&survey, Some(first))
            }
            None if has_addresses => self.by_column(&survey, None),
            None if survey.rows == 1 && survey.cells > 1 && !is_labelled => Ok(grid(0, true)),
            None if !self.heading.names.is_empty()
                || survey.has_labels()
                || survey.is_used.len() - first == 2 =>
            {
                self.by_column(&survey, None)
            }
            None => self.grid_start(&survey).map(|start| grid(start, survey.is_continued)),
        }
    }

    pub fn rows(&self) -> Rows<'a> {
        Rows::from_line(self.text, self.heading.first_line, self.delimiter)
    }

    pub fn radix(&self) -> u32 {
        self.options.radix.unwrap_or(10)
    }

    pub fn counting(&self, column: usize) -> Result<Option<Counting>> {
        Counting::of(|| self.rows(), column, self.radix(), self.options.base.unwrap_or(0))
    }

    pub fn refuse(&self, message: String) -> Error {
        Error::input(message).at_line(self.heading.first_line)
    }

    fn find(&self, column: &Column, survey: &Survey) -> Result<usize> {
        let names = &self.heading.names;
        let count = survey.is_used.len().max(names.len()).max(1);
        let name = match column {
            Column::Number(number) if *number <= count => return Ok(number - 1),
            Column::Number(number) => {
                return Err(self.refuse(format!(
                    "there is no column {number}: the table has {}",
                    counted(count, "column")
                )));
            }
            Column::Name(name) => name,
        };
        let matching = |is_match: fn(&str, &str) -> bool| -> Vec<usize> {
            (0..names.len()).filter(|&column| is_match(&names[column], name)).collect_vec()
        };
        let exact = matching(|a, b| a == b);
        let problem = match if exact.is_empty() { matching(str::eq_ignore_ascii_case) } else { exact }[..] {
            [column] => return Ok(column),
            [] if names.is_empty() => "the table has no header".to_owned(),
            [] => format!(
                "the names are {}",
                names.iter().take(12).map(|name| quoted(name)).collect_vec().join(", ")
            ),
            _ => "several have that name".to_owned(),
        };
        Err(self.refuse(format!(
            "no one column is named {}: {problem}; `--column` also takes a number from 1",
            quoted(name)
        )))
    }

    fn check_row_labels(&self, survey: &Survey) -> Result<()> {
        if let Some((line, width)) = survey.ragged {
            return Err(ragged(line, width, survey));
        }
        match self.counting(0)?.and_then(|counting| counting.progression) {
            Some((0, _)) => Ok(()),
            _ => Err(self.refuse(
                "the grid's row labels do not rise evenly from 0; remove them, or pick one `--column`".into(),
            )),
        }
    }

    /// The layout with one value in each row: in `chosen`, or in the only column that can hold them.
    fn by_column(&self, survey: &Survey, chosen: Option<usize>) -> Result<Layout> {
        if let Some((line, width)) = survey.ragged.filter(|_| self.delimiter == Delimiter::Spaces) {
            return Err(ragged(line, width, survey));
        }
        let addresses = self.addresses(survey, chosen)?;
        let is_free = |&column: &usize| {
            Some(column) != addresses.map(|addresses| addresses.column) && !self.is_row_number(column)
        };
        let numeric: Vec<usize> =
            survey.used_columns().filter(|&column| survey.is_numeric[column]).filter(is_free).collect_vec();
        let width = self.heading.names.len().max(if self.heading.names.is_empty() {
            survey.first_row.len()
        } else {
            0
        });
        let values = match (chosen, &numeric[..]) {
            (Some(column), _) | (None, &[column]) => column,
            // Reading the last column gives the error that names its first cell.
            (None, []) => (0..width.max(survey.is_used.len())).rfind(is_free).unwrap_or(0),
            (None, _) => {
                let too_wide = (survey.is_used.len() > width).then_some(survey.ragged).flatten();
                return Err(too_wide.map_or_else(
                    || self.several_columns(&numeric),
                    |(line, found)| ragged(line, found, survey),
                ));
            }
        };
        Ok(Layout::Column { values, addresses, width })
    }

    /// Whether the column is an index that pandas or R added, or is named as one.
    fn is_row_number(&self, column: usize) -> bool {
        let name = self.heading.name(column);
        self.heading.names.len() > 1
            && ((column == 0 && name.is_empty()) || name.starts_with("Unnamed: ") || is_address_name(name))
    }

    fn addresses(&self, survey: &Survey, values: Option<usize>) -> Result<Option<Addresses>> {
        let names = &self.heading.names;
        let named =
            (0..names.len()).filter(|&column| is_address_name(&names[column]) && Some(column) != values);
        // `address` outranks `index`, which may be only pandas's.
        let named = named.min_by_key(|&column| !names[column].to_lowercase().contains("ad"));
        let column = match &self.options.address_column {
            Some(None) => return Ok(None),
            Some(Some(column)) => Some(self.find(column, survey)?),
            None => named,
        };
        if let Some(column) = column {
            let radix = self.counting(column)?.map_or(self.radix(), |counting| counting.radix);
            return Ok(Some(Addresses { column, radix }));
        }
        let mut columns = survey.used_columns().filter(|&column| survey.is_numeric[column]).peekable();
        let index = columns.next_if(|&column| self.is_row_number(column));
        let candidate = columns.next().filter(|&column| {
            Some(column) != values
                && (columns.peek().is_some()
                    || (names.is_empty() && column + 1 < survey.first_row.len() && values.is_none()))
        });
        for column in candidate.into_iter().chain(index.filter(|&column| Some(column) != values)) {
            if let Some(addresses) = self.inferred_addresses(column, values.is_some())? {
                return Ok(Some(addresses));
            }
        }
        Ok(None)
    }

    /// The column as addresses, if its numbers and its name allow it.
    fn inferred_addresses(&self, column: usize, has_chosen_values: bool) -> Result<Option<Addresses>> {
        let Some(counting) = self.counting(column)? else { return Ok(None) };
        let name = self.heading.name(column);
        let is_index = self.is_row_number(column);
        let is_counter = is_index || is_counter_name(name);
        let expects_holes = self.options.fill.is_some() || self.options.base.is_some();
        let addresses = Addresses { column, radix: counting.radix };
        Ok(match counting.progression {
            Some((0, 1)) => Some(addresses),
            // These only number the rows, as R and people do.
            Some((1, 1)) if (is_index || has_chosen_values) && !expects_holes => None,
            _ if is_index || (is_counter && (counting.is_nearly_complete || expects_holes)) => {
                Some(addresses)
            }
            _ if counting.is_complete && has_chosen_values => {
                return Err(self.refuse(format!(
                    "{} may hold addresses; pass `--address-column {}`, or `--address-column none` to keep the rows' order",
                    self.heading.describe(column),
                    column + 1
                )));
            }
            _ => None,
        })
    }

    pub fn several_columns(&self, columns: &[usize]) -> Error {
        let listed: Vec<String> =
            columns.iter().take(4).map(|&column| self.heading.describe(column)).collect_vec();
        let commas =
            if self.delimiter == Delimiter::COMMA && columns.len() == 2 && self.heading.names.is_empty() {
                ", or `--decimal comma` if each line is one number"
            } else {
                ""
            };
        let edges = if columns.len() <= 3 && self.heading.names.is_empty() {
            "; for a graph, pass `--as maxcut`"
        } else {
            ""
        };
        self.refuse(format!(
            "the values may be in {}{}; pick one with `--column`, or pass `--column all` to read every cell, row by row{commas}{edges}",
            listed.join(" or "),
            if columns.len() > listed.len() { " or others" } else { "" }
        ))
    }
}

pub(super) fn ragged(line: u64, width: usize, survey: &Survey) -> Error {
    let (first, skipped) = (&survey.first_row, survey.first_column());
    let advice = match (first.width(), width) {
        // The counts of a graph or a matrix, or OR-Library's number of problems.
        (2, 3) | (1, 2..) if line == first.line + 1 => {
            "mend the row, or for a problem pass `--as maxcut`, `--as qubo` or `--as ising`"
        }
        _ => "mend the row, or pass `--column all` to read every cell, row by row",
    };
    let (found, expected) =
        (counted(width.saturating_sub(skipped), "cell"), first.width().saturating_sub(skipped));
    Error::input(format!("this row has {found}, but line {} has {expected}; {advice}", first.line))
        .at_line(line)
}
