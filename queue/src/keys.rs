/// The names of one cluster's keys. They share a hash tag, so that a script may use any of them.
pub(crate) struct Keys {
    prefix: String,
    /// Hash with an expiry: the `id`, `protocol` and `version` of the coordinator in charge.
    pub(crate) coordinator: String,
    /// Set: the names of the lanes.
    pub(crate) lanes: String,
    /// Hash: content hash to encoded problem.
    pub(crate) problems: String,
    /// Stream: reports that are not yet on the coordinator's disk.
    pub(crate) reports: String,
    /// Hash: worker id to its description.
    pub(crate) workers: String,
    /// Sorted set: worker id by the time of its last heartbeat, in Redis's own milliseconds.
    pub(crate) heartbeats: String,
}

impl Keys {
    pub(crate) fn new(namespace: &str) -> Self {
        let prefix = format!("{{{namespace}}}");
        Self {
            coordinator: format!("{prefix}:coordinator"),
            lanes: format!("{prefix}:lanes"),
            problems: format!("{prefix}:problems"),
            reports: format!("{prefix}:reports"),
            workers: format!("{prefix}:workers"),
            heartbeats: format!("{prefix}:heartbeats"),
            prefix,
        }
    }

    /// Stream with the consumer group `workers`: the queued and running tasks of a lane.
    pub(crate) fn tasks(&self, lane: &str) -> String {
        format!("{}:tasks:{lane}", self.prefix)
    }
}
