//! Volery's problems, algorithms and vectorised kernels.
