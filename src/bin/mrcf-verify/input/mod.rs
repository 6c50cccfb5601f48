//! From the bytes of a file to lines of words, as a stream.

pub mod cursor;
mod text;
