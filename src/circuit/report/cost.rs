//! What `cost` says: one circuit's resources, beside the alternatives, and which is cheapest.

use std::fmt;

use serde::Serialize;

use super::alternatives::{Alternative, alternatives};
use crate::Result;
use crate::circuit::blueprint::Blueprint;
use crate::circuit::choice::{Survey, choose_for};
use crate::circuit::cost::{Baseline, Count, TCost, TModel, baselines};
use crate::circuit::count::Counts;
use crate::circuit::oracle::Label;
use crate::circuit::request::{Request, Task};
use crate::circuit::variant::{Construction, Scope};
use crate::schedule::{Oracle, Schedule};
use crate::support::lists::Collect;
use crate::support::notes::Notes;
use crate::support::wording::counted;

#[derive(Serialize)]
pub(crate) struct CostReport {
    #[serde(skip)]
    summary: String,
    #[serde(flatten)]
    label: Label,
    adder: Option<String>,
    /// Those of the export, gate for gate.
    #[serde(flatten)]
    counts: Counts,
    t_count: u64,
    t_depth: u64,
    t_model: TModel,
    /// `None` for a circuit without rotations, which approximates nothing.
    epsilon: Option<f64>,
    t_models: Vec<TCost>,
    alternatives: Vec<Alternative>,
    baselines: [Baseline; 4],
    cheapest: Cheapest,
    /// The cheapest first.
    constructions: Vec<Listed>,
}

/// A construction that `--construction cheapest` tries.
#[derive(Serialize)]
struct Listed {
    /// What to add to build it.
    flags: String,
    #[serde(flatten)]
    label: Label,
    adder: Option<String>,
    #[serde(flatten)]
    t_cost: TCost,
}

/// Of this circuit, the alternatives and the baselines, what has the fewest T gates.
#[derive(Serialize)]
struct Cheapest {
    name: String,
    t_count: Count,
    is_baseline: bool,
}

const THIS_CIRCUIT: &str = "this circuit";

impl CostReport {
    pub fn new(name: &str, given: &Schedule, request: &Request, notes: &mut Notes) -> Result<Self> {
        let (task, pricing) = (Task::new(given, request, notes)?, request.pricing);
        let (blueprint, others) = choose_for(&task, request.construction, notes)?;
        let circuit = blueprint.circuit();
        let counts = circuit.count(pricing.uncompute.unwrap_or_default())?;
        let t_models = circuit.t_costs(pricing);
        let cost @ TCost { t_model, t_count, t_depth, .. } = pricing.choose(&t_models, counts.ancillas);

        let (own, others) = match others {
            Some(others) => (Some(Listed::new(given, &blueprint, cost)), others),
            None => (None, Survey::of_all(&task, pricing.ancillas.unwrap_or(u64::MAX))?.offers),
        };
        let others = others.into_iter().map(|offer| Listed::new(given, &offer.blueprint, offer.cost));
        let constructions = own.into_iter().chain(others).collect_vec();
        let alternatives = alternatives(&task, request.construction);
        let entry_bits = if task.variant.scope == Scope::TopBit { 1 } else { task.schedule.data_bits() };
        let baselines = baselines(&task.schedule, entry_bits);

        let ours =
            |name: String, t_count: u64| Cheapest { name, t_count: t_count.into(), is_baseline: false };
        let look_up = |baseline: &Baseline| Cheapest {
            name: baseline.name.into(),
            t_count: baseline.t_count.clone(),
            is_baseline: true,
        };
        let cheapest = (alternatives.iter().map(|other| ours(other.flags.clone(), other.t_cost.t_count)))
            .chain(baselines.iter().map(look_up))
            .fold(ours(THIS_CIRCUIT.into(), t_count), |a, b| if b.t_count < a.t_count { b } else { a });
        Ok(Self {
            summary: circuit.summary(name, &counts),
            label: blueprint.label.clone(),
            adder: circuit.adder().map(|adder| adder.to_string()),
            counts,
            t_count,
            t_depth,
            t_model,
            epsilon: circuit.rotates().then_some(pricing.epsilon),
            t_models,
            alternatives,
            baselines,
            cheapest,
            constructions,
        })
    }

