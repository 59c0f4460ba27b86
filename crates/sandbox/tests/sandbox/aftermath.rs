use hedgewatch_sandbox::{
    Farm, Key, Lock, Pool, Preset, Sandbox,
    coins::{CETUS, NS, SUI, USDC},
    wallet,
};
use serde_json::{Value, json};

use crate::client::{DAY, NOW, assert_near, field, number, read, stopped};

const LP_COIN_TABLE: &str = "0x7f3bb65251feccacc7f48461239be1008233b85594114f7bf304e5e5b340bf59";

/// In each coin's smallest units.
async fn reserves(sandbox: &Sandbox, pool: &str) -> [f64; 2] {
    let pool = read(sandbox, pool).await;
    [0, 1].map(|i| number(&pool["normalized_balances"][i]) / number(&pool["decimal_scalars"][i]))
}

/// The first reward that a V2 stake could claim at `now`, in smallest units.
fn pending(vault: &Value, stake: &Value, now: i64) -> f64 {
    let first = |object: &Value, name: &str| number(&object[name][0]);
    let until = (now as f64 * 1e3).min(first(vault, "emission_end_timestamps_ms"));
    let periods = (until - first(vault, "last_reward_timestamps_ms"))
        / first(vault, "emission_frequencies_ms");
    let weight =
        number(&vault["total_staked_amount"]) + number(&vault["total_multiplier_staked_amount"]);
    let per_share = first(vault, "total_rewards_accumulated_per_share") / 1e18
        + periods.floor() * first(vault, "emission_rates") / weight;
    (number(&stake["balance"]) + number(&stake["multiplier_staked_amount"])) * per_share
        - first(stake, "base_rewards_debt")
        - first(stake, "multiplier_rewards_debt")
}

#[tokio::test]
async fn a_preset_holds_five_thousand_dollars_of_each_coin() {
    let sandbox = stopped();
    let position = sandbox.world().open(&Preset::new(SUI, NS)).unwrap();
    sandbox.world().open(&Preset::new(SUI, NS).wallet(&wallet(2)).lp_usd(3e6)).unwrap();
    let supply = number(&read(&sandbox, &position.pool).await["lp_supply"]["value"]);
    let share = number(&read(&sandbox, &position.stake).await["balance"]) / supply;
    let [sui, ns] = reserves(&sandbox, &position.pool).await;
    assert_near(sui * share / 1e9, 5000.0 / 0.674_442_7, 1e-9);
    assert_near(ns * share / 1e6, 5000.0 / 0.006_935, 1e-9);
    assert_near(sandbox.world().in_pool(&position).unwrap()[1], 5000.0 / 0.006_935, 1e-9);

    let lp_coin = sandbox.world().lp_coin(&position.pool).unwrap();
    let key = Key::ascii(lp_coin.strip_prefix("0x").unwrap()).unwrap();
    assert_eq!(field(&sandbox, LP_COIN_TABLE, key).await, position.pool);
}

#[tokio::test]
async fn arbitrage_keeps_the_product_and_fees_raise_it() {
    let sandbox = stopped();
    let pool = sandbox.world().add_pool(&Pool::new(CETUS, USDC)).unwrap();
    let assert_reserves = async |cetus: f64, usdc: f64| {
        let [x, y] = reserves(&sandbox, &pool).await;
        assert_near(x / 1e9, cetus, 1e-11);
        assert_near(y / 1e6, usdc, 1e-11);
    };
    assert_reserves(25e6, 0.5e6).await;
    sandbox.world().set_price(CETUS, 0.08).unwrap();
    assert_reserves(12.5e6, 1e6).await;
    sandbox.world().set_pool_price(&pool, CETUS, 0.005).unwrap();
    assert_reserves(50e6, 0.25e6).await;
    sandbox.world().earn_fees(&pool, 0.01).unwrap();
    assert_reserves(50.5e6, 0.2525e6).await;
}

#[tokio::test]
async fn pools_may_be_weighted_or_flat() {
    let sandbox = stopped();
    let pool = sandbox.world().add_pool(&Pool::weighted(&[(CETUS, 0.2), (USDC, 0.8)])).unwrap();
    sandbox.world().set_price(CETUS, 0.02 * 32.0).unwrap();
    // The value grows by 32^0.2.
    assert_near(reserves(&sandbox, &pool).await[1] / 1e6, 1.6e6, 1e-11);
    let weights = json!(["200000000000000000", "800000000000000000"]);
    assert_eq!(read(&sandbox, &pool).await["weights"], weights);

    let flat = sandbox.world().add_pool(&Pool::new(SUI, USDC).flatness(1.0)).unwrap();
    assert_eq!(read(&sandbox, &flat).await["flatness"], "1000000000000000000");
}

#[tokio::test]
async fn a_stake_earns_its_rate_and_boost_until_claimed() {
    let sandbox = stopped();
    let preset = Preset::new(SUI, CETUS);
    let plain = sandbox.world().open(&preset).unwrap();
    let locked = sandbox.world().open(&preset.lock(Lock::strict(30 * DAY, 2.0))).unwrap();
    let earned = async |stake: &str| {
        let (vault, stake) = (read(&sandbox, &plain.vault).await, read(&sandbox, stake).await);
        pending(&vault, &stake, sandbox.clock().now().as_second()) / 1e9 * 0.674_442_7
    };
    let daily_usd = 10_000.0 * 0.54 / 365.0;
    sandbox.clock().advance(10 * DAY);
    assert_near(earned(&plain.stake).await, 10.0 * daily_usd, 1e-6);

    sandbox.world().claim(&plain.stake).unwrap();
    assert!(earned(&plain.stake).await.abs() < 1e-6);
    assert_near(earned(&locked.stake).await, 20.0 * daily_usd, 1e-6);
    let claimed_at = number(&read(&sandbox, &plain.stake).await["last_reward_timestamp_ms"]);
    assert_near(claimed_at / 1e3, (NOW + 864_000) as f64, 0.0);

    sandbox.clock().advance(DAY);
    sandbox.world().end_emissions(&plain.vault).unwrap();
    sandbox.clock().advance(5 * DAY);
    assert_near(earned(&plain.stake).await, daily_usd, 1e-6);
}

#[tokio::test]
async fn a_v1_vault_counts_stakes_with_their_multipliers() {
    let sandbox = stopped();
    let pool = sandbox.world().add_pool(&Pool::new(SUI, NS).worth(400.0)).unwrap();
    let vault = sandbox.world().add_vault(&pool, Farm::V1).unwrap();
    let stake = sandbox.world().stake(&wallet(1), &vault, 10.0, Lock::strict(DAY, 1.5)).unwrap();
    let weight =
        async || read(&sandbox, &vault).await["total_staked_amount_with_multiplier"].take();
    assert_eq!(weight().await, "315000000000");
    assert_eq!(read(&sandbox, &stake).await["multiplier_staked_amount"], "5000000000");
    assert_near(sandbox.world().unstake(&stake).unwrap(), 10.0, 0.0);
    assert_eq!(weight().await, "300000000000");
    sandbox.world().object(&stake).unwrap_err();
}
