//! From files to lines of words.

pub mod cursor;
pub mod memory;
pub mod text;
