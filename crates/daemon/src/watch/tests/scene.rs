//! A wallet, its prices and a clock, all set by hand.

use std::collections::BTreeMap;

use hedgewatch_calibrate::PriceSeries;
use hedgewatch_feeds::{
    Address, Coin, Quote,
    reading::{
        Account, AccountId, Asset, Holding, Ledger, Limit, Range, Reading, Room, Share, Unread,
        Wallet,
    },
};
use jiff::{SignedDuration, Timestamp, ToSpan, tz::Offset};

use crate::{
    Config, Overrides, Snapshot,
    analysis::Analysis,
    assess::Context,
    market::{Listing, Market, Record},
    notify::Event,
    store::Batch,
    target::Answers,
    watch::{Evidence, Review, WalletState},
};

pub(super) fn address(number: u8) -> Address {
    format!("0x{number:064x}").parse().unwrap()
}

pub(super) fn coin(symbol: &str) -> Coin {
    let coin_type = match symbol {
        "SUI" => "0x2::sui::SUI",
        "NS" => "0x5145494a5f5100e645e4b0aa950fa6b68f614e8c59e17bc5ded3495123a79178::ns::NS",
        "DEEP" => "0xdeeb7a4662eec9f2f3def03fb937a663dddaa2e215b8078a284d026b7946c270::deep::DEEP",
        "USDC" => "0xdba34672e30cb065b1f93e3ab55318768fd6fef66c15942c9f7cb846e2f900e7::usdc::USDC",
        "ETH" => "coingecko:ethereum",
        "ARB" => "coingecko:arbitrum",
        _ => "0xff::meme::MEME",
    };
    Coin::new(symbol, coin_type.parse().unwrap())
}

pub(super) fn holding(pool: u8, symbols: [&str; 2], amounts: [f64; 2]) -> Holding {
    let share = Share::new((amounts[0] * amounts[1]).sqrt(), amounts);
    Holding::new("Aftermath", address(pool), symbols.map(coin), Ok(share))
}

/// A range of its own in pool 20, whose price is 1 until the next [`Scene::trade`].
pub(super) fn ranged(id: u8, symbols: [&str; 2], bounds: [f64; 2], liquidity: f64) -> Holding {
    let mut share = Share::new(liquidity, [0.0; 2]);
    share.range = Some(Range::new(address(id), bounds, 1.0, liquidity));
    reprice(&mut share, 1.0);
    Holding::new("Cetus", address(20), symbols.map(coin), Ok(share))
}

/// Trades the pool to a price, keeping its liquidity.
fn reprice(share: &mut Share, price: f64) {
    let Some(range) = &mut share.range else {
        let depth = (share.amounts[0] * share.amounts[1]).sqrt();
        return share.amounts = [depth / price.sqrt(), depth * price.sqrt()];
    };
    let [low, high] = range.bounds;
    let inside = price.clamp(low, high);
    let per_unit = [inside.powf(-0.5) - high.powf(-0.5), inside.sqrt() - low.sqrt()];
    share.amounts = per_unit.map(|tokens| tokens * range.liquidity);
    (range.price, range.in_range) = (price, low <= price && price < high);
}

/// Thresholds of 85% for USDC and 60% for the rest, no interest, and room for anything.
pub(super) fn account(market: &str, balances: &[(&str, f64, f64)]) -> Account {
    let asset = |&(symbol, supplied, borrowed): &(&str, f64, f64)| {
        let mut asset = Asset::new(coin(symbol));
        (asset.supplied, asset.borrowed) = (supplied, borrowed);
        (asset.max_ltv, asset.liquidation_threshold) =
            if symbol == "USDC" { (0.8, 0.85) } else { (0.5, 0.6) };
        (asset.borrow_room, asset.supply_room) =
            (Room::new(1e12, Limit::Liquidity), Room::new(1e12, Limit::SupplyCap));
        asset
    };
    Account::new(
        AccountId::new("NAVI", market, address(1)),
        Ok(Ledger::new(balances.iter().map(asset).collect())),
    )
}

pub(super) struct Scene {
    pub(super) config: Config,
    pub(super) market: Market,
    pub(super) wallet: Wallet,
    /// The market's prices, fresh in every cycle.
    pub(super) prices: BTreeMap<&'static str, f64>,
    pub(super) node_is_down: bool,
    /// Whether the simulation is run. Without it, only a configured target is there.
    pub(super) simulates: bool,
    pub(super) now: Timestamp,
    pub(super) state: WalletState,
    pub(super) snapshots: Vec<Snapshot>,
    pub(super) analyses: Vec<Analysis>,
    pub(super) events: Vec<Event>,
    pub(super) not_watched: Vec<String>,
    answers: Answers,
    last_reading: Option<Timestamp>,
}

impl Scene {
    /// 5,000 SUI and 5,000 NS at $1 in a pool, 3,000 of each borrowed, and $20,000 of collateral.
    /// `settings` are the keys of the wallet's `[[position]]`.
    pub(super) fn new(settings: &str) -> Self {
        Self::with(Self::config(settings))
    }

    pub(super) fn with(config: Config) -> Self {
        let mut wallet = Wallet::default();
        wallet.holdings = vec![holding(10, ["SUI", "NS"], [5000.0, 5000.0])];
        wallet.accounts = vec![account(
            "main",
            &[("USDC", 20_000.0, 0.0), ("SUI", 0.0, 3000.0), ("NS", 0.0, 3000.0)],
        )];
        let mut scene = Self {
            market: Market::new(&config),
            config,
            wallet,
            prices: [("SUI", 1.0), ("NS", 1.0), ("DEEP", 1.0), ("USDC", 1.0)].into(),
            node_is_down: false,
            simulates: false,
            now: "2026-12-21T08:00:00Z".parse().unwrap(),
            state: WalletState::default(),
            snapshots: Vec::new(),
            analyses: Vec::new(),
            events: Vec::new(),
            not_watched: Vec::new(),
            answers: Answers::new(),
            last_reading: None,
        };
        scene.calibrate(0.92);
        scene
    }

