//! The headings and settings that an order for sheets has besides those of a cut list.

use super::super::fields as list;
use crate::table::{Field, Schema};

/// Headings of the size to cut, where the finished size may stand beside it.
#[rustfmt::skip]
const RAW_LENGTHS: &[&str] = &[
    "length raw", "raw length", "cutting length", "cut length", "rough length", "saw length",
    "zuschnittlange", "zuschnittslange", "lange zuschnitt", "rohlange", "lange roh",
    "longueur brute", "longueur brut", "longueur de debit", "longueur de coupe", "longitud bruta",
    "longitud bruto", "longitud de corte", "largo de corte", "largo bruto",
];
#[rustfmt::skip]
const RAW_WIDTHS: &[&str] = &[
    "width raw", "raw width", "cutting width", "cut width", "rough width", "saw width",
    "zuschnittbreite", "zuschnittsbreite", "breite zuschnitt", "rohbreite", "breite roh",
    "largeur brute", "largeur brut", "largeur de debit", "largeur de coupe", "anchura bruta",
    "ancho bruto", "ancho de corte",
];
#[rustfmt::skip]
const WIDTHS: &[&str] = &[
    "width", "wid", "breite", "largeur", "ancho", "anchura", "breedte", "part width", "-breite",
    "=larg", "=w", "=b", "=y",
];
const HEIGHTS: &[&str] = &["height", "hohe", "hauteur", "alto", "altura", "=h", "depth", "tiefe"];
const SHEET_LENGTHS: &[&str] = &["sheet length", "stock length", "board length", "plattenlange"];

pub(super) static LENGTH: Field = list::LENGTH.preferring(RAW_LENGTHS).or_else(&["l"]);
pub(in super::super) static WIDTH: Field =
    Field::required(WIDTHS).preferring(RAW_WIDTHS).or_else(HEIGHTS);
/// OpenCutList has a part's name there, and a `Description` beside it.
static LABEL: Field = list::LABEL.preferring(&["designation"]);
static SHEET_LENGTH: Field = LENGTH.preferring(SHEET_LENGTHS);

#[rustfmt::skip]
pub(in super::super) static GRAIN: Field = Field::optional(&[
    "grain", "grain direction", "grain dir", "grained", "maserung", "maserrichtung", "faserrichtung", "=fil",
    "sens du fil", "veta", "sentido de la veta",
]).exact();
#[rustfmt::skip]
pub(super) static ROTATE: Field = Field::optional(&[
    "rotate", "can rotate", "can turn", "may turn", "rotatable", "allow rotation", "rotation",
    "rotation allowed", "ignore grain", "drehbar", "drehen", "pivotable", "girar",
]).exact();
pub(super) static ORIENTED: Field =
    Field::optional(&["oriented", "no rotation", "lock rotation", "fixed orientation"]).exact();

#[rustfmt::skip]
pub(super) static BANDS: [Field; 4] = [
    Field::optional(&[
        "left band", "band left", "left edge", "edge left", "edge width 1", "edge w1", "=w1",
        "kante links", "kante breite 1", "chant gauche", "chant largeur 1", "canto izquierdo", "canto ancho 1",
    ]).exact(),
    Field::optional(&[
        "right band", "band right", "right edge", "edge right", "edge width 2", "edge w2", "=w2",
        "kante rechts", "kante breite 2", "chant droit", "chant largeur 2", "canto derecho", "canto ancho 2",
    ]).exact(),
    Field::optional(&[
        "bottom band", "band bottom", "bottom edge", "edge bottom", "front edge", "edge front",
        "edge length 1", "edge l1", "=l1", "kante vorne", "kante unten", "kante lange 1", "chant avant",
        "chant longueur 1", "canto inferior", "canto largo 1",
    ]).exact(),
    Field::optional(&[
        "top band", "band top", "top edge", "edge top", "back edge", "edge back", "edge length 2",
        "edge l2", "=l2", "kante hinten", "kante oben", "kante lange 2", "chant arriere",
        "chant longueur 2", "canto superior", "canto largo 2",
    ]).exact(),
];

static BOTTOM_TRIM: Field = Field::optional(&["bottom trim", "trim bottom"]).exact();
static TOP_TRIM: Field = Field::optional(&["top trim", "trim top"]).exact();
pub(super) static TRIM: Field = list::TRIM.exact();
pub(super) static TRIMS: [Field; 4] =
    [list::START_TRIM.exact(), list::END_TRIM.exact(), BOTTOM_TRIM, TOP_TRIM];

#[rustfmt::skip]
pub(super) static PARTS: Schema = list::PARTS.of_rectangles(&[
    &LENGTH, &WIDTH, &list::QUANTITY, &LABEL, &list::MATERIAL, &list::ENABLED, &list::MULTIPLIER,
    &list::JOB, &GRAIN, &ROTATE, &ORIENTED, &BANDS[0], &BANDS[1], &BANDS[2], &BANDS[3],
]);
#[rustfmt::skip]
static SHEET_FIELDS: [&Field; 14] = [
    &SHEET_LENGTH, &WIDTH, &list::STOCK_QUANTITY, &LABEL, &list::MATERIAL, &list::ENABLED, &GRAIN,
    &TRIM, &TRIMS[0], &TRIMS[1], &TRIMS[2], &TRIMS[3], &list::PRICE, &list::IS_OFFCUT,
];
pub(super) static STOCKS: Schema = list::STOCKS.of_rectangles(&SHEET_FIELDS);
pub(super) static OFFCUTS: Schema = list::OFFCUTS.of_rectangles(SHEET_FIELDS.split_at(12).0);

#[rustfmt::skip]
pub(super) static SHEET: Field = Field::optional(&[
    "sheet", "sheet size", "stock", "stock size", "stock sheet", "board", "board size", "panel size",
    "platte", "plattenformat", "plattenmass", "panneau", "format panneau", "tablero",
]).pair();
#[rustfmt::skip]
pub(super) static MIN_OFFCUT: Field = Field::optional(&[
    "minimum offcut", "min offcut", "smallest offcut", "min offcut size", "min remnant",
    "minimum remnant", "mindestrest", "chute minimale", "chute mini", "retal minimo",
]).pair();
pub(super) static STAGES: Field =
    Field::optional(&["stages", "number of stages", "cutting stages", "stufen"]);
pub(super) static FIRST_CUT: Field =
    Field::optional(&["first cut", "first stage orientation", "erster schnitt", "premiere coupe"]);
#[rustfmt::skip]
pub(super) static BAND: Field = Field::optional(&[
    "band", "banding", "band thickness", "edge band", "edge banding", "edge banding thickness",
    "edge thickness", "kantenstarke", "epaisseur de chant", "espesor de canto",
]);
pub(super) static OVERLENGTH: Field =
    Field::optional(&["band overlength", "overlength", "kantenuberstand", "surlongueur de chant"]);

#[rustfmt::skip]
pub(super) static SETTINGS: [&Field; 14] = [
    &SHEET, &list::KERF, &TRIM, &TRIMS[0], &TRIMS[1], &TRIMS[2], &TRIMS[3], &MIN_OFFCUT, &list::UNIT,
    &STAGES, &FIRST_CUT, &ROTATE, &BAND, &OVERLENGTH,
];
