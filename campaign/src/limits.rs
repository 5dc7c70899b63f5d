//! The largest campaign that is accepted. The limits on a single run are the engine's.

use volery_datasets::keys;

/// Bytes of text in a campaign file.
pub const MAX_CAMPAIGN_BYTES: usize = keys::MAX_BYTES;
/// Runs of one algorithm on one instance.
pub const MAX_RUNS_PER_CELL: u32 = 1_000_000;
/// Runs in a campaign.
pub const MAX_RUNS: u64 = 10_000_000;
/// Instances in a campaign.
pub const MAX_INSTANCES: usize = 10_000;
/// Labelled configurations in a campaign, after sweeps.
pub const MAX_CONFIGURATIONS: usize = 1_000;
/// Instances times configurations.
pub const MAX_CELLS: usize = 100_000;
/// Bytes of instance data in a campaign.
pub const MAX_INSTANCE_BYTES: usize = volery_families::MAX_INSTANCE_BYTES;
/// Characters in a name or label.
pub const MAX_NAME_CHARS: usize = keys::MAX_NAME_CHARS;
/// Iterations or evaluations in a budget.
pub const MAX_BUDGET: u64 = 1_000_000_000_000;
/// Seconds in a budget: 30 days.
pub const MAX_BUDGET_SECONDS: f64 = 2_592_000.0;
/// `[[overrides]]` entries in a campaign.
pub const MAX_OVERRIDES: usize = 1_000;
