//! Bytes to text, whichever way a file was saved.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

/// The largest file that is read.
pub const MAX_FILE_BYTES: usize = 256 << 20;

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Windows-1252.
///
/// Line ends are left as they are.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (sniff(bytes), 0));
    let text = if encoding == UTF_8 {
        match UTF_8.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
            Some(text) => text,
            None => return Cow::Owned(decode_mixed(&bytes[mark..])),
        }
    } else {
        encoding.decode_without_bom_handling(&bytes[mark..]).0
    };
    // An editor that takes the mark for text writes a second one in front of it.
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_start_matches('\u{feff}')),
        Cow::Owned(text) if text.starts_with('\u{feff}') => {
            Cow::Owned(text.trim_start_matches('\u{feff}').to_owned())
        }
        owned => owned,
    }
}

/// UTF-8 into which some Windows-1252 was pasted.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

/// Windows-1252 text is hardly ever valid UTF-8 by chance.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        stray += chunk.invalid().len();
    }
    valid >= stray
}

/// Refuses a Cyrillic, Greek or East Asian code page, which would pass for garbled Windows-1252.
/// No Western word has four accented letters in a row.
fn check_code_page(file: impl std::fmt::Display, bytes: &[u8]) -> Result<(), Error> {
    if Encoding::for_bom(bytes).is_some() || sniff(bytes) != WINDOWS_1252 {
        return Ok(());
    }
    let is_foreign =
        |run: &[u8]| run.iter().all(|&byte| byte >= 0x80 && byte != 0xa0) && run[0] != run[1];
    match bytes.windows(4).position(is_foreign) {
        Some(at) => Err(Error::at_line(
            file,
            lines(&decode(&bytes[..=at])).count(),
            "the text is in a code page other than Windows-1252; save the file as UTF-8",
        )),
        None => Ok(()),
    }
}

