//! One unreadable object takes away only what depends on it, and only while it is unreadable.

use hedgewatch_feeds::reading::Wallet;
use hedgewatch_sandbox::{
    Key, NodeFault, Owner,
    coins::{NS, SUI, USDT},
    field_id,
    markets::{EMBER, MAIN},
    wallet,
};
use serde_json::json;

use crate::rig::*;

/// Everything that is unknown in a reading.
fn unknowns(wallet: &Wallet) -> Vec<&'static str> {
    let mut unknown = Vec::new();
    let mut note = |is_unknown: bool, name| unknown.extend(is_unknown.then_some(name));
    note(wallet.holdings_gap.is_some(), "holdings");
    note(wallet.accounts_gap.is_some(), "accounts");
    for holding in &wallet.holdings {
        note(holding.share.is_err(), "share");
        note(
            holding.share.iter().flat_map(|share| &share.stake).any(|stake| stake.rewards.is_err()),
            "rewards",
        );
        note(
            holding
                .share
                .iter()
                .flat_map(|share| &share.range)
                .any(|range| range.accruals.is_err()),
            "accruals",
        );
    }
    for account in &wallet.accounts {
        note(account.ledger.is_err(), "ledger");
        note(account.ledger.iter().any(|ledger| ledger.terms_gap.is_some()), "terms");
        note(account.ledger.iter().any(|ledger| ledger.health_factor.is_none()), "health");
    }
    unknown
}

fn entry(rig: &Rig, object: &str, table: &str) -> String {
    let table = rig.sandbox.world().object(object).unwrap().pointer(table).unwrap()["id"].clone();
    field_id(table.as_str().unwrap(), &Key::address(&wallet(1)).unwrap()).unwrap()
}

fn marker(name: &str) -> String {
    let package = "0x1e4a13a0494d5facdbe8473e74127b838c2d446ecec0ce262e2eddafa77259cb";
    field_id(MAIN, &Key::marker(&format!("{package}::storage::{name}")).unwrap()).unwrap()
}

/// Objects of the position, and what each takes with it.
fn dependencies(rig: &Rig) -> Vec<(String, Vec<&'static str>)> {
    let reserve = |coin| rig.sandbox.world().reserve_id(MAIN, coin).unwrap();
    let price = rig.sandbox.world().oracle_price_id(NS).unwrap();
    vec![
        (rig.position.vault.clone(), vec!["rewards"]),
        (rig.position.stake.clone(), vec!["share"]),
        (rig.position.pool.clone(), vec!["share"]),
        (MAIN.to_owned(), vec!["ledger"]),
        (entry(rig, MAIN, "/user_info"), vec!["ledger"]),
        (entry(rig, &reserve(SUI), "/value/borrow_balance/user_state"), vec!["ledger"]),
        (reserve(SUI), vec!["ledger"]),
        (marker("EMODE_KEY"), vec!["ledger"]),
        (marker("BORROW_WEIGHT_KEY"), vec!["ledger"]),
        (price, vec!["terms", "health"]),
        (reserve(USDT), vec![]),
    ]
}

/// Fails each object in turn, which must make just these things unknown, and only meanwhile.
pub(crate) async fn assert_contained(rig: &mut Rig, dependencies: Vec<(String, Vec<&str>)>) {
    let sound = rig.read().await;
    for (id, expected) in dependencies {
        for fault in [NodeFault::FailingObject(id.clone()), NodeFault::NoJson(id.clone())] {
            rig.inject(fault.clone());
            let wallet = rig.read().await;
            assert_eq!(unknowns(&wallet), expected, "{fault:?}");
            assert!(expected.is_empty() || format!("{wallet:?}").contains(&id), "{wallet:?}");
            rig.heal();
            assert_eq!(rig.read().await, sound);
        }
    }
}

#[tokio::test]
async fn a_failing_item_or_missing_json_is_contained() {
    let mut rig = Rig::new();
    let dependencies = dependencies(&rig);
    assert_contained(&mut rig, dependencies).await;
}

