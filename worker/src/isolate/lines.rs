//! What a worker and its child say to each other. The lines are marked, because a user's algorithm
//! may print among them.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use prost::Message;

const MARK: &str = "volery-report:";
/// A child's first line. One that never says it is some other program, and no run is to blame.
pub(super) const GREETING: &str = "volery-isolated-task";

pub(super) fn format(message: &impl Message) -> String {
    format!(
        "{MARK}{}\n",
        BASE64_STANDARD.encode(message.encode_to_vec())
    )
}

pub(super) fn parse<T: Message + Default>(line: &[u8]) -> Option<T> {
    let text = line.trim_ascii().strip_prefix(MARK.as_bytes())?;
    T::decode(BASE64_STANDARD.decode(text).ok()?.as_slice()).ok()
}