/// Digits and separators in UTF-16 have a zero byte each, always on the same side.
fn sniff(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = |side| {
        start
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    if zeros(1) > start.len() / 8 && zeros(1) > 4 * zeros(0) {
        UTF_16LE
    } else if zeros(0) > start.len() / 8 && zeros(0) > 4 * zeros(1) {
        UTF_16BE
    } else if Encoding::utf8_valid_up_to(bytes) == bytes.len() || is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Reads a file of at most [`MAX_FILE_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |cause| Error::in_file(path.display(), format!("cannot be read: {cause}"));
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    check_size(path.display(), length)?;
    // A pipe or a device does not know its length.
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(unreadable)?;
    check_size(path.display(), bytes.len() as u64)?;
    Ok(bytes)
}

/// Reads and [decodes](decode) a text file.
pub fn read(path: &Path) -> Result<String, Error> {
    let bytes = read_bytes(path)?;
    check_code_page(path.display(), &bytes)?;
    Ok(decode(&bytes).into_owned())
}

pub(crate) fn check_size(file: impl std::fmt::Display, bytes: u64) -> Result<(), Error> {
    if bytes > MAX_FILE_BYTES as u64 {
        let message = format!(
            "the file is larger than the limit of {} MiB",
            MAX_FILE_BYTES >> 20
        );
        return Err(Error::in_file(file, message));
    }
    Ok(())
}

/// Decodes a data file, and refuses what is plainly not text.
#[doc(hidden)]
pub fn decode_data<'a>(file: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, Error> {
    const NOT_TEXT: [(&[u8], &str); 4] = [
        (
            b"\xD0\xCF\x11\xE0",
            "this is an old .xls workbook or has a password; save it as .xlsx without one, or as CSV",
        ),
        (
            b"\x1F\x8B",
            "the file is compressed with gzip; unpack it first",
        ),
        (
            b"PK\x03\x04",
            "this is a zip archive or a workbook, where text was expected",
        ),
        (b"\xFF\xFE\0\0", "the file is in UTF-32; save it as UTF-8"),
    ];
    if let Some((_, message)) = NOT_TEXT.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(Error::in_file(file, *message));
    }
    // DOS tools end a file with Ctrl-Z.
    let text = match decode(bytes) {
        Cow::Borrowed(text) => Cow::Borrowed(text.trim_end_matches('\u{1a}')),
        Cow::Owned(mut text) => {
            text.truncate(text.trim_end_matches('\u{1a}').len());
            Cow::Owned(text)
        }
    };
    if trim(&text).is_empty() {
        return Err(Error::in_file(file, "the file is empty"));
    }
    if let Some(at) = text.find('\0') {
        let line = lines(&text[..=at]).count();
        let message = "the file holds a zero byte, so it is damaged or not text";
        return Err(Error::at_line(file, line, message));
    }
    // Text that needed no conversion is UTF-8.
    if matches!(text, Cow::Owned(_)) {
        check_code_page(file, bytes)?;
    }
    Ok(text)
}

/// Splits off the first line, which ends in LF, CRLF or CR.
pub(crate) fn split_line(text: &str) -> (&str, &str) {
    let end = text
        .bytes()
        .position(|byte| matches!(byte, b'\n' | b'\r'))
        .unwrap_or(text.len());
    let (line, rest) = text.split_at(end);
    (
        line,
        rest.strip_prefix("\r\n")
            .or_else(|| rest.get(1..))
            .unwrap_or(""),
    )
}

#[doc(hidden)]
pub fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        (!text.is_empty()).then(|| {
            let line;
            (line, text) = split_line(text);
            line
        })
    })
}

/// Trims spaces, also the invisible ones that come with pasted text.
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

/// The ASCII twin of a full-width character, as East Asian keyboards type them.
pub(crate) fn narrow(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    }
}

/// Text with its control characters escaped, so that it cannot steer a terminal.
#[doc(hidden)]
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}

/// A user's text for a message: in backticks, shortened, and with control characters and
/// invisible spaces spelt out.
pub fn quote(text: &str) -> String {
    let (shown, rest) = text
        .char_indices()
        .nth(60)
        .map_or((text, ""), |(end, _)| (&text[..end], "..."));
    let shown = printable(shown)
        .replace('\u{a0}', "<no-break space>")
        .replace(['\u{200b}', '\u{feff}'], "<invisible space>");
    format!("`{shown}{rest}`")
}

/// The first few of `names`, quoted, for a message.
pub(crate) fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    let mut names = names.into_iter();
    let shown = names
        .by_ref()
        .take(20)
        .map(quote)
        .collect::<Vec<_>>()
        .join(", ");
    match names.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// A count with its noun: `1 edge`, `6 edges`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The message for a name that is none of `known`, with the nearest spelling if one is near.
pub(crate) fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    let choices = list(known.iter().copied());
    let typed: String = name.chars().take(100).collect();
    match volery_engine::nearest(
        &typed,
        known.iter().copied().filter(|known| known.len() <= 100),
    ) {
        Some(near) => format!(
            "there is no {kind} {}; did you mean {}? The choices are {choices}",
            quote(name),
            quote(near)
        ),
        None => format!(
            "there is no {kind} {}; the choices are {choices}",
            quote(name)
        ),
    }
}

/// The rows of one of this crate's own lists, which have a header and no quotes.
pub(crate) fn built_in_rows<const N: usize>(
    list: &'static str,
) -> impl Iterator<Item = [&'static str; N]> {
    list.lines().skip(1).map(|line| {
        let mut cells = line.split(',');
        std::array::from_fn(|_| cells.next().unwrap_or(""))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stray_byte_spoils_no_other_letter() {
        assert_eq!(decode(b"M\xc3\xa1laga,Coru\xf1a"), "Málaga,Coruña");
        assert_eq!(decode(b"M\xe1laga,Coru\xf1a"), "Málaga,Coruña");
    }

    #[test]
    fn another_code_page_is_refused_with_its_line() {
        let (cyrillic, ..) = encoding_rs::WINDOWS_1251.encode("name\nМосква\n");
        let error = decode_data("a.csv", &cyrillic).unwrap_err().to_string();
        assert!(
            error.contains("line 2") && error.contains("as UTF-8"),
            "{error}"
        );
        let (western, ..) = WINDOWS_1252.encode("«Ação» à São João ————");
        assert!(decode_data("a.csv", &western).is_ok());
    }
}