#[tokio::test]
async fn a_changed_layout_is_contained() {
    let mut rig = Rig::new();
    rig.read().await;
    for (id, expected) in dependencies(&rig) {
        let json = std::mem::replace(
            rig.sandbox.world().object_mut(&id).unwrap(),
            json!({"renamed": "1"}),
        );
        assert_eq!(unknowns(&rig.read().await), expected, "{id}");
        *rig.sandbox.world().object_mut(&id).unwrap() = json;
    }
}

#[tokio::test]
async fn what_must_exist_is_unknown_when_not_found() {
    let reserve = Rig::new().sandbox.world().reserve_id(MAIN, SUI).unwrap();
    let ids = Rig::new().position;
    let cases = [
        (ids.vault, "rewards"),
        (ids.pool, "share"),
        (reserve, "ledger"),
        (marker("EMODE_KEY"), "ledger"),
        (MAIN.to_owned(), "ledger"),
    ];
    for (id, expected) in cases {
        let mut rig = Rig::new();
        rig.read().await;
        rig.sandbox.world().remove_object(&id).unwrap();
        assert_eq!(unknowns(&rig.read().await), [expected], "{id}");
    }
}

#[tokio::test]
async fn a_market_that_never_existed_is_skipped() {
    let mut rig = Rig::new();
    rig.sandbox.world().remove_object(MAIN).unwrap();
    let wallet = rig.read().await;
    assert_eq!((unknowns(&wallet), wallet.accounts), (vec![], vec![]));
}

#[tokio::test]
async fn a_market_of_the_wrong_type_is_an_unknown_account() {
    let mut rig = Rig::new();
    let storage = rig.sandbox.world().object(MAIN).unwrap().clone();
    rig.sandbox
        .world()
        .put_object(EMBER, "0xbad::storage::Storage", Owner::Shared, storage)
        .unwrap();
    let wallet = rig.read().await;
    assert_eq!(
        (unknowns(&wallet), wallet.accounts[1].id.market.as_str()),
        (vec!["ledger"], "ember")
    );
}

#[tokio::test]
async fn a_pool_or_lp_entry_that_was_never_read_leaves_a_gap() {
    let rig = Rig::new();
    let table = "0x7f3bb65251feccacc7f48461239be1008233b85594114f7bf304e5e5b340bf59";
    let entry = field_id(table, &Key::ascii(&rig.mint(1.0).0[2..]).unwrap()).unwrap();
    for id in [rig.position.pool.clone(), entry] {
        let mut rig = Rig::new();
        rig.inject(NodeFault::FailingObject(id));
        let wallet = rig.read().await;
        assert_eq!((unknowns(&wallet), wallet.not_watched), (vec!["holdings"], vec![]));
    }
}

#[tokio::test]
async fn an_unreadable_caps_account_is_still_watched() {
    let mut rig = Rig::new();
    let cap = rig.sandbox.world().add_account_cap(&wallet(1), MAIN).unwrap();
    rig.sandbox.world().borrow(&cap, SUI, 5.0).unwrap();
    rig.inject(NodeFault::NoJson(cap.address));
    let wallet = rig.read().await;
    assert_eq!(unknowns(&wallet), ["accounts"]);
    assert_close(asset(wallet.accounts[1].ledger.as_ref().unwrap(), SUI).borrowed, 5.0);
}

#[tokio::test]
async fn an_answer_over_the_message_limit_is_split() {
    let mut rig = Rig::new();
    let sound = rig.read().await;
    let pad = |rig: &Rig, id: &str, mebibytes: usize| {
        rig.sandbox.world().object_mut(id).unwrap()["padding"] = "x".repeat(mebibytes << 20).into();
    };
    pad(&rig, &rig.position.pool, 3);
    pad(&rig, &rig.position.vault, 3);
    assert_eq!(rig.read().await, sound);
    pad(&rig, &rig.position.vault, 5);
    assert_eq!(unknowns(&rig.read().await), ["rewards"]);
}
