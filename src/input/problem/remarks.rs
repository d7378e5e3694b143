//! What the comments of a problem's file say of its function.

use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::input::request::Request;
use crate::input::{Number, exact_text, numbered_lines};
use crate::support::lists::Collect;
use crate::support::wording::quoted;
use crate::{Error, Result};

/// Each with its line.
#[derive(Default)]
pub(super) struct Remarks {
    /// From dimod's `vartype=`.
    pub has_spins: Option<(u64, bool)>,
    /// From QOBLIB's `ObjectiveOffset`.
    pub objective_offset: Option<BigRational>,
    /// An offset and a scale that the file's other readers may or may not apply.
    offset: Option<(u64, BigRational)>,
    scale: Option<(u64, BigRational)>,
}

/// What can stand between a name and its value, as in GLPK's `constant term = 4`.
const FILLERS: [&str; 7] = ["", "term", "of", "the", "objective", "value", "is"];

/// The comment that `line` is.
pub(super) fn comment(line: &str) -> Option<&str> {
    ["#", "%", "//", "c ", "C "].iter().find_map(|mark| line.trim_start().strip_prefix(mark))
}

/// In lower case.
pub(super) fn words(comment: &str) -> Vec<String> {
    let words = comment.split(|c: char| c.is_whitespace() || ":=;#%".contains(c));
    let words = words.map(|word| word.trim_end_matches(',').to_ascii_lowercase());
    words.filter(|word| !FILLERS.contains(&word.as_str())).collect_vec()
}

impl Remarks {
    /// Of the comments in `text`, and of lines such as `offset: 5`, which are skipped as titles are.
    pub fn in_text(text: &str) -> Result<Self> {
        Self::of(numbered_lines(text).filter_map(|(line, content)| {
            let is_setting = || content.starts_with(char::is_alphabetic) && words(content).len() == 2;
            let trailing = || content.split_once('#').map(|(_, comment)| comment);
            Some((line, is_setting().then_some(content).or_else(|| comment(content)).or_else(trailing)?))
        }))
    }

    /// `comments` have their lines.
    pub fn of<'a>(comments: impl Iterator<Item = (u64, &'a str)>) -> Result<Self> {
        let mut remarks = Self::default();
        for (line, comment) in comments {
            for pair in words(comment).windows(2) {
                remarks.take(&pair[0], &pair[1], line).map_err(|error| error.at_line(line))?;
            }
        }
        Ok(remarks)
    }

    fn take(&mut self, key: &str, value: &str, line: u64) -> Result<()> {
        let number = || Number::parse(value).map(|number| number.to_rational());
        match key {
            "vartype" => {
                let value = value.trim_start_matches("vartype.");
                let has_spins = value == "spin";
                if !has_spins && value != "binary" {
                    return Err(Error::input(format!(
                        "the vartype is {}; it must be SPIN or BINARY",
                        quoted(value)
                    )));
                }
                if self.has_spins.get_or_insert((line, has_spins)).1 != has_spins {
                    return Err(Error::input("this vartype contradicts an earlier one"));
                }
            }
            "objectiveoffset" => self.objective_offset = Some(number()?),
            "scale" => {
                self.scale = number()
                    .ok()
                    .filter(|scale| !scale.is_one())
                    .map(|scale| (line, scale))
                    .or(self.scale.take())
            }
            _ if key.ends_with("offset") || key == "constant" => {
                self.offset = number()
                    .ok()
                    .filter(|offset| !offset.is_zero())
                    .map(|offset| (line, offset))
                    .or(self.offset.take());
            }
            _ => {}
        }
        Ok(())
    }

    /// bqpjson writes an offset and a scale as comments and means them, but qbsolv ignores them.
    pub fn warn_of_unused(&self, request: &mut Request) {
        // Zimpl repeats its whole model in the comments above its ObjectiveOffset.
        if self.objective_offset.is_some() {
            return;
        }
        let options = request.options;
        let stated =
            [("offset", &self.offset, &options.offset, 0), ("scale", &self.scale, &options.scale, 1)];
        let unused = stated.into_iter().filter(|(_, _, given, _)| given.is_none());
        let (mut places, mut applying, mut leaving) = (Vec::new(), Vec::new(), Vec::new());
        for (key, (line, value), neutral) in
            unused.filter_map(|(key, stated, _, neutral)| Some((key, stated.as_ref()?, neutral)))
        {
            places.push(format!("the {key} on line {line}"));
            applying.push(format!("--{key} {}", exact_text(value)));
            leaving.push(format!("--{key} {neutral}"));
        }
        if !places.is_empty() {
            request.notes.warn(format!(
                "f leaves out {}, as a remark; pass `{}` to apply that, or `{}`",
                places.join(" and "),
                applying.join(" "),
                leaving.join(" ")
            ));
        }
    }
}
