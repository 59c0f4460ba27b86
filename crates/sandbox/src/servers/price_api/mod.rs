//! The price APIs.

mod coingecko;
mod defillama;
mod fault;

use axum::{
    Extension, Router,
    body::Body,
    extract::{self, State},
    middleware::{self, Next},
    response::Response,
};
pub use coingecko::Plan;
pub use fault::PriceFault;
use serde_json::Value;

use super::listener::Listener;
use crate::{Request, Result, World, shared::Shared};

/// A server of the world's market prices, with faults and a request log of its own.
#[derive(Debug)]
pub struct PriceApi {
    listener: Listener,
    base_path: &'static str,
    controls: Shared<Controls>,
}

#[derive(Debug, Default)]
struct Controls {
    plan: Plan,
    fault: Option<PriceFault>,
    requests: Vec<Request>,
}

/// What a handler knows of the call that it answers.
#[derive(Clone, Debug)]
struct Call {
    request: Request,
    plan: Plan,
    fault: Option<PriceFault>,
}

impl Call {
    /// A price on the wire, where a whole number has no decimal point.
    fn price(&self, usd: f64) -> Value {
        match self.fault {
            Some(PriceFault::Nulls) => Value::Null,
            Some(PriceFault::Zero) => 0.into(),
            _ => usd.to_string().parse::<u64>().map_or(usd.into(), Value::from),
        }
    }
}

type Asked = Extension<Call>;

impl PriceApi {
    pub(crate) fn coingecko(world: Shared<World>) -> Result<Self> {
        Self::start(coingecko::routes().with_state(world), coingecko::BASE_PATH)
    }

    pub(crate) fn defillama(world: Shared<World>) -> Result<Self> {
        Self::start(defillama::routes().with_state(world), "")
    }

    fn start(routes: Router, base_path: &'static str) -> Result<Self> {
        let controls = Shared::default();
        let router = routes.layer(middleware::from_fn_with_state(controls.clone(), front));
        Ok(Self { listener: Listener::start(router)?, base_path, controls })
    }

    /// The base URL to give a client. CoinGecko's ends in `/api/v3`.
    pub fn url(&self) -> String {
        self.listener.url() + self.base_path
    }

    /// Sets which key CoinGecko wants. DefiLlama has no keys.
    pub fn set_plan(&self, plan: Plan) {
        self.controls.lock().plan = plan;
    }

    /// Fails in this way, in place of any earlier one, until [healed](Self::heal).
    pub fn inject(&self, fault: PriceFault) -> Result<()> {
        self.controls.lock().fault = Some(fault);
        let refuses = matches!(fault, PriceFault::Refuse);
        Ok(if refuses { self.listener.refuse() } else { self.listener.resume() }?)
    }

    /// Ends the fault.
    pub fn heal(&self) -> Result<()> {
        self.controls.lock().fault = None;
        Ok(self.listener.resume()?)
    }

    /// The requests so far, oldest first.
    pub fn requests(&self) -> Vec<Request> {
        self.controls.lock().requests.clone()
    }

    /// The requests so far, which it then forgets.
    pub fn take_requests(&self) -> Vec<Request> {
        std::mem::take(&mut self.controls.lock().requests)
    }
}

/// Logs each request, and lets the fault spoil its reply.
async fn front(
    State(controls): State<Shared<Controls>>,
    request: extract::Request,
    next: Next,
) -> Response {
    let (mut parts, _) = request.into_parts();
    let mut request = Request::new(&parts, &[]);
    let (plan, fault) = {
        let controls = controls.lock();
        (controls.plan.clone(), controls.fault)
    };
    parts.extensions.insert(Call { request: request.clone(), plan, fault });
    let mut response = Some(next.run(extract::Request::from_parts(parts, Body::empty())).await);
    if let Some(fault) = fault
        && let Some(sound) = response.take()
    {
        response = fault.spoil(sound).await;
    }
    request.status = response.as_ref().map(|response| response.status().as_u16());
    controls.lock().requests.push(request);
    match response {
        Some(response) => response,
        None => std::future::pending().await,
    }
}
