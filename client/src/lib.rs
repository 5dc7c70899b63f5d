//! The client of Volery's coordinator.
