//! Having Yosys prove the handshake of the emitted Verilog by induction. sim/handshake.v states what is proved.

use std::fmt;
use std::fs;
use std::io::Write;
use std::process::Command;

use super::job::Job;
use super::template;
use crate::rtl::Core;
use crate::schedule::Form;
use crate::support::files::write_whole;
use crate::support::lists::Collect;
use crate::support::tool::{YOSYS, run_logged};
use crate::support::transient;
use crate::{Error, Result};

const PROPERTIES: &str = include_str!("../../sim/handshake.v");
const SCRIPT: &str = include_str!("../../sim/handshake.ys");

/// The claims of sim/handshake.v, and what it means for each to be low.
const CLAIMS: [(&str, &str); 9] = [
    ("is_quiet_in_reset", "a valid or a ready is high"),
    ("takes_on_time", "in_ready is wrong"),
    ("steps_on_time", "step_valid is wrong"),
    ("offers_on_time", "out_valid is wrong, so a result is lost or repeated"),
    ("keeps_order", "a result is out of order, or overwritten"),
    ("keeps_results", "a result is changed"),
    ("sequencer_agrees", "the sequencer's state is wrong"),
    ("pipeline_agrees", "the pipeline's flags are wrong"),
    ("queue_agrees", "the queue's places or their credits are miscounted"),
];

/// The script's proofs by the logs that they write, and the cycle that each is about.
const CASES: [(&str, &str); 4] = [
    ("reset.log", "during a reset"),
    ("base.log", "in the cycle after a reset"),
    ("step.log", "one cycle after a sound state"),
    ("data.log", "with a result in the queue"),
];

/// What Yosys found. It displays as lines of the report.
#[derive(Clone, Debug)]
pub struct Proof {
    gaps: Vec<String>,
    form: Form,
}

impl Proof {
    pub fn attempt(job: &Job, core: &Core) -> Result<Self> {
        let mut yosys = Command::new(YOSYS.find()?);
        job.progress.begin("proving", None);
        let scratch = transient::folder()?;
        let folder = scratch.path();
        let inner = job.schedule.inner();
        let filled = |text: &str| template::filled(text, job.name, &core.inner_module(), &inner);
        let mut files = vec![
            (format!("{}.v", job.name), core.verilog(None)),
            // No design's name has a hyphen.
            ("handshake-proof.v".into(), filled(PROPERTIES).replace("@PROBES@\n", &core.probes())),
            ("handshake.ys".into(), filled(SCRIPT)),
        ];
        // The ROMs are cut out with the arithmetic, and a large one would take long to read.
        files.extend(core.rom_files().into_iter().map(|file| (file, String::new())));
        for (file, text) in files {
            write_whole(&folder.join(file), |file| file.write_all(text.as_bytes()))?;
        }
        run_logged(yosys.args(["-q", "-s", "handshake.ys"]).current_dir(folder), &folder.join("yosys.log"))?;

        let mut gaps = Vec::new();
        for (log, case) in CASES {
            let log = fs::read_to_string(folder.join(log)).unwrap_or_default();
            gaps.extend(broken_claims(&log)?.into_iter().map(|claim| format!("{case}, {claim}")));
        }
        Ok(Self { gaps, form: job.schedule.form().clone() })
    }

    pub fn holds(&self) -> bool {
        self.gaps.is_empty()
    }
}

/// What is low in the last cycle of the counterexample, if the log of a `sat` command has one.
fn broken_claims(log: &str) -> Result<Vec<&'static str>> {
    // The rows of its table read: cycle, \name, decimal, hexadecimal, binary.
    let is_low = |name: &str| {
        let mut rows = log.lines().rev().map(|line| line.split_whitespace().collect_vec());
        rows.find(|row| row.len() == 5 && row[1].strip_prefix('\\') == Some(name))
            .is_some_and(|row| row[4] == "0")
    };
    let broken = CLAIMS.iter().filter(|claim| is_low(claim.0)).map(|claim| claim.1).collect_vec();
    if broken.is_empty() && !log.contains("SAT proof finished - no model found: SUCCESS!") {
        return Err(Error::tool("Yosys gave neither a proof nor a counterexample"));
    }
    Ok(broken)
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.holds() {
            write!(f, "the handshake is not proved. Yosys finds a state and inputs for which,")?;
            return self.gaps.iter().try_for_each(|gap| write!(f, "\n      {gap}"));
        }
        f.write_str(
            "  proved     by Yosys, on the Verilog, for all time and any rst, in_valid and out_ready:\n             \
             each valid and ready is on time, and a reset leaves nothing behind;\n             \
             no result is lost, repeated, reordered, or changed while stalled\n  \
             simulated  only, and not proved: the arithmetic, which gives each result its value",
        )?;
        if self.form.is_reloadable {
            f.write_str(";\n             the loader")?;
        }
        if self.form.has_bus() {
            write!(f, ";\n             the {} module around the plain core", self.form.interface)?;
        }
        Ok(())
    }
}
