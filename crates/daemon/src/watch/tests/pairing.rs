//! Which holdings and accounts make a position, and what it is called.

use hedgewatch_feeds::reading::Unread;
use jiff::SignedDuration;

use super::{
    near,
    scene::{Scene, account, address, coin, holding},
};
use crate::market::Listing;

fn unread() -> Unread {
    Unread("the object has no json".to_owned())
}

#[test]
fn holdings_of_one_pair_add_up_whatever_their_order() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.prices.insert("NS", 0.5);
    scene.wallet.holdings = vec![
        holding(10, ["SUI", "NS"], [4000.0, 8000.0]),
        holding(11, ["NS", "SUI"], [2000.0, 1000.0]),
    ];
    scene.cycle();
    assert_eq!(scene.names(), ["SUI-NS"]);
    near(scene.snapshot().tokens[0].in_pool, 5000.0);
    near(scene.snapshot().tokens[1].in_pool, 10_000.0);
}

#[test]
fn pairs_divide_a_shared_debt_by_their_amounts() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.wallet.holdings.push(holding(11, ["SUI", "DEEP"], [2500.0, 2500.0]));
    scene.cycle();
    let [first, second] = &scene.snapshots[..] else { panic!("{:?}", scene.names()) };
    near(first.tokens[0].borrowed, 2000.0);
    near(second.tokens[0].borrowed, 1000.0);
    near(second.tokens[0].hedge_ratio, 0.4);
    near(second.tokens[1].hedge_ratio, 0.0);
    assert_eq!(first.loan, second.loan);
    // Both at 0.6: (6,000 + 3,000) / 20,000.
    near(first.target.ltv, 0.45);
}

#[test]
fn the_account_that_borrows_most_is_the_hedge_and_the_other_is_still_watched() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene
        .wallet
        .accounts
        .insert(0, account("ember", &[("USDC", 1000.0, 0.0), ("SUI", 0.0, 800.0)]));
    assert!(scene.cycle().contains(&"liquidation_near firing".to_owned()));
    assert_eq!(scene.names(), ["SUI-NS", "NAVI-ember"]);
    near(scene.snapshots[0].loan.ltv, 0.3);
    near(scene.snapshots[1].loan.ltv, 0.8);
    assert!(scene.snapshots[0].alerts.is_empty());

    scene.config = Scene::config("market = 'ember'\ntarget_hedge = 0.6");
    scene.cycle();
    assert_eq!(scene.names(), ["SUI-NS", "NAVI-main"]);
    near(scene.snapshots[0].tokens[0].hedge_ratio, 0.16);
}

#[test]
fn a_configured_account_or_pool_that_is_not_there_is_not_passed_over() {
    let mut scene = Scene::new(&format!(
        "market = 'rwa'\n[[position]]\nwallet = '{}'\npool = '{}'",
        address(1),
        address(99)
    ));
    assert!(scene.cycle().contains(&"not_watched notice".to_owned()));
    assert_eq!(scene.snapshot().tokens[0].hedge_ratio, None);
    assert_eq!(scene.after(SignedDuration::from_mins(5)), ["stale_data firing"]);
    assert!(scene.events[0].summary.contains("not found in market `rwa`"));
}

#[test]
fn an_unread_account_is_not_an_empty_one() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.wallet.accounts.push(account("ember", &[]));
    scene.wallet.accounts[0].ledger = Err(unread());
    assert!(scene.cycle().is_empty());
    let snapshot = scene.snapshot();
    assert_eq!((snapshot.tokens[0].hedge_ratio, snapshot.loan.debt_usd), (None, None));
    near(snapshot.lp_value_usd, 10_000.0);
}

#[test]
fn one_unread_holding_leaves_the_other_positions_alone() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.wallet.holdings.push(holding(11, ["DEEP", "USDC"], [100.0, 100.0]));
    scene.wallet.holdings[1].share = Err(unread());
    scene.cycle();
    assert_eq!(scene.after(SignedDuration::from_mins(5)), ["stale_data firing"]);
    assert_eq!(scene.events[0].position.as_deref(), Some("DEEP-USDC"));
    near(scene.snapshots[0].tokens[0].drift, 0.0);
    near(scene.snapshots[0].target.ltv, 0.3);
}

