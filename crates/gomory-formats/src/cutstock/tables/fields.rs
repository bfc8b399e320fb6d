//! The headings of an order's tables and the names of its settings.

use super::{mill, section};
use crate::table::{Field, Schema};

#[rustfmt::skip]
const LENGTHS: &[&str] = &[
    "length", "len", "lange", "longueur", "longitud", "lengte", "piece length", "part length",
    "unit length", "length each", "length of each bar", "einzellange", "longueur unitaire",
    "lgth", "lg", "long", "largo", "-lange", "=unit qty", "=base qty", "=g l", "x",
];
const OTHER_LENGTHS: &[&str] =
    &["size", "cut", "width", "l", "breite", "largeur", "laize", "ancho", "mass", "medida"];
#[rustfmt::skip]
const CUT_LENGTHS: &[&str] = &[
    "cutting length", "cut length", "saw length", "rough length", "raw length", "zuschnittlange",
    "zuschnittslange", "schnittlange", "sagelange", "rohlange", "longueur de coupe",
    "longueur de debit", "longueur brute", "longitud de corte", "largo de corte", "slit width",
];
#[rustfmt::skip]
const STOCK_LENGTHS: &[&str] = &[
    "stock", "stock length", "bar length", "roll length", "roll width", "stock size", "stock width",
    "board length", "mill length", "jumbo width", "master width", "master roll width",
    "parent width", "parent roll width", "coil width", "stangenlange", "lagerlange", "lieferlange",
    "handelslange", "longueur de barre", "longueur de stock", "longueur commerciale",
    "longitud de barra", "largo de barra", "longitud comercial",
];
#[rustfmt::skip]
const QUANTITIES: &[&str] = &[
    "quantity", "qty", "count", "demand", "copies", "pieces", "pcs", "amount", "ordered",
    "required", "needed", "available", "on hand", "in stock", "anzahl", "menge", "stuck",
    "stuckzahl", "stk", "anz", "quantite", "qte", "cantidad", "cant", "piezas", "unidades", "uds",
    "=nb", "=nbre", "=nombre", "nombre de pieces", "no off", "number off", "=off", "no required",
    "no reqd", "qty reqd", "no of pieces", "number of pieces", "no of bars", "number of bars",
    "no of rolls", "number of rolls", "rolls", "reels", "coils", "strips", "rollen", "bobines",
    "rouleaux", "rollos", "bobinas", "no of bars in each", "no in each", "qty per assembly",
    "aantal", "=number", "=num", "=n",
];
#[rustfmt::skip]
const TOTAL_QUANTITIES: &[&str] = &[
    "total quantity", "total qty", "qty total", "quantity total", "total no", "total number",
    "total no of bars", "total number of bars", "total count", "total pieces", "total pcs",
    "item qty", "gesamtmenge", "gesamtanzahl", "gesamtstuckzahl", "anzahl gesamt", "menge gesamt",
    "stuck gesamt", "quantite totale", "qte totale", "nombre total", "cantidad total",
];
#[rustfmt::skip]
const ON_HAND: &[&str] = &[
    "available", "on hand", "in stock", "qty on hand", "quantity on hand", "qty available",
    "bestand", "lagerbestand", "verfugbar", "en stock", "disponible", "existencias",
];

pub(super) static LENGTH: Field =
    Field::required(LENGTHS).preferring(CUT_LENGTHS).or_else(OTHER_LENGTHS);
pub(super) static QUANTITY: Field =
    Field::optional(QUANTITIES).preferring(TOTAL_QUANTITIES).counts();
/// The fields `length` and `quantity`, as a table of stock heads them.
pub(super) static STOCK_LENGTH: Field =
    Field::required(LENGTHS).preferring(STOCK_LENGTHS.split_at(1).1).or_else(OTHER_LENGTHS);
pub(super) static STOCK_QUANTITY: Field = Field::optional(QUANTITIES).preferring(ON_HAND).limits();

#[rustfmt::skip]
pub(super) static LABEL: Field = Field::optional(&[
    "label", "name", "part", "piece", "item", "description", "mark", "ref", "reference", "id",
    "bar mark", "part mark", "piece mark", "part pos", "part number", "part no", "designation",
    "bezeichnung", "benennung", "=pos", "=position", "teil", "bauteil", "repere", "libelle", "=nom",
    "marca", "etiqueta", "pieza", "descripcion", "referencia", "=designacion", "=denominacion",
]);
#[rustfmt::skip]
pub(super) static MATERIAL: Field = Field::optional(&[
    "material", "profile", "section", "=group", "grade", "material name", "material type",
    "material code", "material description", "profile name", "profile code", "profile no",
    "profile number", "profile type", "section size", "section name", "type and size", "bar type",
    "bar size", "family and type", "stock number", "=w x h", "=w x t", "=b x h", "=h x w", "=t x w",
    "colour", "color", "=ral", "=finish", "coating", "treatment", "species", "=wood", "alloy",
    "temper", "quality", "profil", "werkstoff", "querschnitt", "gute", "stahlgute", "stahlsorte",
    "holzart", "farbe", "oberflache", "halbzeug", "materiau", "materiaux", "matiere", "nuance",
    "essence", "couleur", "teinte", "finition", "perfil", "seccion", "calidad", "especie", "madera",
    "acabado",
]).several();
pub(super) static ENABLED: Field =
    Field::optional(&["enabled", "active", "include", "aktiv", "actif", "activo"]);
