//! The columns and tables of lot sizing, in English, German, French and Spanish.

use super::calendar::Label;
use crate::table::{Field, MATRIX, Schema};

const PRODUCT_NAMES: &[&str] = &[
    "product", "item", "sku", "article", "part", "name", "item no", "item number", "item code",
    "item id", "product id", "product code", "product no", "product number", "part no",
    "part number", "material", "material number", "produkt", "artikel", "artikelnummer",
    "artikel nr", "materialnummer", "erzeugnis", "produit", "reference", "code article",
    "producto", "articulo", "referencia",
];
pub(super) const PRODUCT: Field = Field::required(PRODUCT_NAMES);
pub(super) const SETUP_HOURS: Field = Field::optional(&[
    "setup hours", "setup time", "changeover hours", "changeover time", "setup minutes",
    "changeover minutes", "setup hrs", "setup mins", "setup min", "setup h", "rustzeit",
    "ruststunden", "temps reglage", "temps preparation", "temps changement", "heures reglage",
    "tiempo preparacion", "tiempo cambio", "horas preparacion",
]);
pub(super) const UNIT_HOURS: Field = Field::optional(&[
    "unit hours", "hours per unit", "unit time", "time per unit", "run time", "run hours",
    "cycle time", "processing time", "production time", "machine time", "minutes per unit",
    "min per unit", "seconds per unit", "hrs per unit", "run minutes", "unit minutes",
    "hours per piece", "minutes per piece", "hours per kg", "hours per tonne", "hours per 100",
    "hours per 1000", "hours per 100 units", "hours per 1000 units",
    "stuckzeit", "bearbeitungszeit", "taktzeit", "zeit je stuck", "zeit pro stuck",
    "temps unitaire", "temps cycle", "temps operatoire", "tiempo unitario", "tiempo ciclo",
    "horas por unidad",
]);
pub(super) const SPEED: Field = Field::optional(&[
    "run rate", "production rate", "units per hour", "pieces per hour", "pcs per hour",
    "units per minute", "line speed", "stuck pro stunde", "stuck je stunde", "leistung", "cadence",
    "unidades por hora",
]).exact();
pub(super) const TIME_UNIT: Field =
    Field::optional(&["time unit", "time uom", "unit of time", "zeiteinheit", "unite temps", "unidad tiempo"]).exact();
pub(super) const SETUP_UNIT: Field = Field::optional(&[
    "setup time unit", "setup time uom", "setup unit", "setup time unit of meas code",
    "setup time unit of measure",
]).exact();
pub(super) const RUN_UNIT: Field = Field::optional(&[
    "run time unit", "run time uom", "run unit", "run time unit of meas code",
    "run time unit of measure",
]).exact();
const SETUP_COST_NAMES: &[&str] = &[
    "setup cost", "changeover cost", "order cost", "ordering cost", "cost per setup",
    "cost per changeover", "rustkosten", "cout reglage", "cout lancement", "cout changement",
    "coste preparacion", "costo preparacion", "coste cambio", "costo cambio",
];
pub(super) const SETUP_COST: Field = Field::optional(SETUP_COST_NAMES);
const HOLDING_COST_NAMES: &[&str] = &[
    "holding cost", "storage cost", "carrying cost", "inventory cost", "holding rate",
    "carrying rate", "inventory holding cost", "inventory carrying cost", "holding", "lagerkosten",
    "lagerhaltungskosten", "lagerkostensatz", "lagerzins", "cout stockage", "cout possession",
    "taux possession", "coste almacenamiento", "costo almacenamiento", "coste inventario",
    "costo inventario",
];
pub(super) const HOLDING_COST: Field = Field::optional(HOLDING_COST_NAMES);
pub(super) const VALUE: Field = Field::optional(&[
    "unit value", "unit cost", "standard cost", "std cost", "item cost", "cost price",
    "herstellkosten", "stuckkosten", "cout unitaire", "cout revient", "coste unitario",
    "costo unitario",
]).exact();
pub(super) const OPENING: Field = Field::optional(&[
    "opening stock", "initial stock", "initial inventory", "on hand", "stock", "opening inventory",
    "beginning inventory", "starting inventory", "qty on hand", "quantity on hand", "on hand qty",
    "opening", "stock on hand", "current stock", "inventory", "anfangsbestand", "lagerbestand", "bestand",
    "stock initial", "inventario inicial", "stock inicial", "existencias",
]).exact();
pub(super) const SAFETY: Field = Field::optional(&[
    "safety stock", "minimum stock", "min stock", "safety stock quantity", "safety stock qty",
    "sicherheitsbestand", "mindestbestand", "stock securite", "stock minimum", "stock seguridad",
    "stock minimo", "inventario seguridad",
]);
pub(super) const BATCH_SIZE: Field =
    Field::optional(&["batch size", "chargengrosse", "taille lot", "tamano lote"]);
