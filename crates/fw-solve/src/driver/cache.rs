//! What the rounds of a search share, within a budget of memory.

use std::collections::HashMap;
use std::hash::Hash;

/// Keeps all that the present round needs, and of the rest what was needed last.
#[derive(Debug)]
pub struct Cache<K, V> {
    kept: HashMap<K, Kept<V>>,
    budget: usize,
    bytes: usize,
    round: usize,
    built: usize,
}

#[derive(Debug)]
struct Kept<V> {
    value: V,
    bytes: usize,
    /// The last that needed it.
    round: usize,
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    /// An empty cache for about so many bytes.
    pub fn new(budget: usize) -> Self {
        Self { kept: HashMap::new(), budget, bytes: 0, round: 0, built: 0 }
    }

    /// Begins a round that needs some keys, and gives those that are missing, each once, in order.
    pub fn begin<'k>(&mut self, needed: impl Iterator<Item = &'k K>) -> Vec<&'k K> {
        self.round += 1;
        let mut missing = vec![];
        for key in needed {
            match self.kept.get_mut(key) {
                Some(kept) => kept.round = self.round,
                None if missing.contains(&key) => {}
                None => missing.push(key),
            }
        }
        if self.bytes > self.budget {
            let mut rounds: Vec<usize> = self.kept.values().map(|kept| kept.round).collect();
            let quarter = rounds.len() / 4;
            let oldest = (*rounds.select_nth_unstable(quarter).1 + 1).min(self.round);
            self.kept.retain(|_, kept| kept.round >= oldest);
            self.bytes = self.kept.values().map(|kept| kept.bytes).sum();
        }
        missing
    }

    /// Adds a missing value that holds so many bytes.
    pub fn insert(&mut self, key: K, value: V, bytes: usize) {
        (self.bytes, self.built) = (self.bytes + bytes, self.built + 1);
        self.kept.insert(key, Kept { value, bytes, round: self.round });
    }

    /// A value, if it is kept.
    pub fn get(&self, key: &K) -> Option<&V> {
        self.kept.get(key).map(|kept| &kept.value)
    }

    /// How many values it has been given.
    pub fn built(&self) -> usize {
        self.built
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn over_budget_it_forgets_the_oldest_and_nothing_that_is_needed() {
        let mut cache = Cache::new(25);
        for key in 0..3 {
            assert_eq!(cache.begin([key, key].iter()), [&key]);
            cache.insert(key, (), 10);
        }
        assert!(cache.begin([0].iter()).is_empty());
        assert_eq!([0, 1, 2].map(|key| cache.get(&key).is_some()), [true, false, true]);
    }
}
