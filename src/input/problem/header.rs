//! The line above a file's pairs that announces their counts, and so the file's convention.

use super::pairs::check_row_count;
use super::quadratic::Storage;
use super::rows::{Row, whole};
use crate::input::OffDiagonal::{Once, Twice};
use crate::input::request::Request;
use crate::input::structured::bit_count;
use crate::support::lists::Collect;
use crate::support::wording::counted;
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub storage: Storage,
    /// Where the indices start, if the convention says.
    pub base: Option<u64>,
    pub line: u64,
    pub size: u32,
    pub rows: u64,
    /// The line on which the next problem starts.
    pub end: u64,
}

impl Header {
    pub fn new(storage: Storage, line: u64, size: u64, rows: u64) -> Result<Self> {
        let size = check_row_count(rows)
            .and_then(|()| bit_count(size, "nodes or variables"))
            .map_err(|error| error.at_line(line))?;
        Ok(Self { storage, base: None, line, size, rows, end: u64::MAX })
    }

    /// `n entries`: Gset, Biq Mac, OR-Library and QOBLIB.
    fn of_counts(row: &Row) -> Option<Result<Self>> {
        let [size, rows] = counts(row)?;
        Some(Self::new(Storage::Triangle(Twice), row.line, size, rows))
    }
}

fn counts<const N: usize>(row: &Row) -> Option<[u64; N]> {
    let numbers: Option<Vec<u64>> = row.fields().into_iter().map(whole).collect();
    numbers.filter(|_| row.dictionary.is_none())?.try_into().ok()
}

/// What is known of a first line of two numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum FirstLine {
    Counts,
    Edge,
    /// By the file's extension.
    LikelyEdge,
    Unknown,
}

/// The header among `rows`, if there is one.
pub(super) fn find<'a>(
    rows: impl Iterator<Item = Row<'a>> + Clone,
    first_line: FirstLine,
    request: &mut Request,
) -> Result<Option<Header>> {
    let mut rows =
        rows.filter(|row| !row.may_be_comment()).skip_while(|row| row.is_words() && !is_problem_line(row));
    let Some(first) = rows.next().filter(|_| first_line != FirstLine::Edge) else { return Ok(None) };
    if let Some([problems]) = counts(&first) {
        return of_library(first.line, problems, rows, request.options.problem).map(Some);
    }
    if request.options.problem.is_some_and(|problem| problem > 1) {
        return Err(Error::input(
            "problem picks one of several in an OR-Library file, and this file has one",
        ));
    }
    if is_problem_line(&first) {
        return of_problem_line(&first).map(Some);
    }
    let is_header = match (counts(&first), first_line) {
        (Some(_), FirstLine::Counts) => true,
        (None, FirstLine::Counts) => {
            return Err(Error::input("expected the counts `n entries`").at_line(first.line));
        }
        (Some(pair), _) => announces_counts(first.line, pair, rows, first_line, request)?,
        (None, _) => false,
    };
    Header::of_counts(&first).filter(|_| is_header).transpose()
}

fn is_problem_line(row: &Row) -> bool {
    matches!(row.fields()[..], ["p", "qubo" | "edge", ..] | ["p", _, _, _, ..])
}

fn of_problem_line(row: &Row) -> Result<Header> {
    let fields = row.fields();
    let numbers: Vec<u64> = fields.iter().filter_map(|field| whole(field)).collect_vec();
    match (&fields[..], &numbers[..]) {
        (["p", "qubo", _, _, _, _], &[.., size, diagonals, couplers]) => {
            let header =
                Header::new(Storage::Triangle(Once), row.line, size, diagonals.saturating_add(couplers))?;
            Ok(Header { base: Some(0), ..header })
        }
        (["p", _, _, _], &[size, rows]) => Header::new(Storage::Unknown, row.line, size, rows),
        _ => Err(Error::input("expected `p qubo 0 N DIAGONALS COUPLERS` or `p edge NODES EDGES`")
            .at_line(row.line)),
    }
}

/// OR-Library's files start with their number of problems, and each problem with its counts.
fn of_library<'a>(
    line: u64,
    problems: u64,
    mut rows: impl Iterator<Item = Row<'a>> + Clone,
    wanted: Option<u64>,
) -> Result<Header> {
    let refuse = |message: String| Error::input(message).at_line(line);
    let (announced, mut chosen) = (counted(problems, "problem"), None);
    for problem in 1..=problems {
        let start = rows.next().and_then(|row| Some((row, counts::<2>(&row)?)));
        let Some((row, [_, entries])) = start else {
            return Err(refuse(format!(
                "this line would announce {announced}, as in OR-Library, but problem {problem} does not start with `n entries`"
            )));
        };
        // The last problem runs to the file's end, so that its count is checked as any other file's.
        if problem < problems {
            rows.by_ref().take(entries as usize).for_each(drop);
        }
        if problem == wanted.unwrap_or(1) {
            let end = rows.clone().next().filter(|_| problem < problems).map_or(u64::MAX, |next| next.line);
            chosen = Header::of_counts(&row).transpose()?.map(|header| Header { end, ..header });
        }
    }
    chosen.filter(|_| wanted.is_some() || problems == 1).ok_or_else(|| {
        refuse(format!("the file holds {announced}; pick one with `--problem`, from 1 to {problems}"))
    })
}

/// Whether a first row of two numbers is `n entries`, rather than an edge without a weight.
fn announces_counts<'a>(
    line: u64,
    [size, entries]: [u64; 2],
    rest: impl Iterator<Item = Row<'a>> + Clone,
    first_line: FirstLine,
    request: &mut Request,
) -> Result<bool> {
    let rest = rest.skip_while(|row| !row.has_number() || (row.is_words() && row.fields().len() != 3));
    match rest.clone().next() {
        None if entries == 0 && first_line == FirstLine::Unknown => return Ok(true),
        Some(next) if next.fields().len() > 2 || next.dictionary.is_some() => return Ok(true),
        _ => {}
    }
    let highest = rest.clone().flat_map(|row| row.fields()).filter_map(whole).max();
    let Some(highest) = highest.filter(|&highest| highest <= size) else { return Ok(false) };
    let rows = rest.count() as u64;
    let remedy = "pass `--file-format counted` or `--file-format edges`";
    // As an edge, the line would be a loop, or would leave nodes out.
    let is_unlikely_edge = entries == size || entries > size.saturating_add(1);
    match (rows == entries, first_line) {
        (true, _) if is_unlikely_edge => return Ok(true),
        (true, FirstLine::Unknown) => {
            request.notes.warn(format!(
                "line {line} is read as the counts of nodes and edges, but may be an edge; {remedy}"
            ));
            return Ok(true);
        }
        (false, FirstLine::LikelyEdge) => return Ok(false),
        (false, _) if entries > highest => {
            let message = format!(
                "this line may announce {entries} edges, but {rows} follow; if it is an edge, pass `--file-format edges`"
            );
            return Err(Error::input(message).at_line(line));
        }
        _ => {}
    }
    let (announced, found) = (counted(entries, "edge"), counted(rows, "row"));
    request.notes.warn(format!(
        "line {line} is read as an edge, but may announce {announced}, above {found}; {remedy}"
    ));
    Ok(false)
}
