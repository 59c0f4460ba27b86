use jiff::SignedDuration;

use super::*;
use crate::AlertName;

fn address(digit: char) -> String {
    format!("0x{}", digit.to_string().repeat(64))
}

fn parse(text: &str) -> Result<Config, ConfigError> {
    Config::parse(&text.replace("WALLET", &address('a')), &Overrides::default())
}

#[test]
fn the_template_is_valid_and_so_is_every_line_that_it_offers() {
    let template = Config::template(&[address('a').parse().unwrap()]);
    let defaults = parse(&template).unwrap();
    assert_eq!(defaults.wallets().count(), 1);

    let offered = |line: &str| match line.strip_prefix('#') {
        Some(setting) if !setting.starts_with(' ') => format!("{setting}\n"),
        _ => format!("{line}\n"),
    };
    let all = parse(&template.lines().map(offered).collect::<String>()).unwrap();
    assert_eq!(all.levels, defaults.levels);
    assert_eq!((all.sui.poll, all.prices.poll), (defaults.sui.poll, defaults.prices.poll));
    assert_eq!(all.wallets[0].general.target_hedge, Some(0.6));
    assert!(all.wallets[0].general.mute.contains(&AlertName::ClaimDue));
}

#[test]
fn ratios_and_durations_read_as_people_write_them() {
    let config = parse(
        "[alerts]\nhedge_drift = { fire = '10%' }\nclaim_due_after = '7d'\nrepeat_critical = '1h 30m'\n\
         [[position]]\nwallet = ' WALLET '\ntarget_hedge = '65%'\ntarget_ltv = 1",
    )
    .unwrap();
    assert!((config.levels.hedge_drift.clear - 0.08).abs() < 1e-12);
    assert_eq!(config.levels.claim_due_after, SignedDuration::from_hours(168));
    assert_eq!(config.levels.repeat_critical, SignedDuration::from_mins(90));
    let settings = &config.wallets[0].general;
    assert_eq!((settings.target_hedge, settings.target_ltv), (Some(0.65), Some(1.0)));
}

#[test]
fn each_fault_is_named_with_its_line() {
    let position = "[[position]]\nwallet = 'WALLET'\n";
    let hook = "[[notify]]\nkind = 'webhook'\nurl = 'http://127.0.0.1:1'\n";
    let cases = [
        ("\n[sui]\npol = '1s'".to_owned(), "line 3: unknown key `pol`"),
        ("[sui]\npoll = '100ms'".to_owned(), "line 2: poll: \"100ms\" is not between"),
        ("[sui]\npoll = 'soon'".to_owned(), "line 2: poll: \"soon\" is not a duration"),
        ("[sui]\nurls = []".to_owned(), "line 2: urls: give at least one"),
        (
            "[sui.headers.'other.example']\nkey = 'k'".to_owned(),
            "line 1: these headers are for a host",
        ),
        ("[prices]\npoll = '1h'".to_owned(), "line 2: prices would go stale"),
        ("[model]\nwindow = 5".to_owned(), "line 2: window: give from 30"),
        ("[model]\nhorizon_days = nan".to_owned(), "line 2: horizon_days: NaN is not"),
        (
            "[alerts]\nltv_drift = { fire = 0.1, clear = 0.2 }".to_owned(),
            "line 2: `clear` (0.2) must be below",
        ),
        (
            "[alerts]\nliquidatable = { fire = 1.1, clear = 1 }".to_owned(),
            "line 2: `clear` (1) must be above",
        ),
        ("[[position]]\nwallet = '0x12'".to_owned(), "line 2: wallet: a Sui address has 64"),
        (format!("{position}target_hedge = 60"), "line 3: target_hedge: 60 is not between 0 and 1"),
        (format!("{position}target_hedge = 60%"), "line 3: target_hedge: put the value in quotes"),
        (format!("{position}mute = ['drift']"), "line 3: mute: unknown variant `drift`"),
        (format!("{position}{position}"), "line 3: this wallet already has an entry"),
        (format!("{hook}chat_id = 1"), "line 4: unknown key `chat_id`"),
        (format!("{hook}min_severity = 'loud'"), "line 4: a severity is"),
        ("[[notify]]\nkind = 'webhook'".to_owned(), "line 1: missing key `url`"),
        ("[[notify]]\nkind = 'pigeon'".to_owned(), "line 2: `kind` is one of webhook"),
        (
            "database_url = { env = 'NO_SUCH_VARIABLE' }".to_owned(),
            "line 1: the environment variable NO_SUCH",
        ),
    ];
    for (text, expected) in cases {
        let error = parse(&text).unwrap_err().to_string();
        assert!(error.contains(expected), "{text:?} gave {error:?}");
    }
}

