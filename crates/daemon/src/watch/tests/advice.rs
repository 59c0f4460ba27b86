//! Following the advice clears the alerts and raises no other, or the advice says why it cannot.

use std::collections::BTreeSet;

use hedgewatch_feeds::{
    Coin,
    reading::{Holding, Limit, Room, Stake},
};
use jiff::SignedDuration;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use super::scene::{Scene, account, holding, ranged};
use crate::{Action, Advice, AlertName, Config, Snapshot};

const CASES: u64 = 1500;
/// A withdrawal lowers the target LTV (two), the fee tips the odds (two), or it upsets the hedge.
const RARE_CASES: [u64; 5] = [2058, 2605, 2419, 7362, 10_748];
/// NAVI adds its fee to the debt.
const BORROW_FEE: f64 = 0.003;

const OF_THE_LOAN: [AlertName; 4] = [
    AlertName::LtvDrift,
    AlertName::LiquidationNear,
    AlertName::Liquidatable,
    AlertName::LiquidationRisk,
];

/// Up to three ranges in place of a constant-product holding, or beside it. They are from 2% to
/// fifty times wide, in either order of coins, and need not hold today's price.
fn random_ranges(random: &mut StdRng, plain: Holding, ids: u8) -> Vec<Holding> {
    let size = plain.share.as_ref().unwrap().amounts[0];
    let mut holdings: Vec<_> = (ids..ids + random.random_range(1..=3))
        .map(|id| {
            let mut symbols = plain.coins.each_ref().map(|coin| coin.symbol.as_str());
            symbols.rotate_left(random.random_range(0..2));
            let half_width = 10_f64.powf(random.random_range(-2.0..0.3));
            let middle = half_width * random.random_range(-1.5..1.5);
            let bounds = [middle - half_width, middle + half_width].map(f64::exp);
            ranged(id, symbols, bounds, size * random.random_range(0.2..1.0) / half_width)
        })
        .collect();
    holdings[0].share.as_mut().unwrap().range.as_mut().unwrap().paused = random.random_bool(0.05);
    if random.random_bool(0.3) {
        holdings.insert(0, plain);
    }
    holdings
}

fn random_scene(random: &mut StdRng, mut config: Config, concentrated: bool) -> Scene {
    let settings = &mut config.wallets[0].general;
    settings.target_hedge = Some(random.random_range(0.0..1.0));
    settings.target_ltv = random.random_bool(0.3).then(|| random.random_range(0.1..0.5));
    let mut scene = Scene::with(config);
    scene.calibrate(random.random_range(0.3..1.8));
    let size = 10_f64.powf(random.random_range(2.0..6.0));
    let pairs: &[[&str; 2]] = match random.random_range(0..10) {
        0 => &[],
        1 | 2 => &[["SUI", "USDC"]],
        3 | 4 => &[["SUI", "NS"], ["SUI", "DEEP"]],
        _ => &[["SUI", "NS"]],
    };
    scene.wallet.holdings = (10..)
        .zip(pairs)
        .map(|(pool, pair)| holding(pool, *pair, [size * random.random_range(0.3..1.0); 2]))
        .collect();
    if concentrated {
        let plain = (100..).step_by(10).zip(std::mem::take(&mut scene.wallet.holdings));
        scene.wallet.holdings =
            plain.flat_map(|(ids, it)| random_ranges(random, it, ids)).collect();
    }
    let mut some = |chance: f64, most: f64| {
        if random.random_bool(chance) { size * random.random_range(0.0..most) } else { 0.0 }
    };
    let balances = [
        ("USDC", size * 0.1 + some(0.95, 6.0), some(0.1, 0.5)),
        ("SUI", some(0.15, 1.0), size * 0.01 + some(0.9, 1.2)),
        ("NS", 0.0, some(0.9, 1.0)),
        ("DEEP", some(0.15, 2.0), some(0.3, 0.8)),
    ];
    scene.wallet.accounts = vec![account("main", &balances)];

    for asset in &mut scene.ledger().assets {
        (asset.borrow_rate, asset.supply_rate) =
            (random.random_range(0.0..0.4), random.random_range(0.0..0.1));
        asset.borrow_weight =
            if random.random_bool(0.15) { random.random_range(1.0..2.5) } else { 1.0 };
        let scarce =
            if random.random_bool(0.5) { 0.0 } else { size * random.random_range(0.0..0.3) };
        match random.random_range(0..12) {
            0 => asset.borrow_room = Room::new(scarce, Limit::BorrowCap(0.0)),
            1 => asset.borrow_room = Room::new(scarce, Limit::Liquidity),
            2 | 3 => asset.supply_room = Room::new(scarce, Limit::SupplyCap),
            _ => {}
        }
    }
    scene.ledger().paused = random.random_bool(0.05);
    if !pairs.is_empty() && scene.share(0).range.is_none() && random.random_bool(0.25) {
        let mut stake = Stake::new(scene.now, Ok(Vec::new()));
        stake.locked_until = Some(scene.now + SignedDuration::from_hours(24));
        scene.share(0).stake = Some(stake);
    }
    // The targets are adopted, and then prices move.
    scene.cycle();
    let common = random.random_range(-0.5..0.7_f64);
    scene.trade(
        &["SUI", "NS", "DEEP"]
            .map(|symbol| (symbol, (common + random.random_range(-0.4..0.4)).exp())),
    );
    scene.after(SignedDuration::from_hours(25));
    scene
}

