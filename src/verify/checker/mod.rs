//! Replaying a core's inputs through the golden model, and comparing every output in every cycle.

mod activity;
mod checked;
mod knowledge;

use std::path::Path;

pub(crate) use activity::Activity;
pub(crate) use checked::Checked;
use checked::Culprit;
use knowledge::{Knowledge, Look};

use super::ports::{self, Values};
use crate::golden::{Arithmetic, Inputs, LoadWord, Model, Status};
use crate::schedule::Port;
use crate::support::lists::Collect;
use crate::trace::{Comparison, Rules, Side, Time, Timescale, Value, ValueRef};
use crate::walsh::Address;
use crate::{Error, Result};

/// Is fed the ports' values once a cycle.
pub(crate) struct Checker<'a> {
    arithmetic: &'a Arithmetic<'a>,
    model: Model<'a>,
    comparison: Comparison,
    /// Room in which the model's outputs are made.
    expected: Values,
    phase_width: u32,
    /// The core's ports, which are the comparison's columns, and the column of each.
    ports: Vec<Port>,
    columns: [Option<usize>; Port::ALL.len()],
    status: Option<Status>,
    /// Whether all was known at the last edge, the core could neither take nor give anything, its `Status` has
    /// stayed the same, and `rst` and `load_valid` are still low.
    is_midway: bool,
    /// Whether an asynchronous reset has begun since the last edge.
    has_pulsed: bool,
    inputs: Inputs,
    /// Outputs that the trace or the core does not have.
    absent: Vec<Port>,
    knowledge: Knowledge,
    /// The cycle in which the model last took over, and the activity until then.
    followed_from: (u64, Activity),
    /// The first cycle in which the core took a query that could not be followed.
    first_unfollowed: Option<u64>,
    cycle: u64,
    activity: Activity,
    culprit: Option<Culprit>,
    /// The latest cycle with a mismatch.
    last_wrong: Option<u64>,
}

impl<'a> Checker<'a> {
    /// The values fed for `absent` outputs are not read.
    pub fn new(arithmetic: &'a Arithmetic<'a>, timescale: Option<Timescale>, absent: &[Port]) -> Self {
        let schedule = arithmetic.schedule();
        let ports: Vec<Port> = Port::of(schedule.form()).collect_vec();
        Self {
            arithmetic,
            model: Model::new(arithmetic),
            comparison: Comparison::new(ports::columns(schedule, absent), Rules::against_model(timescale)),
            expected: ports::unknown_values(schedule),
            phase_width: Port::StepPhase.width(schedule),
            status: None,
            is_midway: false,
            inputs: Inputs::default(),
            absent: Port::ALL
                .into_iter()
                .filter(|port| absent.contains(port) || !ports.contains(port))
                .collect_vec(),
            columns: Port::ALL.map(|port| ports.iter().position(|&own| own == port)),
            ports,
            has_pulsed: false,
            knowledge: Knowledge::AT_FIRST,
            followed_from: Default::default(),
            first_unfollowed: None,
            cycle: 0,
            activity: Activity::default(),
            culprit: None,
            last_wrong: None,
        }
    }

    /// Also writes expected and actual side by side. Call it before the first cycle.
    pub fn write_side_by_side(&mut self, path: &Path) -> Result<()> {
        self.comparison.write_side_by_side(path)
    }

    /// Takes the values just before the rising edge at `time`.
    pub fn cycle(&mut self, time: u64, actual: &Values) -> Result<()> {
        for (column, &port) in self.ports.iter().enumerate() {
            self.comparison.set(Side::Actual, column, actual[port as usize].as_ref());
        }
        self.eventful_edge(time.into())
    }

    /// Changes one port's value, for the next edge and those after it.
    #[inline(always)]
    pub fn set(&mut self, port: Port, value: ValueRef) {
        if matches!(port, Port::Rst | Port::LoadValid) {
            self.is_midway = false;
            if port == Port::Rst && self.arithmetic.schedule().form().reset().is_async {
                self.has_pulsed |= value.to_bool() == Some(true) && !self.is(Port::Rst, true);
            }
        }
        if let Some(column) = self.columns[port as usize] {
            self.comparison.set(Side::Actual, column, value);
        }
    }

