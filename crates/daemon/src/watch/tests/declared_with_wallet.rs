//! Declarations beside what a wallet has on Sui, and beside each other.

use hedgewatch_feeds::{
    Coin,
    reading::{NotWatched, Unread, Wallet},
};

use super::{
    declared::{TARGET, declared_holding, declared_loan, in_pool},
    near,
    scene::{Scene, account, address, coin, holding},
};
use crate::{AlertName, Config, Overrides, market::Listing};

/// The start of a further entry for the scene's wallet.
fn entry(keys: &str) -> String {
    format!("\n[[position]]\nwallet = '{}'\n{keys}", address(1))
}

fn sui_ns(tokens: f64) -> String {
    declared_holding(["sui", "suins-token"], [tokens; 2], "")
}

fn owing(tokens: f64) -> String {
    declared_loan(&[("sui", tokens, 0.0), ("suins-token", tokens, 0.0)])
}

fn hedge_of(scene: &Scene, name: &str) -> Option<f64> {
    scene.snapshots.iter().find(|it| it.name == name)?.tokens[0].hedge_ratio
}

#[test]
fn a_declared_holding_adds_to_one_on_sui_and_pairs_with_navi() {
    let wallet = entry("");
    let declared = declared_holding(["suins-token", "sui"], [1000.0, 1000.0], "");
    let mut scene = Scene::new(&["name = 'main'\n", TARGET, &wallet, &declared].concat());
    assert!(scene.cycle().is_empty());
    let snapshot = scene.snapshot();
    assert_eq!((scene.names(), snapshot.lender().unwrap()), (vec!["main"], "NAVI main".to_owned()));
    near(snapshot.tokens[0].hedge_ratio, 0.5);
    assert_eq!(snapshot.declared.unwrap().to_string(), "holding declared on 2025-12-21");

    // The declared part alone would understate the amounts.
    scene.node_is_down = true;
    scene.cycle();
    assert_eq!(in_pool(&scene), [None, None]);
}

#[test]
fn a_holding_on_sui_pairs_with_a_declared_loan_that_outlasts_the_node() {
    let loan = declared_loan(&[("sui", 3000.0, 0.0), ("suins-token", 2000.0, 0.0)]);
    let mut scene = Scene::new(&[TARGET, &loan].concat());
    scene.wallet.accounts = vec![account("main", &[])];
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);
    assert_eq!(scene.advice(), ["borrow 1,000 NS and sell it"]);
    assert_eq!(scene.snapshot().lender().unwrap(), "Suilend, declared on 2025-12-21");

    scene.node_is_down = true;
    scene.prices.extend([("SUI", 3.0), ("NS", 3.0)]);
    assert!(scene.cycle().contains(&"liquidation_near firing".to_owned()));
    assert_eq!(scene.names(), ["SUI-NS"]);
}

#[test]
fn an_id_stands_for_the_coin_that_the_wallet_uses() {
    let meme = coin("MEME");
    let mut scene = Scene::new(&[TARGET, &declared_loan(&[("a-meme", 3000.0, 0.0)])].concat());
    scene.wallet.holdings = vec![holding(10, ["MEME", "USDC"], [5000.0, 5000.0])];
    scene.wallet.accounts.clear();
    let listing = Listing::Listed("a-meme".parse().unwrap());
    scene.market.looked_up.insert(meme.coin_type, (listing, scene.now));
    scene.prices.insert("MEME", 1.0);
    scene.cycle();
    assert_eq!(scene.names(), ["MEME-USDC"]);
    near(scene.snapshot().tokens[0].hedge_ratio, 0.6);
}

#[test]
fn a_hedge_that_may_be_elsewhere_is_warned_of_until_it_is_declared() {
    let mut obligation = NotWatched::new("Suilend obligation", "declare it");
    obligation.unread_venue = Some("Suilend".to_owned());
    for (loan, warned) in [(String::new(), true), (declared_loan(&[("sui", 1.0, 0.0)]), false)] {
        let mut scene = Scene::new(&[TARGET, &loan].concat());
        scene.wallet.accounts = vec![account("main", &[])];
        scene.wallet.not_watched = vec![obligation.clone()];
        assert_eq!(scene.cycle(), ["hedge_drift firing", "not_watched notice"]);
        assert_eq!(scene.events[0].summary.contains("at Suilend is not counted"), warned);
    }
}

