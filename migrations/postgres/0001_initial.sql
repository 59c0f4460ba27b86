-- Times are milliseconds since 1970 in UTC. A `body` is JSON.

-- `hourly` is 1 on the snapshots that outlive the first retention period. `ltv` repeats the
-- body's, so that a chart finds each peak in the index.
CREATE TABLE snapshots (
    observed_ms BIGINT NOT NULL,
    position    TEXT   NOT NULL,
    hourly      BIGINT NOT NULL,
    ltv         DOUBLE PRECISION,
    body        TEXT   NOT NULL,
    PRIMARY KEY (observed_ms, position)
);
CREATE INDEX snapshots_of_position ON snapshots (position, observed_ms, ltv);
CREATE INDEX snapshots_to_thin ON snapshots (observed_ms) WHERE hourly = 0;

-- What is remembered of each wallet: its positions' targets and firing alerts.
CREATE TABLE wallets (
    address TEXT PRIMARY KEY,
    body    TEXT NOT NULL
);

-- Every alert change and notice, as the webhook gets it. `position` is empty if it is about none.
CREATE TABLE alerts (
    at_ms    BIGINT NOT NULL,
    id       TEXT   NOT NULL,
    position TEXT   NOT NULL DEFAULT '',
    body     TEXT   NOT NULL,
    PRIMARY KEY (at_ms, id)
);
CREATE INDEX alerts_of_position ON alerts (position, at_ms);

-- Messages that a channel has yet to accept. `wallet` is empty for the daemon's own.
CREATE TABLE outbox (
    channel  TEXT   NOT NULL,
    id       TEXT   NOT NULL,
    wallet   TEXT   NOT NULL,
    sequence BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    retry_ms BIGINT NOT NULL,
    body     TEXT   NOT NULL,
    PRIMARY KEY (channel, id)
);

CREATE TABLE calibrations (
    at_ms    BIGINT NOT NULL,
    position TEXT   NOT NULL,
    body     TEXT   NOT NULL,
    PRIMARY KEY (at_ms, position)
);

-- Each report as it was written, in its three formats.
CREATE TABLE reports (
    id       TEXT   PRIMARY KEY,
    at_ms    BIGINT NOT NULL,
    standing TEXT   NOT NULL,
    headline TEXT   NOT NULL,
    html     TEXT   NOT NULL,
    markdown TEXT   NOT NULL,
    body     TEXT   NOT NULL
);
CREATE INDEX reports_by_time ON reports (at_ms);

-- When each wallet was last reported on, or else first watched, and what that report found.
CREATE TABLE report_marks (
    wallet TEXT   PRIMARY KEY,
    at_ms  BIGINT NOT NULL,
    body   TEXT   NOT NULL
);

-- The CoinGecko ids that were looked up. The id is empty for a coin that it does not list.
CREATE TABLE coins (
    coin_type  TEXT   PRIMARY KEY,
    coin_id    TEXT   NOT NULL,
    checked_ms BIGINT NOT NULL
);

-- Prices at 00:00 UTC.
CREATE TABLE daily_prices (
    coin_id TEXT             NOT NULL,
    day     TEXT             NOT NULL,
    usd     DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (coin_id, day)
);

CREATE TABLE latest_prices (
    coin_id     TEXT             PRIMARY KEY,
    observed_ms BIGINT           NOT NULL,
    usd         DOUBLE PRECISION NOT NULL
);

-- The lowest price in each ten minutes of the last day, from which a surge is measured.
CREATE TABLE recent_lows (
    coin_type TEXT             NOT NULL,
    start_ms  BIGINT           NOT NULL,
    usd       DOUBLE PRECISION NOT NULL,
    PRIMARY KEY (coin_type, start_ms)
);

-- Which daemon watches each wallet. A daemon lives while it holds its advisory lock.
CREATE TABLE claims (
    wallet TEXT   PRIMARY KEY,
    daemon BIGINT NOT NULL
);

-- Which daemons are configured to watch each wallet.
CREATE TABLE candidates (
    daemon BIGINT NOT NULL,
    wallet TEXT   NOT NULL,
    PRIMARY KEY (daemon, wallet)
);
