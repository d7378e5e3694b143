//! Graphs, QUBOs and Ising models in text: rows `i j weight` under any of their conventions, or a matrix.

use super::columns::Heading;
use super::edges;
use super::header::{self, FirstLine, Header};
use super::matrix::{Entries, Square};
use super::pairs::Pairs;
use super::quadratic::{Quadratic, Storage};
use super::remarks::{self, Remarks};
use super::rows::{self, rows, whole};
use crate::input::probe::Probe;
use crate::input::request::Request;
use crate::input::structured::Structured;
use crate::input::table::Table;
use crate::input::{Kind, exact_text};
use crate::support::lists::Collect;
use crate::{Error, Result};

pub(in crate::input) fn is_matrix_market(probe: &Probe) -> bool {
    probe.lowered.starts_with("%%matrixmarket")
}

pub(in crate::input) fn is_qbsolv(probe: &Probe) -> bool {
    probe.has_line_of(&["p", "qubo"])
}

pub(in crate::input) fn is_dimacs_graph(probe: &Probe) -> bool {
    probe.has_line_of(&["p", "edge"]) || probe.has_line_of(&["p", "col"])
}

fn has_remark(probe: &Probe, key: &str) -> bool {
    probe
        .lines()
        .filter_map(remarks::comment)
        .any(|comment| remarks::words(comment).iter().any(|word| word == key))
}

pub(in crate::input) fn is_qs(probe: &Probe) -> bool {
    has_remark(probe, "objectiveoffset") || probe.has_line_of(&["#", "vars", "non-zeros"])
}

pub(in crate::input) fn is_coo(probe: &Probe) -> bool {
    has_remark(probe, "vartype")
}

pub(in crate::input) fn is_edge_list(probe: &Probe) -> bool {
    let has_dictionary = |line: &str| line.ends_with('}') && (line.ends_with(" {}") || line.contains(" {'"));
    let starts_with_edge =
        rows(&probe.text).next().is_some_and(|row| row.dictionary.is_some() && row.cells().len() == 2);
    let is_heading = |line: &str| line.trim_start_matches([',', ';', '"']).starts_with("source");
    (starts_with_edge && probe.lines().any(has_dictionary))
        || (probe.lines().any(is_heading)
            && Heading::find(rows(&probe.text))
                .is_some_and(|heading| heading.is_telling && heading.starts_with_ends()))
}

/// What the format says of a file's layout.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Any,
    Rows(FirstLine),
    Dimod,
    Matrix,
}

pub(in crate::input) fn read_any(text: &str, request: &mut Request) -> Result<Structured> {
    read(text, Dialect::Any, request)
}

pub(in crate::input) fn read_counted(text: &str, request: &mut Request) -> Result<Structured> {
    read(text, Dialect::Rows(FirstLine::Counts), request)
}

pub(in crate::input) fn read_edges(text: &str, request: &mut Request) -> Result<Structured> {
    let first_line = if request.names_the_format() { FirstLine::Edge } else { FirstLine::LikelyEdge };
    read(text, Dialect::Rows(first_line), request)
}

pub(in crate::input) fn read_coo(text: &str, request: &mut Request) -> Result<Structured> {
    read(text, Dialect::Dimod, request)
}

pub(in crate::input) fn read_matrix(text: &str, request: &mut Request) -> Result<Structured> {
    read(text, Dialect::Matrix, request)
}

fn read(text: &str, dialect: Dialect, request: &mut Request) -> Result<Structured> {
    let remarks = Remarks::in_text(text)?;
    let kind = match remarks.has_spins {
        Some((line, has_spins)) => request.kind_of_model(has_spins, line)?,
        None => request.kind_of_pairs()?,
    };
    // The vartype can stand past the start of the file, by which its format was told.
    let dialect =
        if remarks.has_spins.is_some() && dialect == Dialect::Any { Dialect::Dimod } else { dialect };
    let mut model = match matrix_market(text, kind, request)? {
        Some(model) => model,
        None => matrix_or_rows(text, dialect, kind, request)?,
    };
    if dialect == Dialect::Dimod {
        model.clear_spin = -1;
        model.storage = if model.storage == Storage::Unknown { Storage::Terms } else { model.storage };
    }
    remarks.warn_of_unused(request);
    model.offset = remarks.objective_offset.unwrap_or_default();
    model.into_function(kind, request)
}

fn matrix_or_rows(text: &str, dialect: Dialect, kind: Kind, request: &mut Request) -> Result<Quadratic> {
    let names_its_ends = Heading::find(rows(text)).is_some_and(|heading| heading.is_telling);
    let may_be_matrix = dialect == Dialect::Matrix || (dialect == Dialect::Any && !names_its_ends);
    match may_be_matrix.then(|| Square::find(rows(text))).flatten() {
        Some(square) if dialect == Dialect::Matrix || square.is_matrix(kind, request)? => {
            return dense(square.read(request.options.decimal)?, Storage::Matrix, request);
        }
        None if dialect == Dialect::Matrix => {
            return Err(Error::input(
                "this is no square matrix: each row must have as many numbers as there are rows",
            ));
        }
        _ => {}
    }
    let first_line = match dialect {
        Dialect::Rows(FirstLine::Counts) => FirstLine::Counts,
        _ if names_its_ends && !rows(text).next().is_some_and(|row| row.has_number()) => FirstLine::Edge,
        Dialect::Rows(first_line) => first_line,
        _ => FirstLine::Unknown,
    };
    let header = header::find(rows(text), first_line, request)?;
    sparse(text, header, kind, request)
}

