//! The one place where a file's bytes become text, and text becomes those bytes again.

use std::collections::BTreeMap;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How a file was saved, so that it can be written back the same way.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextFormat {
    encoding: Encoding,
    byte_order_mark: bool,
    /// One for each line, since files with mixed ends exist.
    line_ends: Vec<LineEnd>,
    /// For a file that is not valid UTF-8: the lines that hold UTF-8 even so, with their bytes.
    /// Without this, one pasted Windows-1252 byte would garble every other accent in the file.
    utf8_lines: BTreeMap<String, Vec<u8>>,
}

/// Gives the text with no byte-order mark and with `\n` as the only line end.
pub fn decode(bytes: &[u8]) -> (String, TextFormat) {
    let (encoding, body) = match bytes {
        [0xEF, 0xBB, 0xBF, body @ ..] if str::from_utf8(body).is_ok() => (Encoding::Utf8, body),
        [0xEF, 0xBB, 0xBF, body @ ..] => (Encoding::Windows1252, body),
        [0xFF, 0xFE, body @ ..] => (Encoding::Utf16Le, body),
        [0xFE, 0xFF, body @ ..] => (Encoding::Utf16Be, body),
        _ => (guess_encoding(bytes), bytes),
    };
    let mut utf8_lines = BTreeMap::new();
    let decoded = match encoding {
        Encoding::Utf8 => String::from_utf8_lossy(body),
        Encoding::Utf16Le => UTF_16LE.decode_without_bom_handling(body).0,
        Encoding::Utf16Be => UTF_16BE.decode_without_bom_handling(body).0,
        Encoding::Windows1252 => decode_by_line(body, &mut utf8_lines).into(),
    };
    let (text, line_ends) = unify_line_ends(&decoded);
    let format = TextFormat {
        encoding,
        byte_order_mark: body.len() < bytes.len(),
        line_ends,
        utf8_lines,
    };
    (text, format)
}

