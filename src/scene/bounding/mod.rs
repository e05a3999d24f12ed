//! x

mod search;
mod structural;
mod subdivision;
