//! An append-only file of checksummed frames.
//!
//! After the header, each frame is a marker, the entry's length, its CRC-32 and the entry. The
//! marker lets a reader find the next frame after damage, so one bad sector costs only the runs
//! in it.

use std::fs::File;
use std::io;

/// The header of format 2, whose entries may be in either format.
pub(super) const HEADER: &[u8] = b"volery journal\n\x02\0\0\0";
/// It differs in one byte, so a writer replaces it in place and every offset stays.
pub(super) const HEADER_OF_FORMAT_1: &[u8] = b"volery journal\n\x01\0\0\0";
const MARKER: [u8; 4] = [0xf5, b'r', b'u', b'n'];
pub(super) const FRAME_HEAD: usize = 12;
/// Above any solution and trace. It bounds what a damaged length can make a reader allocate.
pub(super) const MAX_ENTRY: usize = 64 << 20;
const READ_AHEAD: usize = 256 << 10;

/// Adds a frame to `buffer`, around the entry that `write` appends.
pub(super) fn frame(mut buffer: Vec<u8>, write: impl FnOnce(Vec<u8>) -> Vec<u8>) -> Vec<u8> {
    let start = buffer.len();
    buffer.extend_from_slice(&[0; FRAME_HEAD]);
    let mut buffer = write(buffer);
    let (head, entry) = buffer[start..].split_at_mut(FRAME_HEAD);
    head[..4].copy_from_slice(&MARKER);
    head[4..8].copy_from_slice(&(entry.len() as u32).to_le_bytes());
    head[8..].copy_from_slice(&crc32fast::hash(entry).to_le_bytes());
    buffer
}

/// The length and checksum that a frame's head states.
fn stated(bytes: &[u8]) -> Option<(usize, u32)> {
    let (length, rest) = bytes.strip_prefix(&MARKER)?.split_first_chunk()?;
    let length = u32::from_le_bytes(*length) as usize;
    let checksum = u32::from_le_bytes(*rest.first_chunk()?);
    (1..=MAX_ENTRY)
        .contains(&length)
        .then_some((length, checksum))
}

/// The entry of the frame at the start of `bytes`, if it is whole and intact.
pub(super) fn entry(bytes: &[u8]) -> Option<&[u8]> {
    let (length, checksum) = stated(bytes)?;
    let entry = bytes.get(FRAME_HEAD..FRAME_HEAD + length)?;
    (crc32fast::hash(entry) == checksum).then_some(entry)
}

/// Reads at an offset without moving a shared cursor. It stops short only at the end of the file.
pub(super) fn read_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        let (rest, at) = (&mut buffer[filled..], offset + filled as u64);
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(file, rest, at);
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(file, rest, at);
        match read {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(filled)
}

/// Reads frames through a buffer, in order or by offset.
pub(super) struct Reader<'a> {
    file: &'a File,
    end: u64,
    buffer: Vec<u8>,
    buffer_offset: u64,
}

impl<'a> Reader<'a> {
    /// A reader of the first `end` bytes.
    pub(super) fn new(file: &'a File, end: u64) -> Self {
        Self {
            file,
            end,
            buffer: Vec::new(),
            buffer_offset: 0,
        }
    }

    /// Up to `length` bytes at `offset`. If they are not in the buffer, reads `ahead()` or more.
    pub(super) fn bytes(
        &mut self,
        offset: u64,
        length: usize,
        ahead: impl FnOnce() -> usize,
    ) -> io::Result<&[u8]> {
        let left = usize::try_from(self.end.saturating_sub(offset)).unwrap_or(usize::MAX);
        let length = length.min(left);
        let buffered = self.buffer_offset + self.buffer.len() as u64;
        if offset < self.buffer_offset || offset + length as u64 > buffered {
            self.buffer
                .resize(ahead().min(READ_AHEAD).max(length).min(left), 0);
            self.buffer_offset = offset;
            let read = read_at(self.file, &mut self.buffer, offset);
            self.buffer.truncate(*read.as_ref().unwrap_or(&0));
            read?;
        }
        let rest = &self.buffer[(offset - self.buffer_offset) as usize..];
        Ok(&rest[..length.min(rest.len())])
    }

    /// Whether the rest, from `offset`, is the start of a frame that was never written whole.
    pub(super) fn is_unfinished(&mut self, offset: u64) -> io::Result<bool> {
        let left = self.end.saturating_sub(offset);
        let head = self.bytes(offset, FRAME_HEAD, || 0)?;
        Ok(head.len() < FRAME_HEAD
            || stated(head).is_some_and(|(length, _)| (FRAME_HEAD + length) as u64 > left))
    }

    /// The first intact frame at or after `offset`: its own offset, and its entry.
    pub(super) fn next(&mut self, mut offset: u64) -> io::Result<Option<(u64, &[u8])>> {
        let length = loop {
            let head = self.bytes(offset, FRAME_HEAD, || READ_AHEAD)?;
            if head.len() < FRAME_HEAD {
                return Ok(None);
            }
            if let Some((length, _)) = stated(head)
                && entry(self.bytes(offset, FRAME_HEAD + length, || READ_AHEAD)?).is_some()
            {
                break length;
            }
            offset += 1;
        };
        Ok(Some((
            offset,
            self.bytes(offset + FRAME_HEAD as u64, length, || READ_AHEAD)?,
        )))
    }
}
