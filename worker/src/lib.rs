//! Volery's stateless worker.
