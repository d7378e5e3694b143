//! Dense matrices in text, and telling them from rows `i j weight`.

use super::names::Names;
use super::pairs::{Gatherer, Pairs};
use super::rows::{self, Row, whole};
use crate::input::request::Request;
use crate::input::structured::bit_count;
use crate::input::{DecimalMark, Kind, Number, cell};
use crate::support::lists::Collect;
use crate::{Error, Result};

/// How many lines of titles can stand above a matrix.
const MOST_TITLE_ROWS: usize = 20;

/// A file's last rows, which are as many as each has entries.
pub(super) struct Square<'a> {
    rows: Vec<Row<'a>>,
    has_row_labels: bool,
    labels: Vec<&'a str>,
    /// Whether a line of its size, or its labels, show that it is a matrix.
    is_certain: bool,
}

impl<'a> Square<'a> {
    pub fn find(rows: impl Iterator<Item = Row<'a>> + Clone) -> Option<Self> {
        let last = rows.clone().filter(|row| !row.may_be_comment() || row.has_number()).last()?;
        let most = last.fields().len() + MOST_TITLE_ROWS;
        let rows: Vec<Row> = rows.take_while(|row| row.line <= last.line).take(most + 1).collect_vec();
        if rows.len() > most || last.dictionary.is_some() {
            return None;
        }
        Self::labelled(&rows).or_else(|| Self::plain(&rows))
    }

