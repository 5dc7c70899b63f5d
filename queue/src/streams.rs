//! Reads stream entries. Each has one field, whose value is a protobuf message.

use prost::Message;
use redis::Value;

/// A message in a stream.
#[derive(Clone, Debug)]
pub struct Entry<T> {
    /// The id that Redis gave it.
    pub id: String,
    /// The message.
    pub message: T,
}

/// Reads the reply of `XRANGE`.
///
/// A message that does not decode becomes the empty one, which names no campaign and so is
/// discarded in the ordinary way. An error would leave it in the stream, in everybody's way.
pub(crate) fn entries<T: Message + Default>(range: Value) -> Vec<Entry<T>> {
    let read = |entry: Value| {
        let mut entry = items(entry).into_iter();
        let id = redis::from_redis_value(entry.next()?).ok()?;
        let message = match items(entry.next()?).pop() {
            Some(Value::BulkString(bytes)) => T::decode(bytes.as_slice()).unwrap_or_default(),
            _ => T::default(),
        };
        Some(Entry { id, message })
    };
    items(range).into_iter().filter_map(read).collect()
}

/// Reads the reply of `XREAD` or `XREADGROUP` on one stream, in RESP2 or RESP3.
pub(crate) fn read_entries<T: Message + Default>(reply: Value) -> Vec<Entry<T>> {
    let range = match reply {
        Value::Map(mut streams) => streams.pop().map(|(_, range)| range),
        streams => items(streams).pop().and_then(|stream| items(stream).pop()),
    };
    range.map(entries).unwrap_or_default()
}

fn items(value: Value) -> Vec<Value> {
    match value {
        Value::Array(items) => items,
        _ => Vec::new(),
    }
}
