//! Each command from text in memory to its verdict.
#![cfg(feature = "all")]

use std::ops::ControlFlow;
use std::sync::mpsc;
use std::time::Duration;

use gomory::solve::Approach;
use gomory::{Cancel, Limit, Progress};
use gomory_jobs::solve::CheckpointFile;
use gomory_jobs::{Answer, Error, Input, Job, Monitor, Saved, verify};
use gomory_jobs::{cutstock, cuttree, knapsack, locate, lotsize, maxflow, network, route, solve};
use serde_json::{Value, json};

const SMPS: &str = "smps/bakery.sto smps/bakery.cor smps/bakery.tim";

/// These fixtures, as inputs that know nothing of their files.
fn inputs(names: &str) -> Vec<Input> {
    let load = |name| {
        let path = format!("{}/../../fixtures/{name}", env!("CARGO_MANIFEST_DIR"));
        Input::from_bytes("input", std::fs::read(path).unwrap()).unwrap()
    };
    names.split(' ').map(load).collect()
}

fn saved(json: impl ToString) -> Saved {
    Saved::read(&Input::from_text("answer", json.to_string())).unwrap()
}

fn solved(job: Result<Job, Error>) -> Answer {
    job.unwrap().solve(&mut Monitor::default()).unwrap()
}

#[test]
fn every_command_gives_an_answer_that_passes_and_a_forgery_that_fails() {
    type Read = fn(&[Input]) -> Result<Job, Error>;
    let cases: [(&str, Read); 10] = [
        ("cutstock/orders.csv", |it| cutstock::Options::default().kerf(Some("4".into())).read(it)),
        ("knapsack/items.csv", |it| knapsack::Options::default().unbounded(true).read(it)),
        ("model/trucks.lp", |it| solve::Options::default().relax(true).read(it)),
        (SMPS, |it| solve::Options::default().read(it)),
        ("flow/pipes.csv", |it| maxflow::Options::default().undirected(true).read(it)),
        ("flow/cables.csv", |it| cuttree::Options::default().read(it)),
        ("network/backbone.csv", |it| network::Options::default().read(it)),
        ("location/map.csv", |it| locate::Options::default().uncapacitated(true).read(it)),
        ("lotsize/factory.csv", |it| lotsize::Options::default().read(it)),
        ("routing/matrices.csv", |it| route::Options::default().read(it)),
    ];
    let mut lines = Vec::new();
    for (names, read) in cases {
        let inputs = inputs(names);
        let answer = solved(read(&inputs));
        assert_eq!((answer.status(), answer.stopped_by()), ("optimal", None), "{names}");
        assert!(answer.report().to_text().contains("optimal"));

        let mut json: Value = serde_json::from_str(&answer.to_json()).unwrap();
        let objective = answer.objective().unwrap();
        lines.push(format!("{} {} {objective:.2}", json["problem"], json["options"]));
        verify(&inputs, &saved(&json)).unwrap();
        json["objective"] = json!(2.0 * objective.round());
        assert!(matches!(verify(&inputs, &saved(&json)), Err(Error::Rejected(_))), "{names}");
    }
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn an_answer_says_why_its_solve_stopped() {
    let job = || solve::Options::default().read(&inputs("model/trucks.lp")).unwrap();
    let late = job().solve(&mut Monitor::default().time_limit(Duration::ZERO)).unwrap();
    assert_eq!((late.stopped_by(), late.notes().len()), (Some(Limit::Time), 0));

    let cancel = Cancel::default();
    cancel.cancel_for(Limit::Memory);
    let full = job().solve(&mut Monitor::default().cancel_on(cancel)).unwrap();
    assert_eq!(full.stopped_by(), Some(Limit::Memory));
    assert_eq!(full.notes(), ["the solve was stopped before memory ran out"]);

    let mut stop = |_: &Progress| ControlFlow::Break(());
    let job = lotsize::Options::default().read(&inputs("lotsize/factory.csv")).unwrap();
    let asked = job.solve(&mut Monitor::default().observer(&mut stop)).unwrap();
    assert_eq!((asked.stopped_by(), asked.notes().len()), (Some(Limit::Cancelled), 0));
}

#[test]
fn a_flow_whose_function_was_cut_short_is_not_optimal() {
    let inputs = inputs("flow/tent.max");
    let job = || maxflow::Options::default().parametric(true).read(&inputs);
    let mut stop = |_: &Progress| ControlFlow::Break(());
    let cut = job().unwrap().solve(&mut Monitor::default().observer(&mut stop)).unwrap();
    assert_eq!((cut.status(), cut.stopped_by()), ("feasible", Some(Limit::Cancelled)));
    assert_eq!(cut.objective(), solved(job()).objective());
    verify(&inputs, &saved(cut.to_json())).unwrap();
}

#[test]
fn an_abandoned_job_claims_nothing() {
    let answer = Answer::abandoned("solve", Limit::Time, &Monitor::default());
    assert_eq!((answer.status(), answer.objective(), answer.bound()), ("limit", None, None));
    let checked = verify(&inputs("model/trucks.lp"), &saved(answer.to_json())).unwrap();
    assert!(checked.verdict().proven().is_empty());
}

#[test]
fn a_checkpoint_needs_no_file_and_fits_only_its_problem() {
    let read = |file, relax| {
        let options = solve::Options::default().method(Approach::Benders).relax(relax);
        options.checkpoint(Some(file)).read(&inputs(SMPS))
    };
    let (sender, texts) = mpsc::channel();
    let save = move |text: &str| sender.send(text.to_owned()).unwrap();
    let first = solved(read(CheckpointFile::new("memory", save), false));
    let text = texts.try_iter().last().unwrap();
    let resumed = || CheckpointFile::new("memory", |_| ()).resume(text.clone().into_bytes());

    let job = read(resumed(), false).unwrap();
    assert!(job.notes()[0].starts_with("going on from memory"));
    assert!((solved(Ok(job)).objective().unwrap() - first.objective().unwrap()).abs() < 1e-6);
    assert!(read(resumed(), true).unwrap_err().to_string().contains("another problem"));
}

#[test]
fn bad_options_and_missing_inputs_are_errors() {
    let (map, items) = (inputs("location/map.csv"), inputs("knapsack/items.csv"));
    let plants = locate::Options::default;
    for options in [
        plants().gap(Some(f64::NAN)),
        plants().capacity(Some(-1.0)),
        plants().capacity(Some(1.0)).uncapacitated(true),
        plants().open(vec!["Atlantis".into()]),
    ] {
        assert!(matches!(options.read(&map), Err(Error::Usage(_))));
    }
    let packing = solved(knapsack::Options::default().read(&items)).to_json();
    let error = plants().start(Some(saved(&packing))).read(&map).unwrap_err();
    assert!(error.to_string().contains("an answer of `knapsack`, not of `locate`"));

    assert!(verify(&[], &saved(&packing)).is_err());
    for job in [
        cutstock::Options::default().read(&[]),
        cuttree::Options::default().read(&[]),
        knapsack::Options::default().read(&[]),
        lotsize::Options::default().read(&[]),
        maxflow::Options::default().read(&[]),
        network::Options::default().read(&[]),
        plants().read(&[]),
        solve::Options::default().read(&[]),
    ] {
        assert!(job.is_err());
    }
}
