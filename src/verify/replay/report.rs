//! The outcome of `check`, for people and as JSON.

use std::fmt;

use super::rivals::Flags;
use crate::support::lists::Collect;
use crate::support::wording::{counted, listed};
use crate::trace::Timescale;
use crate::verify::checker::{Activity, Checked};

/// The outcome of a replay, with what it covered.
#[derive(Debug)]
pub(crate) struct Replayed {
    pub(super) checked: Checked,
    /// The core's name in the trace.
    pub(super) scope: String,
    /// The outputs that were compared, and those that the trace does not have.
    pub(super) outputs: Vec<&'static str>,
    pub(super) absent: Vec<&'static str>,
    pub(super) is_reloadable: bool,
    pub(super) low_reset: Option<&'static str>,
    pub(super) timescale: Option<Timescale>,
    /// Other designs, with each of which the whole trace passes.
    pub(super) passes_with: Vec<Flags>,
}

/// `with --lanes 4, or with --oracle o2`, unless there are none.
pub(super) fn with_any_of(designs: &[Flags]) -> Option<String> {
    let each = designs.iter().map(|flags| format!("with {flags}")).collect_vec();
    (!each.is_empty()).then(|| each.join(", or "))
}

impl Replayed {
    pub fn passed(&self) -> bool {
        self.checked.findings.passed()
    }

    pub fn json(&self) -> serde_json::Value {
        let mut report = self.checked.json();
        report["timescale"] = self.timescale.map(|timescale| timescale.to_string()).into();
        report["counts"] = self.checked.findings.counts_json();
        report["scope"] = self.scope.as_str().into();
        report["not_compared"] = self.absent.clone().into();
        report["loads"] = self.checked.activity.loads.into();
        report["skipped_cycles"] = self.checked.activity.skipped.into();
        report["skipped_results"] = self.checked.activity.skipped_results.into();
        report["gaps"] = self.checked.activity.gaps.into();
        report["passes_with"] = self.passes_with.iter().map(Flags::to_string).collect();
        report["unfinished"] = self.checked.unfinished.into();
        report
    }
}

impl fmt::Display for Replayed {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Checked { findings, activity, unfinished, .. } = &self.checked;
        let core = if self.scope.is_empty() { "the core" } else { &self.scope };
        let Activity { skipped, skipped_results, gaps, .. } = *activity;
        let compared =
            if skipped > 0 { format!("{} of ", findings.cycles() - skipped) } else { String::new() };
        let cycles = compared + &counted(findings.cycles(), "cycle");
        if self.passed() {
            writeln!(out, "PASS  {core} matches the golden model in {cycles}")?;
        } else {
            writeln!(out, "{}\n\nChecked {core} in {cycles}", self.checked)?;
        }
        writeln!(out, "  outputs  {}", listed(&self.outputs))?;
        if !self.absent.is_empty() {
            writeln!(out, "  absent   {}: not in the trace, so not compared", listed(&self.absent))?;
        }
        if let Some(name) = self.low_reset {
            writeln!(out, "  reset    {name}, active low")?;
        }
        if activity.loads > 0 {
            writeln!(
                out,
                "  loads    {}; after a whole one, results are held against its words, and not the spec's",
                activity.loads
            )?;
        }
        if gaps > 0 {
            writeln!(
                out,
                "  gaps     {gaps} in the dump; nothing there is compared, nor a query that was under way"
            )?;
        }
        if skipped > 0 {
            write!(out, "  skipped  {}, in which the core's state was not known", counted(skipped, "cycle"))?;
            if skipped_results > 0 {
                write!(out, "; {} left it unchecked", counted(skipped_results, "result"))?;
            }
            writeln!(out)?;
        }
        write!(out, "  queries  {} finished", activity.finished)?;
        if *unfinished > 0 {
            write!(out, ", and {unfinished} still in the core where the trace ends")?;
        }
        if self.is_reloadable && !self.passed() {
            write!(
                out,
                "\n\nIf a function was loaded where the trace does not show it, name it with --load."
            )?;
        }
        if let Some(designs) = with_any_of(&self.passes_with) {
            write!(out, "\n\nThe whole trace passes {designs}. Was the core generated so?")?;
        }
        Ok(())
    }
}
