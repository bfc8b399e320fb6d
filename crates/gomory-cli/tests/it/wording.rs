//! Titles, notes and marks that change what the numbers of a table mean.

use crate::support::{Folder, Run};

const ITEMS: &str = "item,value,weight|A,5,600|B,4,300";
const SITES: &str = "plant,fixed cost|P,100|Q,150||customer,demand|a,10|b,20";
const PRODUCTS: &str = "regular hours,100||product,unit hours (h/kg),holding cost|A,1,1";

/// Runs a command on rows that `|` separates.
fn run(command: &str, rows: &str, flags: &str) -> Run {
    let rows = rows.replace("ITEMS", ITEMS).replace("SITES", SITES).replace("PRODUCTS", PRODUCTS);
    Folder::new().write("t.csv", rows.replace('|', "\n")).run(&format!("{command} t.csv {flags}"))
}

#[test]
fn words_that_change_the_numbers_are_refused_until_passed_over() {
    #[rustfmt::skip]
    let cases = [
        ("network", "from,to,cost per Mbps|A,B,1||Traffic (Gbps)|from,to,demand|A,B,1", 4, "Traffic (Gbps)"),
        ("locate", "Fixed costs in $000||SITES||unit cost,a,b|P,1,5|Q,4,1", 1, "Fixed costs in $000"),
        ("locate", "dual sourcing,yes||SITES||unit cost,a,b|P,1,5|Q,4,1", 1, "dual sourcing"),
        ("locate", "SITES||Total cost|,a,b|P,1,5|Q,4,1", 9, "Total cost"),
        ("knapsack", "capacity,1 kg||Items (weights in g)|ITEMS", 3, "Items (weights in g)"),
        ("knapsack", "capacity,1 kg|weight unit,g||ITEMS", 2, "weight unit"),
        ("knapsack", "capacity,9||item,value,currency,weight|A,5,EUR,6|B,400,JPY,6", 3, "currency"),
        ("lotsize", "regular hours,10||Times in minutes|product,run time,W1|A,6,1", 3, "Times in minutes"),
        ("lotsize", "PRODUCTS||Cumulative demand|product,W1,W2|A,10,30", 6, "Cumulative demand"),
        ("lotsize", "regular hours,10||product,unit hours,W1|A,1,2||Shifts,2", 6, "Shifts"),
        ("maxflow", "source,S|sink,T||from,to,capacity,status|S,T,5,open|S,A,4,closed", 4, "status"),
    ];
    for (command, rows, line, name) in cases {
        let Run { code, err, .. } = run(command, rows, "");
        assert_eq!(code, 1, "{rows}");
        assert!(err.contains(&format!("t.csv:{line}:")) && err.contains(name), "{rows}\n{err}");
        let passed = run(command, rows, &format!("--ignore {}", name.replace(' ', "_")));
        assert_eq!(passed.code, 0, "{rows}\n{passed}");
    }
}

#[test]
fn words_that_are_read_or_cannot_matter_pass() {
    for (command, rows, shown) in [
        ("knapsack", "capacity,700||Items (weights in g)|ITEMS", "optimal"),
        ("knapsack", "capacity,700 kg|currency,EUR||Top 1000 (truck 24 t)|ITEMS", "optimal"),
        ("lotsize", "PRODUCTS||Demand (t),W1,W2|A,0.01,0.02", "0.03 t in all"),
        ("lotsize", "PRODUCTS||Demand (t)|product,W1,W2|A,0.01,0.02", "0.03 t in all"),
        ("lotsize", "PRODUCTS||product,W1,W2,W4|A,1,0,2", "1 period between"),
    ] {
        let run = run(command, rows, "");
        assert!(run.code == 0 && run.to_string().contains(shown), "{rows}\n{run}");
    }
}
