//! What a later release owes to a recorded answer.
//!
//! Every field stays, with its type and its value, and new fields may appear. Where the manual
//! promises less than one value, as of a bound or a local search, only that much is asked.

use serde::Deserialize;
use serde_json::Value;

use crate::expression::evaluate;
use crate::geometry;

/// Two sums of the same terms in another order may differ by this share.
const ROUNDING: f64 = 1e-12;
/// How much higher a local search may end than the released one.
const LOCAL_SLACK: f64 = 1e-3;
/// Messages, whose wording is free.
const PROSE: [&str; 4] = ["error", "fw_error", "note", "warnings"];
const METHODS: [&str; 4] = ["axis_medians", "tree_medians", "branch_and_bound", "arrangement"];

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Promise {
    /// The call's gap, given or by default.
    gap: f64,
    search: Search,
    /// Fields that keep only their types, such as the `point` of a tie.
    free: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Search {
    /// The mean is within the gap of the truth.
    Proven,
    /// The mean may get better.
    Local,
    /// Only the bound holds.
    CutShort,
}

impl Default for Promise {
    fn default() -> Self {
        Self { gap: 1e-9, search: Search::Proven, free: vec![] }
    }
}

type Verdict = Result<(), String>;

/// A recorded value and the new one, at one place in an answer.
#[derive(Clone, Copy)]
struct Pair<'a> {
    old: &'a Value,
    new: &'a Value,
    /// The nearest name above them, and the recorded object that has it.
    name: &'a str,
    owner: &'a Value,
    is_free: bool,
}

impl Promise {
    /// Fails with the first field that breaks the promise.
    pub(super) fn check(&self, old: &Value, new: &Value) -> Verdict {
        self.compare(Pair { old, new, name: "", owner: old, is_free: false })
    }

    fn compare(&self, pair: Pair) -> Verdict {
        let Pair { old, new, name, is_free, .. } = pair;
        let holds = match (old, new) {
            _ if geometry::is_geometry(old) => {
                geometry::is_geometry(new) && (is_free || geometry::is_same(old, new, self.reach()))
            }
            (Value::Object(fields), Value::Object(others)) => {
                return fields.iter().try_for_each(|(name, field)| {
                    let new = others.get(name).ok_or(format!(".{name} is missing"))?;
                    let is_free = is_free || PROSE.contains(&&**name) || self.free.contains(name);
                    let inner = Pair { old: field, new, name, owner: old, is_free };
                    self.compare(inner).map_err(|fault| format!(".{name}{fault}"))
                });
            }
            (Value::Array(old), Value::Array(new)) => return self.compare_lists(old, new, pair),
            (Value::Number(old), Value::Number(new)) if old.is_f64() && new.is_f64() => {
                let numbers = old.as_f64().zip(new.as_f64());
                is_free || numbers.is_some_and(|(old, new)| self.number_holds(old, new, pair))
            }
            (Value::Number(old), Value::Number(new)) => old == new,
            (Value::String(old), Value::String(new)) => is_free || word_holds(name, old, new),
            _ => old == new,
        };
        if holds { Ok(()) } else { Err(format!(" was {old}, and is {new}")) }
    }

    fn compare_lists(&self, old: &[Value], new: &[Value], pair: Pair) -> Verdict {
        let may_grow = pair.name == "warnings";
        if new.len() < old.len() || (new.len() > old.len() && !may_grow) {
            return Err(format!(" had {} elements, and has {}", old.len(), new.len()));
        }
        // The cells of a map and separate optima come in no promised order. The features of
        // `--out` do, and their first is a site.
        let is_set = pair.name == "optima" || old.iter().any(|f| f["properties"]["kind"] == "cell");
        for (index, (old, same_place)) in old.iter().zip(new).enumerate() {
            let compare = |new| self.compare(Pair { old, new, ..pair });
            if !(is_set && new.iter().any(|new| compare(new).is_ok())) {
                compare(same_place).map_err(|fault| format!("[{index}]{fault}"))?;
            }
        }
        Ok(())
    }

    /// How far a site may move, as a share of its coordinates. The mean grows with the square of
    /// the distance from a smooth optimum, and either site may use up the gap.
    fn reach(&self) -> f64 {
        2.0 * self.gap.sqrt()
    }

