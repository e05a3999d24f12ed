//! x

mod bend;
mod blend;
mod displace;
mod engrave;
mod extrude;
mod implicit;
mod offset;
mod repeat;
mod rewrite;
mod slope;
mod sweep;
mod warp;
