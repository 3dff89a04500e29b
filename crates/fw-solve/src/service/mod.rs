//! What some sites serve: how much demand, from how far at most, and how much of it nearby.

mod length;
mod report;
mod survey;

pub use report::{Served, Service};
pub(crate) use survey::survey;
