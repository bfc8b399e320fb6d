//! The columns and tables of network design, in English, German, French and Spanish.

use crate::nodes::{FROM, TO};
use crate::table::{Field, Schema};

pub(super) const AMOUNT: Field = Field::required(&[
    "requirement", "demand", "flow", "required", "traffic", "amount", "need", "quantity",
    "demand value", "required bandwidth", "required capacity", "bedarf", "verkehr", "nachfrage",
    "demande", "besoin", "trafic", "demanda", "trafico", "=mbps", "=gbps",
]);
pub(super) const REQUIREMENTS: Schema = Schema::new(
    &["requirements", "demands", "flows", "traffic", "bedarfe", "verkehr", "demandes", "besoins", "trafic", "demandas", "trafico"],
    &[&FROM, &TO, &AMOUNT],
);

pub(super) const LINK: Field = Field::optional(&[
    "link", "name", "id", "label", "circuit", "verbindung", "leitung", "lien", "liaison", "enlace",
]);
pub(super) const COST: Field = Field::optional(&[
    "cost", "unit cost", "price", "cost per unit", "unit price", "kosten", "preis", "cout", "prix",
    "coste", "costo", "precio",
]);
pub(super) const LENGTH: Field = Field::optional(&[
    "length", "distance", "km", "miles", "lange", "entfernung", "longueur", "longitud", "distancia",
]);
pub(super) const INSTALLED: Field = Field::optional(&[
    "installed", "installed capacity", "existing", "existing capacity", "current capacity",
    "vorhanden", "installiert", "bestand", "installe", "existant", "capacite installee",
    "instalado", "existente", "capacidad instalada",
]).hints(&["capaci", "kapazit", "bandw", "bandbreite", "speed", "debit"]);
pub(super) const LIMIT: Field = Field::optional(&[
    "limit", "max", "maximum", "max capacity", "maximum capacity", "upper limit", "obergrenze",
    "max kapazitat", "limite", "capacite max", "maximo", "capacidad maxima",
]);
const LINK_TITLES: &[&str] =
    &["links", "edges", "arcs", "circuits", "distances", "verbindungen", "leitungen", "kanten", "liens", "liaisons", "enlaces"];
pub(super) const LINKS: Schema =
    Schema::new(LINK_TITLES, &[&FROM, &TO, &LINK, &COST, &LENGTH, &INSTALLED, &LIMIT]);

pub(super) const MODULE_SIZE: Field = Field::optional(&[
    "module size", "module capacity", "modulgrosse", "modulkapazitat", "taille module",
    "capacite module", "tamano modulo", "capacidad modulo",
]).exact();
pub(super) const MODULE_COST: Field = Field::optional(&[
    "module cost", "module price", "cost per module", "price per module", "modulkosten",
    "modulpreis", "cout module", "prix module", "coste modulo", "costo modulo", "precio modulo",
]).exact();
pub(super) const ROUTING_COST: Field = Field::optional(&[
    "routing cost", "flow cost", "transit cost", "traffic cost", "routingkosten", "cout routage",
    "coste enrutamiento", "costo enrutamiento",
]).exact();
/// The links, when the pairs send together.
pub(super) const SHARED_LINKS: Schema = Schema::new(
    LINK_TITLES,
    &[&FROM, &TO, &LINK, &COST, &LENGTH, &INSTALLED, &LIMIT, &MODULE_SIZE, &MODULE_COST, &ROUTING_COST],
);
pub(super) const MODULE_LINK: Field =
    Field::optional(&["link", "circuit", "verbindung", "leitung", "lien", "liaison", "enlace"]).exact();
const LISTED_SIZE: Field = Field::required(&[
    "module size", "module capacity", "size", "capacity", "modulgrosse", "grosse", "kapazitat",
    "taille", "capacite", "tamano", "capacidad",
]);
const LISTED_COST: Field = Field::required(&[
    "module cost", "module price", "cost", "price", "modulkosten", "kosten", "preis", "cout", "prix",
    "coste", "costo", "precio",
]);
pub(super) const MODULES: Schema =
    Schema::new(&["modules", "module", "modulos"], &[&LISTED_SIZE, &LISTED_COST, &MODULE_LINK]);

pub(super) const RATE: Field = Field::optional(&[
    "cost per distance", "cost per km", "cost per kilometre", "cost per kilometer", "cost per mile",
    "cost per metre", "cost per meter", "kosten pro km", "kosten je km", "cout par km",
    "coste por km", "costo por km",
]);

/// Unread columns with these words would change what a link costs or carries.
pub(super) const LINK_MATTERS: &str = "cost price capex opex fixed module capaci bandw min minimum max maximum \
    limit oneway directed kosten preis kapazit cout prix precio";
/// Unread columns with these words would change what a pair needs.
pub(super) const REQUIREMENT_MATTERS: &str = "demand traffic peak growth reverse return bedarf verkehr trafic";
