//! Special ordered sets, indicator rows and semi-continuous columns, with no guessed big M.
//!
//! Each becomes rows that a binary column switches. Where the model, or the best solution so far,
//! proves by how much such a row can be passed, one linear row says the same, and branch and cut
//! does the rest. The others are left out, and an outer tree sets the switch of one that is broken.

mod switched;

use gomory_core::{Col, Limit, Model, Monitor, Point, Ray, check, tolerance};
use gomory_search::{Child, Tree};

use self::switched::{Implication, Switched, Written};
use crate::hooks::{Hooks, Oracle};
use crate::options::Options;
use crate::outcome::{Error, Outcome, Proof, Solution, Unbounded};
use crate::program::dot;
use crate::run::Run;

/// A first solution is sought among those that pass no switched row by more than this, in so many
/// nodes. Nothing is concluded from it but that it is a solution.
const ASSUMED_EXCESS: f64 = 1e5;
const FIRST_NODES: u64 = 100;

struct Outer<'o, 'h> {
    model: &'o Model,
    options: &'o Options,
    hooks: Hooks<'h>,
    best: Option<Vec<f64>>,
    /// The objective, as one to minimise, that a solution must beat.
    ceiling: f64,
}

pub(crate) fn solve(
    model: &Model,
    options: &Options,
    hooks: Hooks<'_>,
    monitor: &mut Monitor<'_>,
) -> Result<Outcome, Error> {
    let (sign, mut switched) = (model.sense().sign(), Switched::new(model));
    let cutoff = options.cutoff.filter(|cutoff| !cutoff.is_nan()).map(|cutoff| sign * cutoff);
    let mut outer =
        Outer { model, options, hooks, best: None, ceiling: cutoff.unwrap_or(f64::INFINITY) };
    let mut measured = outer.ceiling;
    switched.find_excesses(measured, monitor);
    if switched.write(&[], measured, None).is_some_and(|root| !root.is_complete)
        && let Some(narrow) = switched.write(&[], measured, Some(ASSUMED_EXCESS))
    {
        outer.search(&narrow, FIRST_NODES.min(options.node_limit), false, monitor)?;
    }
    let settings = gomory_search::Options::default().gap(options.gap).memory(options.memory);
    let settings = settings.node_limit(options.node_limit).patience(options.patience);
    let mut tree = Tree::new(Vec::new(), settings.shown_as(model.sense()));
    tree.improve(outer.ceiling);
    while let Some(set) = tree.next(monitor) {
        if outer.ceiling < measured {
            measured = outer.ceiling;
            switched.find_excesses(measured, monitor);
        }
        let Some(node) = switched.write(&set, outer.ceiling, None) else { continue };
        let is_all = set.is_empty() && node.is_complete;
        let (outcome, bound) = outer.search(&node, options.node_limit, is_all, monitor)?;
        tree.improve(outer.ceiling);
        if !tree.raise(bound) {
            continue;
        }
        let (point, ray) = match &outcome {
            Outcome::Optimal(best) => (best.values(), None),
            Outcome::Unbounded(found) => (found.point(), Some(found.ray().direction())),
            _ => {
                tree.abandon(monitor.check().err().unwrap_or(Limit::Work));
                continue;
            }
        };
        let own = check::solution(model, &point.as_slice()[..model.column_count()]);
        let broken = match (own, ray) {
            (Ok(own), Some(ray)) => match escaping(&switched, point, ray) {
                None => {
                    let ray = Ray::new(ray.iter().copied().take(own.len()).collect());
                    return Ok(Outcome::Unbounded(Unbounded { point: own, ray }));
                }
                found => found,
            },
            _ => most_broken(model, &switched, &node.model, point),
        };
        match broken.filter(|it| is_open(&node.model, it.switch)) {
            Some(it) => {
                let bytes = size_of_val(set.as_slice());
                let child =
                    |value| Child::new([&set[..], &[(it.switch, value)]].concat()).holding(bytes);
                tree.branch([it.value, !it.value].map(child), monitor);
            }
            None => tree.abandon(Limit::Numerical),
        }
    }
    tree.limit().into_iter().for_each(|limit| monitor.give_up(limit));
    let bound = Some(sign * tree.bound() + 0.0).filter(|bound| bound.is_finite());
    Ok(match outer.best {
        None if tree.limit().is_none() && cutoff.is_some() => Outcome::Infeasible(Proof::Cutoff),
        best => {
            let solution = |values: Vec<f64>| {
                let objective = model.objective(&values);
                Solution { objective, values: values.into(), bound, proof: Proof::Tree }
            };
            tree.outcome(best.map(solution), Proof::Tree)
        }
    })
}

