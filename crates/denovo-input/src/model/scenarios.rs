//! Reads what-ifs, futures, and what is committed for all of those.

use denovo_model::{Change, Commit, Scenario, Selection};

use super::reader::SpecReader;
use crate::node::Node;
use crate::tables::layout::SCENARIOS;
use crate::tables::settings::COMMIT_KEYS;

impl SpecReader<'_> {
    pub(super) fn scenario(&mut self, entry: &Node) -> Scenario {
        let mut scenario = Scenario::default();
        for (key, node) in self.fields("scenario", entry) {
            match key {
                "id" => scenario.id = self.text(key, node).unwrap_or_default(),
                "chance" => scenario.chance = self.ratio(key, node),
                "changes" => scenario.changes = self.list("scenarios.changes", node, Self::change),
                _ => self.unknown(key, node, &["id", "chance", "changes"]),
            }
        }
        scenario
    }

    fn change(&mut self, entry: &Node) -> Change {
        let mut change = Change::default();
        for (key, node) in self.fields("change", entry) {
            match key {
                "product" => change.product = self.text(key, node),
                "material" => change.material = self.text(key, node),
                "offer" => change.offer = self.text(key, node),
                "supplier" => change.supplier = self.text(key, node),
                "resource" => change.resource = self.text(key, node),
                "periods" => change.periods = self.names(key, node),
                "constraint" => change.constraint = self.text(key, node),
                "key" => change.key = self.text(key, node),
                "set" => {
                    change.set = self.value_of(&entry.text_of("key").unwrap_or(key.into()), node)
                }
                "times" => change.times = self.ratio(key, node),
                "add" => {
                    change.add = self.value_of(&entry.text_of("key").unwrap_or(key.into()), node)
                }
                _ => self.unknown(key, node, &SCENARIOS.keys[2..]),
            }
        }
        change
    }

    pub(super) fn commit(&mut self, entry: &Node) -> Commit {
        let mut commit = Commit::default();
        for (key, node) in self.fields("commit", entry) {
            match key {
                "resources" => commit.resources = self.selection(key, node),
                "orders" => commit.orders = self.selection(key, node),
                "making" => commit.making = self.selection(key, node),
                "until" => commit.until = self.text(key, node),
                "alone" => commit.alone = self.flag(key, node).unwrap_or_default(),
                _ => self.unknown(key, node, COMMIT_KEYS),
            }
        }
        commit
    }

    /// A lone `1` or `x` could be an id as well as a yes, so only a word counts as one.
    fn selection(&mut self, key: &str, node: &Node) -> Selection {
        let flag = node
            .value
            .as_flag()
            .filter(|_| node.value.spelling().len() > 1);
        flag.map_or_else(|| Selection::Named(self.names(key, node)), Selection::All)
    }
}
