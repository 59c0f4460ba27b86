use crate::hedgewatch;

#[test]
fn bad_input_is_refused_by_the_name_of_its_flag() {
    let many = vec!["0.5"; 102].join(",");
    let cases: &[(&str, &[&str])] = &[
        ("simulate --correlation 1.01", &["--correlation must be from -1 to 1, not 1.01"]),
        ("optimize --correlation -72", &["--correlation", "write -72%"]),
        ("optimize --vol-a -0.5", &["--vol-a"]),
        ("optimize --vol-b nan", &["--vol-b"]),
        ("optimize --collateral-ratio 0", &["--collateral-ratio"]),
        ("optimize --horizon-days 1831", &["--horizon-days", "1830"]),
        ("simulate --claim-every 1.5", &["--claim-every", "whole number"]),
        ("simulate --hedge 60", &["--hedge", "60%"]),
        ("simulate --hedge -0.1", &["--hedge"]),
        ("simulate --hedge 0.5,", &["--hedge"]),
        ("simulate --hedge 0.2,0.9 --collateral-ratio 1", &["--hedge 90%", "--liquidation-ltv"]),
        ("optimize --hedge 0.6 --liquidation-ltv 0.3", &["--hedge 60%", "--collateral-ratio"]),
        (&format!("simulate --hedge {many}"), &["--hedge", "at most 101"]),
        ("simulate --paths 0", &["--paths"]),
        ("simulate --paths -5", &["--paths"]),
        ("simulate --paths 100000001", &["--paths", "100000000"]),
        ("simulate --threads 0", &["--threads"]),
        ("simulate --threads 257", &["--threads", "256"]),
        ("simulate --engine abacus", &["--engine", "portable"]),
        ("simulate --claims repay --claim-every 0", &["--claims", "--claim-every"]),
        ("simulate --jump-mean -0.1", &["--jump-mean", "--jump-rate"]),
        ("simulate --jump-variance added", &["--jump-variance", "--jump-rate"]),
        ("simulate --jump-rate 100", &["--vol-a", "--jump-rate", "--jump-variance added"]),
        ("simulate --plot plot.png", &["--plot", ".svg"]),
        ("simulate --plot no/such/folder.svg", &["--plot", "folder"]),
        ("optimize --capital -5", &["--capital"]),
        ("optimize --capital 2,5", &["--capital"]),
        ("simulate --range 1.25,0.8", &["--range", "reversed", "put 0.8 before 1.25"]),
        ("optimize --range 1,100%", &["--range", "empty"]),
        ("optimize --range -20%,20%", &["--range", "-0.2", "80%,125%"]),
        ("simulate --range low,high", &["--range", "not a number"]),
        ("simulate --range nan,2", &["--range", "not a number"]),
        ("simulate --range 0.8,", &["--range", "not a number"]),
        ("simulate --range 0.8", &["--range", "LOW,HIGH"]),
        ("backtest a.csv b.csv --range 0,8,1,25", &["--range", "LOW,HIGH"]),
        ("sweep --vary range=0.8,1.25", &["--range cannot be varied", "--reward-rate"]),
        ("sweep --vary penalty", &["--vary"]),
        ("sweep --vary luck=1", &["--vary", "collateral-ratio"]),
        ("sweep --vary penalty=", &["--vary"]),
        ("sweep --vary correlation=0.5,1.5", &["--vary correlation", "1.5"]),
        ("sweep --vary penalty=0.1 --penalty 0.2", &["--penalty", "--vary"]),
        (&format!("sweep --vary penalty={many}"), &["--vary", "at most 101"]),
    ];
    for &(command, mentions) in cases {
        let output = hedgewatch(command.split(' '));
        let message = String::from_utf8(output.stderr).unwrap();
        assert_eq!(
            (output.status.code(), output.stdout.len()),
            (Some(2), 0),
            "{command}: {message}"
        );
        assert!(mentions.iter().all(|part| message.contains(part)), "{command}: {message}");
    }
}

#[test]
fn a_rate_that_lacks_its_percent_sign_is_pointed_out() {
    let output = hedgewatch("simulate --paths 1000 --borrow-rate-b 15 --reward-rate 2".split(' '));
    let warning = "warning: --borrow-rate-b is read as 1500% a year; for a percentage, write 15%\n";
    assert_eq!(String::from_utf8(output.stderr).unwrap(), warning);
    assert!(output.status.success());
}

#[test]
fn an_empty_variable_is_one_that_is_not_set() {
    let mut init = std::process::Command::new(env!("CARGO_BIN_EXE_hedgewatch"));
    let output = init.arg("init").env("HEDGEWATCH_WALLET", "").output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(message.contains("required arguments were not provided"), "{message}");
}
