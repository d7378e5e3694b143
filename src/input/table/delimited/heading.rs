//! What stands above a text table's data: a title, a header, or neither.

use super::rows::{Delimiter, Row, Rows};
use crate::input::{Column, Number, Options, cell};
use crate::support::lists::Collect;
use crate::support::wording::quoted;
use crate::{Error, Result};

/// How far down the data are looked for.
const MOST_HEADING_ROWS: usize = 200;

const ADDRESS_NAMES: [&str; 8] = ["address", "addr", "adr", "adresse", "offset", "index", "idx", "indice"];
/// Short names that mean addresses if the column's numbers look like them.
const COUNTER_NAMES: [&str; 12] = ["", "x", "i", "n", "k", "#", "no", "nr", "id", "in", "input", "key"];

/// Whether a column of this name holds addresses, whatever its numbers look like.
pub(in crate::input::table) fn is_address_name(name: &str) -> bool {
    let first_word = name.split(|c: char| !c.is_alphanumeric()).find(|word| !word.is_empty());
    first_word.is_some_and(|word| ADDRESS_NAMES.iter().any(|known| word.eq_ignore_ascii_case(known)))
}

/// Whether a column of this name holds addresses if its numbers look like them.
pub(in crate::input::table) fn is_counter_name(name: &str) -> bool {
    // Such as `rom_addr`. The name alone is not enough, since `next_addr` is a column of values.
    COUNTER_NAMES.iter().any(|known| name.eq_ignore_ascii_case(known))
        || name.to_ascii_lowercase().contains("addr")
}

/// The rows above the data.
pub(super) struct Heading {
    pub first_line: u64,
    /// The line of the last row above the data.
    pub last_skipped: Option<u64>,
    /// The name of each column; none without a header.
    pub names: Vec<String>,
    /// Whether the row just above the data is a single word, which would head a single column.
    pub has_lone_word: bool,
}

impl Heading {
    /// `original` is `text` with its comments, one of which may be the header.
    pub fn find(text: &str, original: &str, delimiter: Delimiter, options: &Options) -> Result<Self> {
        let (mut top, mut rows) = (Vec::new(), Rows::new(text, delimiter));
        let radix = options.radix.unwrap_or(10);
        let judge = Judge { delimiter, radix, options };
        // Two rows of data show what the rest is like.
        while top.len() < MOST_HEADING_ROWS
            && top.iter().filter(|row| judge.starts_with_value(row)).count() < 4
        {
            let Some(row) = rows.next()? else { break };
            top.push(row.clone());
        }
        let start = judge.data_start(&top).ok_or_else(|| no_numbers(top.first()))?;
        let (above, data) = top.split_at(start - judge.spoilt_entries(&top[..start], &top[start]));
        judge.check_not_data(above, data)?;

        let comment = original.lines().take(data[0].line as usize - 1).last().unwrap_or_default();
        let comment = comment.trim_start().strip_prefix(['#', '%']).filter(|_| above.is_empty());
        let comment = Rows::new(comment.unwrap_or_default(), delimiter).next().ok().flatten().cloned();
        let names = match comment {
            // A comment is prose, unless its names matter.
            Some(row) => judge.names(&row, &data[0]).filter(|names| judge.is_telling(names)),
            None => {
                let mut headers = above.iter().rev().filter_map(|row| judge.names(row, &data[0]));
                headers.find(|names| judge.is_telling(names)).or_else(|| judge.names(above.last()?, &data[0]))
            }
        };
        let is_lone_word =
            |row: &Row| row.len() == 1 && !row.cell(0).contains(' ') && row.line + 1 == data[0].line;
        Ok(Self {
            first_line: data[0].line,
            last_skipped: above.last().map(|row| row.line),
            names: names.unwrap_or_default(),
            has_lone_word: above.last().is_some_and(is_lone_word),
        })
    }

    pub fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// `column 2 ("volts")`.
    pub fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("column {} ({})", column + 1, quoted(name)),
        }
    }

    /// Whether the names after the first are 0, 1, 2 and so on, as above a labelled grid.
    pub fn numbers_its_columns(&self) -> bool {
        counts_from_zero(self.names.iter().skip(1).map(String::as_str))
    }
}

fn counts_from_zero<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let is = |cell: &str, count: i128| {
        [10, 16].iter().any(|&radix| Number::in_radix(cell, radix) == Some(count.into()))
    };
    let mut cells = cells.peekable();
    cells.peek().is_some() && (0..).zip(cells).all(|(count, cell)| is(cell, count))
}

fn no_numbers(first: Option<&Row>) -> Error {
    match first {
        Some(row) => Error::input("the file has no numbers, from this line on").at_line(row.line),
        None => Error::input("the table has no values"),
    }
}

struct Judge<'a> {
    delimiter: Delimiter,
    radix: u32,
    options: &'a Options,
}

