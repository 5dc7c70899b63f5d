//! What one coordinator takes on. The limits on a campaign and on a run hold here too.

use std::time::Duration;

pub use volery_proto::v1::MAX_UPLOAD_BYTES;

/// Files in one submission.
pub const MAX_UPLOAD_FILES: usize = 10_000;
/// Submissions that are planned at once. Others wait, and take turns with these.
pub const MAX_UPLOADS: usize = 4;
/// Submissions that are being received or planned.
pub(crate) const MAX_SUBMISSIONS: usize = 256;
/// The room that their uploads take in the state folder, in MiB.
pub(crate) const MAX_SPOOLED_MIB: usize = 4096;
/// The longest pause within an upload.
pub const UPLOAD_PATIENCE: Duration = Duration::from_secs(30);
/// Campaigns that are running or paused. Each keeps two files open.
pub const MAX_OPEN_CAMPAIGNS: usize = 256;
/// Runs in those campaigns together.
pub const MAX_OPEN_RUNS: u64 = 50_000_000;
/// Bytes of instance data in those campaigns together.
pub const MAX_OPEN_BYTES: usize = 2 << 30;
/// Campaigns in the state folder.
pub const MAX_CAMPAIGNS: usize = 10_000;
/// `Watch`, `Results` and `DownloadPlan` calls in progress.
pub const MAX_STREAMS: usize = 256;
