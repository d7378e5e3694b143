//! Whether rows of numbers without a header are a grid, a memory dump, or several columns.

use super::layout::{Planner, ragged};
use super::rows::Row;
use super::survey::Survey;
use crate::Result;
use crate::input::cell;
use crate::support::lists::Collect;

/// How many rows show whether a column rises evenly.
const SAMPLE_ROWS: usize = 256;
/// The fewest digits that `od` gives an offset.
const OFFSET_DIGITS: usize = 6;

impl Planner<'_> {
    /// The first column of values of a grid without a header, if that is all it can be.
    pub fn grid_start(&self, survey: &Survey) -> Result<usize> {
        let (first, rows) = (survey.first_column(), survey.rows);
        let width = survey.is_used.len() - first;
        let is_whole_table = survey.cells.is_power_of_two();
        let is_wrapped_list = survey.is_continued || (is_whole_table && width > 4);
        if let Some((line, found)) = survey.ragged.filter(|_| !is_wrapped_list) {
            return Err(ragged(line, found, survey));
        }
        let counting = self.counting(first)?;
        let progression = counting.as_ref().and_then(|counting| counting.progression);
        // A memory dump starts each row with the address of its first value.
        let words = width as u64 - 1;
        let has_dump_shape = width > 4 && words.is_power_of_two();
        let is_dump = self.starts_with_address()
            || starts_with_offset(&survey.first_row)
            || (has_dump_shape
                && progression.is_some_and(|(start, step)| {
                    step.is_power_of_two()
                        && step >= words
                        && (rows > 2 || (step == words && start % step == 0))
                }));
        match progression {
            _ if !is_dump => {}
            Some((0, step)) if step == words => return Ok(first + 1),
            Some((start, step)) if step == words => {
                let start = start.saturating_add(self.options.base.unwrap_or(0));
                return Err(self.refuse(format!(
                    "the rows start with addresses from {start:#x}; pass `--base {start:#x}` to make that \
                     entry 0, or `--column all` if they are values"
                )));
            }
            _ => {
                return Err(self.refuse(format!(
                    "the rows seem to start with addresses, but those do not rise by {words}, as the entries \
                     do; remove them, or pass `--column all` if they are values"
                )));
            }
        }
        let has_counter =
            counting.is_some_and(|counting| counting.is_complete) || progression == Some((1, 1));
        let may_be_columns = match (is_whole_table, survey.cells == rows * width && !survey.is_continued) {
            (true, is_full) => {
                rows > 2
                    && width < 8
                    && (has_counter || (is_full && rows > width && self.has_arguments(first, width)?))
            }
            // Nobody wraps a long list after every third value.
            (false, is_full) => {
                is_full && (has_counter || (rows > width && (rows.is_power_of_two() || width == 3)))
            }
        };
        if may_be_columns {
            return Err(self.several_columns(&survey.used_columns().collect_vec()));
        }
        Ok(first)
    }

    /// Whether the first row starts as `0100:` does.
    fn starts_with_address(&self) -> bool {
        let line = self.text.lines().nth(self.heading.first_line as usize - 1).unwrap_or_default();
        line.split_once(':').is_some_and(|(start, _)| cell::is_number(start.trim(), self.radix()))
    }

    /// Whether the first column is what the others depend on: times that rise evenly beside columns that do
    /// not, or the first input of a truth table.
    fn has_arguments(&self, first: usize, width: usize) -> Result<bool> {
        let mut columns = vec![Vec::new(); width];
        let mut rows = self.rows();
        while let Some(row) = rows.next()? {
            if columns[0].len() == SAMPLE_ROWS {
                break;
            }
            for (column, numbers) in (first..).zip(&mut columns) {
                let Ok(number) = row.cell(column).replace(',', ".").parse::<f64>() else { return Ok(false) };
                numbers.push(number);
            }
        }
        let rises_evenly = |numbers: &[f64]| {
            let step = numbers[1] - numbers[0];
            step > 0.0 && numbers.windows(2).all(|pair| (pair[1] - pair[0] - step).abs() < step * 1e-6)
        };
        let is_bit = |column: &Vec<f64>, bit: usize| {
            column.iter().enumerate().all(|(row, &number)| number == (row >> bit & 1) as f64)
        };
        let inputs = &columns[..width - 1];
        Ok((rises_evenly(&columns[0]) && !columns[1..].iter().any(|column| rises_evenly(column)))
            || inputs.iter().rev().zip(0..).all(|(column, bit)| is_bit(column, bit)))
    }
}

/// Whether the row starts as those of `od` and `hexdump` do, with more zeros than a value would have.
fn starts_with_offset(row: &Row) -> bool {
    let offset = row.cell(0);
    offset.len() >= OFFSET_DIGITS
        && offset.bytes().all(|digit| digit == b'0')
        && row.cell(1).len() != offset.len()
}
