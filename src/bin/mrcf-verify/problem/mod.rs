//! The instance, its parts, and the answer.

pub mod answer;
pub mod costs;
pub mod instance;
pub mod part;
pub mod reader;
