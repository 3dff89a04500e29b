//! Times the plain `fw median` of two programs side by side.

use std::time::Instant;

use super::program::{Fw, Maps};
use crate::Outcome;

/// Each map gets the least number of rounds, and more until it has had this long or the most.
const SECONDS: f64 = 4.0;
const ROUNDS: [usize; 2] = [5, 50];
/// The default gap, within which the two means must agree.
const GAP: f64 = 1e-9;

pub(super) fn print(old: &Fw, new: &Fw, maps: &Maps) -> Outcome {
    println!("| Map | Old, processor seconds | New | Ratio |\n|---|--:|--:|--:|");
    let mut ratios = vec![];
    for (name, map) in maps.all() {
        let (start, mut least, mut means) = (Instant::now(), [f64::INFINITY; 2], [0.0; 2]);
        let goes_on = |&round: &usize| round < ROUNDS[0] || start.elapsed().as_secs_f64() < SECONDS;
        for round in (0..ROUNDS[1]).take_while(goes_on) {
            // In turns, so that a slow spell of the machine hits both, and neither is always first.
            for side in [round % 2, 1 - round % 2] {
                let run = [old, new][side].cost(&["median"], map)?;
                (least[side], means[side]) = (least[side].min(run.seconds), run.mean()?);
            }
        }
        if (means[0] - means[1]).abs() > GAP * means[0].max(means[1]) {
            return Err(format!("the means on {name} differ: {means:?}").into());
        }
        let ratio = least[1] / least[0];
        println!("| `{name}` | {:.4} | {:.4} | {ratio:.2} |", least[0], least[1]);
        ratios.push(ratio);
    }
    let typical = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let worst = ratios.into_iter().fold(0.0, f64::max);
    println!("\nThe ratios have a geometric mean of {typical:.2}, and the largest is {worst:.2}.");
    Ok(())
}