    pub(super) fn config(settings: &str) -> Config {
        Config::parse(
            &format!("[[position]]\nwallet = '{}'\n{settings}", address(1)),
            &Overrides::default(),
        )
        .unwrap()
    }

    /// Gives each volatile coin 90 returns of ± one size up to today, so a volatility of almost
    /// exactly `volatility`. One in seven differs in sign from SUI's: a correlation near 0.72.
    pub(super) fn calibrate(&mut self, volatility: f64) {
        let lows = std::mem::take(&mut self.market.lows);
        self.market = Market::new(&self.config);
        self.market.lows = lows;
        let first = Offset::UTC.to_datetime(self.now).date() - 90.days();
        for (symbol, odd_day) in [("SUI", 7), ("NS", 0), ("DEEP", 1), ("ETH", 7), ("ARB", 0)] {
            if !matches!(self.market.listing(&coin(symbol).coin_type), Listing::Listed(_)) {
                continue;
            }
            let (mut history, mut price) = (PriceSeries::default(), 1.0);
            for (count, day) in (0..=90).zip(first.series(1.day())) {
                history.insert(day, price).unwrap();
                let sign = if (count % 2 == 0) == (count % 7 == odd_day) { -1.0 } else { 1.0 };
                price *= (sign * volatility / 365_f64.sqrt()).exp();
            }
            self.record(symbol).history = history;
        }
    }

    pub(super) fn record(&mut self, symbol: &str) -> &mut Record {
        let Listing::Listed(id) = self.market.listing(&coin(symbol).coin_type) else {
            panic!("{symbol}")
        };
        self.market.records.entry(id).or_default()
    }

    pub(super) fn ledger(&mut self) -> &mut Ledger {
        self.wallet.accounts[0].ledger.as_mut().unwrap()
    }

    pub(super) fn asset(&mut self, symbol: &str) -> &mut Asset {
        self.ledger().assets.iter_mut().find(|asset| asset.coin.symbol == symbol).unwrap()
    }

    pub(super) fn share(&mut self, holding: usize) -> &mut Share {
        self.wallet.holdings[holding].share.as_mut().unwrap()
    }

    pub(super) fn range(&mut self, holding: usize) -> &mut Range {
        self.share(holding).range.as_mut().unwrap()
    }

    /// Moves prices on the market and in the pools.
    pub(super) fn trade(&mut self, prices: &[(&'static str, f64)]) {
        self.prices.extend(prices.iter().copied());
        for holding in &mut self.wallet.holdings {
            let [a, b] = holding.coins.each_ref().map(|coin| self.prices[coin.symbol.as_str()]);
            reprice(holding.share.as_mut().unwrap(), a / b);
        }
    }

    /// One cycle, 15 seconds on. Gives its messages as "alert state".
    pub(super) fn cycle(&mut self) -> Vec<String> {
        self.after(SignedDuration::from_secs(15))
    }

    pub(super) fn after(&mut self, wait: SignedDuration) -> Vec<String> {
        self.now += wait;
        for (symbol, usd) in self.prices.clone() {
            self.record(symbol).quote = Quote::new(usd, self.now);
        }
        let mut review = self.review();
        if self.simulates && !review.questions.is_empty() {
            let mut simulator = crate::target::Simulator::default();
            self.answers.extend(review.questions.into_iter().map(|it| simulator.answer(it)));
            review = self.review();
        }
        for (coin, usd) in &review.trusted_prices {
            self.market.lows.record(coin, *usd, self.now, &mut Batch::default());
        }
        self.last_reading = if self.node_is_down { self.last_reading } else { Some(self.now) };
        // Through JSON, as if the daemon restarted between any two cycles.
        self.state = serde_json::from_str(&serde_json::to_string(&review.state).unwrap()).unwrap();
        assert_eq!(self.state, review.state);
        (self.snapshots, self.analyses) =
            review.reports.into_iter().map(|it| (it.snapshot, it.analysis)).unzip();
        // JSON has no NaN or infinity, so a snapshot with one would come back changed.
        let stored: Vec<Snapshot> =
            serde_json::from_str(&serde_json::to_string(&self.snapshots).unwrap()).unwrap();
        assert_eq!(stored, self.snapshots);
        self.not_watched = review.not_watched.into_iter().map(|item| item.reason).collect();
        self.events = review.events;
        self.events.iter().map(|event| format!("{} {}", event.alert, event.state)).collect()
    }

    fn review(&self) -> Review {
        let reading = Reading::new(self.now, [(address(1), self.wallet.clone())].into());
        let failure = Unread("the node is down".to_owned());
        let evidence = Evidence {
            reading: if self.node_is_down { Err(&failure) } else { Ok(&reading) },
            previous_reading: self.last_reading,
            answers: &self.answers,
            context: Context { config: &self.config, market: &self.market, now: self.now },
        };
        Review::of(&self.config.wallets[0], &self.state, &evidence)
    }

    pub(super) fn snapshot(&self) -> &Snapshot {
        &self.snapshots[0]
    }

    pub(super) fn advice(&self) -> Vec<String> {
        self.snapshot().advice.iter().map(ToString::to_string).collect()
    }

    pub(super) fn names(&self) -> Vec<&str> {
        self.snapshots.iter().map(|snapshot| snapshot.name.as_str()).collect()
    }
}
