//! The sizes of a workbook's parts, found in one quick pass before any cell is parsed.

use std::collections::HashMap;
use std::io::{self, Cursor, Read, Write};

use memchr::memmem::Finder;
use quick_xml::XmlVersion;
use quick_xml::events::Event;

use super::workbook::damaged;
use crate::Error;

const MAX_UNPACKED_BYTES: u64 = 512 << 20;
/// No row of a sheet is this long, so a part with so much between two is no sheet to count.
const MAX_ROW_BYTES: usize = 4 << 20;

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

/// The rows of a sheet that hold a number, not counting a formula's.
#[derive(Clone, Copy, Default)]
pub(super) struct NumberRows {
    pub starting_with_one: usize,
    pub starting_otherwise: usize,
}

/// Refuses a workbook that unpacks to too much, and counts the rows of each sheet by its name.
///
/// It unpacks everything once, because the sizes that an archive states may be false.
pub(super) fn survey(file: &str, bytes: &[u8]) -> Result<HashMap<String, NumberRows>, Error> {
    let too_large = || {
        let limit = MAX_UNPACKED_BYTES >> 20;
        let message = format!(
            "the workbook unpacks to more than the limit of {limit} MiB; save the table as CSV"
        );
        Error::in_file(file, message)
    };
    let mut archive = Archive::new(Cursor::new(bytes)).map_err(|cause| damaged(file, cause))?;
    if archive.decompressed_size() > Some(MAX_UNPACKED_BYTES.into()) {
        return Err(too_large());
    }
    let (mut allowed, mut parts) = (MAX_UNPACKED_BYTES, HashMap::new());
    for index in 0..archive.len() {
        let part = archive
            .by_index(index)
            .map_err(|cause| damaged(file, cause))?;
        let (name, mut counter) = (part.name_raw().to_vec(), RowCounter::new());
        let size = match part.size() {
            stated if stated > allowed => stated,
            _ => io::copy(&mut part.take(allowed + 1), &mut counter)
                .map_err(|cause| damaged(file, cause))?,
        };
        allowed = allowed.checked_sub(size).ok_or_else(too_large)?;
        parts.insert(name, counter.rows);
    }

    let sheets = pairs(&mut archive, "xl/workbook.xml", "sheet", ["name", "id"]);
    let relations = "xl/_rels/workbook.xml.rels";
    let targets = pairs(&mut archive, relations, "Relationship", ["Id", "Target"]);
    let rows = |(name, id): (String, String)| {
        let target = targets.get(&id)?;
        let path = target
            .strip_prefix('/')
            .map_or(format!("xl/{target}"), str::to_owned);
        Some((name, *parts.get(path.as_bytes())?))
    };
    Ok(sheets.into_iter().filter_map(rows).collect())
}

/// Two attributes of each `element` of a part. A fault in it is for calamine to report.
fn pairs(
    archive: &mut Archive<'_>,
    part: &str,
    element: &str,
    attributes: [&str; 2],
) -> HashMap<String, String> {
    let xml = archive.by_name(part).ok();
    let xml = xml.and_then(|part| io::read_to_string(part).ok());
    let mut reader = quick_xml::Reader::from_str(xml.as_deref().unwrap_or(""));
    let mut found = HashMap::new();
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) if tag.local_name().as_ref() == element => {
                let [key, value] = attributes.map(|name| {
                    let mut all = tag.attributes().map_while(Result::ok);
                    let attribute = all.find(|each| each.key.local_name().as_ref() == name)?;
                    let value = attribute.normalized_value(XmlVersion::Implicit1_0);
                    Some(value.ok()?.into_owned())
                });
                found.extend(key.zip(value));
            }
            Ok(Event::Eof) | Err(_) => return found,
            Ok(_) => {}
        }
    }
}

/// Counts rows as spreadsheet programs write them, ten times faster than a parser could. A row
/// that is spelt otherwise is missed, so the counts are lower bounds.
struct RowCounter {
    rows: NumberRows,
    unfinished: Vec<u8>,
    row_end: Finder<'static>,
    value: Finder<'static>,
}

impl RowCounter {
    fn new() -> Self {
        Self {
            rows: NumberRows::default(),
            unfinished: Vec::new(),
            row_end: Finder::new("</row>"),
            value: Finder::new("<v>"),
        }
    }

    /// Whether a row has a number, and if so whether no cell comes before it.
    fn starts_with_number(&self, row: &[u8]) -> Option<bool> {
        self.value.find_iter(row).find_map(|at| {
            let (before, tag) = row[..at].split_at(memchr::memrchr(b'<', &row[..at])?);
            let kind = tag.windows(3).position(|three| three == b" t=");
            let is_number = tag.starts_with(b"<c ")
                && kind.is_none_or(|at| tag[at..].starts_with(b" t=\"n\""))
                && row.get(at + 3) != Some(&b'<');
            is_number.then(|| !before.windows(4).any(|four| four == b"</c>"))
        })
    }
}

impl Write for RowCounter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // An end tag may straddle two writes.
        let mut from = self.unfinished.len().saturating_sub(5);
        self.unfinished.extend_from_slice(bytes);
        let mut start = 0;
        while let Some(length) = self.row_end.find(&self.unfinished[from..]) {
            match self.starts_with_number(&self.unfinished[start..from + length]) {
                Some(true) => self.rows.starting_with_one += 1,
                Some(false) => self.rows.starting_otherwise += 1,
                None => {}
            }
            from += length + 6;
            start = from;
        }
        self.unfinished.drain(..start);
        if self.unfinished.len() > MAX_ROW_BYTES {
            self.unfinished.clear();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
