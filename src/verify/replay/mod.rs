//! Finding the core in anyone's trace, and replaying it through the golden model.

mod cycles;
mod locate;
mod options;
mod recording;
mod report;
mod rivals;
mod wiring;

use std::path::Path;

use cycles::Cycles;
pub(crate) use options::{Mapping, ReplayOptions};
use report::{Replayed, with_any_of};
use rivals::rivals;
use wiring::Wiring;

use super::checker::{Checked, Checker};
use super::golden_trace::refuse_registers;
use crate::golden::Arithmetic;
use crate::schedule::Port;
use crate::support::lists::Collect;
use crate::support::notes::Notes;
use crate::trace::{Probe, Reals, Trace};
use crate::{Error, Result};

/// Feeds the inputs in `trace` to the golden model, and compares every output that the trace has.
pub(crate) fn replay(
    trace: Trace,
    arithmetic: &Arithmetic,
    options: &ReplayOptions,
    notes: &mut Notes,
) -> Result<Replayed> {
    let (path, timescale, schedule) = (trace.path.clone(), trace.header.timescale, arithmetic.schedule());
    refuse_registers(schedule)?;
    let in_trace = |error: Error| error.in_file(&path);
    let Wiring { scope, sampling, mut probes, ports, constants, absent, low_reset } =
        Wiring::new(&trace.header, schedule, options, notes).map_err(in_trace)?;
    probes.push(Probe::Paused);
    let mut cycles = Cycles { samples: trace.sample(&probes, &sampling, Reals::Exact)?, ports };

    let mut checker = Checker::new(arithmetic, timescale, &absent);
    if let Some(path) = &options.side_by_side {
        checker.write_side_by_side(path)?;
    }
    constants.iter().for_each(|(port, value)| checker.set(*port, value.as_ref()));
    let recording = cycles.check_start(&mut checker, schedule).map_err(in_trace)?;
    let rivals = if checker.is_passing() { Vec::new() } else { rivals(schedule, &recording, &absent) };
    let passes_with = cycles.check_beside(&mut checker, &rivals, recording, &absent).map_err(in_trace)?;
    cycles.check_rest(&mut checker).map_err(in_trace)?;
    cycles.samples.warn_of_gap(timescale, notes);
    let checked = checker.finish().map_err(|error| match with_any_of(&passes_with) {
        Some(designs) if error.file().is_none() => {
            Error::input(format!("{}; it passes {designs}", error.message()))
        }
        _ => error,
    });
    let outputs = Port::of(schedule.form()).filter(|port| !port.is_input() && !absent.contains(port));
    let outputs = outputs.map(|port| port.title(schedule)).collect_vec();
    let absent = absent.iter().map(|port| port.title(schedule)).collect_vec();
    Ok(Replayed {
        checked: checked.map_err(in_trace)?,
        scope,
        outputs,
        absent,
        is_reloadable: schedule.form().is_reloadable,
        low_reset,
        timescale,
        passes_with,
    })
}

/// Replays a dump that whqram's own bench has had a simulator write, and which so has every port.
pub(super) fn replay_file(path: &Path, arithmetic: &Arithmetic) -> Result<Checked> {
    let mut notes = Notes::default();
    let replayed = replay(Trace::open(path, drop)?, arithmetic, &ReplayOptions::default(), &mut notes)?;
    if !replayed.absent.is_empty() || !notes.as_slice().is_empty() {
        return Err(Error::tool("the simulator's trace lacks a port or a stretch of time").in_file(path));
    }
    Ok(replayed.checked)
}
