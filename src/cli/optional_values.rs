//! Flags whose value can be left out, as that of `--signed` can.
//!
//! The parser takes such a value only after `=`, so that a path or an address after the flag is never swallowed.
//! A word that is one of the flag's values is joined to it beforehand, so that `--signed false` works too.

use std::ffi::OsString;

use clap::Command;

use crate::support::lists::Collect;

/// `words`, the command line of `cli`, with each optional value joined to its flag.
pub(super) fn joined(cli: &Command, words: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut words = words.into_iter().peekable();
    let mut joined: Vec<OsString> = words.by_ref().take(2).collect_vec();
    let command = joined.get(1).and_then(|name| cli.find_subcommand(name));
    while let Some(mut word) = words.next_if(|word| word != "--") {
        let name = word.to_str().and_then(|word| word.strip_prefix("--"));
        let mut flags = command.into_iter().flat_map(Command::get_arguments);
        let flag = flags.find(|flag| flag.is_require_equals_set() && flag.get_long() == name);
        let values = flag.map(|flag| flag.get_possible_values()).unwrap_or_default();
        if let Some(value) = words.next_if(|next| values.iter().any(|value| next == value.get_name())) {
            word.push("=");
            word.push(value);
        }
        joined.push(word);
    }
    joined.extend(words);
    joined
}
