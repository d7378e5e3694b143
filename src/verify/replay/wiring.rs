//! Where each port's value comes from, and when it is sampled.

use super::locate::{Candidate, Search, require_width};
use super::options::{ReplayOptions, Source};
use crate::schedule::{Form, Port, Schedule};
use crate::support::lists::Collect;
use crate::support::notes::Notes;
use crate::support::wording::counted;
use crate::trace::{Duration, Header, Probe, Sampling, Value};
use crate::{Error, Result};

/// A trace's signals, connected to the core's ports.
pub(super) struct Wiring {
    pub scope: String,
    pub sampling: Sampling,
    pub probes: Vec<Probe>,
    /// The port of each probe.
    pub ports: Vec<Port>,
    /// The inputs that are tied off.
    pub constants: Vec<(Port, Value)>,
    /// The outputs without a probe.
    pub absent: Vec<Port>,
    /// The signal whose inverse `rst` was found as.
    pub low_reset: Option<&'static str>,
}

impl Wiring {
    pub fn new(
        header: &Header,
        schedule: &Schedule,
        options: &ReplayOptions,
        notes: &mut Notes,
    ) -> Result<Self> {
        let mapping = |port| options.mappings.iter().rfind(|mapping| mapping.port == port);
        let form = schedule.form();
        let is_wanted =
            |name| Port::of(form).any(|port| port.pin_name(form) == name && mapping(port).is_none());
        let unmapped = schedule.pins().into_iter().filter(|pin| is_wanted(pin.name)).collect_vec();
        if let Some(foreign) =
            options.mappings.iter().find(|mapping| Port::of(form).all(|port| port != mapping.port))
        {
            return Err(Error::input(format!(
                "--map {}: this spec's core has no such port",
                foreign.port.name()
            )));
        }
        let search = Search::new(header, &unmapped);
        let core = search.core(options.scope.as_deref(), notes)?;
        let sampling = match (options.period, &options.clock) {
            (Some(period), _) => periodic(header, period, options.first_sample)?,
            (None, Some(name)) => Sampling::edges(header.clock(name, core.name())?.clone()),
            (None, None) => {
                let clock =
                    [form.clock_name(), "clk"].into_iter().find_map(|name| search.signal(&core, name));
                let clock = clock.filter(|clock| clock.is_bits(1));
                Sampling::edges(clock.cloned().ok_or_else(|| {
                    Error::input(format!(
                        "{} has no {}; name the clock with --clock, or give --period for a capture without one",
                        core.place(),
                        form.clock_name()
                    ))
                })?)
            }
        };
        let mut wiring = Self {
            scope: core.name().to_owned(),
            sampling,
            probes: Vec::new(),
            ports: Vec::new(),
            constants: Vec::new(),
            absent: Vec::new(),
            low_reset: None,
        };
        for port in Port::of(form) {
            let width = port.width(schedule);
            match (mapping(port).map(|mapping| &mapping.source), search.signal(&core, port.pin_name(form))) {
                (Some(&Source::Constant(number)), _) => wiring.tie(port, number, width)?,
                (Some(Source::Signal(text)), _) => {
                    let in_flag =
                        |error: Error| Error::input(format!("--map {}: {}", port.name(), error.message()));
                    wiring.connect(port, mapped(header, text, core.name(), width).map_err(in_flag)?);
                }
                (None, _) if port == Port::Rst => wiring.find_reset(&search, &core, form, notes)?,
                (None, Some(signal)) if signal.is_bits(width) => {
                    wiring.connect(port, Probe::Whole(signal.clone()))
                }
                (None, Some(signal)) => {
                    let places = port.pin_offset(schedule)..port.pin_offset(schedule) + width;
                    wiring.connect(port, Probe::Bits { signal: signal.clone(), places, is_inverted: false });
                }
                (None, None) => wiring.absent.push(port),
            }
        }
        Ok(wiring)
    }

    fn connect(&mut self, port: Port, probe: Probe) {
        self.probes.push(probe);
        self.ports.push(port);
    }

    /// A bench may have it at the other level.
    fn find_reset(
        &mut self,
        search: &Search,
        core: &Candidate,
        form: &Form,
        notes: &mut Notes,
    ) -> Result<()> {
        let found =
            |name| Some((name, search.signal(core, name).filter(|signal| signal.is_bits(1))?.clone()));
        match [form.reset_name(), "rst", "rst_n"].into_iter().find_map(found) {
            Some(("rst", signal)) => self.connect(Port::Rst, Probe::Whole(signal)),
            Some((name, signal)) => {
                self.connect(Port::Rst, Probe::Bits { signal, places: 0..1, is_inverted: true });
                self.low_reset = Some(name);
            }
            None => {
                notes.note(format!(
                    "the trace has no {}, so the core is taken never to be reset; \
                     name a reset with --map rst=SIGNAL, or if it is active low with --map 'rst=!SIGNAL'",
                    form.reset_name()
                ));
                return self.tie(Port::Rst, 0, 1);
            }
        }
        Ok(())
    }

    fn tie(&mut self, port: Port, number: u64, width: u32) -> Result<()> {
        if number.checked_shr(width).is_some_and(|rest| rest > 0) {
            let (name, bits) = (port.name(), counted(width, "bit"));
            return Err(Error::input(format!("--map {name}={number} does not fit in the port's {bits}")));
        }
        self.constants.push((port, Value::from_u64(width, number)));
        Ok(())
    }
}

/// What `text` stands for after `--map PORT=`. A signal that is called just that comes first.
fn mapped(header: &Header, text: &str, scope: &str, width: u32) -> Result<Probe> {
    if let Some(signal) = header.signal(text, scope)? {
        return require_width(signal, width).map(|()| Probe::Whole(signal.clone()));
    }
    let (name, is_inverted) = text.strip_prefix('!').map_or((text, false), |name| (name, true));
    let missing = |name: &str| Error::input(format!("no signal is called {name:?}"));
    let (signal, places) = match (header.signal(name, scope)?, split_indices(name)) {
        (Some(signal), _) => require_width(signal, width).map(|()| (signal, 0..width))?,
        (None, Some((vector, left, right))) => {
            let signal = header.signal(vector, scope)?.ok_or_else(|| missing(vector))?;
            (signal, signal.places(left.into(), right.into())?)
        }
        (None, None) => return Err(missing(name)),
    };
    if places.len() != width as usize {
        let bits = counted(places.len(), "bit");
        return Err(Error::input(format!("{name} is {bits} wide, where this spec's core has {width}")));
    }
    Ok(Probe::Bits { signal: signal.clone(), places, is_inverted })
}

/// Parts `name[left:right]`, or `name[index]`.
fn split_indices(text: &str) -> Option<(&str, i32, i32)> {
    let (name, indices) = text.strip_suffix(']')?.rsplit_once('[')?;
    let (left, right) = indices.split_once(':').unwrap_or((indices, indices));
    Some((name.trim_end(), left.trim().parse().ok()?, right.trim().parse().ok()?))
}

fn periodic(header: &Header, period: Duration, first: Option<Duration>) -> Result<Sampling> {
    let period = period.ticks(header.timescale)?;
    if period.to_integer() == 0 {
        let tick = header.timescale.map_or(String::new(), |tick| format!(" of {tick}"));
        return Err(Error::input(format!(
            "--period is under one tick{tick}; for a sample a tick, give --period 1"
        )));
    }
    let first = first.map(|time| time.ticks(header.timescale)).transpose()?;
    Ok(Sampling::Periodic { period, first: first.map(|ticks| ticks.to_integer()) })
}
