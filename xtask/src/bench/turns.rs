//! Runs jobs in turns, so that a slow spell of the machine hits them all.

use super::program::Timed;
use crate::Outcome;

/// A job drops out when it has had so many rounds or processor seconds. So a slow one runs once.
const ROUNDS: usize = 5;
const SECONDS: f64 = 1.5;

/// The quickest run of each job.
pub(super) fn least<J, const N: usize>(
    jobs: [J; N],
    mut run: impl FnMut(&J) -> Outcome<Timed>,
) -> Outcome<[Timed; N]> {
    let mut runs: [Vec<Timed>; N] = std::array::from_fn(|_| vec![]);
    for _ in 0..ROUNDS {
        for (job, own) in jobs.iter().zip(&mut runs) {
            let spent: f64 = own.iter().map(|run| run.seconds).sum();
            if spent < SECONDS && !own.iter().any(Timed::is_over) {
                own.push(run(job)?);
            }
        }
    }
    Ok(runs.map(|mut own| {
        own.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        own.swap_remove(0)
    }))
}

#[test]
fn quick_jobs_take_turns_and_a_slow_one_runs_once() {
    let mut order = String::new();
    let runs = least([('a', 0.1), ('b', 9.0), ('c', 0.1)], |&(name, seconds)| {
        order.push(name);
        let seconds = if order.len() == 4 { seconds / 2.0 } else { seconds };
        Ok(Timed { answer: serde_json::Value::Null, seconds })
    });
    assert_eq!(runs.unwrap().map(|run| run.seconds), [0.05, 9.0, 0.1]);
    assert_eq!(order, "abcacacacac");
}
