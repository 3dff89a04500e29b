//! Records what the released program answers, and holds a later one to it.
//!
//! `xtask/released/calls.json` is written by hand, and `answers.jsonl` beside it is recorded.

mod call;
mod promise;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use self::call::Call;
use crate::{Outcome, root};

fn folder() -> PathBuf {
    root().join("xtask/released")
}

fn calls() -> Outcome<BTreeMap<String, Call>> {
    let calls: BTreeMap<_, _> = serde_json::from_slice(&fs::read(folder().join("calls.json"))?)?;
    if calls.is_empty() { Err("found no calls".into()) } else { Ok(calls) }
}

fn answers() -> Outcome<BTreeMap<String, Value>> {
    let text = fs::read_to_string(folder().join("answers.jsonl"))?;
    Ok(text.lines().map(serde_json::from_str::<(String, Value)>).collect::<Result<_, _>>()?)
}

pub(crate) fn record(program: &Path) -> Outcome {
    let (program, mut text) = (std::path::absolute(program)?, String::new());
    for (name, call) in calls()? {
        let answer = call.run(&program).map_err(|error| format!("{name}: {error}"))?;
        text += &(serde_json::to_string(&(name, answer))? + "\n");
    }
    fs::write(folder().join("answers.jsonl"), &text)?;
    println!("recorded {} calls", text.lines().count());
    Ok(())
}

pub(crate) fn replay(program: &Path) -> Outcome {
    let (program, calls, answers) = (std::path::absolute(program)?, calls()?, answers()?);
    if !calls.keys().eq(answers.keys()) {
        return Err("the calls and the answers differ; record the released program again".into());
    }
    let mut failed = 0;
    for ((name, call), recorded) in calls.iter().zip(answers.values()) {
        let check = || -> Outcome { Ok(call.promise.check(recorded, &call.run(&program)?)?) };
        if let Err(error) = check() {
            println!("FAILED: {name}\n    fw {}\n    {error}", call.args);
            failed += 1;
        }
    }
    println!("replay: {} passed, {failed} failed", calls.len() - failed);
    if failed == 0 { Ok(()) } else { Err("some released calls have changed".into()) }
}

#[test]
fn each_recorded_answer_keeps_its_own_promise() {
    let (calls, answers) = (calls().unwrap(), answers().unwrap());
    assert!(calls.keys().eq(answers.keys()));
    for ((name, call), answer) in calls.iter().zip(answers.values()) {
        assert_eq!(call.promise.check(answer, answer), Ok(()), "{name}");
    }
}
