//! Real daily prices, played through the daemon to a holder who follows its advice each day.

use std::{fmt::Write, path::Path};

use anyhow::anyhow;
use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::prices::files;
use hedgewatch_sandbox::{Coin, Preset, Sandbox, Setting, markets::MAIN};
use jiff::{SignedDuration, Timestamp, civil::Date, tz::Offset};

use super::stage::Stage;
use crate::{failure::Failure, terminal};

/// The first calibration takes 90 returns from before the position opens.
const DAYS_BEFORE: usize = 90;
/// Each day is played an hour past midnight, once its daily price has been published.
const TIME_OF_DAY: SignedDuration = SignedDuration::from_hours(1);
/// Made-up types, in the order of the files, and the paper's borrow rates.
const COINS: [(&str, &str, f64); 2] =
    [("0xa::demo::A", "demo-a", 0.03), ("0xb::demo::B", "demo-b", 0.15)];
/// The simulated lender has this much of each token to lend.
const LIQUIDITY_USD: f64 = 1e7;

#[derive(Debug)]
pub(super) struct Replay {
    symbols: [String; 2],
    series: [PriceSeries; 2],
    /// The days to play, with both prices.
    days: Vec<(Timestamp, [f64; 2])>,
}

impl Replay {
    pub(super) fn read(paths: [&Path; 2]) -> Result<Self, Failure> {
        let read = |path| match files::read(path) {
            Ok(file) => Ok(file.series().clone()),
            Err(error) if error.is_usage() => Err(Failure::usage(error)),
            Err(error) => Err(error.into()),
        };
        let series = [read(paths[0])?, read(paths[1])?];
        let both = |(day, a): (Date, f64)| {
            Some((midnight(day)?.checked_add(TIME_OF_DAY).ok()?, [a, series[1].get(day)?]))
        };
        let common: Vec<_> = series[0].iter().filter_map(both).collect();
        if common.len() <= DAYS_BEFORE + 1 {
            let [a, b] = paths.map(Path::display);
            let (found, needed) = (common.len(), DAYS_BEFORE + 2);
            return Err(anyhow!(
                "{a} and {b} have {found} days in common, and a replay needs {needed} or more"
            )
            .into());
        }
        Ok(Self { symbols: paths.map(symbol), days: common[DAYS_BEFORE..].to_vec(), series })
    }

    pub(super) async fn set_stage(&self, listen: &str) -> Result<Stage, Failure> {
        let (start, prices) = self.days[0];
        let sandbox = Sandbox::start_at(start)?;
        let mut settings = "[report]\nschedule = '0 0 1 * *'\ntime_zone = 'UTC'\n".to_owned();
        for (side, (coin_type, id, borrow_rate)) in COINS.into_iter().enumerate() {
            let stable = self.series[side].iter().all(|(_, usd)| (0.85..1.15).contains(&usd));
            let coin = Coin::new(coin_type, &self.symbols[side], 9, prices[side]).listed_as(id);
            let mut world = sandbox.world();
            world.add_coin(if stable { coin.stable() } else { coin })?;
            world.add_reserve(MAIN, coin_type)?;
            world.set_reserve(MAIN, coin_type, Setting::BorrowRate(borrow_rate))?;
            world.set_reserve(MAIN, coin_type, Setting::Liquidity(LIQUIDITY_USD / prices[side]))?;
            writeln!(
                settings,
                "[[coin]]\ncoin_type = '{coin_type}'\ncoingecko_id = '{id}'\nstable = {stable}"
            )?;
        }
        let position = sandbox.world().open(&Preset::new(COINS[0].0, COINS[1].0))?;
        for ((coin_type, ..), series) in COINS.iter().zip(&self.series) {
            let points = series.iter().filter_map(|(day, usd)| Some((midnight(day)?, usd)));
            sandbox.world().set_history(coin_type, points)?;
        }
        Stage::start(sandbox, position, &settings, listen).await
    }

    pub(super) async fn play(&self, stage: &mut Stage) -> Result<(), Failure> {
        let [a, b] = &self.symbols;
        stage.narrate(&format!(
            "The prices are real. You put $10,000 into a {a}/{b} pool that pays 54% a year in {a}, post $20,000 of USDC, and borrow 60% of each token."
        ))?;
        for &(day, [a, b]) in &self.days {
            stage.step(day, &[(COINS[0].0, a), (COINS[1].0, b)]).await?;
            stage.follow_advice().await?;
        }
        stage.show_status()?;
        let fired = stage
            .fired
            .iter()
            .filter(|(_, times)| **times > 0)
            .map(|(alert, times)| format!("{alert} {times}"));
        let fired = Some(fired.collect::<Vec<_>>().join(", "))
            .filter(|list| !list.is_empty())
            .unwrap_or("none".to_owned());
        terminal::print(format_args!(
            "Days: {}. Changes to the position: {}. Alerts: {fired}.",
            self.days.len(),
            stage.interventions
        ))?;
        if stage.fired.contains_key("liquidatable") {
            terminal::print(
                "Where `liquidatable` fired, a real account would have been liquidated. This one was not.",
            )?;
        }
        Ok(terminal::print(
            "The daemon saw one price a day, so it missed whatever happened between them.\n",
        )?)
    }
}

fn midnight(day: Date) -> Option<Timestamp> {
    Offset::UTC.to_timestamp(day.into()).ok()
}

/// `SUI` from `SUIUSDT.csv` or `sui-usd-max.csv`.
fn symbol(path: &Path) -> String {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_uppercase();
    let word: String = name.chars().take_while(char::is_ascii_alphanumeric).take(16).collect();
    let base = ["USDT", "USDC", "USD"]
        .iter()
        .find_map(|quote| word.strip_suffix(quote))
        .filter(|base| !base.is_empty());
    Some(base.unwrap_or(&word)).filter(|symbol| !symbol.is_empty()).unwrap_or("COIN").to_owned()
}
