//! Volery's readers of instance and flight files, suites and downloads.