    fn number_holds(&self, old: f64, new: f64, Pair { name, owner, .. }: Pair) -> bool {
        let is_within = |slack: f64| (new - old).abs() <= slack * old.abs().max(1.0);
        let is_cut_short = self.search == Search::CutShort;
        match name.trim_start_matches("fw_") {
            "mean" => match self.search {
                Search::Proven => (new - old).abs() <= self.gap * old.max(new),
                Search::Local => 0.0 < new && new <= old * (1.0 + LOCAL_SLACK),
                Search::CutShort => 0.0 < new,
            },
            "lower_bound" => {
                // No bound is above a mean that was reached. The old mean and the new bound are
                // each within the gap of the optimum.
                let mean = owner[name.replace("lower_bound", "mean")].as_f64().unwrap_or(old);
                let least = if is_cut_short { 0.0 } else { mean * (1.0 - 2.0 * self.gap) };
                (least..=mean * (1.0 + ROUNDING)).contains(&new)
            }
            "gap" => (0.0..=if is_cut_short { 1.0 } else { self.gap }).contains(&new),
            "point" | "points" | "share" | "shares" | "gradient" => is_within(self.reach()),
            _ => is_within(self.gap),
        }
    }
}

fn word_holds(name: &str, old: &str, new: &str) -> bool {
    match name.trim_start_matches("fw_") {
        // A direct method may take over from the search.
        "status" if old == "within_gap" => [old, "optimal"].contains(&new),
        "method" if old == "branch_and_bound" => METHODS.contains(&new),
        // Any narrow interval will do, since the polynomial is compared as it is.
        "interval" => evaluate(old)
            .zip(evaluate(new))
            .is_some_and(|(old, new)| (new - old).abs() <= 1e-9 * old.abs()),
        _ => old == new,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn recorded() -> Value {
        json!({
            "point": [1.0, 2.0], "mean": 10.0, "lower_bound": 9.999_999_995, "gap": 5e-10,
            "status": "within_gap", "k": 3, "gradient": null, "warnings": ["mended"],
            "optima": [{"type": "Point", "coordinates": [1.0, 2.0]}],
        })
    }

    fn verdict(promise: &Promise, name: &str, value: Value) -> Verdict {
        let mut new = recorded();
        new[name] = value;
        promise.check(&recorded(), &new)
    }

    #[test]
    fn what_is_not_promised_may_change() {
        for (name, value) in [
            ("new_field", json!(1)),
            ("mean", json!(10.000_000_005)),
            ("lower_bound", json!(10.0)),
            ("status", json!("optimal")),
            ("warnings", json!(["repaired", "and more"])),
        ] {
            assert_eq!(verdict(&Promise::default(), name, value), Ok(()));
        }
    }

    #[test]
    fn a_changed_value_or_type_is_named() {
        for (name, value) in [
            ("mean", json!(10.000_001)),
            ("mean", json!(9.999_999)),
            ("mean", json!("10.0")),
            ("lower_bound", json!(10.000_000_001)),
            ("lower_bound", json!(9.9)),
            ("gap", json!(1e-8)),
            ("status", json!("precision_limit")),
            ("point", json!([1.01, 2.0])),
            ("point", json!([1.0, 2.0, 0.0])),
            ("k", json!(3.0)),
            ("gradient", json!([0.0, 0.0])),
            ("warnings", json!([{"message": "mended"}])),
            ("optima", json!([{"type": "Point", "coordinates": [2.0, 1.0]}])),
        ] {
            let fault = verdict(&Promise::default(), name, value).unwrap_err();
            assert!(fault.starts_with(&format!(".{name}")), "{fault}");
        }
    }

    #[test]
    fn a_field_may_not_go_even_if_it_was_null() {
        let mut new = recorded();
        new.as_object_mut().unwrap().remove("gradient");
        assert_eq!(Promise::default().check(&recorded(), &new), Err(".gradient is missing".into()));
    }

    #[test]
    fn a_local_search_may_end_elsewhere_but_no_worse() {
        let local = Promise { search: Search::Local, free: vec!["point".into()], gap: 1e-9 };
        assert!(verdict(&local, "mean", json!(9.0)).is_ok());
        assert!(verdict(&local, "mean", json!(10.1)).is_err());
        assert!(verdict(&local, "point", json!([5.0, 5.0])).is_ok());
        assert!(verdict(&local, "point", json!("5,5")).is_err());
    }
}
