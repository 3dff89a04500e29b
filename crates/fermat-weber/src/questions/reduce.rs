//! The reduction from Planar 3SAT, which shows that placing many sites is NP-hard.

use std::fmt::{self, Write};

use fw_geom::exact::{ExactPoint, Rational};
use fw_io::dimacs::{self, Cnf};
use fw_kmedian::reduction::{Corridors, Formula, Options, Reduction, ReductionError};
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::error::{Error, ErrorKind};
use crate::input::Input;
use crate::text::{self, count, number};
use crate::warning::{Warned, Warning, WarningKind};

/// A report for a person lists no more than this many of anything.
const LISTED: usize = 20;

/// A request for the region whose k-median decides a planar 3SAT formula.
#[derive(Clone, Debug)]
pub struct Reduce {
    formula: Input,
    given: Option<Given>,
    options: Options,
}

#[derive(Clone, Debug)]
enum Given {
    Assignment(Vec<i32>),
    Sites(Input),
}

/// The region of a formula, its k and threshold, and what an assignment or some sites amount to.
///
/// Its numbers can be too large for doubles, so it gives them through serde.
#[derive(Debug)]
pub struct ReduceReport {
    formula: Formula,
    reduction: Reduction,
    sites: Vec<ExactPoint>,
    answer: Answer,
    warnings: Vec<Warning>,
}

/// Lengths are strings, since they can be too large for a reader's numbers.
#[derive(Debug, Serialize)]
struct Answer {
    k: usize,
    threshold: String,
    vertices: usize,
    holes: usize,
    squares: usize,
    side: String,
    pitch: String,
    corridor_width: String,
    fits_in_doubles: bool,
    #[serde(flatten)]
    verdict: Option<Verdict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sites: Option<Vec<[String; 2]>>,
}

#[derive(Debug, Serialize)]
struct Verdict {
    assignment: Vec<i64>,
    satisfies: bool,
    unsatisfied_clauses: Vec<usize>,
}

impl Reduce {
    /// For a formula in DIMACS CNF.
    pub fn new(formula: Input) -> Self {
        Self { formula, given: None, options: Options::new() }
    }

    /// Asks for the sites of an assignment, which has a literal for each variable.
    #[must_use]
    pub fn assignment(self, literals: impl IntoIterator<Item = i32>) -> Self {
        Self { given: Some(Given::Assignment(literals.into_iter().collect())), ..self }
    }

    /// Asks instead for the assignment of the k sites in some JSON: a list of `[x, y]`, or a report.
    #[must_use]
    pub fn sites(self, sites: Input) -> Self {
        Self { given: Some(Given::Sites(sites)), ..self }
    }

    /// Chooses how wide the corridors are.
    #[must_use]
    pub fn corridors(self, corridors: Corridors) -> Self {
        Self { options: self.options.corridors(corridors), ..self }
    }

    /// Refuses a polygon with more squares than this.
    #[must_use]
    pub fn max_squares(self, limit: usize) -> Self {
        Self { options: self.options.max_squares(limit), ..self }
    }

    /// Lays out the formula.
    ///
    /// # Errors
    /// If the formula is malformed, not planar or too large, or what is given does not fit it.
    pub fn run(self) -> Result<ReduceReport, Error> {
        let (name, bytes) = self.formula.into_bytes()?;
        let cnf = dimacs::read(&bytes).map_err(|error| fault(error).within(&name))?;
        let refuse = |error| refusal(&cnf, error).within(&name);
        let formula = Formula::new(cnf.variable_count(), cnf.clauses()).map_err(refuse)?;
        // What is quick to check comes before the layout.
        let (given, listed) = match self.given {
            Some(Given::Assignment(all)) => (Some(formula.assignment(&all).map_err(fault)?), None),
            Some(Given::Sites(input)) => (None, Some(input.into_bytes()?)),
            None => (None, None),
        };
        let reduction = Reduction::new(&formula, &self.options).map_err(refuse)?;
        let (assignment, sites) = match (&given, listed) {
            (Some(assignment), _) => (given.clone(), reduction.sites(assignment).map_err(fault)?),
            (None, Some((name, bytes))) => {
                let sites = read_sites(&bytes).map_err(|error| error.within(&name))?;
                let assignment = reduction.assignment(&sites);
                (Some(assignment.map_err(|error| fault(error).within(&name))?), sites)
            }
            (None, None) => (None, vec![]),
        };
        let verdict = assignment.map(|assignment| Verdict::new(&formula, &assignment));
        let whole = |site: &ExactPoint| [&site.x, &site.y].map(|value| value.floor().to_string());
        let answer = Answer {
            k: reduction.k(),
            threshold: reduction.threshold().to_string(),
            vertices: reduction.vertex_count(),
            holes: reduction.hole_count(),
            squares: reduction.squares().len(),
            side: reduction.side().to_string(),
            pitch: reduction.pitch().to_string(),
            corridor_width: reduction.corridor_width().to_string(),
            fits_in_doubles: reduction.fits_in_doubles(),
            verdict: verdict.transpose().map_err(fault)?,
            sites: given.map(|_| sites.iter().map(whole).collect()),
        };
        let warnings = Vec::from_iter((!answer.fits_in_doubles).then(|| {
            let digits = reduction.extent().to_string().len();
            let message = format!(
                "coordinates have up to {digits} digits and do not fit in doubles. The output is exact, \
                 but `fw eval`, `fw kmedian` and GIS tools cannot read it faithfully"
            );
            Warning::new(WarningKind::BeyondDoubles, message)
        }));
        Ok(ReduceReport { formula, reduction, sites, answer, warnings })
    }
}

