use std::time::Duration;

use hedgewatch_sandbox::{Receiver, Reply};
use serde_json::{Value, json};

use crate::client::http;

const PATIENCE: Duration = Duration::from_secs(30);

fn post(receiver: &Receiver, path: &str) -> reqwest::RequestBuilder {
    http().build().unwrap().post(receiver.url(path)).json(&json!({"state": "firing"}))
}

#[tokio::test]
async fn a_request_is_awaited_and_recorded() {
    let receiver = Receiver::start().unwrap();
    let (request, response) = tokio::join!(
        receiver.wait_for(PATIENCE, |request| request.json()["state"] == "firing"),
        post(&receiver, "/botTOKEN/sendMessage?wait=true").bearer_auth("key").send(),
    );
    let request = request.unwrap();
    assert_eq!((&*request.method, &*request.path), ("POST", "/botTOKEN/sendMessage"));
    assert_eq!(request.header("Authorization"), Some("Bearer key"));
    assert_eq!((&*request.query["wait"], request.status), ("true", Some(200)));
    assert_eq!(response.unwrap().json::<Value>().await.unwrap()["ok"], true);

    let second = receiver.wait_until(Duration::from_millis(20), |all| all.len() == 2).await;
    assert!(second.unwrap_err().to_string().contains("/botTOKEN/sendMessage"));
}

#[tokio::test]
async fn queued_replies_come_before_the_longest_standing_one() {
    let receiver = Receiver::start().unwrap();
    receiver.reply("/", Reply::status(500));
    receiver.reply("/slack", Reply::status(410));
    receiver.reply_once("/slack", Reply::status(429).header("Retry-After", "3").body("slow"));
    let first = post(&receiver, "/slack/a").send().await.unwrap();
    assert_eq!(first.headers()["retry-after"], "3");
    assert_eq!(first.text().await.unwrap(), "slow");
    for path in ["/slack/a", "/other"] {
        post(&receiver, path).send().await.unwrap();
    }
    let statuses: Vec<_> = receiver.requests().iter().map(|request| request.status).collect();
    assert_eq!(statuses, [Some(429), Some(410), Some(500)]);
}

#[tokio::test]
async fn one_path_hangs_while_another_answers() {
    let receiver = Receiver::start().unwrap();
    receiver.reply("/stuck", Reply::hang());
    let stuck = tokio::spawn(post(&receiver, "/stuck").send());
    receiver.wait_for(PATIENCE, |request| request.status.is_none()).await.unwrap();
    assert_eq!(post(&receiver, "/free").send().await.unwrap().status(), 200);
    assert!(!stuck.is_finished());

    receiver.refuse().unwrap();
    stuck.await.unwrap().unwrap_err();
    assert!(post(&receiver, "/free").send().await.unwrap_err().is_connect());
    receiver.heal().unwrap();
    assert_eq!(post(&receiver, "/stuck").send().await.unwrap().status(), 200);
}
