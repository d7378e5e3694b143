//! Feeding a trace's cycles to a checker.

use super::recording::Recording;
use super::rivals::{Flags, after_recording};
use crate::Result;
use crate::golden::Arithmetic;
use crate::schedule::{Port, Schedule};
use crate::support::lists::Collect;
use crate::trace::{Samples, Time, ValueRef};
use crate::verify::checker::Checker;

/// A trace's cycles, as changes of the core's ports.
pub(super) struct Cycles {
    pub samples: Samples,
    /// The port of each probe but the last, which is `Probe::Paused`.
    pub ports: Vec<Port>,
}

/// What happens between two edges.
#[derive(Clone, Copy)]
enum Change<'a> {
    Port(Port, ValueRef<'a>),
    Paused(bool),
}

impl Change<'_> {
    #[inline(always)]
    fn apply(self, checker: &mut Checker) {
        match self {
            Self::Port(port, value) => checker.set(port, value),
            Self::Paused(is_paused) => checker.set_paused(is_paused),
        }
    }
}

impl Cycles {
    /// Visits the changes up to the next edge and gives its time, or `None` at the trace's end.
    #[inline(always)]
    fn next(&mut self, mut visit: impl FnMut(Change)) -> Result<Option<Time>> {
        self.samples.next(
            #[inline(always)]
            |probe, value| {
                visit(match self.ports.get(probe) {
                    Some(&port) => Change::Port(port, value),
                    None => Change::Paused(value.to_bool() == Some(true)),
                })
            },
        )
    }

    /// Checks the first cycles, and records them.
    pub fn check_start(&mut self, checker: &mut Checker, schedule: &Schedule) -> Result<Recording> {
        let mut recording = Recording::new(schedule);
        while !recording.is_full(checker)
            && let Some(time) = self.next(|change| {
                change.apply(checker);
                match change {
                    Change::Port(port, _) => recording.touch(port),
                    Change::Paused(is_paused) => recording.set_paused(is_paused),
                }
            })?
        {
            recording.add_cycle(checker);
            checker.edge(time)?;
        }
        Ok(recording)
    }

    /// Checks on while one of `rivals` may yet pass where `checker` does not, and gives those that do.
    pub fn check_beside(
        &mut self,
        checker: &mut Checker,
        rivals: &[(Flags, Schedule)],
        recording: Recording,
        absent: &[Port],
    ) -> Result<Vec<Flags>> {
        let arithmetics =
            rivals.iter().map(|(flags, schedule)| (*flags, Arithmetic::new(schedule))).collect_vec();
        let mut rivals = Vec::new();
        for (flags, arithmetic) in &arithmetics {
            if let Some(mut rival) = after_recording(arithmetic, &recording, absent) {
                // The recording lacks the values that have not mattered yet.
                Port::ALL.into_iter().for_each(|port| rival.set(port, checker.actual(port)));
                rivals.push((*flags, rival));
            }
        }
        while !rivals.is_empty()
            && let Some(time) = self.next(|change| {
                change.apply(checker);
                rivals.iter_mut().for_each(|(_, rival)| change.apply(rival));
            })?
        {
            checker.edge(time)?;
            rivals.retain_mut(|(_, rival)| {
                !checker.is_passing() && rival.edge(time).is_ok() && !rival.has_failed()
            });
        }
        Ok(rivals.into_iter().filter(|(_, rival)| rival.is_passing()).map(|(flags, _)| flags).collect_vec())
    }

    #[inline(never)]
    pub fn check_rest(&mut self, checker: &mut Checker) -> Result<()> {
        while let Some(time) = self.next(
            #[inline(always)]
            |change| change.apply(checker),
        )? {
            checker.edge(time)?;
        }
        Ok(())
    }
}
