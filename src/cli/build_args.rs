//! The flags that `synth` and `generate --board` share.

use super::numbers::megahertz;
use crate::fpga::Settings;
use crate::support::lists::Collect;

#[derive(clap::Args)]
pub struct BuildArgs {
    /// Run the design from a PLL, at the nearest frequency that is not above this [default: the board's clock]
    #[arg(long, value_name = "MHZ", requires = "board", value_parser = megahertz)]
    clock_mhz: Option<f64>,
    /// The placer's seed; another one moves Fmax by several percent
    #[arg(long, requires = "board", value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    seed: Option<u32>,
}

impl BuildArgs {
    pub fn settings(&self) -> Settings {
        Settings { clock_mhz: self.clock_mhz, seed: self.seed, ..Settings::default() }
    }
}

/// The flags that give these settings.
pub fn words(settings: &Settings) -> Vec<String> {
    let clock = settings.clock_mhz.map(|mhz| ["--clock-mhz".into(), mhz.to_string()]);
    let seed = settings.seed.map(|seed| ["--seed".into(), seed.to_string()]);
    clock.into_iter().chain(seed).flatten().collect_vec()
}
