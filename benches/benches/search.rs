//! What the shared tree costs, apart from the work at its nodes.

use gomory_benches::Criterion;
use gomory_core::Monitor;
use gomory_search::{Child, Options, Tree};

fn whole_tree(criterion: &mut Criterion) {
    let search = || {
        let (mut monitor, mut random) = (Monitor::default(), gomory_benches::random());
        let mut tree = Tree::new((0, 0.0), Options::default());
        while let Some((depth, bound)) = tree.next(&mut monitor) {
            if tree.raise(bound) && depth < 13 {
                let children = [(); 2].map(|()| Child::new((depth + 1, bound + random.f64())));
                tree.branch(children, &mut monitor);
            }
        }
        tree.nodes()
    };
    criterion.bench_function("search/16383 nodes", |bencher| bencher.iter(search));
}

gomory_benches::main!(whole_tree);
