//! Clients and comparisons that the tests share.

use std::time::Duration;

use hedgewatch_sandbox::{Key, Node, Sandbox, field_id};
use serde_json::Value;
use sui_rpc::{
    Client,
    field::{FieldMask, FieldMaskUtil},
    proto::sui::rpc::v2::{GetObjectRequest, Object},
};
use tonic::Status;

pub(crate) const DAY: Duration = Duration::from_hours(24);
/// When [`stopped`] stands: 2026-12-21 08:00 UTC.
pub(crate) const NOW: i64 = 1_797_840_000;

pub(crate) fn stopped() -> Sandbox {
    Sandbox::start_at(jiff::Timestamp::from_second(NOW).unwrap()).unwrap()
}

pub(crate) fn grpc(node: &Node) -> Client {
    Client::new(node.url()).unwrap()
}

pub(crate) fn http() -> reqwest::ClientBuilder {
    #[expect(deprecated, reason = "reqwest needs a provider, though nothing here uses TLS")]
    let _ = rustls::crypto::ring::default_provider().install_default();
    // Plain HTTP needs no roots, and loading the system's is slow.
    reqwest::Client::builder().no_proxy().tls_certs_only([])
}

pub(crate) fn mask(paths: &str) -> FieldMask {
    FieldMask::from_str(paths)
}

pub(crate) fn wanted(id: &str) -> GetObjectRequest {
    GetObjectRequest::default().with_object_id(id)
}

pub(crate) async fn get(client: &mut Client, id: &str) -> Result<Object, Status> {
    let response = client.ledger_client().get_object(wanted(id).with_read_mask(mask("*"))).await?;
    Ok(response.into_inner().object.unwrap())
}

/// An object's `json`, with whole numbers as integers, as in the recordings.
pub(crate) fn json_of(object: &Object) -> Value {
    fn whole(value: &mut Value) {
        match value {
            Value::Number(number) => {
                *number = number.as_f64().unwrap().to_string().parse().unwrap();
            }
            Value::Array(items) => items.iter_mut().for_each(whole),
            Value::Object(fields) => fields.values_mut().for_each(whole),
            _ => {}
        }
    }
    let mut json = serde_json::to_value(object).unwrap()["json"].take();
    whole(&mut json);
    json
}

pub(crate) async fn read(sandbox: &Sandbox, id: &str) -> Value {
    json_of(&get(&mut grpc(sandbox.node()), id).await.unwrap())
}

/// The value of a dynamic field.
pub(crate) async fn field(sandbox: &Sandbox, parent: &str, key: Key) -> Value {
    read(sandbox, &field_id(parent, &key).unwrap()).await["value"].take()
}

/// The value of an entry in a `{id, size}` table.
pub(crate) async fn entry(sandbox: &Sandbox, table: &Value, key: Key) -> Value {
    field(sandbox, table["id"].as_str().unwrap(), key).await
}

/// A dynamic field of a NAVI `Storage`.
pub(crate) async fn extension(sandbox: &Sandbox, market: &str, key: &str) -> Value {
    field(sandbox, market, Key::marker(&navi_key(key)).unwrap()).await
}

pub(crate) fn navi_key(name: &str) -> String {
    format!("0x1e4a13a0494d5facdbe8473e74127b838c2d446ecec0ce262e2eddafa77259cb::storage::{name}")
}

/// A Move integer that is rendered as a string.
pub(crate) fn number(value: &Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

#[track_caller]
pub(crate) fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!((got / expected - 1.0).abs() <= tolerance, "got {got}, expected {expected}");
}
