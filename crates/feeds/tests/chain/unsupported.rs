//! What a wallet has at venues and lenders that are not read. Objects have their published layouts.

use hedgewatch_feeds::reading::NotWatched;
use hedgewatch_sandbox::{
    Coin, NodeFault, Owner,
    coins::{NS, SUI},
    wallet,
};
use serde_json::{Value, json};

use crate::rig::*;

const HOLDING: &str = "declare its amounts in a `[position.holding]` table of the configuration";
const LOAN: &str =
    "declare its collateral and debts in a `[position.loan]` table of the configuration";
const SUILEND: &str = "0xf95b06141ed4a174f239417323bde3f209b972f5930d8521ea38a52aff3a6ddf";
const HELD: &str = "0x00000000000000000000000000000000000000000000000000000000000000a1";
const BEHIND: &str = "0x00000000000000000000000000000000000000000000000000000000000000a2";

fn hold(rig: &Rig, object_type: &str, json: Value) {
    rig.sandbox.world().put_object(HELD, object_type, Owner::Address(&wallet(1)), json).unwrap();
}

fn put_behind(rig: &Rig, json: Value) -> String {
    rig.sandbox.world().put_object(BEHIND, "0x1::a::B", Owner::Shared, json).unwrap();
    BEHIND.to_owned()
}

fn replace(rig: &Rig, id: &str, pointer: &str, value: Value) -> Value {
    let mut world = rig.sandbox.world();
    std::mem::replace(world.object_mut(id).unwrap().pointer_mut(pointer).unwrap(), value)
}

/// `holder` is empty, and each of `fillings` puts something at a JSON pointer in it.
async fn assert_listed_unless_empty(
    rig: &mut Rig,
    holder: &str,
    fillings: &[(&str, Value)],
    [name, noun, remedy]: [&str; 3],
) {
    let reason = format!("hedgewatch does not read {name}; {remedy}");
    let mut entry = [NotWatched::new(format!("{name} {noun} {HELD}"), reason)];
    entry[0].unread_venue = Some(name.to_owned());
    rig.wait(300);
    assert_eq!(rig.read().await.not_watched, [], "{name}");
    for (pointer, filling) in fillings {
        let mut value = filling.clone();
        for expected in [&entry[..], &[]] {
            value = replace(rig, holder, pointer, value);
            assert_eq!(rig.read().await.not_watched, expected, "{pointer}");
        }
    }
    // What cannot be read is not taken for empty.
    rig.inject(NodeFault::FailingObject(holder.to_owned()));
    assert_eq!(rig.read().await.not_watched, entry);
    rig.heal();
    rig.sandbox.world().remove_object(HELD).unwrap();
}

#[tokio::test]
async fn liquidity_is_listed_unless_it_is_known_to_be_empty() {
    let mut rig = Rig::new();
    let kriya = "0xa0eba10b173538c8fecca1dff298e488402cc9ff374f8a12ca7758eebe830b66";
    let farms = "0x88701243d0445aa38c0a13f02a9af49a58092dfadb93af9754edb41c52f40085";
    let suiswap = "0x361dd589b98e8fcda9a7ee53b85efabef3569d00416640d2faa516e3801d7ffc";
    let mut cases = vec![
        (
            format!("{kriya}::spot_dex::KriyaLPToken<{SUI}, {NS}>"),
            "/lsp/balance",
            "Kriya",
            "SUI/NS LP token",
        ),
        (
            format!("{farms}::farm::StakedPosition<{NS}, {SUI}, {SUI}>"),
            "/stake_amount",
            "Kriya",
            "NS/SUI farm stake",
        ),
        (format!("{suiswap}::pool::PoolLsp<{SUI}, {NS}>"), "/value", "Suiswap", "SUI/NS position"),
    ];
    #[rustfmt::skip]
    let ranges = [
        ("0xf6c05e2d9301e6e91dc6ab6c3ca918f7d55896e1f1edd64adc0e615cde27ebf1", "/liquidity", "Kriya", "v3 position"),
        ("0x25929e7f29e0a30eb4e692952ba1b5b65a3a4d65ab5f2a32e1ba3edcb587f26d", "/liquidity", "FlowX v3", "position"),
        ("0x3492c874c1e3b3e2984e8c41b589e642d4d0a5d6459e5a9cfc2d52fd7c89c267", "/liquidity", "Bluefin", "position"),
        ("0x70285592c97965e811e0c6f98dccc3a9c2b4ad854b3594faab9597ada267b860", "/liquidity", "Momentum", "position"),
        ("0x5664f9d3fd82c84023870cfbda8ea84e14c8dd56ce557ad2116e0668581a682b", "/liquidity_shares/1", "Cetus DLMM", "position"),
    ];
    cases.extend(ranges.map(|(package, pointer, name, noun)| {
        (format!("{package}::position::Position"), pointer, name, noun)
    }));
    let empty = json!({
        "lsp": {"balance": "0"}, "stake_amount": "0", "liquidity": "0", "liquidity_shares": ["0", "0"],
        "value": "0",
    });
    for (object_type, pointer, name, noun) in cases {
        hold(&rig, &object_type, empty.clone());
        let filling = [(pointer, json!("5"))];
        assert_listed_unless_empty(&mut rig, HELD, &filling, [name, noun, HOLDING]).await;
    }

    let turbos = "0x91bfbc386a41afcfd9b2533058d7e915a1d3829089cc268ff4333d54d6339ca1";
    hold(
        &rig,
        &format!("{turbos}::position_nft::TurbosPositionNFT"),
        json!({"position_id": BEHIND}),
    );
    let (position, filling) = (put_behind(&rig, empty), [("/liquidity", json!("5"))]);
    assert_listed_unless_empty(&mut rig, &position, &filling, ["Turbos", "position", HOLDING])
        .await;
}

