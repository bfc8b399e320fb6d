//! Maps of all routes, and of one.

use gomory_formats::routing::Deliveries;
use gomory_routing::{DEPOT, Plan, Trip};
use maud::{Markup, html};

use crate::map::Map;
use crate::placing::Room;
use crate::svg::{self, INK, Point, WIDTH, px};

/// The most stops that a map labels, and the most routes that it lists.
const LABELLED: usize = 40;
/// The heights of the map of all routes, and of one.
const TALL: f64 = 720.0;
const SHORT: f64 = 380.0;
/// Half of the side of the depot's square, and the length of an arrow's head.
const DEPOT_SIZE: f64 = 7.0;
const ARROW: f64 = 9.0;

pub(super) fn all(deliveries: &Deliveries, plan: &Plan) -> Markup {
    let map = Map::new(&deliveries.places, TALL);
    let names = deliveries.names.iter().cloned();
    let routes = plan.trips().iter().enumerate().map(|(index, trip)| {
        let points = Vec::from_iter(trip.visits.iter().map(|visit| map.points[visit.stop]));
        route(map.points[DEPOT], &points, svg::colour(index), map.points.len() <= LABELLED + 1)
    });
    let legend = Vec::from_iter((1..=plan.trips().len()).map(|number| format!("Route {number}")));
    html! {
        @if legend.len() <= LABELLED {
            (svg::legend(legend.iter().enumerate().map(|(index, name)| (svg::colour(index), name.as_str()))))
        }
        (labelled(deliveries, &map, names, html! { @for route in routes { (route) } }))
        (svg::caption("The square is the depot, and the legs from it and back are dashed. Lines show the order of the stops, not the roads."))
    }
}

pub(super) fn one(deliveries: &Deliveries, trip: &Trip, index: usize) -> Markup {
    let stops = || [DEPOT].into_iter().chain(trip.visits.iter().map(|visit| visit.stop));
    let map = Map::new(&Vec::from_iter(stops().map(|stop| deliveries.places[stop])), SHORT);
    let names = stops().enumerate().map(|(step, stop)| match &deliveries.names[stop] {
        name if step == 0 || name.parse::<u64>().is_ok() => name.clone(),
        name => format!("{step}. {name}"),
    });
    let lines = route(
        map.points[DEPOT],
        &map.points[1..],
        svg::colour(index),
        trip.visits.len() <= LABELLED,
    );
    labelled(deliveries, &map, names, lines)
}

/// The canvas with the depot over `lines`, and with the names of the points if they are few.
fn labelled(
    deliveries: &Deliveries,
    map: &Map,
    names: impl Iterator<Item = String>,
    lines: Markup,
) -> Markup {
    let shown = if map.points.len() <= LABELLED + 1 { &map.points[..] } else { &[] };
    let (mut room, (x, y)) = (Room::new(WIDTH, map.height), map.points[DEPOT]);
    shown.iter().for_each(|&point| room.reserve(point, 4.0));
    let body = html! {
        (lines)
        rect x=(px(x - DEPOT_SIZE)) y=(px(y - DEPOT_SIZE)) width=(2.0 * DEPOT_SIZE) height=(2.0 * DEPOT_SIZE) fill=(INK) {}
        @for (name, &point) in names.zip(shown) { (room.name(&name, point, DEPOT_SIZE)) }
    };
    html! {
        (map.with_scale(deliveries.place_unit, "A map of the stops, joined in the order driven", body))
        (room.apology())
    }
}

fn route(depot: Point, stops: &[Point], colour: &str, is_large: bool) -> Markup {
    let text = |points: &[Point]| {
        Vec::from_iter(points.iter().map(|&(x, y)| format!("{},{}", px(x), px(y)))).join(" ")
    };
    let (first, last) = (stops[0], stops[stops.len() - 1]);
    let (width, radius) = if is_large { (2.0, 4.0) } else { (1.2, 2.2) };
    let legs = [depot].into_iter().chain(stops.iter().copied()).zip(stops.iter().copied());
    let heads =
        legs.take(if is_large { stops.len() } else { 1 }).filter_map(|(from, to)| arrow(from, to));
    html! {
        g fill=(colour) {
            polyline points=(text(&[last, depot, first])) fill="none" stroke=(colour) stroke-width=(px(width / 2.0)) stroke-dasharray="5 4" {}
            polyline points=(text(stops)) fill="none" stroke=(colour) stroke-width=(width) stroke-linejoin="round" {}
            @for head in heads { polygon points=(text(&head)) {} }
            @for &(x, y) in stops { circle cx=(px(x)) cy=(px(y)) r=(radius) {} }
        }
    }
}

/// A head in the middle of a leg that has room for one.
fn arrow(from: Point, to: Point) -> Option<[Point; 3]> {
    let length = (to.0 - from.0).hypot(to.1 - from.1);
    let (x, y) = ((to.0 - from.0) / length * ARROW / 2.0, (to.1 - from.1) / length * ARROW / 2.0);
    let middle = (from.0.midpoint(to.0), from.1.midpoint(to.1));
    let corners = [(x, y), (-x - y, x - y), (y - x, -x - y)];
    (length > 3.0 * ARROW).then(|| corners.map(|corner| (middle.0 + corner.0, middle.1 + corner.1)))
}