pub(super) const BATCH_HOURS: Field = Field::optional(&[
    "batch hours", "hours per batch", "batch time", "minutes per batch", "time per batch",
    "chargenzeit", "temps par lot", "horas por lote",
]);
pub(super) const PRODUCTION_COST: Field = Field::optional(&[
    "production cost", "unit production cost", "making cost", "fertigungskosten",
    "produktionskosten", "cout production", "coste produccion", "costo produccion",
]).exact();
/// Beside a period, a unit's cost is that of making it then.
const UNIT_COST_NAMES: &[&str] = &[
    "production cost", "unit cost", "unit production cost", "making cost", "variable cost",
    "cost per unit", "fertigungskosten", "produktionskosten", "stuckkosten", "cout production",
    "cout unitaire", "coste produccion", "costo produccion", "coste unitario", "costo unitario",
];
pub(super) const UNIT_COST: Field = Field::optional(UNIT_COST_NAMES).exact();
pub(super) const LATE_COST: Field = Field::optional(&[
    "late cost", "backorder cost", "backlog cost", "late delivery cost", "lateness cost",
    "late penalty", "backorder penalty", "delay cost", "verzugskosten", "verspatungskosten",
    "cout retard", "penalite retard", "coste retraso", "costo retraso",
]).exact();
pub(super) const LEAST_LOT: Field = Field::optional(&[
    "least lot", "minimum lot", "min lot", "minimum lot size", "min lot size",
    "minimum order quantity", "minimum order qty", "min order quantity", "min order qty",
    "minimum batch", "min batch", "minimum batch size", "min batch size", "mindestlosgrosse",
    "mindestlos", "lot minimum", "taille lot minimum", "lote minimo",
]).exact();
pub(super) const MULTIPLE: Field = Field::optional(&[
    "lot multiple", "multiple", "order multiple", "batch multiple", "lot size multiple",
    "multiple of", "rounding value", "rundungswert", "losvielfaches", "multiple lot", "multiplo",
    "multiplo lote",
]).exact();
pub(super) const WHOLE_UNITS: Field =
    Field::optional(&["whole units", "ganze stuck", "unites entieres", "unidades enteras"]).exact();
const MACHINE_NAMES: &[&str] = &[
    "machine", "work centre", "work center", "resource", "machine id", "machine no", "machine name",
    "work centre no", "work center no", "maschine", "arbeitsplatz", "poste charge", "maquina",
    "centro trabajo",
];
pub(super) const MACHINE: Field = Field::optional(MACHINE_NAMES).exact();
pub(super) const OPERATION: Field = Field::optional(&[
    "operation", "step", "operation no", "operation number", "op no", "arbeitsgang", "vorgang",
    "operacion",
]).exact();

pub(super) const PERIOD: Field = Field::required(&[
    "period", "week", "month", "day", "quarter", "date", "bucket", "week no", "week number",
    "week starting", "week start", "week commencing", "week ending", "period start", "due date",
    "wk", "periode", "woche", "kw", "kalenderwoche", "monat", "tag", "datum", "termin",
    "bedarfstermin", "semaine", "mois", "jour", "periodo", "semana", "mes", "dia", "fecha",
]);
pub(super) const YEAR: Field =
    Field::optional(&["year", "fiscal year", "jahr", "annee", "ano"]).exact();
