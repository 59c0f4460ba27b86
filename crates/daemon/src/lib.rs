//! The watch loop of hedgewatch: snapshots, alerts, storage and metrics.
