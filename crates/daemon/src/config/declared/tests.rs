use jiff::tz::{Offset, TimeZone};

use super::file::Past;
use crate::{Config, ConfigError, Overrides};

const ENTRY: &str = "[[position]]
[position.holding]
date = 2026-01-01
a = { coin = 'ethereum', amount = 2.5 }
b = { coin = 'arbitrum', amount = 10_000 }
range = [2000, 8000]
[position.loan]
date = '2026-01-02'
liquidation_ltv = '80%'
collateral = [{ coin = 'usd-coin', amount = 20000 }]
debts = [
  { coin = 'ethereum', amount = 1.5, rate = 0.03 },
  { coin = 'arbitrum', amount = 6000, rate = 0.05 },
]
";

fn wallet() -> String {
    format!("0x{}", "a".repeat(64))
}

fn parse(text: &str) -> Result<Config, ConfigError> {
    Config::parse(&text.replace("WALLET", &wallet()), &Overrides::default())
}

fn symbols(config: &Config) -> Vec<&str> {
    config.wallets[0].declared.coins().map(|coin| coin.symbol.as_str()).collect()
}

#[test]
fn each_fault_is_named_with_its_line() {
    let entry = |keys: &str| format!("[[position]]\n{keys}\n");
    let cases = [
        ("[2000, 8000]", "[8000, 2000]", "line 6: range: it is reversed; write [2000, 8000]"),
        ("[2000, 8000]", "[2000, 2000]", "line 6: range: it is empty"),
        ("[2000, 8000]", "[]", "line 6: range: give the lowest price and the highest"),
        ("[2000, 8000]", "[1, 2, 3]", "line 6: range: give the lowest price and the highest"),
        ("[2000, 8000]", "[-1, 8000]", "line 6: range: give two positive prices"),
        ("[2000, 8000]", "[nan, inf]", "line 6: range: give two positive prices"),
        ("= 2.5", "= -2.5", "line 4: a: the amount -2.5 is negative"),
        ("= 6000", "= -6000", "line 13: the amount -6000 is negative"),
        ("= 2.5", "= nan", "line 4: a: an amount is whole tokens"),
        ("= 2.5", "= 1e19", "line 4: a: an amount is whole tokens"),
        ("= 2.5", "= 2.5, rate = 0.1", "line 4: what a pool earns is"),
        ("10_000 }\nrange = [2000, 8000]", "0 }", "line 5: only a holding with a `range`"),
        ("2026-01-01", "2999-01-01", "line 3: date: 2999-01-01 is in the future"),
        ("'2026-01-02'", "'2999-01-01'", "line 8: date: 2999-01-01 is in the future"),
        ("2026-01-01", "2006-01-01", "line 3: date: 2006-01-01 is before 2017"),
        ("2026-01-01", "'1 Jan'", "line 3: date: write a date such as"),
        ("2026-01-01", "20260101", "line 3: date: write a date such as"),
        ("date = 2026-01-01\n", "", "line 2: missing key `date`"),
        ("'arbitrum'", "'ARB token'", "line 5: b: \"ARB token\" is not a CoinGecko id"),
        ("'arbitrum'", "'0x9::x::X'", "line 5: this coin type has no built-in price"),
        ("'arbitrum'", "'Ethereum'", "line 5: `a` and `b` are the same coin"),
        ("'arbitrum', amount = 6000", "'ethereum', amount = 1", "line 13: this coin is already"),
        (", rate = 0.05", "", "line 13: a debt needs its yearly `rate`"),
        ("0.05", "5", r#"line 13: a rate of 5 would be 500%; write "5%""#),
        ("0.05", "'5'", r#"line 13: a rate of 5 would be 500%; write "5%""#),
        ("0.05", "'501%'", "line 13: 5.01 is not between 0 and 5"),
        ("10_000", "10,000", "write thousands as 48000"),
        ("10_000", "'10000'", "line 5: b: found text, expected a number without quotes"),
        ("[2000, 8000]", "[2,000, 8,000]", "write thousands as 48000"),
        ("range =", "range\u{a0}=", "this line has a non-breaking space"),
        ("[[position]]\n", "", "such as [[position]]"),
        ("'80%'", "80", "line 9: liquidation_ltv: 80 is not between 0 and 1"),
        ("'80%'", "0", "line 9: liquidation_ltv: it cannot be 0"),
        ("range", "rnage", "line 6: unknown key `rnage`"),
        ("[[position]]\n", &entry("pool = 'WALLET'"), "line 1: give `pool` or [position.holding]"),
        ("[[position]]\n", &entry("account = 'WALLET'"), "line 1: `account` and `market` name"),
        ("[[position]]\n", &entry("[[position]]"), "line 1: missing key `wallet`"),
        (
            "[[position]]\n",
            &format!("{ENTRY}[[position]]\n"),
            "line 15: another position is already named \"ETH-ARB\"",
        ),
    ];
    parse(&ENTRY.replace("0.05", "'150%'")).unwrap();
    let reversed = parse(&ENTRY.replace("[2000, 8000]", "[8000,2000]")).unwrap_err();
    assert!(!reversed.to_string().contains("thousands"), "{reversed}");
    for (right, wrong, expected) in cases {
        let error = parse(&ENTRY.replacen(right, wrong, 1)).unwrap_err().to_string();
        assert!(error.contains(expected), "{wrong}: {error}");
    }
}

#[test]
fn it_needs_no_wallet_and_no_node() {
    let config = parse(ENTRY).unwrap();
    assert_eq!((config.wallets().len(), config.owners().count()), (0, 1));
    assert!(config.needs_no_node());
    assert_eq!(symbols(&config), ["ETH", "ARB", "USDC", "ETH", "ARB"]);
    let unproven: Vec<_> =
        config.unproven_ids.iter().map(|(id, at)| format!("{id}: {at}")).collect();
    assert_eq!(unproven, ["arbitrum: the configuration, line 5"]);
}

#[test]
fn with_a_wallet_an_id_is_the_coin_on_sui() {
    let config = parse(&ENTRY.replacen('\n', "\nwallet = 'WALLET'\n", 1)).unwrap();
    assert!(!config.needs_no_node());
    assert_eq!(symbols(&config), ["suiETH", "ARB", "USDC", "suiETH", "ARB"]);
}

#[test]
fn a_symbol_and_a_peg_are_given_once() {
    let config = parse(&ENTRY.replace("6000,", "6000, symbol = 'X', stable = true,")).unwrap();
    assert_eq!(symbols(&config), ["ETH", "X", "USDC", "ETH", "X"]);
    assert!(config.prices.coins[&"coingecko:arbitrum".parse().unwrap()].stable);
}

#[test]
fn entries_that_use_one_account_are_watched_together() {
    let holding = |keys: &str, other: &str| {
        format!(
            "[[position]]\n{keys}\n[position.holding]\ndate = 2026-01-01\n\
             a = {{ coin = 'sui', amount = 1 }}\nb = {{ coin = '{other}', amount = 1 }}\n"
        )
    };
    let first = holding("account = 'WALLET'", "deep");
    assert_eq!(parse(&first).unwrap().wallets().len(), 0);
    for keys in ["account = 'WALLET'", "wallet = 'WALLET'"] {
        let config = parse(&(first.clone() + &holding(keys, "usd-coin"))).unwrap();
        let [only] = &config.wallets[..] else { panic!("{:#?}", config.wallets) };
        assert_eq!((only.address.to_string(), only.declared.holdings.len()), (wallet(), 2));
        assert!(!config.cautions().concat().contains("two wallets"));
    }
    let other = format!("wallet = '0x{}'\naccount = 'WALLET'", "b".repeat(64));
    let apart = parse(&(holding("wallet = 'WALLET'", "deep") + &holding(&other, "deep"))).unwrap();
    assert!(apart.cautions().concat().contains("two wallets use one `account`"));
}

#[test]
fn today_is_the_users_own_and_a_time_keeps_its_offset() {
    let now = "2026-06-01T20:00:00Z".parse().unwrap();
    let read = |text, hours| {
        let here = TimeZone::fixed(Offset::from_hours(hours).unwrap());
        Past::read(text, now, &here).ok().map(|past| past.0.to_string())
    };
    assert_eq!(read("2026-06-02", 9).unwrap(), "2026-06-02T00:00:00Z");
    assert_eq!(read("2026-06-01T20:00:00Z", -8).unwrap(), "2026-06-01T20:00:00Z");
    assert_eq!(read("2026-06-01T21:00:00+02:00", 0).unwrap(), "2026-06-01T19:00:00Z");
    assert_eq!([read("2026-06-02", 0), read("2026-06-01T20:00:01Z", 9)], [None, None]);
}