/// Takes one step as the chain would, which refuses what its rules forbid.
fn take(scene: &mut Scene, step: &Advice, position: &Snapshot) {
    assert!(step.amount > 0.0 && step.amount.is_finite());
    assert!(
        !scene.ledger().paused || step.action == Action::WithdrawLiquidity,
        "the lender is paused"
    );
    let slack = 1.0 + 1e-9;
    if step.action == Action::WithdrawLiquidity {
        return withdraw(scene, step, position);
    }
    let asset = scene.asset(&step.symbol);
    match step.action {
        Action::AddCollateral => {
            assert!(step.amount <= asset.supply_room.amount * slack, "over the supply cap");
            asset.supplied += step.amount;
        }
        Action::Repay => {
            assert!(step.amount <= asset.borrowed * slack, "more than is owed");
            asset.borrowed = (asset.borrowed - step.amount).max(0.0);
        }
        _ => {
            assert!(step.amount <= asset.borrow_room.amount * slack, "more than the market lends");
            asset.borrowed += step.amount * (1.0 + BORROW_FEE);
            let prices = scene.prices.clone();
            let room = scene.ledger().assets.iter().map(|it| {
                (it.supplied * it.max_ltv - it.borrowed * it.borrow_weight)
                    * prices[it.coin.symbol.as_str()]
            });
            assert!(room.sum::<f64>() >= 0.0, "over the borrow limit");
        }
    }
}

/// Takes the same share out of each of the position's holdings.
fn withdraw(scene: &mut Scene, step: &Advice, position: &Snapshot) {
    let token = position.tokens.iter().find(|token| token.coin_type == step.coin_type).unwrap();
    let kept = 1.0 - step.amount / token.in_pool.unwrap();
    assert!(kept > -1e-9);
    scene.wallet.holdings.retain_mut(|holding| {
        let is_pooled =
            |coin: &Coin| position.tokens.iter().any(|it| it.coin_type == coin.coin_type);
        if !holding.coins.iter().all(is_pooled) {
            return true;
        }
        let share = holding.share.as_mut().unwrap();
        assert!(share.stake.is_none(), "the stake is locked");
        (share.lp_units, share.amounts) =
            (share.lp_units * kept, share.amounts.map(|amount| amount * kept));
        if let Some(range) = &mut share.range {
            assert!(!range.paused, "the pool is paused");
            range.liquidity *= kept;
        }
        kept >= 1e-9
    });
}

/// The alerts that advice can affect, with their positions. The loan's are the whole account's.
fn firing(scene: &Scene) -> BTreeSet<(String, AlertName)> {
    let all = scene
        .snapshots
        .iter()
        .flat_map(|it| it.alerts.iter().map(|alert| (it.name.clone(), alert.name)));
    let subject = |(position, name)| match name {
        AlertName::HedgeDrift | AlertName::LtvDrift => Some((position, name)),
        _ => OF_THE_LOAN.contains(&name).then(|| (String::new(), name)),
    };
    all.filter_map(subject).collect()
}

