//! The check of the flow f(θ) under capacities y + θd.
//!
//! Each piece is the line of a cut, so f is nowhere above it. And f is concave, so if it reaches
//! the line at both ends of the piece, it does so between them.

use gomory_formats::json::Node;

use super::Question;
use crate::exact::{self, Errors, Rational, TOLERANCE};
use crate::paths::Paths;
use crate::verdict::ensure;
use crate::{Rejection, Verdict};

/// An end of an interval, unless it is infinite.
type End = Option<Rational>;

struct Function<'a> {
    question: &'a Question<'a>,
    /// Each arc's y and d.
    terms: Vec<(Rational, Rational)>,
    errors: &'a Errors,
}

/// A cut's capacity, with the sum of |d| that bounds its round-off.
struct Line {
    intercept: Rational,
    slope: Rational,
    swing: Rational,
}

impl Line {
    fn at(&self, theta: &Rational) -> Rational {
        &self.intercept + theta * &self.slope
    }

    fn slack(&self, theta: &Rational) -> Rational {
        TOLERANCE * (&self.intercept + exact::abs(theta) * &self.swing)
    }
}

pub(super) fn check(
    question: &Question<'_>,
    claim: Node<'_>,
    verdict: &mut Verdict,
) -> Result<(), Rejection> {
    let graph = question.reader.graph;
    let slope = |arc: usize| graph.slopes.get(arc).map_or(Rational::ZERO, |&d| exact::decimal(d));
    let terms =
        graph.arcs.iter().zip(0..).map(|(arc, at)| (exact::decimal(arc.capacity), slope(at)));
    let errors = &Errors::default();
    let function = Function { question, terms: terms.collect(), errors };
    let roots = |sign: fn(&Rational) -> bool| {
        function.terms.iter().filter(move |(_, d)| sign(d)).map(|(y, d)| -y / d)
    };
    let (start, end) = (roots(|d| *d > Rational::ZERO).max(), roots(|d| *d < Rational::ZERO).min());

    let (mut reached, mut pieces) = (start, Vec::new());
    for (piece, number) in claim.get("pieces")?.items()?.zip(1..) {
        let [from, to] = ["from", "to"].map(|end| piece.find(end).map(exact::number).transpose());
        let (from, to, line) = (from?, to?, function.line(piece.get("source_side")?)?);
        let follows = agree(&from, &reached, errors) && (number == 1 || from.is_some());
        ensure!(follows, "piece {number} does not start where it should");
        let [intercept, slope] =
            ["intercept", "slope"].map(|key| piece.get(key).and_then(exact::number));
        let is_its_cut = errors
            .allow(exact::abs(&(intercept? - &line.intercept)), &(TOLERANCE * &line.intercept))
            && errors.allow(exact::abs(&(slope? - &line.slope)), &(TOLERANCE * &line.swing));
        ensure!(is_its_cut, "piece {number} is not the line of its cut");
        for theta in [&from, &to] {
            ensure!(function.reaches(&line, theta), "the flow falls below piece {number}");
        }
        // An endless piece needs a finite point too, and one with no end at all has θ = 0.
        let is_anchored =
            from.is_some() || to.is_some() || function.reaches(&line, &Some(Rational::ZERO));
        ensure!(is_anchored, "the flow falls below piece {number}");
        reached = to.clone();
        pieces.push((from, to, line));
    }
    ensure!(
        !pieces.is_empty() && agree(&reached, &end, errors),
        "the pieces do not cover the domain of θ"
    );
    verdict.aside(format!("the {} pieces are the maximum flow at every θ", pieces.len()), errors);

    let Some(threshold) = claim.find("largest") else { return Ok(()) };
    let required = exact::number(threshold.get("required")?)?;
    let stated = threshold.find("theta").map(exact::number).transpose()?;
    // The last θ of the last piece that meets the requirement anywhere.
    let meets = |line: &Line, theta: &Rational| {
        errors.allow(&required - line.at(theta), &line.slack(theta))
    };
    let largest = pieces.iter().rev().find_map(|(from, to, line)| match (from, to) {
        (_, None) => (line.slope > Rational::ZERO || meets(line, &Rational::ZERO)).then_some(None),
        (_, Some(to)) if meets(line, to) => Some(Some(to.clone())),
        (from, _) => (line.slope < Rational::ZERO
            && from.as_ref().is_none_or(|at| meets(line, at)))
        .then(|| Some((&required - &line.intercept) / &line.slope)),
    });
    let (holds, truth) = match (&largest, threshold.get("kind")?.text()?) {
        (None, kind) => (kind == "never", "none".to_owned()),
        (Some(None), kind) => (kind == "unlimited", "unlimited".to_owned()),
        (Some(Some(theta)), _) => {
            (stated.as_ref().is_some_and(|at| errors.close(at, theta)), exact::describe(theta))
        }
    };
    let statement = format!("the largest θ with a flow of {} is {truth}", exact::spell(&required));
    ensure!(holds, "{statement}");
    if let Some((side, theta)) = threshold.find("source_side").zip(stated) {
        let line = function.line(side)?;
        let binds = line.slope < Rational::ZERO && line.at(&theta) - line.slack(&theta) <= required;
        ensure!(binds, "the cut given for the largest θ does not bind");
    }
    verdict.aside(statement, errors);
    Ok(())
}

fn agree(one: &End, other: &End, errors: &Errors) -> bool {
    match (one, other) {
        (Some(one), Some(other)) => {
            errors.allow(exact::abs(&(one - other)), &(TOLERANCE * exact::abs(other)))
        }
        _ => one == other,
    }
}

impl Function<'_> {
    fn line(&self, side: Node<'_>) -> Result<Line, Rejection> {
        let inside = self.question.side(side)?;
        let terms: Vec<_> =
            self.question.crossing(&inside).map(|(at, _)| &self.terms[at]).collect();
        Ok(Line {
            intercept: exact::sum(terms.iter().map(|(y, _)| y.clone())),
            slope: exact::sum(terms.iter().map(|(_, d)| d.clone())),
            swing: exact::sum(terms.iter().map(|(_, d)| exact::abs(d))),
        })
    }

    /// Whether the flow at θ is that of the line or, at infinity, grows as fast.
    fn reaches(&self, line: &Line, theta: &End) -> bool {
        let Question { source, sink, directed, ref reader } = *self.question;
        let arcs = reader.graph.arcs.iter().zip(&self.terms).map(|(arc, (y, d))| {
            (arc.from, arc.to, theta.as_ref().map_or_else(|| exact::abs(d), |theta| y + theta * d))
        });
        let (wanted, slack) = match theta {
            Some(theta) => (line.at(theta), line.slack(theta)),
            None => (exact::abs(&line.slope), TOLERANCE * &line.swing),
        };
        let mut paths = Paths::new(reader.graph.nodes, directed, &arcs.collect::<Vec<_>>());
        self.errors.allow(&wanted - paths.flow(source, sink, &wanted), &slack)
    }
}