#[tokio::test]
async fn a_suilend_obligation_is_a_loan_unless_it_is_in_steamms_market() {
    let steamm = "0x0a071f4976abae1a7f722199cf0bfcbe695ef9408a878e7d12a7ca87b7e582a6";
    for (market, entry) in [
        (format!("{SUILEND}::suilend::MAIN_POOL"), ["Suilend", "obligation", LOAN]),
        (format!("{steamm}::lp_rewards::LP_REWARDS"), ["STEAMM", "farm stake", HOLDING]),
    ] {
        let mut rig = Rig::new();
        let cap = format!("{SUILEND}::lending_market::ObligationOwnerCap<{market}>");
        hold(&rig, &cap, json!({"obligation_id": BEHIND}));
        let obligation = put_behind(&rig, json!({"deposits": [], "borrows": []}));
        let fillings = ["/deposits", "/borrows"].map(|list| (list, json!([{"coin_type": SUI}])));
        assert_listed_unless_empty(&mut rig, &obligation, &fillings, entry).await;
    }
}

#[tokio::test]
async fn accounts_at_scallop_and_alphalend_are_listed() {
    let mut rig = Rig::new();
    let scallop = "0xefe8b36d5b2e43728cc323298626b83177803521d195cfb11e15b910e892fddf";
    hold(
        &rig,
        &format!("{scallop}::obligation::ObligationKey"),
        json!({"ownership": {"of": BEHIND}}),
    );
    let table = json!({"table": {"size": "0"}});
    let obligation = put_behind(&rig, json!({"collaterals": table, "debts": table}));
    let fillings = ["/collaterals/table/size", "/debts/table/size"].map(|size| (size, json!("1")));
    assert_listed_unless_empty(&mut rig, &obligation, &fillings, ["Scallop", "obligation", LOAN])
        .await;

    let alphalend = "0xd631cd66138909636fc3f73ed75820d0c5b76332d1644608ed1c85ea2b8219b4";
    let positions = "0x9923cec7b613e58cc3feec1e8651096ad7970c0b4ef28b805c7d97fe58ff91ba";
    hold(&rig, &format!("{alphalend}::position::PositionCap"), json!({"position_id": BEHIND}));
    let empty = json!({"collaterals": {"contents": []}, "lp_collaterals": null, "loans": []});
    let position = format!("{alphalend}::position::Position");
    let entry =
        rig.sandbox.world().put_field(positions, object_key(BEHIND), &position, empty).unwrap();
    let fillings = [
        ("/value/collaterals/contents", json!([{"key": "1", "value": "5"}])),
        ("/value/lp_collaterals", json!({"liquidity": "5"})),
        ("/value/loans", json!([{"amount": "5"}])),
    ];
    assert_listed_unless_empty(&mut rig, &entry, &fillings, ["AlphaLend", "position", LOAN]).await;
}

fn give(rig: &Rig, coin: &str, symbol: &str) {
    let mut world = rig.sandbox.world();
    world.add_coin(Coin::new(coin, symbol, 9, 1.0)).unwrap();
    world.give_coin(&wallet(1), coin, 5.0).unwrap();
}

#[tokio::test]
async fn an_lp_coin_is_listed_while_it_has_a_balance() {
    let bluemove = "0xb24b6789e088b876afabca733bed2299fbc9e2d6369be4d1acfa17d8145454d9";
    let vault = "0x828b452d2aa239d48e4120c24f4a59f451b8cd8ac76706129f4ac3bd78ac8809";
    for (coin, name, what) in [
        (format!("{bluemove}::swap::LSP<{SUI}, {NS}>"), "BlueMove", "BlueMove SUI/NS LP coin"),
        (format!("{vault}::lp_token::LP_TOKEN"), "Cetus Vaults", "Cetus Vaults LP coin"),
        (
            format!("{HELD}::steamm_lp_bsui_bns::STEAMM_LP_BSUI_BNS"),
            "STEAMM",
            "Coin that calls itself STEAMM LP,",
        ),
    ] {
        let mut rig = Rig::new();
        give(&rig, &coin, "STEAMM LP bSUI-bNS");
        let [entry] = rig.read().await.not_watched.try_into().unwrap();
        assert_eq!(entry.what, format!("{what} {coin}"));
        assert_eq!(entry.reason, format!("hedgewatch does not read {name}; {HOLDING}"));
        assert_eq!(rig.calls().await, 2);
    }
}

#[tokio::test]
async fn a_coin_that_has_gone_is_not_listed() {
    let mut rig = Rig::new();
    let bluemove = "0xb24b6789e088b876afabca733bed2299fbc9e2d6369be4d1acfa17d8145454d9";
    let lp = format!("{bluemove}::swap::LSP<{SUI}, {NS}>");
    rig.sandbox.world().add_coin(Coin::new(&lp, "LSP", 9, 1.0)).unwrap();
    for (tokens, entries) in [(5.0, 1), (0.0, 0)] {
        rig.sandbox.world().set_address_balance(&wallet(1), &lp, tokens).unwrap();
        assert_eq!(rig.read().await.not_watched.len(), entries);
    }
}

#[tokio::test]
async fn a_name_alone_is_not_listed() {
    let mut rig = Rig::new();
    hold(&rig, &format!("0xbad::spot_dex::KriyaLPToken<{SUI}, {NS}>"), json!({}));
    give(&rig, &format!("0xbad::swap::LSP<{SUI}, {NS}>"), "LSP");
    give(&rig, "0xbad::steamm_lp::STEAMM_LP", "PRIZE");
    assert_eq!(rig.read().await.not_watched, []);
}