#[test]
fn following_the_advice_clears_the_alerts_and_raises_no_other() {
    follow_the_advice(false);
}

#[test]
fn it_does_so_for_concentrated_holdings_too() {
    follow_the_advice(true);
}

fn follow_the_advice(concentrated: bool) {
    let (mut advised, mut obstructed, mut excused) = (0, 0, 0);
    // Advised positions that are wholly out of range, and that have a range in use.
    let (mut idle, mut active) = (0, 0);
    let config = Scene::config("");
    for seed in (0..CASES).chain(RARE_CASES) {
        let mut scene =
            random_scene(&mut StdRng::seed_from_u64(seed), config.clone(), concentrated);
        let (before, position) = (firing(&scene), scene.snapshot().clone());
        let positions = scene.snapshots.len();
        let is_own = |(name, _): &&(String, AlertName)| name.is_empty() || *name == position.name;
        let case = format!(
            "seed {seed}: {before:?}\n{:#?}",
            position.advice.iter().map(ToString::to_string).collect::<Vec<_>>()
        );
        assert_eq!(position.advice.is_empty(), !before.iter().any(|it| is_own(&it)), "{case}");

        position
            .advice
            .iter()
            .filter(|step| step.blocked.is_none())
            .for_each(|step| take(&mut scene, step, &position));
        scene.cycle();
        let after = firing(&scene);
        let left: Vec<_> =
            after.iter().filter(|alert| is_own(alert) || !before.contains(alert)).collect();

        // Only a pause excuses an unsafe loan. A lock or a shared debt may excuse a hedge.
        let blocked = |cause: &str| {
            position
                .advice
                .iter()
                .any(|step| step.blocked.as_ref().is_some_and(|it| it.contains(cause)))
        };
        let shared = positions > 1 && blocked("");
        let paused = scene.ledger().paused;
        let has_excuse = |alert: &&(String, AlertName)| {
            (paused && before.contains(alert))
                || (alert.1 == AlertName::HedgeDrift
                    && (blocked("locked") || blocked("pool is paused") || shared))
        };
        assert!(left.iter().all(has_excuse), "{case}\nleft {left:?}");
        advised += usize::from(!position.advice.is_empty());
        let ranged = position.is_concentrated() && !position.advice.is_empty();
        *(if position.is_idle() { &mut idle } else { &mut active }) += usize::from(ranged);
        obstructed += usize::from(blocked(""));
        excused += usize::from(!left.is_empty());
    }
    // The cases do reach each kind of outcome.
    assert!(
        advised > 1000 && obstructed > 200 && (20..obstructed / 2).contains(&excused),
        "{advised} {obstructed} {excused}"
    );
    assert!(!concentrated || idle > 200 && active > 200, "{idle} {active}");
}

#[test]
fn a_shut_market_is_named_and_the_next_best_is_given() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.asset("NS").borrowed = 1800.0;
    scene.asset("NS").borrow_room = Room::new(0.0, Limit::BorrowCap(0.0));
    scene.cycle();
    assert_eq!(
        scene.events[0].advice.iter().map(ToString::to_string).collect::<Vec<_>>(),
        [
            "borrow 1,200 NS and sell it (blocked: NS's borrow cap is 0)",
            "withdraw 40% of the liquidity (2,000 SUI and 2,000 NS)",
            "repay 1,200 SUI",
        ]
    );
}

#[test]
fn without_prices_a_repayment_is_advised_and_a_new_loan_is_not() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.prices.remove("NS");
    (scene.asset("SUI").borrowed, scene.asset("NS").borrowed) = (4000.0, 2000.0);
    scene.cycle();
    let advice = &scene.snapshot().advice;
    assert_eq!(advice[0].to_string(), "repay 1,000 SUI");
    assert_eq!((advice[1].action, advice[1].blocked.is_some()), (Action::Borrow, true));
}
