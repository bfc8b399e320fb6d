use gomory_formats::Input;
use gomory_formats::knapsack::{Options, read};
use gomory_knapsack::Item;

use crate::support::{fixture, fixture_bytes, survives_mutation};

#[test]
fn decimals_are_scaled_and_names_kept() {
    let instance = read(&[fixture("knapsack/items.csv")], &Options::default()).unwrap();
    assert_eq!(instance.problem().capacity(), 10_000);
    assert_eq!(instance.problem().items()[2], Item::new(640, 965).copies(3));
    assert_eq!(instance.name(2), "Cable drum");
    assert_eq!(instance.weight(965).to_string(), "96.5");
}

#[test]
fn both_benchmark_layouts_are_read() {
    for (name, capacity, items) in [("pisinger", 26, 5), ("kplib", 4, 3)] {
        let instance = read(&[fixture(&format!("knapsack/{name}.txt"))], &Options::default());
        let problem = instance.unwrap().problem().clone();
        assert_eq!((problem.capacity(), problem.items().len()), (capacity, items));
    }
}

#[test]
fn bad_input_is_named() {
    let messages = [
        "",
        "3 10\n1 2\n",
        "1 10\n1 2\n3 4\n",
        "2 10\n1 2\n3 -4\n",
        "2 10\n1 2\n3\n",
        "2 10\n1 2 5\n3 4\n",
        "99999999999 10\n1 2\n",
        "2 10\n1e18 2\n0.001 4\n",
        "value,weight\n1,2\n",
        "capacity,5\nvalue,weight\n1,heavy\n",
        "capacity,5\nvalue,colour\n1,red\n",
    ];
    let refusal = |text| read(&[Input::from_text("f", text)], &Options::default()).unwrap_err();
    insta::assert_snapshot!(messages.map(|text| refusal(text).to_string()).join("\n"));
}

#[test]
fn damaged_files_do_not_panic() {
    for name in ["items.csv", "pisinger.txt", "kplib.txt"] {
        let sample = fixture_bytes(&format!("knapsack/{name}"));
        survives_mutation(&sample, |input| read(&[input], &Options::default()));
    }
}
