//! The language server.

mod calls;
mod checker;
mod colors;
mod completion;
mod document;
mod lookup;
mod names;
mod server;

pub use server::serve;
