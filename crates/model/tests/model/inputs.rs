use hedgewatch_model::{HedgeRatio, JumpVariance, Parameter, Ratio, Scenario};

#[test]
fn a_ratio_is_a_fraction_or_a_percentage() {
    let cases = [("0.6", 0.6), ("60%", 0.6), (" 92.2 % ", 0.922), ("-0.3", -0.3), ("1e1%", 0.1)];
    for (text, fraction) in cases {
        assert_eq!(text.parse(), Ratio::new(fraction));
    }
    for text in ["", "%", "NaN", "inf", "inf%", "1e999", "0,6", "60%%", "six"] {
        assert!(text.parse::<Ratio>().is_err(), "{text}");
    }
    let parsed: Vec<Ratio> = serde_json::from_str(r#"[0.6, "60%", 1, -1]"#).unwrap();
    assert_eq!(parsed, [0.6, 0.6, 1.0, -1.0].map(|value| Ratio::new(value).unwrap()));
}

#[test]
fn a_stored_quantity_is_checked_again() {
    assert_eq!(serde_json::to_string(&HedgeRatio::ONE).unwrap(), "1.0");
    assert!(serde_json::from_str::<HedgeRatio>("1.5").is_err());
}

#[test]
fn a_refusal_names_the_parameter() {
    for &parameter in Parameter::ALL {
        assert!(Scenario::builder().set(parameter, parameter.default_value()).build().is_ok());
        for value in [f64::NAN, f64::INFINITY, -3.0] {
            let error = Scenario::builder().set(parameter, value).build().unwrap_err();
            assert_eq!(error.parameter(), parameter);
        }
    }
    let error = Scenario::builder().correlation(1.2).build().unwrap_err();
    assert_eq!(error.to_string(), "correlation must be from -1 to 1, not 1.2");
}

#[test]
fn matched_jumps_must_fit_in_the_variance() {
    let calm = Scenario::builder().vol_b(0.3).jump_rate(4.0);
    assert_eq!(calm.clone().build().unwrap_err().parameter(), Parameter::VolB);
    assert!(calm.jump_variance(JumpVariance::Added).build().is_ok());
}
