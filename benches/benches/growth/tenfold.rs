//! What ten times the vertices cost a direct method.
//!
//! Each run has a process of its own, or the small ones would reuse memory that the large ones must
//! ask for. The sizes take turns, so that a slow spell of the machine hits them all.

use std::error::Error;
use std::process::{Command, ExitCode};

use fw_growth::{Effort, Subject};

use crate::subjects::{self, WHOLE_DIRECT_METHODS};

/// Makes the program take one reading and print it.
pub(crate) const FLAG: &str = "--one";
const SIZES: [usize; 3] = [10_000, 100_000, 1_000_000];
const ROUNDS: usize = 7;

pub(crate) fn run_one(subject: &str, family: &str, size: &str) -> ExitCode {
    let subject = subjects::all().into_iter().find(|known| known.name == subject);
    let family =
        subject.and_then(|all| all.families.into_iter().find(|known| known.name == family));
    let (Some(family), Ok(size)) = (family, size.parse()) else { return ExitCode::FAILURE };
    let Ok(reading) = family.read(size, Effort::Quick) else { return ExitCode::FAILURE };
    println!("[{}, {}]", reading.seconds, reading.bytes);
    ExitCode::SUCCESS
}

fn read(subject: &str, family: &str, size: usize) -> Result<[f64; 2], Box<dyn Error>> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args([FLAG, subject, family, &size.to_string()]).output()?;
    Ok(serde_json::from_slice(&output.stdout)?)
}

/// Clocks are too noisy to fail on, so the ratios are only printed.
pub(crate) fn print(subjects: &[Subject]) -> Result<(), Box<dyn Error>> {
    println!(
        "\n| Subject | Family | Time, 1e4 to 1e5 | 1e5 to 1e6 | Memory, 1e4 to 1e5 | 1e5 to 1e6 |"
    );
    println!("|---|---|--:|--:|--:|--:|");
    for subject in subjects.iter().filter(|subject| WHOLE_DIRECT_METHODS.contains(&subject.name)) {
        for family in &subject.families {
            let sizes = SIZES.into_iter().cycle().take(ROUNDS * SIZES.len());
            let all = sizes.map(|size| read(subject.name, family.name, size));
            let all: Vec<[f64; 2]> = all.collect::<Result<_, _>>()?;
            print!("| {} | {} |", subject.name, family.name);
            for (cost, step) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let ratio = |round: &[[f64; 2]]| round[step + 1][cost] / round[step][cost];
                let mut ratios: Vec<f64> = all.chunks(SIZES.len()).map(ratio).collect();
                ratios.sort_by(f64::total_cmp);
                print!(" {:.1} |", ratios[ROUNDS / 2]);
            }
            println!();
        }
    }
    Ok(())
}
