//! `completions`.

use std::{fs, process::Command};

use crate::harness::{Outcome, Rig, assert_says};

#[test]
fn bash_completes_commands_and_flags() {
    let rig = Rig::new();
    fs::write(rig.home().join("script"), rig.run(&["completions", "bash"]).exits(0).stdout)
        .unwrap();
    let press_tab = r#"source ./script; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _hedgewatch "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}""#;
    for (typed, offered) in [("hedgewatch sta", "status"), ("hedgewatch status --fa", "--fail-on")]
    {
        let mut bash = Command::new("bash");
        bash.args(["-c", press_tab, "bash"]).args(typed.split(' ')).current_dir(rig.home());
        assert_eq!(Outcome::of(&mut bash).exits(0).stdout.trim(), offered);
    }
}

#[test]
fn every_shell_gets_a_script_and_an_unknown_one_gets_the_list() {
    let rig = Rig::new();
    for shell in ["zsh", "fish", "elvish", "powershell"] {
        assert_says(&rig.run(&["completions", shell]).exits(0).stdout, &["fail-on"]);
    }
    assert_says(&rig.run(&["completions", "csh"]).exits(2).stderr, &["csh", "bash", "zsh"]);
}
