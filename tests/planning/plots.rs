use std::fs;

use crate::hedgewatch;

fn plot(command: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a plot.svg");
    let flags = ["--paths", "5000", "--plot", path.to_str().unwrap()];
    assert!(hedgewatch(command.split(' ').chain(flags)).status.success(), "{command}");
    let svg = fs::read_to_string(path).unwrap();
    assert!(svg.starts_with("<svg ") && svg.ends_with("</svg>\n"));
    svg
}

/// The points of each line.
fn lines(svg: &str) -> Vec<Vec<(f64, f64)>> {
    let point = |pair: &str| {
        let (x, y) = pair.split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    let lists = svg.split("points=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    lists.map(|list| list.split_whitespace().map(point).collect()).collect()
}

#[test]
fn the_sharpe_ratio_peaks_where_the_mark_is() {
    let svg = plot("simulate --hedge 1,0,0.6");
    let [none, best, full] = lines(&svg)[0][..] else { panic!("{svg}") };
    assert!(((best.0 - none.0) / (full.0 - none.0) - 0.6).abs() < 1e-3);
    assert!(best.1 < none.1 && none.1 < full.1, "higher is further up");
    assert!(svg.contains("best: 60%"));
    assert_eq!(lines(&plot("optimize"))[0].len(), 101);
}

#[test]
fn a_sweep_leaves_a_gap_where_nothing_is_viable() {
    let svg = plot("sweep --vary reward-rate=0,0.5,0.7,1");
    // The band has two edges.
    assert_eq!(lines(&svg).iter().map(Vec::len).collect::<Vec<_>>(), [6, 3, 3, 3]);
}

#[test]
fn a_plot_of_next_to_nothing_stays_on_the_page() {
    let commands = [
        "simulate --hedge 0",
        "simulate --hedge 1",
        "optimize --vol-a 0 --vol-b 0",
        "sweep --vary reward-rate=0",
        "sweep --vary penalty=0.2,0.2",
        "sweep --vary collateral-ratio=1e-300,1e18",
    ];
    for command in commands {
        let svg = plot(command);
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{command}");
        let on_page = |&(x, y): &(f64, f64)| (0.0..760.0).contains(&x) && (0.0..800.0).contains(&y);
        assert!(lines(&svg).iter().flatten().all(on_page), "{command}");
    }
}

#[test]
fn a_plot_names_its_range_and_a_sweep_draws_the_days_in_it() {
    assert!(plot("optimize --range 0.8,1.25").contains("range 0.8× to 1.25×"));
    let svg = plot("sweep --range 0.8,1.25 --vary correlation=0,0.5,0.9");
    let [low, middle, high] = lines(&svg).pop().unwrap()[..] else { panic!("{svg}") };
    assert!(svg.contains("Days in range") && high.1 < middle.1 && middle.1 < low.1);
}