    /// As pandas writes one: the same labels above the columns and before the rows.
    fn labelled(rows: &[Row<'a>]) -> Option<Self> {
        let size = rows.last()?.cells().len() - 1;
        let (heading, body) = rows.get(rows.len().checked_sub(size + 1)?..)?.split_first()?;
        let labels: Vec<&str> = body.iter().filter_map(|row| row.cells().first().copied()).collect_vec();
        let above = heading.cells();
        let has_corner = above.len() == size + 1 && !cell::is_number(above[0], 10);
        let has_numbers = rows.last()?.cells()[1..].iter().all(|cell| cell::is_number(cell, 10));
        // Only the columns have names, and they are too many for `i j weight`.
        let has_plain_index = has_corner && size > 3 && above[0].is_empty() && counts_from_zero(&labels);
        let labels = if has_plain_index { above[1..].to_vec() } else { labels };
        let is_labelled = size > 1
            && has_numbers
            && above.ends_with(&labels)
            && (has_corner || (above.len() == size && size > 2));
        is_labelled.then(|| Self { rows: body.to_vec(), has_row_labels: true, labels, is_certain: true })
    }

    fn plain(rows: &[Row<'a>]) -> Option<Self> {
        let size = Some(rows.last()?.fields().len()).filter(|&size| size > 0)?;
        let (above, body) = rows.split_at(rows.len().checked_sub(size)?);
        let is_numbers = |row: &Row| {
            let fields = row.fields();
            fields.len() == size && fields.iter().all(|field| cell::is_number(field, 10))
        };
        let heading = above.last().map(Row::fields).unwrap_or_default();
        // Biq Mac's dense files start with n, and others with `n n`. Above three rows, that counts edges.
        let is_sized = (heading.len() == 1 || (heading.len() == 2 && size > 3))
            && heading.iter().all(|field| whole(field) == Some(size as u64));
        let is_numbered = heading.len() == size && counts_from_zero(&heading);
        let titles = &above[..above.len() - usize::from(is_sized || is_numbered)];
        let is_square =
            body.iter().all(is_numbers) && titles.iter().all(|row| row.is_words() || row.may_be_comment());
        let has_labels = heading.len() == size
            && size > 3
            && above.last().is_some_and(|row| !row.has_number() && heading[0] != "c");
        let labels = if has_labels { heading } else { Vec::new() };
        is_square.then(|| Self {
            rows: body.to_vec(),
            has_row_labels: false,
            labels,
            is_certain: is_sized || size > 3,
        })
    }

    /// Whether it is a matrix. Up to 3 × 3, it can be rows `i j weight` too.
    pub fn is_matrix(&self, kind: Kind, request: &mut Request) -> Result<bool> {
        let (size, line, options) = (self.rows.len(), self.rows[0].line, request.options);
        if self.is_certain {
            return Ok(true);
        }
        let fields: Vec<Vec<&str>> = self.rows.iter().map(Row::fields).collect_vec();
        let entry =
            |i: usize, j: usize| Number::in_radix(fields[i][j], 10).map(|number| number.to_rational());
        let is_zero = |i: usize, j: usize| whole(fields[i][j]) == Some(0);
        let lower = || (0..size).flat_map(|i| (0..i).map(move |j| (i, j)));
        let is_symmetric = lower().all(|(i, j)| entry(i, j) == entry(j, i));
        let is_triangular = lower().all(|(i, j)| is_zero(i, j)) || lower().all(|(i, j)| is_zero(j, i));
        let is_hollow = (0..size).all(|i| is_zero(i, i));
        let has_indices =
            size > 1 && fields.iter().all(|row| row[..2].iter().all(|field| whole(field).is_some()));
        let asks_for_rows = options.base.is_some() || options.off_diagonal.is_some();
        let remedy = "pass `--file-format matrix` or `--file-format edges`";
        match kind {
            _ if !has_indices => return Ok(kind != Kind::MaxCut || is_symmetric || is_triangular),
            Kind::Qubo | Kind::Ising if size == 2 => return Ok(true),
            _ if asks_for_rows => {}
            Kind::MaxCut if is_hollow && is_symmetric => return Ok(true),
            Kind::MaxCut if !is_hollow => {}
            Kind::Ising if !is_symmetric && !is_triangular => {}
            _ => {
                let rows = if kind == Kind::Qubo {
                    ", the latter with `--off-diagonal` (the key `off_diagonal`)"
                } else {
                    ""
                };
                return Err(Error::input(format!(
                    "this may be a {size} x {size} matrix, or rows `i j weight`; {remedy}{rows}"
                ))
                .at_line(line));
            }
        }
        if size == 3 && (is_symmetric || is_triangular) {
            request.notes.warn(format!(
                "the rows from line {line} are read as `i j weight`, but may be a matrix; {remedy}"
            ));
        }
        Ok(false)
    }

    pub fn read(&self, decimal: Option<DecimalMark>) -> Result<Pairs> {
        let mut entries = Entries::new(self.rows.len())?;
        for (i, row) in self.rows.iter().enumerate() {
            let cells = if self.has_row_labels { row.cells().split_off(1) } else { row.fields() };
            let outcome = match cells.len() == self.rows.len() {
                true => cells
                    .iter()
                    .enumerate()
                    .try_for_each(|(j, cell)| entries.put(row.line, [i, j], &rows::weight(cell, decimal)?)),
                false => Err(Error::input(format!(
                    "this row has {} entries, in a matrix of {}",
                    cells.len(),
                    self.rows.len()
                ))),
            };
            outcome.map_err(|error| error.at_line(row.line))?;
        }
        let mut names = Names::default();
        if !counts_from_zero(&self.labels) {
            self.labels.iter().try_for_each(|label| names.declare(label).map(drop))?;
        }
        entries.finish(names.into_list())
    }
}

fn counts_from_zero(labels: &[&str]) -> bool {
    (0..).zip(labels).all(|(count, label)| whole(label) == Some(count))
}

/// The entries of a square matrix that are not zero.
pub(super) struct Entries {
    size: u32,
    pairs: Gatherer,
}

impl Entries {
    pub fn new(size: usize) -> Result<Self> {
        let size = bit_count(size as u64, "rows")?;
        Ok(Self { size, pairs: Gatherer::new() })
    }

    pub fn put(&mut self, line: u64, place: [usize; 2], value: &Number) -> Result<()> {
        match value {
            Number::Short { mantissa: 0, .. } => Ok(()),
            _ => self.pairs.push(line, place.map(|index| index as u32), value),
        }
    }

    pub fn finish(self, names: Vec<String>) -> Result<Pairs> {
        self.pairs.finish(self.size, names)
    }
}