/// An entry with its own loan, named after its venue.
fn apart(venue: &str, pooled: f64, owed: f64) -> String {
    let keys = format!("name = '{venue}'\n{TARGET}");
    [entry(&keys), sui_ns(pooled), format!("venue = '{venue}'"), owing(owed)].concat()
}

#[test]
fn a_holding_with_its_own_loan_is_a_position_of_its_own() {
    // The second owes more than the wallet does at NAVI.
    let (kriya, turbos) = (apart("Kriya", 1000.0, 500.0), apart("Turbos", 2000.0, 4000.0));
    let mut scene = Scene::new(&[TARGET, &kriya, &turbos].concat());
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);
    assert_eq!(scene.names().len(), 3);
    for (name, ratio) in [("SUI-NS", 0.6), ("Kriya", 0.5), ("Turbos", 2.0)] {
        near(hedge_of(&scene, name), ratio);
    }
    assert!(scene.snapshots.iter().all(|it| it.cautions.is_empty()));

    scene.config = Scene::config(&[TARGET, &turbos].concat());
    assert_eq!(scene.cycle(), ["position_closed notice"]);
    assert_eq!(scene.events[0].position.as_deref(), Some("Kriya"));
}

#[test]
fn a_loans_id_is_the_coin_of_its_own_holding() {
    let added = entry("") + &declared_holding(["suins-token", "usd-coin"], [100.0; 2], "");
    let mut scene = Scene::new(&[TARGET, &added, &apart("Kriya", 1000.0, 500.0)].concat());
    let listing = (Listing::Listed("suins-token".parse().unwrap()), scene.now);
    scene.market.looked_up.insert(coin("MEME").coin_type, listing);
    scene.wallet.holdings.clear();
    scene.wallet.accounts = vec![account("main", &[("USDC", 1e3, 0.0), ("MEME", 0.0, 60.0)])];
    scene.cycle();
    near(hedge_of(&scene, "MEME-USDC"), 0.6);
    let kriya = scene.snapshots.iter().find(|it| it.name == "Kriya").unwrap();
    near(kriya.tokens[1].hedge_ratio, 0.5);
}

#[test]
fn a_debt_in_a_bridged_stablecoin_splits_no_position() {
    let declared = declared_holding(["sui", "usd-coin"], [1000.0; 2], "");
    let mut scene = Scene::new(&[TARGET, &declared].concat());
    scene.wallet.holdings = vec![holding(10, ["SUI", "USDC"], [4000.0; 2])];
    let bridged = "0x5d4b302506645c37ff133b98c4b50a5ae14841659738d6d733d59d0d217a93bf::coin::COIN";
    let debt = scene.asset("NS");
    (debt.coin, debt.borrowed) = (Coin::new("wUSDC", bridged.parse().unwrap()), 1.0);
    scene.cycle();
    assert_eq!(scene.names(), ["SUI-USDC"]);
    near(in_pool(&scene)[0], 5000.0);
}

#[test]
fn a_holding_keeps_its_record_when_it_gets_a_loan() {
    let mut scene = Scene::new(&[TARGET, &sui_ns(1000.0)].concat());
    (scene.wallet.holdings, scene.wallet.accounts) = (Vec::new(), vec![account("main", &[])]);
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);
    let since = scene.now;
    scene.config = Scene::config(&[TARGET, &sui_ns(1000.0), &owing(600.0)].concat());
    assert_eq!(scene.cycle(), ["hedge_drift resolved"]);
    assert_eq!(scene.snapshot().profit.unwrap().since, since);
}

#[test]
fn a_loan_that_is_declared_for_one_pair_does_not_take_in_an_unhedged_one() {
    let holding = declared_holding(["deep", "usd-coin"], [5000.0; 2], "");
    let tied = entry("target_hedge = 0.6") + &holding + &declared_loan(&[("deep", 3000.0, 0.0)]);
    let mut scene = Scene::new(&[TARGET, &tied].concat());
    scene.wallet.accounts = vec![account("main", &[])];
    scene.cycle();
    let named = |name| scene.snapshots.iter().find(|it| it.name == name).unwrap();
    assert_eq!(named("SUI-NS").lender().unwrap(), "NAVI main");
    near(named("DEEP-USDC").target.ltv, 3000.0 / 20_000.0);
}