#[test]
fn no_error_or_dump_repeats_a_secret() {
    for text in [
        "database_url = 'mysql://user:hunter2@host/db'",
        "database_url = ['hunter2']",
        "database_url = 'hunter2' oops",
        "heartbeat_url = 'hunter2'",
        "[sui]\nurls = 'https://node.example/hunter2'",
        "[sui]\nurls = ['ftp://node.example/hunter2']",
        "[sui.headers]\nauthorization = 'Bearer hunter2'",
        "notify = 'https://hooks.example/hunter2'",
        "[[notify]]\nkind = 'webhook'\nurl = 'hunter2'",
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(!error.contains("hunter2"), "{error}");
    }
    let config = parse(
        "database_url = 'postgres://u:hunter2@localhost/db'\nheartbeat_url = 'http://localhost/hunter2'\n\
         [web]\ntoken = 'hunter2hunter2hunter2'\n[prices]\ncoingecko_demo_key = 'hunter2'\n\
         [sui]\nurls = ['http://localhost/hunter2']\nheaders.localhost.key = 'hunter2'\n\
         [[notify]]\nkind = 'webhook'\nurl = 'http://localhost/hunter2'",
    );
    assert!(!format!("{:?}", config.unwrap()).contains("hunter2"));
}

#[test]
fn a_flag_chooses_wallets_and_keeps_their_settings() {
    let text = format!(
        "[[position]]\nwallet = '{}'\n[[position]]\nwallet = '{}'\nreward_rate = 0.2",
        address('a'),
        address('b')
    );
    let overrides =
        Overrides::default().wallet(address('b').parse().unwrap()).listen("localhost:1");
    let config = Config::parse(&text, &overrides).unwrap();
    let [wallet] = &config.wallets[..] else { panic!("{:?}", config.wallets) };
    assert_eq!((wallet.general.reward_rate, wallet.suffix.as_deref()), (Some(0.2), Some("bbbbbb")));
    assert_eq!(config.listen.to_string(), "127.0.0.1:1");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let text =
        format!("# café\r\n[[position]]\r\nwallet = \"{}\"\r\nname = \"é\"\r\n", address('A'));
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
    };
    let saved: [Vec<u8>; 3] =
        [format!("\u{feff}{text}").into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("config.toml");
    for bytes in saved {
        std::fs::write(&path, bytes).unwrap();
        let config = Config::load(Some(&path), &Overrides::default()).unwrap();
        assert_eq!(config.wallets[0].address.to_string(), address('a'));
        assert_eq!(config.wallets[0].general.name.as_deref(), Some("é"));
    }
}

#[test]
fn a_secret_file_is_found_beside_the_configuration() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("url"), "postgres://me@example.org:6543/books\n").unwrap();
    let path = folder.path().join("config.toml");
    std::fs::write(&path, "database_url = { file = 'url' }").unwrap();
    let config = Config::load(Some(&path), &Overrides::default()).unwrap();
    assert_eq!(config.database.unwrap().to_string(), "postgres://example.org:6543/books");
}