impl TextFormat {
    /// The inverse of [`decode`]. Text that the old code page cannot hold is written as UTF-8.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let text = self.restore_line_ends(text);
        let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
        let units = mark.encode_utf16().chain(text.encode_utf16());
        match self.encoding {
            Encoding::Utf16Le => units.flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => units.flat_map(u16::to_be_bytes).collect(),
            Encoding::Windows1252 if let Some(bytes) = self.encode_by_line(&text) => {
                [mark.as_bytes(), &bytes].concat()
            }
            Encoding::Utf8 | Encoding::Windows1252 => [mark, &text].concat().into_bytes(),
        }
    }

    /// Nothing if Windows-1252 lacks one of the characters.
    fn encode_by_line(&self, text: &str) -> Option<Vec<u8>> {
        let mut bytes = Vec::with_capacity(text.len());
        for line in text.split_inclusive(['\r', '\n']) {
            let content = line.trim_end_matches(['\r', '\n']);
            match WINDOWS_1252.encode(line) {
                _ if let Some(saved) = self.utf8_lines.get(content) => {
                    bytes.extend(saved.iter().chain(&line.as_bytes()[content.len()..]));
                }
                (legacy, _, false) => bytes.extend_from_slice(&legacy),
                _ => return None,
            }
        }
        Some(bytes)
    }

    fn restore_line_ends(&self, text: &str) -> String {
        let usual = self.line_ends.first().unwrap_or(&LineEnd::Lf);
        let mut ends = self.line_ends.iter();
        let mut restored = String::with_capacity(text.len());
        for character in text.chars() {
            match character {
                '\n' => restored.push_str(match ends.next().unwrap_or(usual) {
                    LineEnd::Lf => "\n",
                    LineEnd::CrLf => "\r\n",
                    LineEnd::Cr => "\r",
                }),
                other => restored.push(other),
            }
        }
        restored
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum LineEnd {
    Lf,
    CrLf,
    Cr,
}

/// Scripts are full of ASCII, so UTF-16 with no mark shows as zeros in every other byte.
fn guess_encoding(bytes: &[u8]) -> Encoding {
    let zeros_from = |first| {
        let half = bytes.iter().skip(first).step_by(2);
        half.filter(|&&byte| byte == 0).count()
    };
    let (even, odd) = match bytes.contains(&0) {
        true => (zeros_from(0), zeros_from(1)),
        false => (0, 0),
    };
    let many = bytes.len() / 16;
    if odd > many && odd > 4 * even {
        Encoding::Utf16Le
    } else if even > many && even > 4 * odd {
        Encoding::Utf16Be
    } else if str::from_utf8(bytes).is_ok() {
        Encoding::Utf8
    } else {
        Encoding::Windows1252
    }
}

fn decode_by_line(bytes: &[u8], utf8_lines: &mut BTreeMap<String, Vec<u8>>) -> String {
    let mut text = String::with_capacity(bytes.len());
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let is_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
    for line in bytes.split_inclusive(is_end) {
        let (content, end) = line.split_at(line.iter().position(is_end).unwrap_or(line.len()));
        if holds_utf8(content) {
            let chunks = content.utf8_chunks();
            let decoded: String = chunks
                .flat_map(|it| [it.valid().into(), legacy(it.invalid())])
                .collect();
            text += &decoded;
            text += &legacy(end);
            utf8_lines.insert(decoded, content.to_owned());
        } else {
            text += &legacy(line);
        }
    }
    text
}

/// Whether a line of a Windows-1252 file is really UTF-8. Bytes can be valid UTF-8 by chance: `ß`
/// before a closing quote decodes as a letter of N'Ko, so those do not count. In a line that mixes
/// both, only UTF-8 for Latin-1 counts, since Windows-1252 would read it as nonsense such as `Ã©`.
fn holds_utf8(line: &[u8]) -> bool {
    match str::from_utf8(line) {
        Ok(line) => !line.is_ascii() && !line.contains(|c| matches!(c, '\u{7c0}'..='\u{7ff}')),
        Err(_) => {
            (line.utf8_chunks()).any(|it| it.valid().contains(|c| matches!(c, '\u{a0}'..='ÿ')))
        }
    }
}

fn unify_line_ends(mut rest: &str) -> (String, Vec<LineEnd>) {
    let mut text = String::with_capacity(rest.len());
    let mut ends = Vec::new();
    while let Some(at) = rest.find(['\r', '\n']) {
        let (end, length) = match rest.as_bytes()[at..] {
            [b'\r', b'\n', ..] => (LineEnd::CrLf, 2),
            [b'\r', ..] => (LineEnd::Cr, 1),
            _ => (LineEnd::Lf, 1),
        };
        text.push_str(&rest[..at]);
        text.push('\n');
        ends.push(end);
        rest = &rest[at + length..];
    }
    text.push_str(rest);
    (text, ends)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_reads_the_same_and_is_written_back_unchanged() {
        let files: [&[u8]; 9] = [
            b"#\xC3\xA9\na\n",
            b"\xEF\xBB\xBF#\xC3\xA9\r\na\r\n",
            b"#\xE9\ra\r",
            b"\xEF\xBB\xBF#\xE9\na\n",
            b"#\xC3\xA9\r\na\n",
            b"\xFF\xFE#\0\xE9\0\r\0\n\0a\0\r\0\n\0",
            b"\xFE\xFF\0#\0\xE9\0\n\0a\0\n",
            b"#\0\xE9\0\n\0a\0\n\0",
            b"\0#\0\xE9\0\n\0a\0\n",
        ];
        for bytes in files {
            let (text, format) = decode(bytes);
            assert_eq!(text, "#é\na\n", "{bytes:?}");
            assert_eq!(format.encode(&text), bytes);
        }
    }

    #[test]
    fn one_legacy_line_leaves_the_others_as_they_are() {
        let bytes = b"#\xE9\r\n\xC3\xA9\xE7\x90\x83\r\n\xC3\xA9#\xE9\nMa\xDF\x94";
        let (text, format) = decode(bytes);
        assert_eq!(text, "#é\né球\né#é\nMaß”");
        assert_eq!(format.encode(&text), bytes);
    }

    #[test]
    fn edited_text_keeps_its_line_ends_and_loses_no_character() {
        let (_, format) = decode(b"#\xE9\r\n");
        assert_eq!(format.encode("é\nb\n"), b"\xE9\r\nb\r\n");
        assert_eq!(format.encode("球\n"), "球\r\n".as_bytes());
    }
}
