//! CoinGecko's `market_chart` and DeepBook's bars, read one point at a time.

use std::{borrow::Cow, fmt, io::BufReader};

use serde::{
    Deserialize, Deserializer,
    de::{self, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor},
};
use serde_json::Value;

use super::{
    Convention, DateOrder, DecimalMark, Layout,
    daily::Daily,
    date,
    error::{Fault, Problem},
    number,
    stream::{LOOKAHEAD, Stream},
};

pub(super) fn read(stream: Stream<'_>, daily: &mut Daily) -> Result<Layout, Fault> {
    if let Some(message) = error_message(stream.ahead()) {
        return Err(Fault::at(1, Problem::ErrorReply(message.as_str().into())));
    }
    let mut problem = None;
    let mut json = serde_json::Deserializer::from_reader(BufReader::new(stream));
    let layout = json.deserialize_map(Document(Points { daily, problem: &mut problem }));
    match layout.and_then(|layout| json.end().map(|()| layout)) {
        Ok(Some((format, column))) => {
            Ok(Layout { format, column: column.to_owned(), convention: Convention::Instant })
        }
        Ok(None) => Err(Fault::at(1, Problem::UnknownJson)),
        Err(error) if error.is_io() => Err(std::io::Error::from(error).into()),
        Err(error) => {
            let broken = || Problem::BadJson(error.to_string().as_str().into());
            Err(Fault::at(error.line() as u64, problem.unwrap_or_else(broken)))
        }
    }
}

/// What a service said instead of sending prices.
fn error_message(text: &str) -> Option<String> {
    let reply: Value = serde_json::from_str(Some(text).filter(|t| t.len() < LOOKAHEAD)?).ok()?;
    let places = ["/status/error_message", "/error/status/error_message", "/error", "/msg"];
    places.into_iter().find_map(|place| Some(reply.pointer(place)?.as_str()?.to_owned()))
}

/// Finds the list of points, and gives the format's name and its price column.
struct Document<'a>(Points<'a>);

struct Points<'a> {
    daily: &'a mut Daily,
    /// Why a point was refused, which serde's own error cannot carry.
    problem: &'a mut Option<Problem>,
}

/// CoinGecko's `[time, price]`, or a bar with those fields among others.
#[derive(Deserialize)]
struct Point {
    end: Value,
    close: Value,
}

impl<'de> Visitor<'de> for Document<'_> {
    type Value = Option<(&'static str, &'static str)>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self::Value, A::Error> {
        let mut layout = None;
        while let Some(key) = map.next_key::<String>()? {
            layout = match key.to_ascii_lowercase().as_str() {
                "prices" => Some(("CoinGecko JSON", "prices")),
                "bars" => Some(("DeepBook bars", "close")),
                _ => {
                    map.next_value::<IgnoredAny>()?;
                    continue;
                }
            };
            map.next_value_seed(&mut self.0)?;
        }
        Ok(layout)
    }
}

impl<'de> DeserializeSeed<'de> for &mut Points<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for &mut Points<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a list of points")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut points: A) -> Result<(), A::Error> {
        while points.next_element_seed(Recorder(self))?.is_some() {}
        Ok(())
    }
}

/// Records one point before the parser leaves it, so that a refusal has the point's own line.
struct Recorder<'a, 'b>(&'a mut Points<'b>);

impl Recorder<'_, '_> {
    fn record<'de, D: Deserializer<'de>>(self, point: D) -> Result<(), D::Error> {
        Point::deserialize(point)?.record(self.0.daily).map_err(|problem| {
            *self.0.problem = Some(problem);
            de::Error::custom("a point was refused")
        })
    }
}

impl<'de> DeserializeSeed<'de> for Recorder<'_, '_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Recorder<'_, '_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a time and a price")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, pair: A) -> Result<(), A::Error> {
        self.record(de::value::SeqAccessDeserializer::new(pair))
    }

    fn visit_map<A: MapAccess<'de>>(self, bar: A) -> Result<(), A::Error> {
        self.record(de::value::MapAccessDeserializer::new(bar))
    }
}

impl Point {
    fn record(&self, daily: &mut Daily) -> Result<(), Problem> {
        let bad = || Problem::BadPoint(format!("[{}, {}]", self.end, self.close).as_str().into());
        let stamp = date::parse(&text(&self.end), DateOrder::YearFirst).ok_or_else(bad)?;
        let price = number::price(&text(&self.close), DecimalMark::Point).map_err(|_| bad())?;
        daily.observe(stamp.utc(None), price, None);
        Ok(())
    }
}

fn text(value: &Value) -> Cow<'_, str> {
    value.as_str().map_or_else(|| value.to_string().into(), Cow::from)
}