fn sparse(text: &str, header: Option<Header>, kind: Kind, request: &mut Request) -> Result<Quadratic> {
    let (start, end) = header.map_or((0, u64::MAX), |header| (header.line, header.end));
    let body = rows(text).skip_while(move |row| row.line <= start).take_while(move |row| row.line < end);
    let (pairs, numbering) = edges::read(body, header, kind, request)?;
    Ok(match header {
        Some(header) => {
            Quadratic::new(pairs, header.storage, format!("line {start} gives the counts, and {numbering}"))
        }
        None => Quadratic::new(pairs, Storage::Unknown, numbering),
    })
}

fn dense(pairs: Pairs, storage: Storage, request: &Request) -> Result<Quadratic> {
    request.options.refuse(&["base", "problem"], "a dense matrix")?;
    Ok(Quadratic::new(pairs, storage, "read from a dense matrix, whose first row is bit 0"))
}

/// The matrix, if the text is a Matrix Market file.
fn matrix_market(text: &str, kind: Kind, request: &mut Request) -> Result<Option<Quadratic>> {
    let banner = text.lines().next().unwrap_or_default().to_ascii_lowercase();
    let (layout, storage) = match banner.split_whitespace().collect_vec()[..] {
        ["%%matrixmarket", _, layout @ ("coordinate" | "array"), _, "general"] => (layout, Storage::Matrix),
        ["%%matrixmarket", _, layout @ ("coordinate" | "array"), _, "symmetric" | "hermitian"] => {
            (layout, Storage::Symmetric)
        }
        ["%%matrixmarket", ..] => {
            let message =
                "a Matrix Market file must be `coordinate` or `array`, and `general` or `symmetric`";
            return Err(Error::input(message).at_line(1));
        }
        _ => return Ok(None),
    };
    request.options.refuse(&["problem"], "a Matrix Market file")?;
    let mut rows = rows(text);
    let first = rows.next().ok_or_else(|| Error::input("the file has no line of sizes"))?;
    let refuse = |message: &str| Error::input(message).at_line(first.line);
    let size = match (layout, &first.fields().into_iter().map(whole).collect::<Vec<_>>()[..]) {
        ("coordinate", &[Some(height), Some(width), Some(entries)]) => {
            let header = Header::new(storage, first.line, height.max(width), entries)?;
            return sparse(text, Some(header), kind, request).map(Some);
        }
        ("array", &[Some(height), Some(width)]) if height == width => height as usize,
        _ => return Err(refuse("expected Matrix Market's `ROWS COLUMNS ENTRIES`, or `N N` for an array")),
    };
    let mut entries = Entries::new(size).map_err(|error| error.at_line(first.line))?;
    let mut values = rows.flat_map(|row| row.fields().into_iter().map(move |field| (row.line, field)));
    // Column by column, and from the diagonal down if the matrix is symmetric.
    for place in
        (0..size).flat_map(|j| (if storage == Storage::Symmetric { j } else { 0 }..size).map(move |i| [i, j]))
    {
        let (line, field) =
            values.next().ok_or_else(|| refuse("the file has fewer entries than this line announces"))?;
        let value = rows::weight(field, request.options.decimal);
        value.and_then(|value| entries.put(line, place, &value)).map_err(|error| error.at_line(line))?;
    }
    if let Some((line, _)) = values.next() {
        return Err(Error::input(format!("this entry is beyond those that line {} announces", first.line))
            .at_line(line));
    }
    dense(entries.finish(Vec::new())?, storage, request).map(Some)
}

/// The function of an array: a matrix, or a list of edges. Its rows stand in for lines.
pub(in crate::input) fn of_array(array: Table, request: &mut Request) -> Result<Structured> {
    let kind = request.kind_of_pairs()?;
    let (height, width) = match array.shape[..] {
        [height, width] if height == width || matches!(width, 2 | 3) => (height, width),
        _ => {
            return Err(Error::input("a problem's array must be a square matrix, or have rows `i j weight`"));
        }
    };
    let entry = |i: usize, j: usize| array.values.number(i * width + j);
    let may_be_adjacency = || {
        (0..width).all(|i| array.values.numerators.is_zero(i * width + i))
            || (0..width).all(|i| (0..i).all(|j| entry(i, j) == entry(j, i)))
    };
    if height != width || (kind == Kind::MaxCut && width <= 3 && !may_be_adjacency()) {
        let field = |index: usize| {
            exact_text(&array.values.get(index)) + if (index + 1).is_multiple_of(width) { "\n" } else { " " }
        };
        let text: String = (0..height * width).map(field).collect();
        return sparse(&text, None, kind, request)?.into_function(kind, request);
    }
    let mut entries = Entries::new(width)?;
    for (i, j) in (0..height).flat_map(|i| (0..width).map(move |j| (i, j))) {
        if !array.values.numerators.is_zero(i * width + j) {
            entries.put(i as u64 + 1, [i, j], &entry(i, j))?;
        }
    }
    dense(entries.finish(Vec::new())?, Storage::Matrix, request)?.into_function(kind, request)
}
