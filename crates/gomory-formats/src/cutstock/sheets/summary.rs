//! The lines of "Read as" that say what order for sheets was understood.

use gomory_sheets::{Direction, Sheet, Trim};

use super::super::summary::{NAMED, say_materials, say_stock};
use super::{Objective, Order, Panel};
use crate::Input;

pub(super) fn say(order: &Order, input: &Input) {
    let (list, rules) = (order.list(), order.rules());
    let unit = list.unit().map_or(String::new(), |unit| format!(" {unit}"));
    let count = |test: &dyn Fn(&Panel) -> bool| {
        let chosen = order.panels().iter().filter(|panel| test(panel));
        chosen.fold(0_u64, |sum, panel| sum.saturating_add(panel.part.quantity))
    };
    let (all, free) = (count(&|_| true), count(&|it| it.part.may_turn));
    let turning = match free {
        0 => "none may turn".to_owned(),
        _ if free == all => "all may turn".to_owned(),
        _ => format!("{free} may turn"),
    };
    let across = match count(&|it| it.grain == Some(Direction::Across) && !it.part.may_turn) {
        0 => String::new(),
        count => format!(", {count} with the grain across"),
    };
    input
        .say("To cut", format!("{all} part{}; {turning}{across}", if all == 1 { "" } else { "s" }));
    say_materials(list, input);
    let banded = count(&|it| it.bands.iter().any(Option::is_some));
    if banded > 0 {
        let smaller = count(&|it| it.cut != it.finished);
        input.say(
            "Banding",
            format!("on {banded} of the parts, of which {smaller} are cut smaller by it"),
        );
    }
    let size = |at: usize| {
        let Sheet { length, width, trim, .. } = order.sheets()[at];
        let own = trim.filter(|&it| it != rules.trim).map(|it| format!(" ({})", trims(order, it)));
        format!("{}{unit}{}", order.show((length, width)), own.unwrap_or_default())
    };
    say_stock(list, order.objective() == Objective::Cost, size, input);
    let first = if rules.first_cut == Direction::Along { "along" } else { "across" };
    let mut parts = vec![format!("kerf {}{unit}", list.show(rules.kerf)), trims(order, rules.trim)];
    parts.push(match rules.stages.limit() {
        Some(stages) => format!("{stages} stages, the first {first} the sheet"),
        None => "any number of stages".to_owned(),
    });
    parts.extend(rules.min_offcut.map(|it| format!("offcuts kept from {}{unit}", order.show(it))));
    parts.extend(list.unit().is_none().then(|| "sizes have no unit".to_owned()));
    input.say("Cutting", crate::table::listed(parts, NAMED));
}

fn trims(order: &Order, trim: Trim) -> String {
    let [left, right, bottom, top] =
        [trim.left, trim.right, trim.bottom, trim.top].map(|it| order.list().show(it));
    match trim == Trim::all(trim.left) {
        true => format!("trim {left}"),
        false => format!("trim {left} left, {right} right, {bottom} bottom and {top} top"),
    }
}
