//! How the language server ends. `editors/vscode/test` holds the tests of its answers.

use std::io::{Seek, Write};
use std::process::Command;

use serde_json::json;

use crate::common::{Folder, ProcessOutput};
use crate::support::closed_pipe;

/// `marcha lsp`, with a message for each of `methods` on its stdin, and then the text `rest`.
/// A method that ends in `?` is sent as a request, and any other as a notification.
fn server(folder: &Folder, methods: &[&str], rest: &str) -> Command {
    let mut input = tempfile::tempfile().unwrap();
    for (id, method) in methods.iter().enumerate() {
        let message = match method.strip_suffix('?') {
            Some(method) => json!({"jsonrpc": "2.0", "id": id, "method": method}),
            None => json!({"jsonrpc": "2.0", "method": method}),
        };
        let text = message.to_string();
        write!(input, "Content-Length: {}\r\n\r\n{text}", text.len()).unwrap();
    }
    input.write_all(rest.as_bytes()).unwrap();
    input.rewind().unwrap();
    let mut command = folder.command("lsp");
    command.stdin(input);
    command
}

#[test]
fn messages_out_of_turn_are_refused_and_do_not_spoil_the_end() {
    let hover = "textDocument/hover?";
    let methods = [
        hover,
        "initialize?",
        "shutdown?",
        "$/cancelRequest",
        hover,
        "exit",
    ];
    let said = ProcessOutput::of(&mut server(&Folder::with(""), &methods, ""))
        .succeeded()
        .stdout;
    let answers: Vec<_> = said.split("\r\n\r\n").skip(1).collect();
    assert_eq!(answers.len(), 4, "{said}");
    for (answer, words) in answers
        .iter()
        .zip(["-32002", "hoverProvider", "null", "-32600"])
    {
        assert!(answer.contains(words), "{said}");
    }
}

#[test]
fn a_pipe_that_closes_or_carries_nonsense_ends_it_with_the_reason() {
    let folder = Folder::with("");
    let started = |rest| server(&folder, &["initialize?", "initialized"], rest);
    ProcessOutput::of(&mut started("")).failed(1, "the editor left");
    ProcessOutput::of(&mut started("Content-Length: 9\r\n\r\n{")).failed(1, "cannot read");
    ProcessOutput::of(started("").stdout(closed_pipe())).failed(1, "cannot answer the editor");
}
