//! Tables in JSON: arrays, and pandas's frames.

use serde::de::IgnoredAny;

use super::Builder;
use super::frame::{Frame, Picked, has_records};
use super::nesting::Nesting;
use crate::input::digits::Digits;
use crate::input::json::{Json, Object, names_a_constant};
use crate::input::number::not_a_number;
use crate::input::probe::Probe;
use crate::input::request::Request;
use crate::input::{Column, Kind, Number, Options};
use crate::support::lists::Collect;
use crate::support::wording::{listed, quoted};
use crate::{Error, Result};

/// Python writes NaN, which is not JSON.
fn mended(text: &str) -> Option<String> {
    text.contains("NaN").then(|| text.replace("NaN", "null"))
}

pub(in crate::input) fn is_one(probe: &Probe) -> bool {
    let parses =
        |text: &str| serde_json::from_str::<IgnoredAny>(text).map_or_else(|cause| cause.is_eof(), |_| true);
    let start = probe.text.trim_start();
    let has_key = start.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    has_key || (start.starts_with('[') && parses(mended(start).as_deref().unwrap_or(start)))
}

pub(in crate::input) fn read(text: &str, request: &mut Request, table: &mut Builder) -> Result<String> {
    let (mended, options) = (mended(text), request.options);
    let whole = Json::parse(mended.as_deref().unwrap_or(text))?;
    let mut cells = Cells { radix: options.radix.unwrap_or(10), digits: Digits::default(), table };
    let reading = if whole.is_object() {
        let object = whole.object()?;
        warn_of_unused_members(&object, request);
        cells.read_object(&object, options)
    } else if whole.is_array() {
        cells.read_array(whole, options)
    } else {
        Err(Error::input("the JSON value is not an array"))
    }?;
    if options.radix.is_none() {
        cells.digits.check_decimal(request.notes)?;
    }
    Ok(reading)
}

/// Beside the array that is read, an object can have what changes the function.
fn warn_of_unused_members(object: &Object, request: &mut Request) {
    let (options, is_table) = (request.options, request.kind == Some(Kind::Table));
    let names_its_array = matches!(options.column, Some(Some(_)));
    let by_column = "name the array with `--column` if that is meant";
    for (key, value) in &object.members {
        let differs_from =
            |neutral: i8| Number::parse(value.text).is_ok_and(|number| number.to_whole() != Some(neutral));
        let doubt = match key.as_str() {
            _ if !is_table && names_a_constant(key) && options.offset.is_none() && differs_from(0) => {
                format!("is left out of f; pass `--offset {}` or `--offset 0`", value.text)
            }
            _ if names_its_array => continue,
            "offset" if is_table && differs_from(0) => format!("is left out of f; {by_column}"),
            "scale" if differs_from(1) => format!("is left out of f; {by_column}"),
            "edges" | "links" if is_table && options.column.is_none() => {
                format!("is no graph without `--as maxcut`; {by_column}")
            }
            _ if !is_table && (value.is_object() || (key == "h" && differs_from(0))) => {
                format!("is left out of f; {by_column}")
            }
            _ => continue,
        };
        request.notes.warn(format!("{} on line {} {doubt}", quoted(key), value.line()));
    }
}

/// The object's only array, or the one that `column` names.
fn member<'a, 'b>(object: &'b Object<'a>, column: Option<&Column>) -> Result<&'b (String, Json<'a>)> {
    let arrays = object.members.iter().filter(|(_, value)| value.is_array());
    let mut chosen = (1..)
        .zip(arrays.clone())
        .filter(|(number, (key, _))| column.is_none_or(|column| column.is(*number, key)));
    match (chosen.next(), chosen.next()) {
        (Some((_, only)), None) => Ok(only),
        _ => {
            let keys: Vec<String> = arrays.map(|(key, _)| quoted(key)).collect_vec();
            Err(Error::input(format!("pick one array of the JSON object with `--column`: {}", listed(&keys))))
        }
    }
}

/// Puts JSON values into a table.
struct Cells<'a> {
    radix: u32,
    /// Of the numbers in strings.
    digits: Digits,
    table: &'a mut Builder,
}

impl Cells<'_> {
    fn read_object(&mut self, object: &Object, options: &Options) -> Result<String> {
        let column = options.column.as_ref().and_then(Option::as_ref);
        let names_the_rows = object.find("columns").is_some() && column == Some(&Column::Name("data".into()));
        if !names_the_rows && let Some(frame) = Frame::of_object(object)? {
            return self.read_frame(frame, options);
        }
        // Beside a single array, `column` can also be a key of its records.
        let is_key = |column: &&Column| member(object, None).is_err() || member(object, Some(column)).is_ok();
        let key_column = column.filter(is_key);
        let (key, array) = member(object, key_column)?;
        let inner =
            Options { column: options.column.clone().filter(|_| key_column.is_none()), ..options.clone() };
        let reading = match key_column.is_some() && !has_records(*array) {
            true => self.read_numbers(*array, options)?,
            false => self.read_array(*array, &inner)?,
        };
        Ok(format!("{reading}, under {}", quoted(key)))
    }

    fn read_array(&mut self, array: Json, options: &Options) -> Result<String> {
        if has_records(array) {
            return self.read_frame(Frame::of_records(&array.items()?, None)?, options);
        }
        if matches!(options.column, Some(Some(_))) {
            return Err(Error::input("column picks a key of a JSON object, and this file has no such key"));
        }
        self.read_numbers(array, options)
    }

    fn read_numbers(&mut self, array: Json, options: &Options) -> Result<String> {
        options.refuse(&["address_column", "base"], "a JSON array")?;
        let mut nesting = Nesting::default();
        self.flatten(array, &mut nesting)?;
        let shape = nesting.finish(options, self.table).map_err(|error| error.at_line(array.line()))?;
        Ok(format!("a JSON array of shape {shape}"))
    }

    fn read_frame(&mut self, frame: Frame, options: &Options) -> Result<String> {
        let Picked { cells, addresses, reading } = frame.pick(options)?;
        // Finding each cell's line would take time in the square of the file's size.
        let line = cells.first().map(|cell| cell.line());
        for (row, &cell) in cells.iter().enumerate() {
            let stored = self.number(cell).and_then(|value| match &addresses {
                Some(addresses) => self.table.set(addresses[row], &value, line),
                None => self.table.push(&value),
            });
            stored.map_err(|error| error.at_line(cell.line()))?;
        }
        Ok(format!("JSON: {reading}"))
    }

    fn flatten(&mut self, value: Json, nesting: &mut Nesting) -> Result<()> {
        let here = |error: Error| if error.line().is_some() { error } else { error.at_line(value.line()) };
        if !value.is_array() {
            let number = self.number(value).map_err(here)?;
            return nesting.value(&number).and_then(|()| self.table.push(&number)).map_err(here);
        }
        nesting.open().map_err(here)?;
        value.items()?.into_iter().try_for_each(|item| self.flatten(item, nesting))?;
        nesting.close().map_err(here)
    }

    fn number(&mut self, value: Json) -> Result<Number> {
        match (value.text, value.string()) {
            (_, Some(string)) => {
                self.digits.observe(|| value.line(), string.trim());
                Number::in_radix(string.trim(), self.radix).ok_or_else(|| not_a_number(&string))
            }
            ("true", _) => Ok(1.into()),
            ("false", _) => Ok(0.into()),
            ("null", _) => self.table.fill_for("a value is null or NaN"),
            (text, _) => Number::parse(text),
        }
    }
}
