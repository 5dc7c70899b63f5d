//! The most that the application takes on. `docs/air-app.md` lists them.

pub(crate) const MAX_FILE_BYTES: u64 = volery_datasets::text::MAX_FILE_BYTES as u64;
/// A year of day files, and the tables beside them.
pub(crate) const MAX_FILES: usize = 400;
/// A project's files, with those that only its older plans use.
pub(crate) const MAX_PROJECT_BYTES: u64 = 512 << 20;
pub(crate) const MAX_STORE_BYTES: u64 = 20 << 30;
pub(crate) const MAX_PROJECTS: usize = 200;
pub(crate) const MAX_PLANS: usize = 200;
pub(crate) const MAX_SWEEPS: usize = 20;
pub(crate) const MAX_SWEEP_SCENARIOS: usize = 200;
pub(crate) const MAX_SWEEP_RUNS: u32 = 100;
/// The plans that are kept of a front, and the time for which a request waits for it.
pub(crate) const MAX_FRONT_POINTS: usize = 60;
pub(crate) const MAX_FRONT_SECONDS: f64 = 30.0;
pub(crate) const MAX_RULES: usize = 100;
pub(crate) const MAX_SECONDS: f64 = 600.0;
pub(crate) const MAX_REQUEST_BYTES: usize = 256 << 10;

/// These hold for all users together, at any one time.
pub(crate) const MAX_SEARCHES: usize = 4;
pub(crate) const MAX_UPLOADS: usize = 4;
/// Briefs, points of cost curves, fronts and submissions of sweeps.
pub(crate) const MAX_STUDIES: usize = 6;
/// Requests that need the flights in memory.
pub(crate) const MAX_READINGS: usize = 16;
pub(crate) const MAX_SOCKETS: usize = 512;
