//! 3SAT formulas and their assignments.

use std::collections::BTreeMap;

use super::ReductionError;

/// A conjunction of clauses, each with at most three different literals.
///
/// As in DIMACS, the literal 2 is x₂ and −2 is ¬x₂. An assignment is a slice of values, x₁'s first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    variables: usize,
    clauses: Vec<Vec<i32>>,
}

impl Formula {
    /// A formula over x₁ to xₙ, not all of which need occur. A repeated literal counts once. An
    /// empty clause is never satisfied, and a formula without clauses always is.
    ///
    /// # Errors
    /// If there is no variable, a literal names none, or a clause has over three different
    /// literals.
    pub fn new(
        variables: usize,
        clauses: impl IntoIterator<Item = impl AsRef<[i32]>>,
    ) -> Result<Self, ReductionError> {
        if variables == 0 {
            return Err(ReductionError::NoVariables);
        }
        let checked = (1..).zip(clauses).map(|(clause, literals)| {
            let mut literals = literals.as_ref().to_vec();
            if let Some(&literal) = literals.iter().find(|&&literal| !names(literal, variables)) {
                return Err(ReductionError::UnknownLiteral { clause, literal, variables });
            }
            literals.sort_unstable_by_key(|&literal| (variable(literal), literal));
            literals.dedup();
            match literals.len() {
                0..=3 => Ok(literals),
                literals => Err(ReductionError::LongClause { clause, literals }),
            }
        });
        Ok(Self { variables, clauses: checked.collect::<Result<_, _>>()? })
    }

    /// The number of variables, used or not.
    pub fn variable_count(&self) -> usize {
        self.variables
    }

    /// The clauses as given, each with its different literals in the order of their variables.
    pub fn clauses(&self) -> impl ExactSizeIterator<Item = &[i32]> {
        self.clauses.iter().map(Vec::as_slice)
    }

    /// The assignment that makes these literals true.
    ///
    /// # Errors
    /// Unless they give every variable one value.
    pub fn assignment(&self, literals: &[i32]) -> Result<Vec<bool>, ReductionError> {
        // A map, since the number of variables is only a claim and may be huge.
        let (mut values, variables) = (BTreeMap::new(), self.variables);
        for &literal in literals {
            if !names(literal, variables) {
                return Err(ReductionError::UnknownVariable { literal, variables });
            } else if values.insert(variable(literal), literal > 0) == Some(literal < 0) {
                return Err(ReductionError::Contradiction { variable: variable(literal) + 1 });
            }
        }
        match (0..variables).find(|index| !values.contains_key(index)) {
            Some(index) => Err(ReductionError::Unassigned { variable: index + 1 }),
            None => Ok(values.into_values().collect()),
        }
    }

    /// The clauses that an assignment leaves false, counted from 1.
    ///
    /// # Errors
    /// Unless there is one value for each variable.
    pub fn unsatisfied(&self, assignment: &[bool]) -> Result<Vec<usize>, ReductionError> {
        check_length(assignment, self.variables)?;
        let holds = |&literal: &i32| assignment[variable(literal)] == (literal > 0);
        let failed = (1..).zip(&self.clauses).filter(|(_, clause)| !clause.iter().any(holds));
        Ok(failed.map(|(number, _)| number).collect())
    }
}

pub(super) fn check_length(assignment: &[bool], expected: usize) -> Result<(), ReductionError> {
    match assignment.len() {
        found if found == expected => Ok(()),
        found => Err(ReductionError::ValueCount { expected, found }),
    }
}

/// The index, from 0, of a valid literal's variable.
pub(super) fn variable(literal: i32) -> usize {
    literal.unsigned_abs() as usize - 1
}

fn names(literal: i32, variables: usize) -> bool {
    literal != 0 && variable(literal) < variables
}
