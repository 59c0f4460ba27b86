//! A wallet with liquidity at several venues, read or not.

use hedgewatch_sandbox::{
    CetusPool, Coin, Owner,
    coins::{CETUS, DEEP, FLX, SUI, USDC, WAL},
    wallet,
};
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use crate::harness::{Rig, assert_near, assert_says, each, find};

const KRIYA: &str = "0xa0eba10b173538c8fecca1dff298e488402cc9ff374f8a12ca7758eebe830b66";
pub(crate) const BLUEMOVE: &str =
    "0xb24b6789e088b876afabca733bed2299fbc9e2d6369be4d1acfa17d8145454d9";
const SUILEND: &str = "0xf95b06141ed4a174f239417323bde3f209b972f5930d8521ea38a52aff3a6ddf";

/// Holds a position against the amounts of its two coins, each `(type, in the pool, borrowed)`.
fn assert_holds(rig: &Rig, position: &Value, coins: [(&str, f64, f64); 2]) {
    let price = |coin| rig.sandbox.world().price(coin).unwrap();
    let value: f64 = coins.iter().map(|(coin, pooled, _)| pooled * price(coin)).sum();
    assert_near(position["lp_value_usd"].clone(), value, 0.01);
    for (coin, pooled, borrowed) in coins {
        let token = find(&position["tokens"], "coin_type", coin);
        assert_near(token["in_pool"].clone(), pooled, 1e-6 * pooled);
        assert_near(token["borrowed"].clone(), borrowed, 1e-6 * pooled);
        if coin != USDC {
            assert_near(token["hedge_ratio"].clone(), borrowed / pooled, 1e-5);
            let drift = (borrowed - 0.6 * pooled) * price(coin) / (value / 2.0);
            assert_near(token["drift"].clone(), drift, 1e-5);
        }
    }
}

#[test]
fn holdings_at_three_venues_add_up_to_one_position_for_each_pair() {
    let (rig, owner, now) = (Rig::new(), wallet(1), Timestamp::now());
    let day = SignedDuration::from_hours(24);
    rig.sandbox.clock().set(now - day);
    let mut world = rig.sandbox.world();
    let pair = world.add_flowx_pair(SUI, CETUS, 1e6).unwrap();
    let [loose, staked] = [2000.0, 3000.0].map(|usd| world.mint_flowx_lp(&pair, usd).unwrap());
    let lp_coin = world.flowx_lp_coin(&pair).unwrap();
    world.give_coin(&owner, &lp_coin, loose).unwrap();
    let farm = world.add_flowx_farm(&pair, WAL, [5000.0, 2000.0], now + day).unwrap();
    let stake = world.stake_flowx(&owner, &farm, staked).unwrap();
    let [with_cetus, with_usdc, reversed] = [(CETUS, SUI), (SUI, USDC), (USDC, SUI)]
        .map(|(a, b)| world.add_cetus_pool(&CetusPool::new(a, b)).unwrap());
    let ranges = [
        (&with_cetus, [0.025, 0.06], 4000.0),
        (&with_usdc, [0.5, 0.9], 5000.0),
        (&with_usdc, [0.8, 1.2], 1000.0),
        (&reversed, [1.25, 2.5], 2000.0),
    ];
    let ranges =
        ranges.map(|(pool, ends, usd)| world.open_cetus_range(&owner, pool, ends, usd).unwrap());
    world.set_cetus_emission(&with_usdc, DEEP, 8640.0).unwrap();
    world.earn_cetus_fees(&reversed, [700.0, 300.0]).unwrap();
    drop(world);
    rig.sandbox.clock().set(now);
    let aftermath = rig.open_baseline();
    rig.configure(&format!("[[position]]\nwallet = '{owner}'\ntarget_hedge = 0.6"));

    let world = rig.sandbox.world();
    let [first, wide, waiting, turned] = ranges.map(|id| world.cetus_holding(&id).unwrap());
    let on_aftermath = world.in_pool(&aftermath).unwrap();
    let on_flowx = world.flowx_pooled(&pair, loose + staked).unwrap();
    let [sui_owed, cetus_owed] = [SUI, CETUS].map(|it| world.borrowed(&aftermath.account, it));
    let [wal, flx] = world.flowx_rewards(&stake).unwrap();
    drop(world);
    let [sui, cetus] = [0, 1].map(|it| on_aftermath[it] + on_flowx[it] + first.amounts[1 - it]);
    let [more_sui, usdc] =
        [0, 1].map(|it| wide.amounts[it] + waiting.amounts[it] + turned.amounts[1 - it]);
    // The two pairs divide the debt by their amounts of SUI.
    let hedged = sui_owed.unwrap() / (sui + more_sui);

    let status = rig.status();
    assert_eq!(status["not_watched"], json!([]));
    assert_eq!(each(&status["positions"], "name"), ["SUI-CETUS", "SUI-USDC"]);
    let [mixed, ranged] = [0, 1].map(|place| &status["positions"][place]);
    assert_holds(&rig, mixed, [(SUI, sui, hedged * sui), (CETUS, cetus, cetus_owed.unwrap())]);
    assert_holds(&rig, ranged, [(SUI, more_sui, hedged * more_sui), (USDC, usdc, 0.0)]);
    let mut venues = each(&mixed["holdings"], "venue");
    venues.sort_unstable();
    assert_eq!(venues, ["Aftermath", "Cetus", "FlowX", "FlowX"]);
    assert_says(&rig.run(&["status"]).exits(0).stdout, &["CETUS (FlowX)", "CETUS (FlowX, staked)"]);
    // FlowX's contract rounds away up to 1000 smallest units for each LP token.
    for (position, coin, tokens, rounding) in [
        (mixed, WAL, wal, 1e-6 * staked),
        (mixed, FLX, flx, 1e-5 * staked),
        (ranged, DEEP, wide.rewards[0].1, 1e-5),
        (ranged, USDC, turned.fees[0], 1e-5),
        (ranged, SUI, turned.fees[1], 1e-5),
    ] {
        let pending = find(&position["rewards"]["pending"], "coin_type", coin);
        assert_near(pending["amount"].clone(), tokens, rounding);
    }

    // The pool that has USDC first is quoted like the others.
    let range = &find(&ranged["holdings"], "pool", &reversed)["range"];
    assert_near(range["low"].clone(), 1.0 / turned.range[1], 1e-9);
    assert_near(range["high"].clone(), 1.0 / turned.range[0], 1e-9);
    assert_near(range["price"].clone(), 0.674_442_7, 1e-9);
    assert!(each(&ranged["alerts"], "name").contains(&"out_of_range"));
    assert!(!each(&mixed["alerts"], "name").contains(&"out_of_range"));
}

