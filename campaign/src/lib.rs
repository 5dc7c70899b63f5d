//! Volery's campaign files, plans, executor and journal.
