//! Volery's task queue on Redis Streams.