    /// A port's value, as it was last set.
    #[inline(always)]
    pub fn actual(&self, port: Port) -> ValueRef<'_> {
        match self.columns[port as usize] {
            Some(column) => self.comparison.value(Side::Actual, column),
            None => ValueRef::UNKNOWN,
        }
    }

    /// Marks the start or the end of a stretch that was not dumped.
    #[cold]
    pub fn set_paused(&mut self, is_paused: bool) {
        match (self.knowledge, is_paused) {
            (Knowledge::Paused, false) => self.knowledge = Knowledge::AT_FIRST,
            (Knowledge::Paused | Knowledge::Lost, _) | (_, false) => {}
            (_, true) => {
                self.activity.gaps += 1;
                self.forget(Knowledge::Paused);
            }
        }
    }

    /// How many queries have been followed to their end.
    #[inline]
    pub fn finished(&self) -> u64 {
        self.activity.finished
    }

    /// Whether a trace that ended here would pass.
    pub fn is_passing(&self) -> bool {
        !self.has_failed() && self.finished() > 0
    }

    pub fn has_failed(&self) -> bool {
        self.last_wrong.is_some()
    }

    /// Takes the rising edge at `time`.
    #[inline(always)]
    pub fn edge(&mut self, time: Time) -> Result<()> {
        if !self.is_midway {
            return self.eventful_edge(time);
        }
        // No input counts, so there is no activity, and only `step_phase` can have changed.
        self.expect_step(false);
        self.compare(time)?;
        self.is_midway = self.model.clock(&self.inputs);
        self.cycle += 1;
        Ok(())
    }

    #[inline(never)]
    fn eventful_edge(&mut self, time: Time) -> Result<()> {
        if std::mem::take(&mut self.has_pulsed) && self.is(Port::Rst, false) {
            self.reset_between_edges();
        }
        if !matches!(self.knowledge, Knowledge::Everything) {
            self.learn();
        }
        if self.knowledge.predicts() {
            match self.read_inputs() {
                Ok(()) => self.expect_outputs(),
                Err(port) => self.lose_track(port)?,
            }
        }
        self.compare(time)?;
        self.is_midway = matches!(self.knowledge, Knowledge::Everything)
            && !(self.inputs.rst || self.inputs.load.is_valid)
            && !(self.model.in_ready(false) || self.model.offered(false).is_some());
        if self.knowledge.predicts() {
            self.activity.observe(&self.model, &self.inputs);
            self.is_midway &= self.model.clock(&self.inputs);
        } else {
            self.skip();
        }
        self.cycle += 1;
        Ok(())
    }

    #[inline(always)]
    fn compare(&mut self, time: Time) -> Result<()> {
        if !self.comparison.end_cycle(time)? && self.last_wrong.replace(self.cycle).is_none() {
            self.culprit = self.culprit();
        }
        Ok(())
    }

    #[inline(always)]
    fn is(&self, port: Port, level: bool) -> bool {
        self.actual(port).to_bool() == Some(level)
    }

    #[cold]
    fn reset_between_edges(&mut self) {
        if !matches!(self.knowledge, Knowledge::Paused | Knowledge::Lost) {
            self.activity.interruptions += u64::from(self.model.pending().len() > 0);
            self.forget(Knowledge::Everything);
        }
    }

    #[cold]
    fn learn(&mut self) {
        if !self.knowledge.predicts() {
            self.followed_from = (self.cycle, self.activity);
        }
        let may_be = |port, level| self.is(port, level) || self.absent.contains(&port);
        let look = Look {
            is_reset: self.is(Port::Rst, true),
            is_ready: may_be(Port::InReady, true),
            is_silent: may_be(Port::OutValid, false) && may_be(Port::StepValid, false),
            takes_query: self.is(Port::InValid, true) && may_be(Port::InReady, true),
            // After a mismatch, the cycles that showed it must stay among those compared.
            is_busier_than_model: self.last_wrong.is_none_or(|cycle| cycle < self.followed_from.0)
                && ((self.is(Port::InReady, false) && self.model.in_ready(false))
                    || (self.is(Port::OutValid, true) && self.model.offered(false).is_none())
                    || (self.is(Port::StepValid, true) && self.model.stepping(false).is_none())),
        };
        let knowledge = self.knowledge.after(look, self.arithmetic.schedule().timing().latency);
        if self.knowledge.predicts() && !knowledge.predicts() {
            let (cycle, activity) = self.followed_from;
            self.activity = activity.skipping(self.cycle - cycle);
            self.first_unfollowed.get_or_insert(cycle);
            self.forget(knowledge);
        }
        self.knowledge = knowledge;
    }

    /// Counts a cycle that is not compared.
    #[cold]
    fn skip(&mut self) {
        self.activity.skipped += 1;
        if self.knowledge != Knowledge::Paused {
            let transfers = |ports: [Port; 2]| ports.into_iter().all(|port| self.is(port, true));
            let [takes, gives] =
                [[Port::InValid, Port::InReady], [Port::OutValid, Port::OutReady]].map(transfers);
            self.activity.skipped_results += u64::from(gives);
            self.first_unfollowed = self.first_unfollowed.or(takes.then_some(self.cycle));
        }
    }

    /// Empties the model, and expects nothing more until it takes over again.
    fn forget(&mut self, knowledge: Knowledge) {
        self.knowledge = knowledge;
        self.model.clock(&Inputs { rst: true, ..Inputs::default() });
        (self.status, self.is_midway) = (None, false);
        self.expected = ports::unknown_values(self.arithmetic.schedule());
        self.expect_all();
    }

    /// An input may be x or z only where the core ignores it. The error is one that it does not.
    #[inline]
    fn read_inputs(&mut self) -> Result<(), Port> {
        let (comparison, columns) = (&self.comparison, &self.columns);
        let actual = |port: Port| columns[port as usize].map(|column| comparison.value(Side::Actual, column));
        // An input that the core lacks is low.
        let is_high = |port| actual(port).map_or(Some(false), ValueRef::to_bool).ok_or(port);
        let limbs = |port| actual(port).and_then(ValueRef::known_limbs).ok_or(port);
        let rst = is_high(Port::Rst)?;
        self.inputs.rst = rst;
        self.inputs.in_valid = self.model.in_ready(rst) && is_high(Port::InValid)?;
        self.inputs.out_ready = self.model.offered(rst).is_some() && is_high(Port::OutReady)?;
        if self.inputs.in_valid {
            let mut x = limbs(Port::InX)?;
            self.inputs.x =
                Address::from_fn(self.arithmetic.schedule().address_bits(), || x.next().unwrap_or(0));
            self.inputs.y = limbs(Port::InY)?.next().unwrap_or(0);
            self.inputs.is_last = is_high(Port::InLast)?;
        }
        self.inputs.load.is_valid = !rst && is_high(Port::LoadValid)?;
        if self.inputs.load.is_valid {
            let data = limbs(Port::LoadData)?.sum::<u64>() as u32;
            self.inputs.load = LoadWord { is_valid: true, is_first: is_high(Port::LoadFirst)?, data };
        }
        Ok(())
    }

    #[inline(always)]
    fn expect_outputs(&mut self) {
        let (model, rst) = (&self.model, self.inputs.rst);
        let status = model.status(rst);
        if self.status.replace(status) != Some(status) {
            ports::set_outputs(&mut self.expected, model, self.arithmetic, rst);
            self.expect_all();
        } else {
            self.expect_step(rst);
        }
    }

    #[inline(always)]
    fn expect_step(&mut self, rst: bool) {
        let (Some(query), Some(column)) = (self.model.stepping(rst), self.columns[Port::StepPhase as usize])
        else {
            return;
        };
        match *query.phases {
            [phase] if self.phase_width <= 64 => {
                self.comparison.set(Side::Expected, column, ValueRef::narrow(self.phase_width, phase as u64))
            }
            _ => {
                let expected = &mut self.expected[Port::StepPhase as usize];
                expected.set_limbs(&self.arithmetic.port(&query.phases));
                self.comparison.set(Side::Expected, column, expected.as_ref());
            }
        }
    }

    #[inline(never)]
    fn expect_all(&mut self) {
        for (column, &port) in self.ports.iter().enumerate().filter(|(_, port)| !port.is_input()) {
            self.comparison.set(Side::Expected, column, self.expected[port as usize].as_ref());
        }
    }

    /// Gives up at an unknown input, with an error unless there is already a mismatch to report.
    #[cold]
    fn lose_track(&mut self, port: Port) -> Result<()> {
        if !self.has_failed() {
            return Err(Error::input(format!(
                "{} is {} in cycle {}, where the core depends on it, so the outputs cannot be predicted",
                port.title(self.arithmetic.schedule()),
                Value::from(self.actual(port)),
                self.cycle
            )));
        }
        self.forget(Knowledge::Lost);
        Ok(())
    }

    #[cold]
    fn culprit(&self) -> Option<Culprit> {
        let is_wrong = |port: &Port| {
            let column = self.columns[*port as usize].filter(|_| !self.absent.contains(port));
            let expected = column.map(|column| self.comparison.value(Side::Expected, column));
            expected
                .is_some_and(|expected| expected.known_limbs().is_some() && expected != self.actual(*port))
        };
        let stepping = self.model.stepping(self.inputs.rst);
        let (query, step) = match Port::ALL.into_iter().find(is_wrong)? {
            Port::Loaded => return None,
            Port::InReady => (self.model.pending().last()?, None),
            Port::StepValid | Port::StepPhase => (stepping?, stepping.map(|query| query.steps_done - 1)),
            _ => (self.model.pending().next()?, None),
        };
        Some(Culprit { query: query.clone(), step, steps: self.arithmetic.schedule().steps() })
    }

    /// Refuses to pass a trace in which no query finishes.
    pub fn finish(self) -> Result<Checked> {
        if !self.has_failed() && self.activity.finished == 0 {
            return Err(Error::input(match self.first_unfollowed {
                None => {
                    format!("no query finishes in these {} cycles, so there is nothing to pass", self.cycle)
                }
                Some(cycle) => format!(
                    "the core is already busy when it takes a query in cycle {cycle}, so no query can be followed \
                     to its end; the trace must start with a reset or while the core is idle, or have a query \
                     after a later reset or after {} idle cycles",
                    self.arithmetic.schedule().timing().latency
                ),
            }));
        }
        Ok(Checked {
            findings: self.comparison.finish()?,
            activity: self.activity,
            unfinished: self.model.pending().len(),
            culprit: self.culprit,
        })
    }
}
