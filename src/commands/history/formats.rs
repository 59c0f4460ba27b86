//! Snapshots, written one at a time.

use std::io::{self, Write};

use hedgewatch_daemon::{
    Snapshot, Token,
    wording::{odds, percent, usd},
};

pub(super) trait Format {
    fn write(&mut self, snapshot: &Snapshot) -> io::Result<()>;
    fn finish(&mut self) -> io::Result<()>;
}

fn alert_names(snapshot: &Snapshot) -> String {
    snapshot.alerts.iter().map(|alert| alert.name.to_string()).collect::<Vec<_>>().join(" ")
}

/// One snapshot on each line.
pub(super) struct Json<W> {
    output: W,
    separator: &'static str,
}

impl<W: Write> Json<W> {
    pub(super) fn start(mut output: W) -> io::Result<Self> {
        write!(output, r#"{{"snapshots": ["#)?;
        Ok(Self { output, separator: "\n" })
    }
}

impl<W: Write> Format for Json<W> {
    fn write(&mut self, snapshot: &Snapshot) -> io::Result<()> {
        write!(self.output, "{}", std::mem::replace(&mut self.separator, ",\n"))?;
        Ok(serde_json::to_writer(&mut self.output, snapshot)?)
    }

    fn finish(&mut self) -> io::Result<()> {
        writeln!(self.output, "\n]}}")?;
        self.output.flush()
    }
}

type Column<T> = (&'static str, fn(&T) -> Option<f64>);

const COLUMNS: &[Column<Snapshot>] = &[
    ("lp_value_usd", |it| it.lp_value_usd),
    ("collateral_usd", |it| it.loan.collateral_usd),
    ("debt_usd", |it| it.loan.debt_usd),
    ("ltv", |it| it.loan.ltv),
    ("target_ltv", |it| it.target.ltv),
    ("liquidation_ltv", |it| it.loan.liquidation_ltv),
    ("health_factor", |it| it.loan.health_factor),
    ("health_factor_on_chain", |it| it.health_factor_on_chain),
    ("liquidation_probability", |it| it.loan.liquidation_probability),
    ("reward_rate", |it| it.reward_rate),
    ("target_hedge_ratio", |it| it.target.hedge_ratio),
    ("vol_a", |it| Some(it.calibration?.vol_a)),
    ("vol_b", |it| Some(it.calibration?.vol_b)),
    ("correlation", |it| it.calibration?.correlation),
];

const TOKEN_COLUMNS: &[Column<Token>] = &[
    ("price_usd", |it| it.price_usd),
    ("in_pool", |it| it.in_pool),
    ("borrowed", |it| it.borrowed),
    ("supplied", |it| it.supplied),
    ("hedge_ratio", |it| it.hedge_ratio),
    ("drift", |it| it.drift),
];

type TextColumn = (&'static str, fn(&Snapshot) -> Option<String>);

/// New columns go at the end of these, as spreadsheets count on their places.
const LAST_COLUMNS: &[TextColumn] = &[
    ("in_range_share", |it| Some(it.in_range_share()?.to_string())),
    ("holding_declared_at", |it| Some(it.declared?.holding_at?.to_string())),
    ("loan_declared_at", |it| Some(it.declared?.loan_at?.to_string())),
];

/// An unknown value is an empty cell.
pub(super) struct Csv<W: Write>(csv::Writer<W>);

impl<W: Write> Csv<W> {
    pub(super) fn start(output: W) -> io::Result<Self> {
        let of_token = |side| {
            ["symbol"]
                .into_iter()
                .chain(TOKEN_COLUMNS.iter().map(|it| it.0))
                .map(move |name| format!("{name}_{side}"))
        };
        let own = ["observed_at", "name", "wallet", "alerts"]
            .into_iter()
            .chain(COLUMNS.iter().map(|it| it.0));
        let mut csv = Self(csv::Writer::from_writer(output));
        let last = LAST_COLUMNS.iter().map(|it| it.0.to_owned());
        csv.row(own.map(str::to_owned).chain(of_token('a')).chain(of_token('b')).chain(last))?;
        Ok(csv)
    }

    fn row(&mut self, cells: impl Iterator<Item = String>) -> io::Result<()> {
        self.0.write_record(cells).map_err(|error| match error.into_kind() {
            csv::ErrorKind::Io(error) => error,
            other => io::Error::other(format!("{other:?}")),
        })
    }
}

impl<W: Write> Format for Csv<W> {
    fn write(&mut self, snapshot: &Snapshot) -> io::Result<()> {
        let number = |value: Option<f64>| value.map(|value| value.to_string()).unwrap_or_default();
        let of_token = |side: usize| {
            let token = snapshot.tokens.get(side);
            let figures =
                TOKEN_COLUMNS.iter().map(move |(_, figure)| number(token.and_then(figure)));
            [token.map(|token| inert(&token.symbol)).unwrap_or_default()].into_iter().chain(figures)
        };
        let own = [
            snapshot.observed_at.to_string(),
            inert(&snapshot.name),
            snapshot.owner().map(String::from).unwrap_or_default(),
            alert_names(snapshot),
        ];
        let figures = COLUMNS.iter().map(|(_, figure)| number(figure(snapshot)));
        let last = LAST_COLUMNS.iter().map(|(_, cell)| cell(snapshot).unwrap_or_default());
        self.row(own.into_iter().chain(figures).chain(of_token(0)).chain(of_token(1)).chain(last))
    }

    fn finish(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Text that no spreadsheet takes for a formula, even one that splits its cells at semicolons.
fn inert(text: &str) -> String {
    let defused = |part: &str| {
        let is_formula = part.trim_start_matches([' ', '"']).starts_with(['=', '+', '-', '@']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    text.split(';').map(defused).collect::<Vec<_>>().join(";")
}

/// Columns of fixed width, since the rows are not known beforehand.
pub(super) struct Text<W> {
    output: W,
    name_width: usize,
}

impl<W: Write> Text<W> {
    pub(super) fn start(output: W, names: &[String]) -> io::Result<Self> {
        let name_width =
            names.iter().map(|name| name.chars().count()).fold("position".len(), usize::max);
        let mut text = Self { output, name_width };
        if !names.is_empty() {
            text.row(
                "time (UTC)",
                "position",
                ["LP value", "debt", "LTV", "hedge A", "hedge B", "risk"].map(str::to_owned),
                "alerts",
            )?;
        }
        Ok(text)
    }

    fn row(
        &mut self,
        time: &str,
        name: &str,
        figures: [String; 6],
        alerts: &str,
    ) -> io::Result<()> {
        let [value, debt, ltv, a, b, risk] = figures;
        let line = format!(
            "{time:19}  {name:0$}  {value:>11}  {debt:>11}  {ltv:>6}  {a:>7}  {b:>7}  {risk:>10}  {alerts}",
            self.name_width
        );
        writeln!(self.output, "{}", line.trim_end())
    }
}

impl<W: Write> Format for Text<W> {
    fn write(&mut self, snapshot: &Snapshot) -> io::Result<()> {
        let cell = |value: Option<f64>, show: fn(f64) -> String| value.map_or("-".to_owned(), show);
        let hedge = |side: usize| {
            cell(snapshot.tokens.get(side).and_then(|token| token.hedge_ratio), percent)
        };
        let loan = &snapshot.loan;
        let figures = [
            cell(snapshot.lp_value_usd, usd),
            cell(loan.debt_usd, usd),
            cell(loan.ltv, percent),
            hedge(0),
            hedge(1),
            cell(loan.liquidation_probability, odds),
        ];
        let declared = snapshot.declared.map(|it| format!(" ({it})")).unwrap_or_default();
        self.row(
            &snapshot.observed_at.strftime("%F %T").to_string(),
            &snapshot.name,
            figures,
            (alert_names(snapshot) + &declared).trim_start(),
        )
    }

    fn finish(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
