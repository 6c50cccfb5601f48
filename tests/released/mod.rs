//! What version 0.1.0 offered keeps working. These files were written against it, and do not change.

mod commands;
mod library;