pub(super) const QUANTITY: Field = Field::required(&[
    "demand", "quantity", "qty", "forecast", "requirement", "gross requirement", "units", "volume",
    "bedarf", "menge", "bedarfsmenge", "planmenge", "nachfrage", "prognose", "demande", "quantite",
    "qte", "besoin", "prevision", "demanda", "cantidad", "pronostico",
]);
pub(super) const REGULAR: Field = Field::required(&[
    "regular hours", "hours", "capacity", "available hours", "hours available", "available time",
    "regular time", "available minutes", "minutes", "kapazitat", "stunden", "regelstunden",
    "verfugbare stunden", "normalstunden", "capacite", "heures", "heures normales",
    "heures disponibles", "capacidad", "horas", "horas normales", "horas disponibles",
]);
pub(super) const OVERTIME_COST: Field = Field::optional(&[
    "overtime cost", "overtime price", "overtime rate", "ot cost", "ot rate", "uberstundenkosten",
    "uberstundensatz", "cout heures supplementaires", "cout heure supplementaire",
    "cout heures sup", "coste horas extra", "costo horas extra", "coste hora extra",
    "costo hora extra",
]);
pub(super) const OVERTIME_LIMIT: Field = Field::optional(&[
    "overtime limit", "max overtime", "maximum overtime", "overtime max", "max ot",
    "overtime capacity", "overtime hours", "max uberstunden", "uberstundenlimit",
    "heures supplementaires max", "max heures supplementaires", "max horas extra",
    "horas extra max",
]);

macro_rules! with_figures {
    ($($field:expr),*) => { with_figures!($($field),*; MACHINE) };
    ($($field:expr),*; $machine:expr) => {
        &[
            $(&$field,)* &SETUP_HOURS, &UNIT_HOURS, &SPEED, &TIME_UNIT, &SETUP_UNIT, &RUN_UNIT,
            &SETUP_COST, &HOLDING_COST, &VALUE, &OPENING, &SAFETY, &BATCH_SIZE, &BATCH_HOURS,
            &PRODUCTION_COST, &LATE_COST, &LEAST_LOT, &MULTIPLE, &WHOLE_UNITS, &$machine, &OPERATION,
        ]
    };
}

macro_rules! demands {
    ($name:literal) => {
        &[
            $name, "demands", "forecast", "orders", "bedarf", "bedarfe", "nachfrage", "absatzplan",
            "demande", "besoins", "previsions", "demanda", "pronostico",
        ]
    };
}

/// A column for each period.
pub(super) const DEMAND: Schema =
    Schema::new(demands!("demands"), with_figures!(PRODUCT)).wide().when(has_periods);
/// The same, where the periods' names do not show what they are.
pub(super) const NAMED_DEMAND: Schema =
    Schema::new(demands!("demands by period"), with_figures!(PRODUCT)).wide();
/// A row for each product and period.
pub(super) const DEMAND_LINES: Schema =
    Schema::new(demands!("demand lines"), with_figures!(PRODUCT, PERIOD, QUANTITY, YEAR));
pub(super) const PRODUCTS: Schema = Schema::new(
    &[
        "products", "items", "articles", "item master", "routings", "produkte", "artikel",
        "stammdaten", "produits", "productos", "articulos",
    ],
    with_figures!(PRODUCT),
);
pub(super) const PERIODS: Schema = Schema::new(
    &[
        "periods", "hours", "capacity", "calendar", "perioden", "kapazitat", "kalender", "periodes",
        "capacite", "calendrier", "periodos", "capacidad", "calendario",
    ],
    &[
        &PERIOD, &REGULAR, &OVERTIME_COST, &OVERTIME_LIMIT, &YEAR, &MACHINE, &SETUP_COST,
        &UNIT_COST, &HOLDING_COST,
    ],
);

const NAMED_MACHINE: Field = Field::required(MACHINE_NAMES).exact();
/// A row for each product and machine.
pub(super) const ROUTINGS: Schema = Schema::new(
    &["routings", "operations", "arbeitsplane", "arbeitsplan", "gammes", "rutas"],
    with_figures!(PRODUCT; NAMED_MACHINE),
).when(|headings| !has_periods(headings) && lacks(&PERIOD, headings));
pub(super) const MACHINES: Schema = Schema::new(
    &["machines", "work centres", "work centers", "resources", "maschinen", "arbeitsplatze", "maquinas"],
    &[&NAMED_MACHINE, &REGULAR, &OVERTIME_COST, &OVERTIME_LIMIT],
).when(|headings| lacks(&PERIOD, headings));
/// A row for each machine, and a column for each period.
pub(super) const MACHINE_HOURS: Schema = Schema::new(
    &["machine hours", "machines", "hours", "capacity", "kapazitat", "capacite", "capacidad"],
    &[&NAMED_MACHINE, &OVERTIME_COST, &OVERTIME_LIMIT],
).wide().when(|headings| has_periods(headings) && lacks(&PRODUCT, headings));