#[test]
fn what_is_at_a_venue_that_is_not_read_is_listed_and_warned_of() {
    let (rig, owner) = (Rig::new(), wallet(1));
    rig.set_hedge(&rig.open_baseline(), 0.3);
    rig.configure_main("");
    let mut world = rig.sandbox.world();
    let cap = format!("lending_market::ObligationOwnerCap<{SUILEND}::suilend::MAIN_POOL>");
    for (id, move_type) in [
        ("0xa1", format!("{KRIYA}::spot_dex::KriyaLPToken<{USDC},{SUI}>")),
        ("0xa2", format!("{SUILEND}::{cap}")),
    ] {
        world.put_object(id, &move_type, Owner::Address(&owner), json!({})).unwrap();
    }
    let lsp = format!("{BLUEMOVE}::swap::LSP<{SUI},{USDC}>");
    world.add_coin(Coin::new(&lsp, "LSP", 0, 1.0).without_metadata()).unwrap();
    world.give_coin(&owner, &lsp, 500.0).unwrap();
    drop(world);

    let (status, screen) = (rig.status(), rig.run(&["status"]).exits(0).stdout);
    assert_says(screen.split_once("hedge_drift").unwrap().0, &["Suilend is not counted"]);
    let listed = status["not_watched"].as_array().unwrap();
    assert_eq!(listed.len(), 3, "{listed:#?}");
    let drift = find(&status["positions"][0]["alerts"], "name", "hedge_drift");
    for (venue, table) in [
        ("Kriya", "[position.holding]"),
        ("BlueMove", "[position.holding]"),
        ("Suilend", "[position.loan]"),
    ] {
        let item = listed.iter().find(|it| it["what"].to_string().contains(venue)).unwrap();
        let [what, reason] = ["what", "reason"].map(|key| item[key].as_str().unwrap());
        assert_says(reason, &[table]);
        assert_says(screen.split_once("Not watched").unwrap().1, &[what, reason]);
        assert_says(drift["summary"].as_str().unwrap(), &[venue, "is not counted"]);
    }
}
