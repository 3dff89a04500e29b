//! The `coordinates` member, which may come before the type that gives it meaning.

use fw_geom::Point;
use serde::de::{IgnoredAny, SeqAccess};

use super::any::{Any, Expect};
use super::state::State;
use crate::contents::Record;
use crate::number;
use crate::text::quoted;

pub(super) enum Node {
    Number(f64),
    Position(Point),
    Positions(Vec<Point>),
    /// Arrays that are not positions, or nothing.
    List(Vec<Node>),
    Bad(Box<Fault>),
}

pub(super) struct Fault {
    /// Which item it is of each array around its position, innermost first, counted from 1.
    path: Vec<usize>,
    cause: String,
    /// It is in the place of a number, so its array is a position.
    is_scalar: bool,
}

fn bad(cause: impl Into<String>, is_scalar: bool) -> Node {
    Node::Bad(Box::new(Fault { path: vec![], cause: cause.into(), is_scalar }))
}

const TWO_NUMBERS: &str = "needs two numbers";

pub(super) struct Coordinates<'s, 'c>(pub(super) &'s mut State<'c>);

impl<'de> Expect<'de> for Coordinates<'_, '_> {
    type Output = Node;

    fn other(self, found: &'static str) -> Node {
        bad(format!("{TWO_NUMBERS}, not {found}"), true)
    }

    fn number(self, number: f64) -> Node {
        Node::Number(number)
    }

    fn text(self, text: &str) -> Node {
        match number::parse(text) {
            Some(number) if number.is_finite() => Node::Number(number),
            Some(_) => bad(format!("is not finite: {}", quoted(text)), true),
            None => bad(format!("{TWO_NUMBERS}, not {}", quoted(text)), true),
        }
    }

    fn array<A: SeqAccess<'de>>(self, mut items: A) -> Result<Node, A::Error> {
        let state = self.0;
        let mut next = |state: &mut State<'_>| items.next_element_seed(Any(Coordinates(state)));
        let within = |mut fault: Box<Fault>, item: usize| {
            fault.path.push(item);
            fault.is_scalar = false;
            Node::Bad(fault)
        };
        let short = |item| {
            Node::Bad(Box::new(Fault {
                path: vec![item],
                cause: TWO_NUMBERS.into(),
                is_scalar: false,
            }))
        };
        let node = match next(state)? {
            None => return Ok(Node::List(vec![])),
            Some(Node::Number(x)) => match next(state)? {
                Some(Node::Number(y)) => {
                    state.count()?;
                    Node::Position(Point::new(x, y))
                }
                Some(Node::Bad(fault)) if fault.is_scalar => bad(fault.cause, false),
                None => return Ok(bad(TWO_NUMBERS, false)),
                Some(_) => bad(TWO_NUMBERS, false),
            },
            Some(Node::Bad(fault)) if fault.is_scalar => bad(fault.cause, false),
            Some(Node::Bad(fault)) => within(fault, 1),
            Some(Node::Position(first)) => {
                let mut points = vec![first];
                loop {
                    match next(state)? {
                        None => return Ok(Node::Positions(points)),
                        Some(Node::Position(point)) => points.push(point),
                        Some(Node::Bad(fault)) => break within(fault, points.len() + 1),
                        Some(_) => break short(points.len() + 1),
                    }
                }
            }
            Some(first) => {
                let mut nodes = vec![first];
                loop {
                    match next(state)? {
                        None => return Ok(Node::List(nodes)),
                        Some(Node::Bad(fault)) if fault.is_scalar => break bad("", false),
                        Some(Node::Bad(fault)) => break within(fault, nodes.len() + 1),
                        Some(node) => {
                            // An empty array has no vertex, but takes room as one does.
                            if node.is_empty() {
                                state.count()?;
                            }
                            nodes.push(node);
                        }
                    }
                }
            }
        };
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(node)
    }
}

impl Node {
    fn is_empty(&self) -> bool {
        matches!(self, Self::List(nodes) if nodes.is_empty())
    }

    /// Adds the geometry of this type to a record, or says what is wrong.
    pub(super) fn add_to(self, record: &mut Record, kind: &'static str) -> Result<(), String> {
        let depth = match kind {
            "Point" => 1,
            "MultiPoint" | "LineString" => 2,
            "Polygon" | "MultiLineString" => 3,
            _ => 4,
        };
        let is_line = kind.ends_with("LineString");
        let misshapen =
            || format!("the coordinates of a {kind} are numbers in {depth} nested arrays");
        let rings = |node: Self| -> Result<Vec<Vec<Point>>, String> {
            let Self::List(rings) = node else { return Err(misshapen()) };
            let ring = |ring| match ring {
                Self::Positions(points) => Ok(points),
                ring if Self::is_empty(&ring) => Ok(vec![]),
                _ => Err(misshapen()),
            };
            rings.into_iter().map(ring).collect()
        };
        match (depth, self) {
            (_, node) if node.is_empty() => record.skipped.push("empty"),
            (_, Self::Bad(fault)) if fault.path.len() + 1 == depth && !fault.cause.is_empty() => {
                let steps = ["point", if is_line { "line" } else { "ring" }, "polygon"];
                let steps = steps.iter().zip(&fault.path);
                let steps: Vec<_> =
                    steps.map(|(what, number)| format!("{what} {number}")).collect();
                let place = if depth == 1 { "the point".into() } else { steps.join(" of ") };
                return Err(format!("{place} {}", fault.cause));
            }
            (1, Self::Position(point)) => record.points.push(point),
            (2, Self::Positions(points)) if is_line => record.add_line(points),
            (2, Self::Positions(points)) => record.points.extend(points),
            (3, node) if is_line => rings(node)?.into_iter().for_each(|line| record.add_line(line)),
            (3, node) => record.add(rings(node)?),
            (4, Self::List(parts)) => {
                parts.into_iter().try_for_each(|part| rings(part).map(|rings| record.add(rings)))?
            }
            _ => return Err(misshapen()),
        }
        Ok(())
    }
}