pub(super) static OVERRUN: Field =
    Field::optional(&["overrun", "extra", "surplus", "mehrmenge", "uberlieferung", "excedente"]);
#[rustfmt::skip]
pub(super) static PRICE: Field = Field::optional(&[
    "price", "cost", "unit price", "unit cost", "price each", "preis", "prix", "precio", "kosten",
    "cout", "coste", "costo", "prix unitaire", "precio unitario", "price per bar", "cost per bar",
    "price per length", "price per board", "price per roll", "-preis",
]).hints(&["price", "cost", "preis", "prix", "precio", "eur", "usd", "gbp"]);
pub(super) static IS_OFFCUT: Field =
    Field::optional(&["offcut", "remnant", "leftover", "reststuck", "=rest", "chute", "retal"]);
pub(super) static STOCK: Field = Field::optional(STOCK_LENGTHS);
/// How many times the quantity is needed.
pub(super) static MULTIPLIER: Field = Field::optional(&["multiplier"]).exact();
/// A length that is added to each part's.
pub(super) static ALLOWANCE: Field = Field::optional(&["added length"]).exact();
/// What the titles of several tables are, if they are no materials.
pub(super) static JOB: Field = Field::optional(&["job"]).exact();

#[rustfmt::skip]
pub(super) static PARTS: Schema = Schema::new(
    &[
        "parts", "pieces", "orders", "cuts", "cut list", "items", "panels", "demands",
        "cutting list", "teile", "zuschnitt", "zuschnittliste", "stuckliste", "sageliste", "debit",
        "piezas", "cortes", "despiece",
    ],
    &[
        &LENGTH, &QUANTITY, &LABEL, &MATERIAL, &ENABLED, &OVERRUN, &STOCK, &MULTIPLIER, &ALLOWANCE, &JOB,
        &mill::UNDERRUN, &mill::MIN_QUANTITY, &mill::MAX_QUANTITY, &mill::LINEAR_WEIGHT, &mill::PIECE_WEIGHT,
    ],
).repeated().titled(section::is_material);
#[rustfmt::skip]
pub(super) static STOCKS: Schema = Schema::new(
    &[
        "stock", "stocks", "bins", "bars", "rolls", "inventory", "stock sheets", "boards", "lager",
        "bestand", "lagerbestand", "stangen", "barres", "inventaire", "existencias", "almacen",
        "inventario", "barras", "=sheets", "=platten", "=panneaux", "=tableros",
    ],
    &[&STOCK_LENGTH, &STOCK_QUANTITY, &LABEL, &MATERIAL, &ENABLED, &PRICE, &IS_OFFCUT],
).repeated().titled(section::is_material);
pub(super) static OFFCUTS: Schema = Schema::new(
    &["offcuts", "remnants", "leftovers", "drops", "reste", "reststucke", "chutes", "retales"],
    &[&STOCK_LENGTH, &STOCK_QUANTITY, &LABEL, &MATERIAL, &ENABLED],
)
.repeated()
.only_named();

#[rustfmt::skip]
pub(super) static KERF: Field = Field::optional(&[
    "kerf", "blade", "blade width", "saw kerf", "kerf width", "kerf size", "blade kerf",
    "blade thickness", "saw blade", "saw blade width", "saw blade thickness", "saw cut", "saw width",
    "cut thickness", "schnittbreite", "schnittfuge", "sageblatt", "sageblattbreite",
    "sageblattstarke", "sageschnitt", "trait de scie", "trait de coupe", "epaisseur de lame",
    "ancho de corte", "espesor de corte", "espesor de sierra", "espesor de disco",
]);
#[rustfmt::skip]
pub(super) static TRIM: Field = Field::optional(&[
    "trim", "edge trim", "trim cut", "trim each end", "anschnitt", "randbeschnitt", "besaumung",
    "affranchissement", "despunte", "refilado",
]);
pub(super) static START_TRIM: Field =
    Field::optional(&["left trim", "start trim", "trim left", "trim start", "front trim"]);
pub(super) static END_TRIM: Field =
    Field::optional(&["right trim", "end trim", "trim right", "trim end", "rear trim"]);
#[rustfmt::skip]
pub(super) static MIN_OFFCUT: Field = Field::optional(&[
    "min offcut", "minimum offcut", "shortest offcut", "min remnant", "minimum remnant",
    "min offcut length", "min remnant length", "mindestrest", "mindestrestlange", "chute minimale",
    "chute mini", "retal minimo",
]);
pub(super) static MAX_PIECES: Field =
    Field::optional(&["max pieces", "maximum pieces", "max cuts", "max rolls", "max teile"]);
pub(super) static UNIT: Field = Field::optional(&["unit", "einheit", "unite", "unidad", "uom"]);

#[rustfmt::skip]
pub(super) static SETTINGS: [&Field; 15] = [
    &STOCK, &KERF, &TRIM, &START_TRIM, &END_TRIM, &MIN_OFFCUT, &MAX_PIECES, &OVERRUN, &UNIT,
    &mill::UNDERRUN, &mill::MIN_TRIM, &mill::MAX_TRIM, &mill::CHANGE_COST, &mill::MIN_RUN, &mill::LINEAR_WEIGHT,
];
