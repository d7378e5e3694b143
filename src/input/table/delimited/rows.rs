//! Text to rows of cells, and the choice of the delimiter.

use csv::StringRecord;

use crate::input::cell;
use crate::support::lists::Collect;
use crate::{Error, Result};

/// How many lines from each end of the file, and how much of each, decide the delimiter.
const SAMPLE_LINES: usize = 100;
const SAMPLE_CHARACTERS: usize = 1000;

/// What parts the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    Spaces,
    /// Each line is one cell.
    Nothing,
}

impl Delimiter {
    pub const COMMA: Self = Self::Byte(b',');
    pub const SEMICOLON: Self = Self::Byte(b';');

    /// The delimiter under which the file's first and last lines are most nearly all numbers.
    pub fn detect(text: &str, radix: u32) -> Self {
        let lines = || text.lines().filter(|line| !line.trim().is_empty());
        let sample: Vec<&str> = (lines().take(SAMPLE_LINES).chain(lines().rev().take(SAMPLE_LINES)))
            .map(|line| line.char_indices().nth(SAMPLE_CHARACTERS).map_or(line, |(end, _)| &line[..end]))
            .collect_vec();
        let sample = sample.join("\n");
        let mut best = (Self::Nothing, 0.0);
        for candidate in [Self::Byte(b'\t'), Self::SEMICOLON, Self::Byte(b'|'), Self::COMMA, Self::Spaces] {
            let share = candidate.share_of_numbers(&sample, radix);
            // Spaces also occur within names, so they displace another delimiter only with a perfect fit.
            if share > best.1 && (candidate != Self::Spaces || best.0 == Self::Nothing || share == 1.0) {
                best = (candidate, share);
            }
        }
        best.0
    }

    /// The share of numbers among the cells of rows that have any; zero if this delimiter parts no data.
    fn share_of_numbers(self, sample: &str, radix: u32) -> f64 {
        let is_number =
            |cell: &str| cell::is_number(cell, radix) || (cell::is_hexadecimal(cell) && cell.len() > 1);
        let (mut numbers, mut cells, mut data_rows, mut parted_rows, mut parts_a_number) =
            (0, 0, 0, 0, false);
        let mut rows = Rows::new(sample, self);
        while let Ok(Some(row)) = rows.next() {
            let count = row.filled().filter(|cell| is_number(cell)).count();
            if count > 0 {
                numbers += count;
                cells += row.filled().count();
                data_rows += 1;
                parted_rows += usize::from(row.len() > 1);
                parts_a_number |= row.len() > 1 && row.filled().next().is_some_and(is_number);
            }
        }
        if parts_a_number || 2 * parted_rows > data_rows { numbers as f64 / cells as f64 } else { 0.0 }
    }

    pub fn format_name(self) -> &'static str {
        match self {
            Self::Byte(b',') => "CSV",
            Self::Byte(b';') => "CSV with semicolons",
            Self::Byte(b'\t') => "text with tabs",
            _ => "text",
        }
    }
}

/// A row that is not blank.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub line: u64,
    record: StringRecord,
}

impl Row {
    /// The number of cells, empty ones included.
    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// The number of cells up to the last that is not empty.
    #[inline]
    pub fn width(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).map_or(0, |last| last + 1)
    }

    /// Empty beyond the row's end.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.record.get(column).map_or("", cell::trimmed)
    }

    #[inline]
    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.record.iter().map(cell::trimmed)
    }

    #[inline]
    pub fn filled(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.cells().filter(|cell| !cell.is_empty())
    }
}

/// Reads one row after another into the same buffer.
pub(super) struct Rows<'a> {
    text: &'a str,
    delimiter: Delimiter,
    csv: Option<csv::Reader<&'a [u8]>>,
    /// The offset and the line of what is not yet read.
    offset: usize,
    line: u64,
    row: Row,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, delimiter: Delimiter) -> Self {
        Self::from_line(text, 1, delimiter)
    }

    /// The rows of `text` from `line` on.
    pub fn from_line(text: &'a str, line: u64, delimiter: Delimiter) -> Self {
        let text = text.splitn(line as usize, '\n').nth(line as usize - 1).unwrap_or_default();
        let csv = match delimiter {
            Delimiter::Byte(byte) => Some(
                csv::ReaderBuilder::new()
                    .has_headers(false)
                    .flexible(true)
                    .delimiter(byte)
                    .from_reader(text.as_bytes()),
            ),
            _ => None,
        };
        Self { text, delimiter, csv, offset: 0, line, row: Row::default() }
    }

    pub fn next(&mut self) -> Result<Option<&Row>> {
        loop {
            let rest = &self.text[self.offset..];
            let blank_lines = rest.bytes().take_while(|&byte| byte == b'\n').count();
            if blank_lines == rest.len() {
                return Ok(None);
            }
            self.row.line = self.line + blank_lines as u64;
            let start = self.offset + blank_lines;
            self.offset = self.split(start)?;
            let source = self.text[start..self.offset].trim_end_matches('\n');
            let inner_lines = source.bytes().filter(|&byte| byte == b'\n').count();
            self.line = self.row.line + 1 + inner_lines as u64;
            if inner_lines > 0 && source.matches('"').count() % 2 == 1 {
                return Err(Error::input("a quote here is never closed").at_line(self.row.line));
            }
            // pandas writes a missing value in a lone column as "".
            if self.row.filled().next().is_some() || source.trim() == "\"\"" {
                return Ok(Some(&self.row));
            }
        }
    }

    /// Splits the row at `start` into cells, and returns where it ends.
    fn split(&mut self, start: usize) -> Result<usize> {
        let record = &mut self.row.record;
        if let Some(csv) = &mut self.csv {
            csv.read_record(record).map_err(Error::internal)?;
            return Ok(csv.position().byte() as usize);
        }
        let line = self.text[start..].split_inclusive('\n').next().unwrap_or_default();
        record.clear();
        if self.delimiter == Delimiter::Nothing {
            record.push_field(line);
        } else {
            // A colon may follow the address, as in a memory dump.
            let mut words = line.split_ascii_whitespace().peekable();
            record.extend(words.next().map(|first| first.strip_suffix(':').unwrap_or(first)));
            words.next_if_eq(&":");
            record.extend(words);
        }
        Ok(start + line.len())
    }
}
