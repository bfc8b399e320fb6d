use gomory_formats::{Input, flow};

use crate::support::{fixture, fixture_bytes, survives_mutation};

#[test]
fn both_forms_are_read() {
    let graphs =
        ["flow/tent.max", "flow/pipes.csv"].map(|name| flow::read(&[fixture(name)]).unwrap());
    let summaries = graphs.map(|graph| {
        let arcs = graph.arcs.iter().zip(&graph.slopes).map(|(arc, slope)| {
            format!(
                "{} -> {}: {} + {slope} θ\n",
                graph.name(arc.from),
                graph.name(arc.to),
                arc.capacity
            )
        });
        format!("{:?} to {:?}\n{}", graph.source, graph.sink, String::from_iter(arcs))
    });
    insta::assert_snapshot!(summaries.join("\n"));
}

#[test]
fn mistakes_are_named() {
    let errors = [
        "p max 2 1\na 1 2 -3",
        "p max 2 1\na 1 3 3",
        "p max 1 0\nn 1 s\nn 1 t",
        "p max 4000000000 1\na 1 2 3",
        "p max 40000000 1\na 1 2 3",
        "p max 40000000 40000000\na 1 2 3",
        "p max 2 1\na 1 2 3\na 2 1 3",
        "p min 2 1\na 1 2 3",
        "a 1 2 3",
        "from,to,capacity\nA,B,-1",
        "sink,C\nfrom,to,capacity\nA,B,1",
        "node,x,y\nA,0,0\nB,1,1\n\nfrom,to,capacity\nA,C,1",
    ];
    let errors =
        errors.map(|text| flow::read(&[Input::from_text("g", text)]).unwrap_err().to_string());
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn damage_causes_no_panic() {
    for name in ["flow/tent.max", "flow/pipes.csv"] {
        survives_mutation(&fixture_bytes(name), |input| {
            flow::read(&[input]).map(|graph| graph.scale())
        });
    }
}
