//! The instance, the parts that it falls into, and the answer that is claimed for it.

pub mod angles;
pub mod answer;
pub mod breadth;
pub mod classes;
pub mod costs;
pub mod forcing;
pub mod instance;
pub mod lists;
pub mod part;
pub mod walk;