#[test]
fn a_holding_that_a_failed_search_missed_has_not_closed() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.wallet.holdings = vec![holding(10, ["SUI", "NS"], [2500.0, 2500.0]); 2];
    scene.cycle();
    scene.wallet.holdings.pop();
    scene.wallet.holdings_gap = Some(unread());
    assert!(scene.cycle().is_empty());
    assert_eq!(scene.snapshot().tokens[0].in_pool, None);
    near(scene.snapshot().loan.ltv, 0.3);
}

#[test]
fn a_loan_outlives_its_holding() {
    let mut scene = Scene::new("target_hedge = 0.6");
    scene.cycle();
    scene.wallet.holdings.clear();
    assert_eq!(scene.cycle(), ["position_closed notice", "position_appeared notice"]);
    assert!(scene.events[0].summary.ends_with("is watched as NAVI-main."));
    scene.wallet.accounts.clear();
    assert_eq!(scene.cycle(), ["position_closed notice"]);
}

#[test]
fn what_cannot_be_watched_is_said_once() {
    let mut scene = Scene::new("");
    (scene.wallet.holdings, scene.wallet.accounts) = (Vec::new(), Vec::new());
    assert_eq!(scene.cycle(), ["nothing_to_watch notice"]);
    assert!(scene.cycle().is_empty());

    // A stranger's coin that calls itself USDC.
    let mut imitation = holding(11, ["SUI", "MEME"], [1.0, 1.0]);
    imitation.coins[1].symbol = "USDC".to_owned();
    scene.wallet.holdings.push(imitation);
    scene.market.looked_up.insert(coin("MEME").coin_type, (Listing::Unlisted, scene.now));
    assert_eq!(scene.cycle(), ["not_watched notice"]);
    assert!(scene.snapshots.is_empty() && scene.not_watched[0].starts_with("USDC has no price"));
    scene.node_is_down = true;
    scene.cycle();
    scene.node_is_down = false;
    assert!(scene.cycle().is_empty());
}

#[test]
fn a_name_stays_with_its_position() {
    let mut scene = Scene::new("name = 'main'");
    scene.wallet.holdings = vec![holding(11, ["SUI", "DEEP"], [5000.0, 5000.0])];
    scene.cycle();
    scene.wallet.holdings.push(holding(10, ["SUI", "NS"], [5000.0, 5000.0]));
    scene.cycle();
    assert_eq!(scene.names(), ["main-SUI-NS", "main"]);
}

#[test]
fn a_pair_that_cannot_be_read_is_a_gap_in_those_that_share_its_debt() {
    let mut scene = Scene::new("target_hedge = 0.6");
    let mut unread = holding(11, ["SUI", "DEEP"], [1.0; 2]);
    unread.share = Err(Unread("no pool".to_owned()));
    scene.wallet.holdings.push(unread);
    scene.cycle();
    assert_eq!(scene.snapshot().tokens[0].hedge_ratio, None);
    let reason = &scene.snapshot().gaps[0].reason;
    assert_eq!(reason, "its SUI balance is shared with SUI/DEEP, whose amounts are unknown");
}

#[test]
fn a_strangers_coin_that_can_be_neither_read_nor_priced_blinds_nothing() {
    let mut scene = Scene::new("target_hedge = 0.6");
    let mut junk = holding(11, ["SUI", "MEME"], [1.0; 2]);
    junk.share = Err(Unread("MEME has no metadata".to_owned()));
    let unlisted = (crate::market::Listing::Unlisted, scene.now);
    scene.market.looked_up.insert(junk.coins[1].coin_type.clone(), unlisted);
    scene.wallet.holdings.push(junk);
    assert_eq!(scene.cycle(), ["not_watched notice"]);
    assert_eq!((scene.names(), &scene.snapshot().gaps), (vec!["SUI-NS"], &vec![]));
    near(scene.snapshot().tokens[0].hedge_ratio, 0.6);
}
