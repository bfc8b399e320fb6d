//! What a command costs around its solve: reading, the JSON, the report and the check.

use gomory_benches::Criterion;
use gomory_jobs::{Input, Monitor, Saved, maxflow, verify};

const NODES: usize = 2000;
const ARCS: usize = 20_000;

fn stages(criterion: &mut Criterion) {
    let mut random = gomory_benches::random();
    let mut text = format!("p max {NODES} {ARCS}\nn 1 s\nn {NODES} t\n");
    for _ in 0..ARCS {
        let (tail, head) = (random.usize(1..=NODES), random.usize(1..=NODES));
        text += &format!("a {tail} {head} {}\n", random.u32(1..1000));
    }
    let inputs = [Input::from_text("random.max", text)];
    let read = || maxflow::Options::default().read(&inputs).unwrap();
    let answer = read().solve(&mut Monitor::default()).unwrap();
    let saved = Saved::read(&Input::from_text("answer.json", answer.to_json())).unwrap();

    let mut group = criterion.benchmark_group("jobs/maxflow, 20,000 arcs");
    group.bench_function("read", |bencher| bencher.iter(read));
    group.bench_function("json", |bencher| bencher.iter(|| answer.to_json()));
    group.bench_function("text", |bencher| bencher.iter(|| answer.report().to_text()));
    group.bench_function("verify", |bencher| bencher.iter(|| verify(&inputs, &saved).unwrap()));
}

gomory_benches::main!(stages);
