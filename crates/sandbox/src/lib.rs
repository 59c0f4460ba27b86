//! A simulated Sui node, price API and webhook receiver on loopback.
