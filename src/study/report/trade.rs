//! The plot of T gates against qubits.

use super::axis::Axis;
use super::chart::{Chart, GREY, Marker, Series, Stroke};
use super::palette::{BASELINE_MARKERS, BLUE, VERMILION};
use crate::Result;
use crate::circuit::Construction;
use crate::schedule::Adder;
use crate::study::constructions::{Built, trade};
use crate::study::run::Study;
use crate::support::lists::Collect;
use crate::support::parallel;

/// A baseline this many times dearer than every design would squeeze them all into a corner.
pub(super) const BASELINE_REACH: f64 = 1000.0;

/// The chart, and its caption.
pub(super) fn against_qubits(study: &Study) -> Result<(Chart, String)> {
    let adders = [(Adder::Qft, "QFT", BLUE, 0), (Adder::Exact, "exact", VERMILION, 1)];
    let of_adder = |(adder, name, colour, column)| {
        let place = |built: &Built| (built.point.all_qubits() as f64, built.point.t_count as f64);
        let Some(best) = study.best(adder) else { return Ok(Vec::new()) };
        let fewer = trade(&study.schedule, best, study.options.pricing)?;
        let fewer = fewer.iter().map(|cost| ((cost.qubits + cost.extra_qubits) as f64, cost.t_count as f64));
        let mut series = vec![Series {
            points: [place(best)].into_iter().chain(fewer).collect_vec(),
            ..Series::new(&format!("{name}, --ancillas"), column, colour, Stroke::Solid)
        }];
        let own = study.constructions.iter().filter(|it| it.point.adder == adder && it.point.reaches_target);
        series.extend(own.map(|built| Series {
            marker: Some(marker(built.construction)),
            is_hollow: adder == Adder::Qft,
            points: vec![place(built)],
            ..Series::new(&format!("{name}, {}", built.construction), column, colour, Stroke::None)
        }));
        Ok(series)
    };
    let mut series = parallel::try_map(adders, of_adder)?.concat();
    let dearest = series.iter().flat_map(|it| &it.points).map(|point| point.1).fold(1.0, f64::max);
    let baselines = study.baselines.iter().zip(BASELINE_MARKERS);
    series.extend(baselines.filter(|it| it.0.t_count.to_f64() <= BASELINE_REACH * dearest).map(
        |(baseline, marker)| {
            let points = vec![(baseline.qubits.to_f64(), baseline.t_count.to_f64())];
            Series {
                marker: Some(marker),
                points,
                ..Series::new(baseline.short_name(), 2, GREY, Stroke::None)
            }
        },
    ));
    let (xs, ys): (Vec<_>, Vec<_>) = series.iter().flat_map(|it| it.points.iter().copied()).unzip();
    let caption = "Each construction that reaches the target, at its best setting. The lines follow the cheapest \
                   one as `--ancillas` falls. The usual look-ups, in grey where they are near, only XOR f into \
                   the data register.";
    let chart = Chart { x: Axis::linear("qubits", &xs), y: Axis::logarithmic("T count", &ys), series };
    Ok((chart, caption.into()))
}

fn marker(construction: Construction) -> Marker {
    match construction {
        Construction::Heap => Marker::Triangle,
        Construction::Lookup => Marker::Square,
        Construction::Hybrid => Marker::Diamond,
        Construction::Terms | Construction::Cheapest => Marker::Disc,
    }
}
