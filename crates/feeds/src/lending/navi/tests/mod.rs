mod accounts;
mod vectors;
