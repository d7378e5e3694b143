//! The values of a text table whose layout is known.

use super::heading::Heading;
use super::layout::{Addresses, Layout};
use super::rows::{Delimiter, Row, Rows};
use super::survey;
use crate::input::number::{not_a_number, radix_name};
use crate::input::table::Builder;
use crate::input::{DecimalMark, Number, cell};
use crate::support::wording::{counted, quoted};
use crate::{Error, Result};

/// What spreadsheets and their users write beside a sum or a mean.
const SUMMARY_LABELS: [&str; 16] = [
    "total",
    "grand total",
    "subtotal",
    "sum",
    "mean",
    "average",
    "summe",
    "gesamt",
    "gesamtergebnis",
    "mittelwert",
    "somme",
    "moyenne",
    "totale",
    "totaal",
    "suma",
    "Итого",
];

/// A text table whose layout is known.
pub(super) struct Sheet<'a> {
    pub text: &'a str,
    pub delimiter: Delimiter,
    pub heading: Heading,
    pub layout: Layout,
    pub radix: u32,
}

impl Sheet<'_> {
    pub fn rows(&self) -> Rows<'_> {
        Rows::from_line(self.text, self.heading.first_line, self.delimiter)
    }

    pub fn addresses(&self) -> Option<Addresses> {
        match self.layout {
            Layout::Column { addresses, .. } => addresses,
            Layout::Grid { .. } => None,
        }
    }

    /// Visits the cell of each value, and gives any error its line.
    pub fn for_each_value(&self, mut visit: impl FnMut(&Row, &str) -> Result<()>) -> Result<()> {
        let (mut rows, mut count) = (self.rows(), 0);
        while let Some(row) = rows.next()? {
            count += 1;
            let outcome = match &self.layout {
                Layout::Column { values, width, .. } => {
                    self.check_row(row, *values, *width).and_then(|()| visit(row, row.cell(*values)))
                }
                Layout::Grid { columns, is_list, rows, .. } => {
                    // Empty cells at a row's end are missing values, unless the table ends there.
                    let end = if *is_list || count == *rows {
                        row.width().max(1)
                    } else {
                        row.len().min(columns.end)
                    };
                    (columns.start..end).try_for_each(|column| visit(row, row.cell(column)))
                }
            };
            outcome.map_err(|error| error.at_line(row.line))?;
        }
        Ok(())
    }

    fn check_row(&self, row: &Row, values: usize, width: usize) -> Result<()> {
        if row.len() == 1 {
            return Ok(());
        }
        if let Some(extra) = row.cells().skip(width).find(|cell| cell::resembles_number(cell, self.radix)) {
            return Err(Error::input(format!(
                "{} lies beyond the table's {}; if a number has a comma in it, put it in quotes",
                quoted(extra),
                counted(width, "column")
            )));
        }
        let is_total = |cell: &str| {
            let label = cell.trim_end_matches(':');
            SUMMARY_LABELS.iter().any(|word| label.eq_ignore_ascii_case(word))
        };
        if row.cells().take(values).any(is_total) {
            return Err(Error::input(
                "this row looks like a summary, not an entry; put # before it, or change its label",
            ));
        }
        Ok(())
    }

    pub fn value(&self, text: &str, mark: DecimalMark, table: &mut Builder) -> Result<Number> {
        // Between commas, a space inside a number is more likely a comma left out than a group of thousands.
        let may_be_two = matches!(self.layout, Layout::Grid { .. })
            && self.delimiter == Delimiter::COMMA
            && text.contains(' ');
        match cell::number(text, self.radix, mark) {
            // A simulator's binary word, whose second bit is unknown.
            _ if self.radix == 2
                && text.starts_with("0x")
                && text.chars().all(|digit| "01xz".contains(digit)) =>
            {
                table.fill_for(&format!("{} has unknown bits", quoted(text)))
            }
            Some(number) if !may_be_two => Ok(number),
            _ if text.is_empty() => table.fill_for("the value is empty"),
            _ if cell::has_no_value(text) => table.fill_for(&format!("{} is not a number", quoted(text))),
            _ if cell::is_infinite(text) => {
                Err(Error::input(format!("{} is not a finite number", quoted(text))))
            }
            _ if self.radix != 10 => Number::parse_word(text, self.radix),
            _ => {
                let advice = if text.split([' ', ',']).all(cell::is_hexadecimal) && !may_be_two {
                    "; if the file is hexadecimal, pass `--radix 16`"
                } else if mark == DecimalMark::Point
                    && cell::number(text, 10, DecimalMark::Comma).is_some()
                    && !may_be_two
                {
                    "; if its points group thousands, pass `--decimal comma`"
                } else if cell::word_count(text) > 0 {
                    "; to skip a line, put # before it"
                } else {
                    ""
                };
                Err(Error::input(format!("{}{advice}", not_a_number(text).message())))
            }
        }
    }

    pub fn store(&self, row: &Row, value: &Number, table: &mut Builder) -> Result<()> {
        let Some(Addresses { column, radix }) = self.addresses() else { return table.push(value) };
        let address = survey::address_in(row.cell(column), radix).ok_or_else(|| {
            Error::input(format!(
                "{} is not an address; if {} holds none, pass `--address-column none`",
                quoted(row.cell(column)),
                self.heading.describe(column)
            ))
        })?;
        table.set(address, value, Some(row.line))
    }

    pub fn describe(&self, mark: DecimalMark) -> String {
        let mut parts = vec![match &self.layout {
            Layout::Column { values: 0, width: ..=1, .. } => "one a line".to_owned(),
            Layout::Column { values, addresses: Some(addresses), .. } => {
                format!(
                    "{}, at the addresses in {}",
                    self.heading.describe(*values),
                    self.heading.describe(addresses.column)
                )
            }
            Layout::Column { values, .. } => {
                format!("{}, in the order of the rows", self.heading.describe(*values))
            }
            Layout::Grid { rows: 1, .. } => "one row".to_owned(),
            Layout::Grid { columns, rows, .. } if columns.start > 0 => {
                format!("{rows} rows in reading order, from column {}", columns.start + 1)
            }
            Layout::Grid { rows, .. } => format!("{rows} rows in reading order"),
        }];
        parts.extend(
            self.heading.last_skipped.map(|line| format!("below a heading that ends on line {line}")),
        );
        parts.extend((self.radix != 10).then(|| format!("in {}", radix_name(self.radix))));
        parts.extend((mark == DecimalMark::Comma).then(|| "with decimal commas".to_owned()));
        format!("{}: {}", self.delimiter.format_name(), parts.join(", "))
    }
}