#[test]
fn a_debt_at_a_second_account_is_named_beside_the_drift() {
    let second = declared_loan(&[("sui", 1000.0, 0.0)]);
    let third = entry("") + &declared_loan(&[("sui", 250.0, 0.0)]).replace("Suilend", "Scallop");
    let mut scene = Scene::new(&[TARGET, &second, &third].concat());
    scene.asset("SUI").borrowed = 1750.0;
    assert_eq!(scene.cycle(), ["hedge_drift firing"]);
    assert_eq!(scene.names(), ["SUI-NS", "Suilend-declared", "Scallop-declared"]);
    let summary = &scene.events[0].summary;
    assert!(summary.contains("also owes 1,250 SUI at another account"), "{summary}");
}

#[test]
fn a_declared_holding_does_not_stand_in_for_one_that_cannot_be_found() {
    let mut scene = Scene::new(TARGET);
    scene.cycle();
    scene.config = Scene::config(&[TARGET, &entry(""), &sui_ns(1000.0)].concat());
    scene.wallet.holdings.clear();
    scene.wallet.holdings_gap = Some(Unread("no index".to_owned()));
    assert!(scene.cycle().is_empty());
    assert_eq!(in_pool(&scene), [None, None]);
}

#[test]
fn an_entry_that_adds_a_holding_keeps_the_wallets_other_settings() {
    for key in ["wallet", "account"] {
        let added = entry("reward_rate = 0.25").replace("wallet", key) + &sui_ns(1000.0);
        let mut scene = Scene::new(&["name = 'main'\n", TARGET, &added].concat());
        scene.trade(&[("SUI", 2.0), ("NS", 2.0)]);
        assert!(scene.cycle().is_empty(), "liquidation_risk is muted");
        let snapshot = scene.snapshot();
        assert_eq!(scene.names(), ["main"]);
        assert_eq!((snapshot.target.hedge_ratio, snapshot.reward_rate), (Some(0.6), Some(0.25)));
    }
}

#[test]
fn an_id_keeps_its_coin_when_the_wallet_pools_another_that_has_it() {
    let mut scene = Scene::new(&[TARGET, &sui_ns(5000.0)].concat());
    scene.wallet.holdings.clear();
    let listing = (Listing::Listed("suins-token".parse().unwrap()), scene.now);
    scene.market.looked_up.insert(coin("MEME").coin_type, listing);
    scene.cycle();
    scene.wallet.holdings.push(holding(11, ["MEME", "USDC"], [0.01; 2]));
    for _ in 0..2 {
        assert!(!scene.cycle().contains(&"position_closed notice".to_owned()));
        let declared = scene.snapshots.iter().find(|it| it.declared.is_some()).unwrap();
        near(declared.tokens[1].hedge_ratio, 0.6);
    }
}

#[test]
fn a_position_that_loses_its_name_to_a_declared_one_says_so() {
    let mut scene = Scene::new(TARGET);
    scene.cycle();
    scene.config = Scene::config(&[TARGET, "\n[[position]]", &sui_ns(1000.0)].concat());
    assert_eq!(scene.cycle(), ["position_renamed notice"]);
    assert_eq!(scene.events[0].position.as_deref(), Some("SUI-NS-2"));
    assert!(scene.cycle().is_empty());
}

#[test]
fn choosing_a_wallet_lists_the_declared_positions_that_it_leaves_out() {
    let chosen = Overrides::default().wallet(address(1));
    let config = Config::parse(&format!("[[position]]{}", sui_ns(1.0)), &chosen).unwrap();
    let mut scene = Scene::with(config);
    scene.wallet = Wallet::default();
    assert_eq!(scene.cycle(), ["not_watched notice", "nothing_to_watch notice"]);
    assert!(scene.events[0].summary.contains("the declared position SUI-NS"));
}

#[test]
fn a_pause_at_navi_ends_when_the_loan_has_moved_to_a_declared_lender() {
    let mut scene = Scene::new(TARGET);
    scene.ledger().paused = true;
    assert_eq!(scene.cycle(), ["market_paused firing"]);
    scene.wallet.accounts = vec![account("main", &[])];
    scene.config = Scene::config(&[TARGET, &owing(3000.0)].concat());
    scene.cycle();
    assert!(!scene.snapshot().is_firing(AlertName::MarketPaused));
}
