//! How far the check has come. Nothing depends on these numbers but the line on the terminal.

use std::sync::atomic::AtomicUsize;

/// The bytes read from the certificate.
pub static BYTES: AtomicUsize = AtomicUsize::new(0);

/// The tables that are still to be computed for the plan in hand.
pub static TABLES_LEFT: AtomicUsize = AtomicUsize::new(0);
