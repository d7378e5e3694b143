//! The lines of a graph or a matrix, and their fields.

use crate::Result;
use crate::input::number::not_a_number;
use crate::input::{DecimalMark, Number, cell, numbered_lines};
use crate::support::lists::Collect;

/// A line that is neither blank nor a comment.
#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    pub line: u64,
    text: &'a str,
    /// What is inside NetworkX's `{'weight': 2}`, after the row's nodes.
    pub dictionary: Option<&'a str>,
}

pub(super) fn rows(text: &str) -> impl Iterator<Item = Row<'_>> + Clone {
    numbered_lines(text).filter(|(_, content)| !content.trim_start().starts_with('%')).filter_map(
        |(line, content)| {
            let text = before_comment(content);
            let braces = text.find('{').zip(content.rfind('}')).filter(|(open, close)| open < close);
            let (text, dictionary) =
                braces.map_or((text, None), |(open, close)| (&text[..open], Some(&content[open + 1..close])));
            let is_blank = text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c));
            (!is_blank).then_some(Row { line, text, dictionary })
        },
    )
}

/// Inside a name such as `x#1`, a mark starts no comment.
fn before_comment(line: &str) -> &str {
    let starts_comment = |&(at, _): &(usize, &str)| {
        let Some(remark) = line[at..].strip_prefix('#').or(line[at..].strip_prefix("//")) else {
            return false;
        };
        if cell::starts_with_spreadsheet_error(&line[at..]) {
            return false;
        }
        let word = line[..at].rsplit(char::is_whitespace).next().unwrap_or_default();
        word.is_empty()
            || remark.starts_with(' ')
            || cell::is_number(word.rsplit([',', ';']).next().unwrap_or_default(), 10)
    };
    line.match_indices(['#', '/']).find(starts_comment).map_or(line, |(at, _)| &line[..at])
}

/// The parts of `text` between separators that are outside quotes and brackets.
pub(super) fn split(text: &str, is_separator: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let (mut is_quoted, mut depth) = (false, 0usize);
    text.split(move |c: char| {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' if !is_quoted => depth += 1,
            ')' | ']' if !is_quoted => depth = depth.saturating_sub(1),
            _ => return !is_quoted && depth == 0 && is_separator(c),
        }
        false
    })
}

impl<'a> Row<'a> {
    /// The fields of a row of numbers. Spaces, semicolons or commas part them, and a comma is left in a number
    /// only beside the others.
    pub fn fields(&self) -> Vec<&'a str> {
        let is_gap = |c: char| c == ';' || c.is_whitespace();
        let parts_at_commas = self
            .text
            .split(is_gap)
            .filter(|field| !field.is_empty())
            .take(2)
            .any(|field| field.contains(','));
        let fields = split(self.text, |c| is_gap(c) || (parts_at_commas && c == ','));
        fields.map(cell::trimmed).filter(|field| !field.is_empty()).collect()
    }

    /// The cells of a row with names, which can have spaces in them if something else parts them. Empty cells stay.
    pub fn cells(&self) -> Vec<&'a str> {
        let words: Vec<&str> =
            split(self.text, char::is_whitespace).filter(|word| !word.is_empty()).collect_vec();
        let has_comma_in_weight = matches!(words[..], [from, to, weight] if !from.contains(',') && !to.contains(',') && cell::is_number(weight, 10));
        let parts = |mark: &char| {
            split(self.text.trim_end(), |c| c == *mark).nth(1).is_some()
                && !(*mark == ',' && has_comma_in_weight)
        };
        match ['\t', ';', ','].into_iter().find(parts) {
            Some(mark) if self.dictionary.is_some() => split(self.text, |c| c == mark)
                .map(cell::trimmed)
                .filter(|cell| !cell.is_empty())
                .collect_vec(),
            Some(mark) => split(self.text, |c| c == mark).map(cell::trimmed).collect_vec(),
            None => words.into_iter().map(cell::trimmed).collect(),
        }
    }

    /// Whether a cell is empty between two others.
    pub fn has_gap(&self) -> bool {
        let inside = self.text.trim().trim_matches([',', ';']);
        inside.contains(",,") || inside.contains(";;")
    }

    /// DIMACS starts a comment with `c`, but so can a node's name.
    pub fn may_be_comment(&self) -> bool {
        self.text.trim_start().starts_with(['c', 'C']) && self.dictionary.is_none()
    }

    pub fn has_number(&self) -> bool {
        self.dictionary.is_some() || self.fields().iter().any(|field| cell::is_number(field, 10))
    }

    /// Whether it is a title or the names of columns, if the nodes are numbered.
    pub fn is_words(&self) -> bool {
        let fields = self.fields();
        let numbers = fields.iter().filter(|field| cell::is_number(field, 10)).count();
        self.dictionary.is_none() && (numbers == 0 || (numbers < 2 && cell::word_count(fields[0]) > 0))
    }
}

#[inline]
pub(super) fn whole(field: &str) -> Option<u64> {
    Number::in_radix(field, 10)?.to_whole()
}

pub(super) fn weight(field: &str, mark: Option<DecimalMark>) -> Result<Number> {
    let field = cell::unwrapped(field);
    let with = |mark| cell::number(field, 10, mark);
    let weight = match mark {
        Some(mark) => with(mark),
        None if !field.contains(',') => with(DecimalMark::Point),
        None => match (with(DecimalMark::Point), with(DecimalMark::Comma)) {
            (Some(_), Some(_)) => return Err(cell::ambiguous_separator(field)),
            (grouped, decimal) => grouped.or(decimal),
        },
    };
    weight.ok_or_else(|| not_a_number(field))
}
