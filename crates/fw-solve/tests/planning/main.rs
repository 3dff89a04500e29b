//! A planner's questions: what sites serve, candidates and roads, and regions in several parts.

mod case;
mod parts;
mod places;
mod service;
