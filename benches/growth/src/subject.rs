//! What is measured, and on which inputs.

use fw_geom::Region;

use crate::shapes::Shape;
use crate::{Claim, Effort, Failure, Reading};

/// The steps of a family, from small to large. A fit needs two.
#[derive(Clone, Copy, Debug)]
pub struct Ladder<'a> {
    steps: &'a [usize],
    quick: usize,
}

impl<'a> Ladder<'a> {
    /// A quick run takes them all.
    pub const fn new(steps: &'a [usize]) -> Self {
        Self { steps, quick: steps.len() }
    }

    /// A quick run takes only so many.
    #[must_use]
    pub const fn quick(self, quick: usize) -> Self {
        Self { quick, ..self }
    }

    /// No more than so many steps.
    #[must_use]
    pub fn first(self, count: usize) -> Self {
        Self { steps: &self.steps[..count.min(self.steps.len())], ..self }
    }

    pub(crate) fn steps(self, effort: Effort) -> &'a [usize] {
        if effort == Effort::Quick { self.first(self.quick).steps } else { self.steps }
    }
}

type Run<'a> = dyn Fn(usize, &mut Reading) -> Result<(), Failure> + 'a;

/// Inputs of one kind and of growing size, and the work to do on them.
pub struct Family<'a> {
    /// As it is printed.
    pub name: &'static str,
    pub(crate) ladder: Ladder<'a>,
    run: Box<Run<'a>>,
}

impl<'a> Family<'a> {
    /// `run` builds the input for a step, and [takes](Reading::take) a reading.
    pub fn new(
        name: &'static str,
        ladder: Ladder<'a>,
        run: impl Fn(usize, &mut Reading) -> Result<(), Failure> + 'a,
    ) -> Self {
        Self { name, ladder, run: Box::new(run) }
    }

    /// One for each shape, whose steps are numbers of vertices.
    pub fn on(
        shapes: &[Shape],
        ladder: Ladder<'a>,
        run: impl Fn(Region, &mut Reading) -> Result<(), Failure> + Clone + 'a,
    ) -> Vec<Self> {
        let each = |&(name, build): &Shape| {
            let run = run.clone();
            Self::new(name, ladder, move |step, reading| run(build(step), reading))
        };
        shapes.iter().map(each).collect()
    }

    /// The reading at any step.
    ///
    /// # Errors
    /// Those of the work.
    pub fn read(&self, step: usize, effort: Effort) -> Result<Reading, Failure> {
        Reading::best(effort, |reading| (self.run)(step, reading))
    }
}

/// An algorithm, with what is claimed of it and the families that it runs on.
#[non_exhaustive]
pub struct Subject<'a> {
    /// As it is printed.
    pub name: &'static str,
    /// What the size counts; at first, vertices.
    pub unit: &'static str,
    /// What is counted; at first, operations.
    pub counted: &'static str,
    /// The bound in the literature, if any.
    pub paper: &'static str,
    /// The bound that its counts must keep to.
    pub claim: Claim,
    /// Its inputs.
    pub families: Vec<Family<'a>>,
}

impl<'a> Subject<'a> {
    /// One whose operations are counted against vertices.
    pub fn new(name: &'static str, claim: Claim, families: Vec<Family<'a>>) -> Self {
        Self { name, unit: "vertices", counted: "operations", paper: "", claim, families }
    }
}
