//! What a state remembers of the changes that made it.

/// The changes of 32 stages, and the entry that holds those before.
#[derive(Clone, Copy, Default)]
pub(super) struct Trail {
    pub changes: u32,
    pub earlier: u32,
}

impl Trail {
    #[inline(always)]
    pub fn with(self, change: u32) -> Self {
        Self {
            changes: self.changes | change,
            ..self
        }
    }
}
