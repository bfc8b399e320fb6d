//! The rule that a crate depends only on crates in lower layers.

use serde_json::Value;

use crate::process::{Result, metadata};

/// From the bottom up. The front has an order of its own, so each of its crates is a layer.
const LAYERS: &[&[&str]] = &[
    &["core"],
    &["modeling"],
    &["pivot", "interior", "knapsack", "flow", "paths", "presolve", "search"],
    &["lp", "master"],
    &["integer", "branch-price"],
    &["dantzig-wolfe", "benders"],
    &["cutstock", "network", "location", "lotsize", "routing", "sheets"],
    &["mpi"],
    &["formats"],
    &["report", "verify"],
    &["gomory"],
    &["jobs"],
    &["cli"],
    &["python", "wasm-test"],
    &["benches", "xtask"],
];

pub(crate) fn check() -> Result {
    let faults = faults(&metadata()?);
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}

fn layer(name: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&name.trim_start_matches("gomory-")))
}

fn faults(metadata: &Value) -> Vec<String> {
    let mut faults = Vec::new();
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let name = package["name"].as_str().unwrap_or_default();
        let Some(own) = layer(name) else {
            faults.push(format!("{name} has no layer in xtask/src/layers.rs"));
            continue;
        };
        for dependency in package["dependencies"].as_array().into_iter().flatten() {
            let used = dependency["name"].as_str().unwrap_or_default();
            // Tests may check a crate against its neighbours, which costs its users nothing.
            if dependency["kind"] == "dev" {
                continue;
            }
            if used.starts_with("gomory") && layer(used).is_none_or(|other| other >= own) {
                faults.push(format!("{name} depends on {used}, which is in no lower layer"));
            } else if used == "faer" && !["gomory-pivot", "gomory-interior"].contains(&name) {
                faults.push(format!("{name} depends on faer, which stays inside the engines"));
            }
        }
    }
    faults
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn only_dependencies_on_lower_layers_pass() {
        let uses = [json!({"name": "gomory-core"}), json!({"name": "gomory-flow"})];
        let metadata = json!({"packages": [{"name": "gomory-knapsack", "dependencies": uses}]});
        let fault = "gomory-knapsack depends on gomory-flow, which is in no lower layer";
        assert_eq!(faults(&metadata), [fault]);
    }
}
