//! Chromium, driven through chromedriver.

use std::{
    io::{BufRead, BufReader},
    os::unix::process::CommandExt,
    process::{Child, Command, Stdio},
    thread,
};

use reqwest::{Client, header::HeaderMap};
use rustix::process::{Pid, Signal, geteuid, kill_process_group};
use serde_json::{Value, json};
use tempfile::TempDir;

use super::{block_on, wait_for};
use crate::outside;

/// Headless, and with no traffic of its own.
const FLAGS: [&str; 9] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--disable-dev-shm-usage",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

/// The driver and its browser are killed on drop.
#[derive(Debug)]
pub(crate) struct Browser {
    driver: Child,
    client: Client,
    /// Of the session, once there is one.
    url: String,
    _home: TempDir,
}

impl Browser {
    /// `None` skips the test.
    pub(crate) fn launch() -> Option<Self> {
        let program = outside::variable("HEDGEWATCH_TEST_CHROMEDRIVER")?;
        let home = tempfile::tempdir().unwrap();
        let mut command = Command::new(program);
        command.arg("--port=0").env("TMPDIR", home.path()).process_group(0);
        let mut driver = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut lines = BufReader::new(driver.stdout.take().unwrap()).lines().map_while(Result::ok);
        let port = lines.find_map(|line| {
            line.split_once("successfully on port ")?.1.trim_end_matches('.').parse::<u16>().ok()
        });
        thread::spawn(move || lines.count());
        let url = format!("http://127.0.0.1:{}/session", port.expect("chromedriver did not start"));
        let client = hedgewatch_feeds::http::client(&url.parse().unwrap(), &HeaderMap::new());
        let mut browser = Self { driver, client: client.unwrap(), url, _home: home };

        // Chromium's sandbox cannot be used by root.
        let flags = FLAGS.into_iter().chain(geteuid().is_root().then_some("--no-sandbox"));
        let wanted = json!({
            "goog:chromeOptions": {"args": flags.collect::<Vec<_>>()},
            "goog:loggingPrefs": {"browser": "ALL"},
        });
        let session = browser.post("", &json!({"capabilities": {"alwaysMatch": wanted}}));
        browser.url = format!("{}/{}", browser.url, session["sessionId"].as_str().unwrap());
        browser.resize(1280);
        Some(browser)
    }

    #[track_caller]
    fn post(&self, path: &str, body: &Value) -> Value {
        let request = self.client.post(format!("{}{path}", self.url)).json(body);
        let mut answer: Value = block_on(async { request.send().await?.json().await }).unwrap();
        assert!(answer["value"]["error"].is_null(), "{path} {body}: {answer}");
        answer["value"].take()
    }

    #[track_caller]
    pub(crate) fn open(&self, url: &str) {
        self.post("/url", &json!({"url": url}));
    }

    /// Sets the width of the viewport, in CSS pixels.
    #[track_caller]
    pub(crate) fn resize(&self, width: u16) {
        let params =
            json!({"width": width, "height": 700, "deviceScaleFactor": 1, "mobile": false});
        let command = json!({"cmd": "Emulation.setDeviceMetricsOverride", "params": params});
        self.post("/goog/cdp/execute", &command);
    }

    /// At this width the page does not scroll sideways.
    #[track_caller]
    pub(crate) fn assert_fits(&self, width: u16) {
        self.resize(width);
        let overflow =
            "document.documentElement.scrollWidth - document.documentElement.clientWidth";
        assert_eq!(self.evaluate(overflow), 0);
    }

    /// The value of a JavaScript expression.
    #[track_caller]
    pub(crate) fn evaluate(&self, expression: &str) -> Value {
        self.post("/execute/sync", &json!({"script": format!("return {expression}"), "args": []}))
    }

    /// The text of each visible element that a CSS selector matches.
    #[track_caller]
    pub(crate) fn texts(&self, selector: &str) -> Vec<String> {
        let texts = self.evaluate(&format!(
            "[...document.querySelectorAll({})].filter(it => it.checkVisibility())
                .map(it => it.innerText.replace(/\\s+/g, ' ').trim())",
            json!(selector)
        ));
        serde_json::from_value(texts).unwrap()
    }

    #[track_caller]
    pub(crate) fn text(&self, selector: &str) -> String {
        self.texts(selector).join(" ")
    }

    #[track_caller]
    pub(crate) fn wait_for_text(&self, selector: &str, text: &str) {
        let shows = || self.text(selector).contains(text).then_some(());
        wait_for(&format!("{text:?} in {selector}"), shows);
    }

    /// Focuses an element, types into it, and presses Enter.
    #[track_caller]
    pub(crate) fn enter(&self, selector: &str, text: &str) {
        let found = self.post("/element", &json!({"using": "css selector", "value": selector}));
        let id = found.as_object().and_then(|it| it.values().next()?.as_str()).unwrap();
        self.post(&format!("/element/{id}/value"), &json!({"text": format!("{text}\u{e007}")}));
    }

    /// Nothing has been logged: no error, no failed request, no breach of the security policy.
    #[track_caller]
    pub(crate) fn assert_console_is_clean(&self) {
        assert_eq!(self.post("/se/log", &json!({"type": "browser"})), json!([]));
    }
}

impl Drop for Browser {
    fn drop(&mut self) {
        let _ = kill_process_group(Pid::from_child(&self.driver), Signal::KILL);
        let _ = self.driver.wait();
    }
}
