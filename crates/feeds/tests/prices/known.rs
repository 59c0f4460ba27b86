use hedgewatch_feeds::prices::{CoinId, known_coin};
use hedgewatch_sandbox::coins::{NS, USDC};
use serde_json::Value;

#[test]
fn a_coin_is_known_by_its_type_and_never_by_its_name() {
    let known = |coin_type: &str| {
        let coin = known_coin(&coin_type.parse().unwrap())?;
        Some(format!("{} {} {} {}", coin.symbol, coin.decimals, coin.coingecko_id, coin.stable))
    };
    assert_eq!(known("0x2::sui::SUI").unwrap(), "SUI 9 sui false");
    assert_eq!(known(NS).unwrap(), "NS 6 suins-token false");
    assert_eq!(known(USDC).unwrap(), "USDC 6 usd-coin true");
    assert_eq!(known("0xbad::usdc::USDC"), None);
}

#[test]
fn all_but_four_of_navis_assets_are_known() {
    let Some(path) = crate::outside::data("navi/main-market-asset-ids.json") else { return };
    let assets: Vec<Value> = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let coin_type = |asset: &Value| asset["coin_type"].as_str().unwrap().parse().unwrap();
    let unknown = assets.iter().filter(|asset| known_coin(&coin_type(asset)).is_none());
    let names: Vec<_> = unknown.map(|asset| &asset["name"]).collect();
    assert_eq!(names, ["YBTC", "LZWBTC", "suiUSDe", "USDSUI"]);
}

#[test]
fn an_id_holds_nothing_that_means_something_in_a_url() {
    assert_eq!(" Walrus-2 ".parse::<CoinId>().unwrap().as_str(), "walrus-2");
    for text in ["", "..", "a/b", "a,b", "a?b", "a b", "a%20", "é", &"a".repeat(161)] {
        assert!(text.parse::<CoinId>().is_err(), "{text:?}");
    }
}