impl Judge<'_> {
    fn is_chosen(&self, name: &str) -> bool {
        let mut chosen = [&self.options.column, &self.options.address_column].into_iter().flatten().flatten();
        chosen.any(|column| matches!(column, Column::Name(wanted) if wanted.eq_ignore_ascii_case(name)))
    }

    fn is_telling(&self, names: &[String]) -> bool {
        names.iter().any(|name| self.is_chosen(name) || (names.len() > 1 && is_address_name(name)))
    }

    fn is_value(&self, cell: &str) -> bool {
        cell::is_number(cell, self.radix) || cell::has_no_value(cell) || cell::is_infinite(cell)
    }

    fn starts_with_value(&self, row: &Row) -> bool {
        self.is_value(row.filled().next().unwrap_or_default())
    }

    /// Whether nothing in the row could be a value, even a mistyped one.
    fn is_words(&self, row: &Row) -> bool {
        let is_name = |cell: &str| {
            let core = cell.trim_start_matches(|c: char| !c.is_alphanumeric());
            !self.is_value(cell) && (!core.starts_with(char::is_numeric) || cell::word_count(cell) > 0)
        };
        row.filled().next().is_some()
            && (row.filled().all(is_name) || row.cells().any(|cell| self.is_chosen(cell)))
    }

    /// Whether the row is a title with a number in it, such as `Table 3`, above data like `model`.
    fn is_title(&self, row: &Row, model: &Row) -> bool {
        let words = |row: &Row| row.filled().map(cell::word_count).sum::<usize>();
        let ends_in_two_values = row.filled().rev().take(2).filter(|cell| self.is_value(cell)).count() == 2;
        let is_unlike =
            row.width() != model.width() || (self.delimiter == Delimiter::Spaces && row.width() == 2);
        words(model) == 0
            && words(row) > usize::from(self.starts_with_value(row))
            && !ends_in_two_values
            && (is_unlike || words(row) > 1 || is_address_name(row.cell(0)))
    }

    /// pandas numbers unnamed columns, and so do printed grids: `,0,1,2` above rows that start with a label.
    fn is_numeric_header(&self, row: &Row, next: &Row) -> bool {
        let has_corner = !self.is_value(row.cell(0)) || row.cell(0).is_empty();
        if has_corner
            && row.width() == next.width()
            && self.is_value(next.cell(0))
            && !next.cell(0).is_empty()
        {
            let is_plain = row.cell(0).is_empty() || is_address_name(row.cell(0)) || row.width() > 3;
            return is_plain && counts_from_zero(row.cells().skip(1));
        }
        self.delimiter == Delimiter::Spaces
            && row.len() > 2
            && row.len() + 1 == next.len()
            && counts_from_zero(row.cells())
    }

    /// The index of the first row of data among the file's `top` rows.
    fn data_start(&self, top: &[Row]) -> Option<usize> {
        let model = top.iter().rfind(|row| !self.is_words(row))?;
        let is_heading = |at: usize| {
            let row = &top[at];
            self.is_words(row)
                || self.is_title(row, model)
                || top.get(at + 1).is_some_and(|next| self.is_numeric_header(row, next))
        };
        let start = (0..top.len()).find(|&at| !is_heading(at))?;
        // Lines such as `rate,48000` belong to the heading if a header still follows them.
        let preamble =
            (start..top.len()).take_while(|&at| is_heading(at) || !self.starts_with_value(&top[at]));
        let header = preamble.filter(|&at| is_heading(at)).last();
        Some(
            header
                .filter(|&at| top.get(at + 1).is_some_and(|next| self.starts_with_value(next)))
                .map_or(start, |at| at + 1),
        )
    }

    /// How many rows at the end of `above` are labelled entries like `model` that lack a proper value, such
    /// as `red,` or `red,about 5` below `name,volts`. They are data, so that they are refused and not skipped.
    fn spoilt_entries(&self, above: &[Row], model: &Row) -> usize {
        let is_full = |row: &Row| row.filled().count() >= model.filled().count();
        let has_number = |row: &Row| {
            row.cells().skip(1).flat_map(str::split_whitespace).any(|word| cell::is_number(word, 10))
        };
        let is_spoilt = |row: &&Row| {
            row.len() == model.len() && !row.cell(0).is_empty() && (!is_full(row) || has_number(row))
        };
        let count = above.iter().rev().take_while(is_spoilt).count();
        let has_header = above[..above.len() - count].last().is_some_and(is_full);
        if has_header && !self.starts_with_value(model) { count } else { 0 }
    }

    /// Refuses to skip a row such as `ff` above `10` and `20`, which may be hexadecimal data.
    fn check_not_data(&self, above: &[Row], data: &[Row]) -> Result<()> {
        let Some(row) = above.last().filter(|row| self.options.radix.is_none() && self.is_words(row)) else {
            return Ok(());
        };
        let longest = data.iter().flat_map(Row::filled).map(str::len).max().unwrap_or(0);
        let may_be_data = |cell: &str| cell::is_hexadecimal(cell) && cell.len() == longest && longest > 1;
        if row.filled().all(may_be_data)
            && data.iter().flat_map(Row::filled).all(cell::is_hexadecimal)
            && !row.cells().any(|cell| self.is_chosen(cell))
        {
            let cell = quoted(row.filled().next().unwrap_or_default());
            let message =
                format!("{cell} may be a header or a hexadecimal value; pass `--radix 10` or `--radix 16`");
            return Err(Error::input(message).at_line(row.line));
        }
        Ok(())
    }

    /// The row as the names of the columns of `data`, if it has the shape for that.
    fn names(&self, row: &Row, data: &Row) -> Option<Vec<String>> {
        let mut names: Vec<String> = row.cells().take(row.width()).map(str::to_owned).collect_vec();
        let (filled, needed) = (row.filled().count(), data.filled().count());
        let has_addresses = names.iter().any(|name| is_address_name(name));
        let is_one_short = row.len() + 1 == data.len() && !has_addresses;
        if is_one_short && (counts_from_zero(row.cells()) || row.cells().any(|cell| self.is_chosen(cell))) {
            // Printed tables, and R, leave the column of row labels without a name.
            names.insert(0, String::new());
            return Some(names);
        }
        let fits = match self.delimiter {
            Delimiter::Spaces => filled == needed && (row.line + 1 == data.line || self.is_telling(&names)),
            Delimiter::Nothing => true,
            Delimiter::Byte(_) if filled > 1 && self.is_telling(&names) => true,
            Delimiter::Byte(_) => row.width() >= data.width() && filled + 1 >= needed,
        };
        fits.then_some(names)
    }
}