macro_rules! costs {
    ($($field:expr),*) => {
        Schema::new(
            &["costs", "kosten", "couts", "costes", "costos"],
            &[&PERIOD, &YEAR, &const { Field::optional(PRODUCT_NAMES).exact() }, $(&const { $field }),*],
        )
    };
}

/// A row for each period, or for each product and period. Any one of the costs makes such a table.
pub(super) static COSTS: [Schema; 3] = [
    costs!(Field::required(SETUP_COST_NAMES), UNIT_COST, HOLDING_COST),
    costs!(SETUP_COST, Field::required(UNIT_COST_NAMES).exact(), HOLDING_COST),
    costs!(SETUP_COST, UNIT_COST, Field::required(HOLDING_COST_NAMES)),
];
/// Set-up, unit and holding costs, with a row for each product and a column for each period.
pub(super) static COST_GRIDS: [Schema; 3] = [
    cost_grid(&["setup costs", "changeover costs", "rustkosten", "couts reglage", "costes preparacion"]),
    cost_grid(&["production costs", "unit costs", "stuckkosten", "couts production", "costes produccion"]),
    cost_grid(&["holding costs", "storage costs", "lagerkosten", "couts stockage", "costes almacenamiento"]),
];

const fn cost_grid(names: &'static [&'static str]) -> Schema {
    Schema::new(names, &[&PRODUCT]).wide().only_named().when(has_periods)
}

/// The tables, of which the first is the main one.
pub(super) static SCHEMAS: [&Schema; 15] = [
    &DEMAND, &DEMAND_LINES, &PRODUCTS, &NAMED_DEMAND, &PERIODS, &MATRIX, &MACHINES, &MACHINE_HOURS,
    &ROUTINGS, &COSTS[0], &COSTS[1], &COSTS[2], &COST_GRIDS[0], &COST_GRIDS[1], &COST_GRIDS[2],
];

/// The settings that hold for every product without a figure of its own.
pub(super) const PRODUCT_SETTINGS: [&Field; 8] = [
    &SETUP_HOURS, &SETUP_COST, &HOLDING_COST, &PRODUCTION_COST, &LATE_COST, &LEAST_LOT, &MULTIPLE,
    &WHOLE_UNITS,
];
pub(super) const HOURS_SETTINGS: [&Field; 3] = [&REGULAR, &OVERTIME_COST, &OVERTIME_LIMIT];

/// Unread columns with these words would change what a product needs or costs.
pub(super) const PRODUCT_MATTERS: &str = "moq min minimum max maximum lot batch multiple lead time hour \
    hrs setup changeover holding storage carrying shelf yield scrap stock inventory backlog backorder \
    overdue pastdue receipt transit onorder wip capacity rate speed efficiency oee mindest losgr zeit \
    rust lager bestand ausschuss ruckstand temps delai reglage rebut tiempo plazo lote merma";
/// Products that differ in these do not share hours, or their rows are not to be added up.
pub(super) const SEPARATE: &str = "machine workcenter workcentre resource arbeitsplatz maschine \
    maquina version scenario szenario keyfigure kennzahl forecastname forecastmodel";
/// Unread columns with these words would change the hours of a period, or its costs.
pub(super) const PERIOD_MATTERS: &str = "cost price rate hour hrs time min max limit shift machines \
    lines workers efficiency oee utili availab maintenance holiday capacity demand kosten stunden zeit \
    schicht wartung cout heure hora turno";

fn lacks(field: &Field, headings: &[&str]) -> bool {
    !headings.iter().any(|heading| field.is_named(heading))
}

fn has_periods(headings: &[&str]) -> bool {
    let series = Vec::from_iter(headings.iter().filter_map(|it| Some(Label::of(it)?.series)));
    series.iter().any(String::is_empty) || series.windows(2).any(|pair| pair[0] == pair[1])
}