    fn verdict(&self, best: &Listed) -> String {
        let Listed { flags, label, t_cost, .. } = best;
        let look_up = self.baselines.iter().min_by_key(|baseline| &baseline.t_count).expect("there are four");
        format!(
            "This circuit needs {} T gates, and {} {}.\nThe cheapest construction is {}, with {} on {}: {flags}",
            self.t_count,
            look_up.name,
            look_up.t_count,
            label.construction,
            counted(t_cost.t_count, "T gate"),
            counted(t_cost.qubits + t_cost.extra_qubits, "qubit"),
        )
    }
}

impl Listed {
    fn new(given: &Schedule, blueprint: &Blueprint, t_cost: TCost) -> Self {
        let (built, label) = (&blueprint.schedule, blueprint.label.clone());
        let adder =
            (!matches!(blueprint.variant.scope, Scope::Phase { .. })).then(|| built.adder().to_string());
        let is_by_terms = label.construction == Construction::Terms && adder.is_some();
        let has_lanes = given.design().lanes.is_some_and(|lanes| lanes > 1) && given.oracle() != Oracle::O2;
        let flags = [
            Some(format!("--construction {}", label.construction)),
            adder.as_ref().filter(|_| built.adder() != given.adder()).map(|adder| format!("--adder {adder}")),
            (built.phase_bits() != given.phase_bits()).then(|| "--phase-bits none".into()),
            (is_by_terms && built.oracle() != given.oracle()).then(|| format!("--oracle {}", built.oracle())),
            (is_by_terms && (has_lanes || built.oracle() != given.oracle())).then(|| "--lanes 1".into()),
        ];
        Self { flags: flags.into_iter().flatten().collect_vec().join(" "), label, adder, t_cost }
    }
}

impl fmt::Display for CostReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let within = self.epsilon.map(|epsilon| format!(", to within {epsilon:e}")).unwrap_or_default();
        write!(f, "{}", self.summary)?;
        writeln!(f, "T gates   {}, in depth {}, under {}{within}", self.t_count, self.t_depth, self.t_model)?;

        let t_cells = |cost: &TCost| {
            [cost.t_count, cost.t_depth, cost.qubits + cost.extra_qubits].map(|n| n.to_string())
        };
        let models = self.t_models.iter().map(|cost| {
            let [t_count, t_depth, qubits] = t_cells(cost);
            [cost.t_model.to_string(), t_count, t_depth, qubits]
        });
        write_table(f, ["model", "T count", "T depth", "qubits"], models)?;

        let designs = self.alternatives.iter().map(|other| {
            let [t_count, t_depth, qubits] = t_cells(&other.t_cost);
            let [cnot, depth] =
                [other.cnot, other.depth].map(|count| count.map_or("-".into(), |n| n.to_string()));
            [other.flags.clone(), t_count, t_depth, qubits, cnot, depth, other.t_cost.t_model.to_string()]
        });
        write_table(f, ["term by term", "T count", "T depth", "qubits", "CNOTs", "depth", "model"], designs)?;

        let look_ups = self.baselines.iter().map(|it| {
            [
                it.name.into(),
                it.t_count.to_string(),
                it.toffoli.to_string(),
                it.qubits.to_string(),
                it.block_size.to_string(),
            ]
        });
        write_table(f, ["look-up", "T count", "Toffolis", "qubits", "block"], look_ups)?;
        writeln!(f, "These XOR into the data register, and QROAM leaves garbage that costs more to clear.")?;

        let constructions = self.constructions.iter().map(|it| {
            let [t_count, t_depth, qubits] = t_cells(&it.t_cost);
            [it.flags.clone(), t_count, t_depth, qubits, it.t_cost.t_model.to_string()]
        });
        write_table(f, ["construction", "T count", "T depth", "qubits", "model"], constructions)?;
        self.constructions.first().map_or(Ok(()), |best| write!(f, "\n{}", self.verdict(best)))
    }
}

/// Writes a blank line and a table whose first column is a label.
fn write_table<const N: usize>(
    f: &mut fmt::Formatter<'_>,
    header: [&str; N],
    rows: impl Iterator<Item = [String; N]>,
) -> fmt::Result {
    let rows: Vec<[String; N]> = std::iter::once(header.map(String::from)).chain(rows).collect_vec();
    if rows.len() == 1 {
        return Ok(());
    }
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].len()).max().unwrap_or(0));
    writeln!(f)?;
    for row in rows {
        write!(f, "{:1$}", row[0], widths[0])?;
        row.iter().zip(widths).skip(1).try_for_each(|(cell, width)| write!(f, "  {cell:>width$}"))?;
        writeln!(f)?;
    }
    Ok(())
}
