//! Volery's gRPC API and queue messages.