fn is_open(model: &Model, switch: Col) -> bool {
    model.column_bounds(switch).lower < model.column_bounds(switch).upper
}

/// The implication to branch on: at best, one of a disjunction that no other switches would mend.
fn most_broken<'s>(
    model: &Model,
    switched: &'s Switched,
    node: &Model,
    point: &[f64],
) -> Option<&'s Implication> {
    let suited = Switched::extend(model, &point[..model.column_count()]);
    let mut faults = vec![0.0_f64; model.disjunctions().len()];
    for it in switched.implications.iter().filter(|it| it.is_on(&suited)) {
        faults[it.owner] = faults[it.owner].max(it.excess(&suited));
    }
    let is_broken =
        |it: &&Implication| it.is_on(point) && it.excess(point) > 0.0 && is_open(node, it.switch);
    let rank = |it: &Implication| [faults[it.owner], it.excess(point)].map(f64::to_bits);
    switched.implications.iter().filter(is_broken).max_by_key(|it| rank(it))
}

/// An implication that is switched on at `point`, and that a walk along `ray` would break.
fn escaping<'s>(switched: &'s Switched, point: &[f64], ray: &[f64]) -> Option<&'s Implication> {
    switched.implications.iter().filter(|it| it.is_on(point)).find(|it| {
        let size: f64 = it.entries.iter().map(|&(col, a)| (a * ray[col.index()]).abs()).sum();
        dot(&it.entries, ray) > tolerance::NOISE * size || it.excess(point) > tolerance::CHECK
    })
}

impl Outer<'_, '_> {
    /// Solves a node, and keeps the solutions that meet every disjunction. Returns the outcome and
    /// its bound on a minimum. If the node `is_all` of the model, its progress is reported.
    fn search(
        &mut self,
        node: &Written,
        nodes: u64,
        is_all: bool,
        monitor: &mut Monitor<'_>,
    ) -> Result<(Outcome, f64), Error> {
        let Self { model, hooks, best, ceiling, .. } = self;
        let (count, sign) = (model.column_count(), model.sense().sign());
        let mut options = Options { audit: None, ..self.options.clone() }.node_limit(nodes);
        options.start =
            best.as_ref().or(options.start.as_ref()).map(|it| Switched::extend(model, it));
        if ceiling.is_finite() && !(is_all && best.is_some()) {
            options.cutoff = Some(sign * *ceiling);
        }
        let Hooks { lazy, cuts, listener, heuristic, rule } = hooks;
        let mut inner = Hooks::default().on_solution(|_, values| {
            let Ok(values) = check::solution(model, &values[..count]) else { return };
            let objective = model.objective(&values);
            if sign * objective < *ceiling {
                listener.iter_mut().for_each(|listener| listener(objective, &values));
                (*best, *ceiling) = (Some(values.into_vec()), sign * objective);
            }
        });
        inner.lazy = lazy.as_mut().map(|oracle| shortsighted(oracle, count));
        inner.cuts = cuts.as_mut().map(|oracle| shortsighted(oracle, count));
        if let Some(heuristic) = heuristic {
            inner = inner.heuristic(|values| {
                let proposal = heuristic(&values[..count]).filter(|it| it.len() == count)?;
                Some(Switched::extend(model, &proposal))
            });
        }
        if let Some(rule) = rule {
            inner = inner.branching(|values, fractional| {
                let own =
                    Vec::from_iter(fractional.iter().copied().filter(|it| it.index() < count));
                if own.is_empty() { None } else { rule(&values[..count], &own) }
            });
        }
        let solve = |monitor: &mut Monitor<'_>| {
            let mut run = Run::new(&node.model, &options, inner);
            let (end, bound) = (run.search(monitor), run.bound());
            run.outcome(end, monitor).map(|outcome| match outcome {
                Outcome::Infeasible(Proof::Cutoff) => (outcome, bound),
                Outcome::Infeasible(_) => (outcome, f64::INFINITY),
                outcome => (outcome, bound),
            })
        };
        if is_all {
            return solve(monitor);
        }
        let mut quiet = monitor.quiet();
        let found = solve(&mut quiet);
        *monitor.stats_mut() += quiet.stats();
        found
    }
}

/// The oracle, shown only the first `count` columns.
fn shortsighted<'a>(oracle: &'a mut Oracle<'_>, count: usize) -> Oracle<'a> {
    Box::new(move |point, rows| {
        let own = &point.as_slice()[..count];
        oracle(if point.is_direction() { Point::along(own) } else { Point::at(own) }, rows)
    })
}
