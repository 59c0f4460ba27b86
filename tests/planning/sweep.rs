use crate::{assert_near, best_row, json, last_line, text};

#[test]
fn each_row_is_what_optimize_recommends() {
    let sweep = json("sweep --vary correlation=-0.3,90% --paths 20000");
    assert_eq!(sweep["flag"], "correlation");
    for (row, value) in sweep["rows"].as_array().unwrap().iter().zip([-0.3, 0.9]) {
        assert_near(&row["value"], value, 0.0);
        let alone = json(&format!("optimize --correlation {value} --paths 20000"));
        assert_eq!(row["recommended"], alone["recommended"]);
    }
    assert!(sweep["rows"][1]["recommended"].is_object());
}

#[test]
fn marks_the_best_row_and_those_that_are_not_viable() {
    let text = text("sweep --vary reward-rate=0.1,1,0.54 --paths 20000");
    assert_eq!(best_row(&text), "100%");
    assert!(
        text.lines().any(|line| line.contains(" 10% ") && line.ends_with("not viable")),
        "{text}"
    );
    assert!(last_line(&text).contains("--reward-rate 100%"), "{text}");
}

#[test]
fn a_varied_jump_rate_may_have_its_jumps_shaped() {
    let sweep = json("sweep --vary jump-rate=0,20 --jump-variance added --paths 20000");
    let sharpe = |row: usize| sweep["rows"][row]["recommended"]["sharpe"].as_f64().unwrap();
    assert!(sharpe(1) < sharpe(0));
}
