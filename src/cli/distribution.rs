//! `whqram eval --distribution`.

use serde_json::json;

use super::console;
use crate::Result;
use crate::schedule::Schedule;
use crate::study::Distribution;
use crate::support::lists::Collect;
use crate::support::sorting;
use crate::walsh::Address;

/// Prints the likeliest results at `x` in ascending order, each with its probability.
pub fn print(schedule: &Schedule, x: &Address, most_outcomes: usize, as_json: bool) -> Result<()> {
    let Distribution { outcomes, unlisted } = Distribution::at(schedule, x, most_outcomes);
    let read = |(register, probability)| (schedule.reading(register), probability);
    let mut outcomes: Vec<(i128, f64)> = outcomes.into_iter().map(read).collect_vec();
    sorting::sort_by_key(&mut outcomes, |outcome| outcome.0);
    if as_json {
        let outcome =
            |(result, probability): &(i128, f64)| json!({"result": result, "probability": probability});
        let outcomes = outcomes.iter().map(outcome).collect_vec();
        return console::print_json(&json!({"outcomes": outcomes, "unlisted": unlisted}));
    }
    console::write_out(|out| {
        outcomes.iter().try_for_each(|(result, probability)| writeln!(out, "{result} {probability:?}"))
    })?;
    if unlisted > 0.0 {
        console::remark(format_args!(
            "note: all other results together have probability {unlisted:?}; --outcomes lists more"
        ));
    }
    Ok(())
}
