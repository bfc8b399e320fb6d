//! The units that are known, and how they convert.

use std::fmt;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use self::Dimension::*;
use crate::{Decimal, decimal};

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dimension {
    Length,
    Area,
    Volume,
    Mass,
    /// Seconds to hours. A day is not among them, as a working day has no fixed length.
    Time,
    /// Days to years.
    Calendar,
    Bandwidth,
    Data,
    Power,
    Energy,
    Money,
    /// Pieces, and what they are packed in.
    Count,
    /// What a cost may be charged for, such as a lot or a trip.
    Occasion,
    Percent,
}

/// A symbol, its dimension, its size in that dimension, and its other spellings without accents.
/// A unit with no size converts to no other: a ton and a gallon differ between countries.
type Entry = (&'static str, Dimension, &'static str, &'static str);

const UNITS: &[Entry] = &[
    ("km", Length, "1000", "kms kilometre kilometer kilometro"),
    ("h", Time, "3600", "hr hour std stunde stunden heure hora"),
    ("unit", Count, "", "pc pce piece each ea stk stuck st unite unidad unidades ud pieza einheit"),
    ("day", Calendar, "1", "d tag tage jour dia"),
    ("week", Calendar, "7", "wk woche wochen semaine semana"),
    ("month", Calendar, "", "mo mth monat monate mois mes meses"),
    ("quarter", Calendar, "", "qtr quartal trimestre"),
    ("year", Calendar, "", "yr annum jahr jahre an annee ano"),
    ("period", Calendar, "", "periode periodo"),
    ("shift", Calendar, "", "schicht schichten equipe turno"),
    ("mm", Length, "0.001", "millimetre millimeter milimetro"),
    ("cm", Length, "0.01", "centimetre centimeter centimetro"),
    ("m", Length, "1", "metre meter metro mtr lfm lm"),
    ("in", Length, "0.0254", "inch inches zoll pouce pulgada"),
    ("ft", Length, "0.3048", "foot feet lf fuss pied pie"),
    ("yd", Length, "0.9144", "yard"),
    ("mi", Length, "1609.344", "mile meile meilen milla"),
    ("nmi", Length, "1852", ""),
    ("m2", Area, "1", "sqm qm"),
    ("ft2", Area, "0.09290304", "sqft"),
    ("ml", Volume, "0.001", "cm3"),
    ("l", Volume, "1", "litre liter litro ltr dm3"),
    ("hl", Volume, "100", ""),
    ("m3", Volume, "1000", "cbm"),
    ("ft3", Volume, "28.316846592", "cuft cft"),
    ("bbl", Volume, "158.987294928", "barrel"),
    ("gal", Volume, "", "gallon"),
    ("g", Mass, "0.001", "gram gramm gramme gramo"),
    ("kg", Mass, "1", "kgs kilo kilogram kilogramm kilogramme kilogramo"),
    ("t", Mass, "1000", "tonne tonnen tonelada"),
    ("oz", Mass, "0.028349523125", "ounce"),
    ("lb", Mass, "0.45359237", "lbs pound"),
    ("ton", Mass, "", "tons"),
    ("cwt", Mass, "", ""),
    ("s", Time, "1", "sec second sek sekunde sekunden seconde seg segundo"),
    ("min", Time, "60", "mins mn minute minuten minuto"),
    ("bps", Bandwidth, "1", ""),
    ("kbps", Bandwidth, "1e3", "kbit"),
    ("Mbps", Bandwidth, "1e6", "mbit"),
    ("Gbps", Bandwidth, "1e9", "gbit"),
    ("Tbps", Bandwidth, "1e12", "tbit"),
    ("kB/s", Bandwidth, "8e3", "kbyteps"),
    ("MB/s", Bandwidth, "8e6", "mbyteps"),
    ("GB/s", Bandwidth, "8e9", "gbyteps"),
    ("kB", Data, "1e3", ""),
    ("MB", Data, "1e6", ""),
    ("GB", Data, "1e9", ""),
    ("TB", Data, "1e12", ""),
    ("KiB", Data, "1024", ""),
    ("MiB", Data, "1048576", ""),
    ("GiB", Data, "1073741824", ""),
    ("kW", Power, "1", ""),
    ("MW", Power, "1e3", ""),
    ("GW", Power, "1e6", ""),
    ("kWh", Energy, "1", ""),
    ("MWh", Energy, "1e3", ""),
    ("GWh", Energy, "1e6", ""),
    ("EUR", Money, "", "€ euro"),
    ("USD", Money, "", ""),
    ("$", Money, "", "dollar"),
    ("GBP", Money, "", "£"),
    ("JPY", Money, "", "¥"),
    ("CHF", Money, "", ""),
    ("CAD", Money, "", ""),
    ("AUD", Money, "", ""),
    ("MXN", Money, "", ""),
    ("SEK", Money, "", ""),
    ("PLN", Money, "", ""),
    ("INR", Money, "", "₹"),
    ("pallet", Count, "", "pal plt palette paletten palet"),
    ("case", Count, "", "box boxes carton karton caja caisse"),
    ("dozen", Count, "", "doz dutzend douzaine docena"),
    ("container", Count, "", ""),
    ("TEU", Count, "", ""),
    ("truck", Count, "", "truckload ftl lkw camion camiones"),
    ("lot", Occasion, "", "setup changeover order run los rustvorgang lote"),
    ("batch", Occasion, "", "charge"),
    ("trip", Occasion, "", "load shipment delivery fahrt trajet viaje"),
    ("distance", Occasion, "", ""),
    ("%", Percent, "1", "percent pct prozent pourcent porcentaje"),
];

/// A unit of measure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Unit(usize);

impl Unit {
    pub(crate) const KM: Self = Self(0);
    pub(crate) const HOUR: Self = Self(1);
    pub(crate) const PIECE: Self = Self(2);
    pub(crate) const DAY: Self = Self(3);
    pub(crate) const WEEK: Self = Self(4);
    pub(crate) const MONTH: Self = Self(5);
    pub(crate) const QUARTER: Self = Self(6);
    pub(crate) const YEAR: Self = Self(7);
    pub(crate) const PERIOD: Self = Self(8);

    /// The unit of a word without accents, in any letter case, or of its plural.
    pub(crate) fn named(word: &str) -> Option<Self> {
        static SPELLINGS: LazyLock<FxHashMap<String, usize>> = LazyLock::new(|| {
            let spellings = UNITS.iter().enumerate().rev().flat_map(|(at, entry)| {
                let names = entry.3.split_whitespace().chain([entry.0]);
                names.map(move |name| (name.to_ascii_lowercase(), at))
            });
            spellings.collect()
        });
        let word = &word.to_ascii_lowercase();
        let find = |word: &str| SPELLINGS.get(word).copied();
        // "ms" is no plural of "m".
        let singular = || word.strip_suffix('s').filter(|stem| stem.len() > 1);
        find(word).or_else(|| find(singular()?)).map(Self)
    }

    pub(crate) fn symbol(self) -> &'static str {
        UNITS[self.0].0
    }

    pub(crate) fn dimension(self) -> Dimension {
        UNITS[self.0].1
    }

    /// `value` of this unit in the unit `to`, to 28 digits, if the two convert.
    pub(crate) fn convert(self, value: Decimal, to: Self) -> Option<Decimal> {
        let (above, below) = self.ratio(to)?;
        Some(value.checked_mul(above)?.checked_div(below)?.normalize())
    }

    /// How many of `to` make one of this unit, as a fraction.
    pub(super) fn ratio(self, to: Self) -> Option<(Decimal, Decimal)> {
        let is_dollar = |unit: Self| ["$", "USD", "CAD", "AUD", "MXN"].contains(&unit.symbol());
        let is_sign_of = |sign: Self, other| sign.symbol() == "$" && is_dollar(other);
        if self == to || is_sign_of(self, to) || is_sign_of(to, self) {
            return Some((Decimal::ONE, Decimal::ONE));
        }
        let size = |unit: Self| decimal::parse(UNITS[unit.0].2);
        let by_size = size(self).zip(size(to)).filter(|_| self.dimension() == to.dimension());
        by_size.or_else(|| Some((to.in_a_year()?.into(), self.in_a_year()?.into())))
    }

    fn in_a_year(self) -> Option<u32> {
        [365, 52, 12, 4, 1].get(self.0.checked_sub(Self::DAY.0)?).copied()
    }
}

impl fmt::Debug for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.symbol())
    }
}

/// Whether a word at the end of a heading is its unit, and no part of its name as in "order week".
pub(crate) fn is_unit(word: &str) -> bool {
    Unit::named(word).is_some_and(|unit| !matches!(unit.dimension(), Calendar | Occasion))
}
