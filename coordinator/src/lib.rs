//! Volery's coordinator: the gRPC service and the dashboard.