impl ReduceReport {
    /// What the user should know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The polygon, as WKT with whole numbers of any length.
    pub fn wkt(&self) -> String {
        wkt(&self.reduction)
    }

    /// A picture of the polygon, with any sites and the clauses that they leave false.
    #[cfg(feature = "pictures")]
    pub fn svg(&self) -> String {
        let verdict = self.answer.verdict.as_ref();
        let unsatisfied = verdict.map_or(&[][..], |verdict| &verdict.unsatisfied_clauses);
        crate::svg::reduction::draw(&self.reduction, &self.sites, unsatisfied)
    }
}

impl Serialize for ReduceReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Warned { answer: &self.answer, warnings: &self.warnings }.serialize(serializer)
    }
}

impl fmt::Display for ReduceReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        text::rows(f, self.answer.rows(&self.formula, &self.reduction))
    }
}

fn fault(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::caused(ErrorKind::Input, cause, "")
}

/// A formula's fault, with the line of its clause or the flag that gets past it.
fn refusal(cnf: &Cnf, error: ReductionError) -> Error {
    let line = match error {
        ReductionError::LongClause { clause, .. } | ReductionError::NotPlanar { clause, .. } => {
            cnf.line_of(clause)
        }
        _ => None,
    };
    match (line, &error) {
        (Some(line), _) => fault(error).within(format_args!("line {line}")),
        (_, ReductionError::TooLarge { .. }) => {
            Error::caused(ErrorKind::Problem, error, ". --max-squares raises it")
        }
        _ => fault(error),
    }
}

/// A coordinate is a number, or a string with a decimal or fraction of any length.
fn read_sites(bytes: &[u8]) -> Result<Vec<ExactPoint>, Error> {
    let refuse = |message: String| Error::new(ErrorKind::Input, message);
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let json: Value = serde_json::from_slice(bytes)
        .map_err(|error| refuse(format!("expected JSON in UTF-8: {error}")))?;
    let list = [&json, &json["sites"], &json["points"]].into_iter().find_map(Value::as_array);
    let list = list.ok_or_else(|| {
        refuse("expected a list of [x, y], alone or in a member `sites` or `points`".into())
    })?;
    let coordinate = |value: &Value| match value {
        Value::String(text) => text.parse::<Rational>().ok(),
        Value::Number(number) => number.to_string().parse().ok(),
        _ => None,
    };
    let point = |pair: &Value| match &pair.as_array()?[..] {
        [x, y] => Some(ExactPoint::new(coordinate(x)?, coordinate(y)?)),
        _ => None,
    };
    let sites = (1..).zip(list).map(|(site, pair)| {
        point(pair).ok_or_else(|| refuse(format!("site {site} is not a pair of numbers")))
    });
    sites.collect()
}

fn wkt(reduction: &Reduction) -> String {
    let mut text = String::from("POLYGON(");
    for (index, mut ring) in reduction.rings().enumerate() {
        let first = ring.next().map(|[x, y]| format!("{x} {y}")).unwrap_or_default();
        // Writing to a string cannot fail.
        write!(text, "{}({first}", if index == 0 { "" } else { "," }).ok();
        ring.try_for_each(|[x, y]| write!(text, ",{x} {y}")).ok();
        write!(text, ",{first})").ok();
    }
    text + ")\n"
}

impl Verdict {
    fn new(formula: &Formula, assignment: &[bool]) -> Result<Self, ReductionError> {
        let unsatisfied_clauses = formula.unsatisfied(assignment)?;
        let literals = (1..).zip(assignment).map(|(n, &value)| if value { n } else { -n });
        let satisfies = unsatisfied_clauses.is_empty();
        Ok(Self { assignment: literals.collect(), satisfies, unsatisfied_clauses })
    }
}

impl Answer {
    fn rows(&self, formula: &Formula, reduction: &Reduction) -> Vec<(&'static str, String)> {
        let Self { side, pitch, corridor_width, .. } = self;
        let variables = count(formula.variable_count(), "variable", "variables");
        let clauses = count(formula.clauses().len(), "clause", "clauses");
        let mut rows = vec![
            ("formula", format!("{variables}, {clauses}")),
            (
                "region",
                format!("{} vertices, {}", self.vertices, count(self.holes, "hole", "holes")),
            ),
            ("squares", format!("{} of side {side}, {pitch} apart", self.squares)),
            ("corridors", format!("{corridor_width} wide")),
            ("k", self.k.to_string()),
            ("threshold", number(reduction.threshold().to_f64())),
            ("exactly", self.threshold.clone()),
        ];
        if let Some(Verdict { assignment, unsatisfied_clauses, .. }) = &self.verdict {
            let verdict = match unsatisfied_clauses.len() {
                0 => "yes".into(),
                1 => format!("no: clause {} is false", unsatisfied_clauses[0]),
                _ => format!("no: clauses {} are false", list(unsatisfied_clauses, ", ")),
            };
            rows.extend([("assignment", list(assignment, ",")), ("satisfies", verdict)]);
        }
        if let Some(sites) = &self.sites {
            let sites: Vec<_> = sites.iter().map(|[x, y]| format!("({x}, {y})")).collect();
            rows.push(("sites", list(&sites, &format!("\n{:13}", ""))));
        }
        rows
    }
}

fn list(items: &[impl ToString], separator: &str) -> String {
    let more = items.len().saturating_sub(LISTED);
    let rest = (more > 0).then(|| format!("… ({more} more with --json)"));
    items
        .iter()
        .take(LISTED)
        .map(ToString::to_string)
        .chain(rest)
        .collect::<Vec<_>>()
        .join(separator)
}
