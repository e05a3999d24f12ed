//! The language server: the Language Server Protocol over stdin and stdout.
//!
//! It needs only the language, and no GPU or window. The editor sends the whole text at each
//! change, which is tokenized and parsed anew. Requests are answered at once from those tokens and
//! definitions. Only the diagnostics need the script to run, and that happens on another thread.
//!
//! Each file uses only those above it.
//!
//! | File | Holds |
//! | --- | --- |
//! | `names` | The names that a script defines, and their scopes |
//! | `document` | One script's text, tokens and names; conversion of positions |
//! | `checker` | Diagnostics |
//! | `lookup` | Name resolution, hover and go to definition |
//! | `calls` | The call around the cursor, and signature help |
//! | `colors` | Colour swatches and the colour picker |
//! | `completion` | Completion |
//! | `server` | The message loop, [`serve`] |
//!
//! # Invariants
//!
//! - Offsets are bytes everywhere. Only `document` converts them to and from the protocol's lines
//!   and UTF-16 columns.
//! - Text that is being typed seldom parses, so the context of the cursor is found from tokens.
//! - A panic while answering a request or running a script does not end the server.

mod calls;
mod checker;
mod colors;
mod completion;
mod document;
mod lookup;
mod names;
mod server;

pub use server::serve;
