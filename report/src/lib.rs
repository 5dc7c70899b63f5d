//! Volery's statistics, tables, plots and HTML report.
