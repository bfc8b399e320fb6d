//! The columns and tables of vehicle routing, in English, German, French and Spanish.

use crate::table::{Field, Position, Schema};

pub(super) const STOP: Field = Field::required(&[
    "stop", "customer", "name", "client", "stop name", "customer name", "location", "place", "site",
    "store", "shop", "node", "kunde", "halt", "stopp", "filiale", "nom", "arret", "magasin", "cliente",
    "nombre", "parada", "tienda", "id", "stop id", "customer id", "cust no", "customer no", "=order",
    "=job", "=delivery", "company", "firma", "address", "adresse", "direccion", "city", "town", "ort",
    "ville", "ciudad", "=no", "=nr", "=label", "=point",
]);
pub(super) const DEMAND: Field = Field::optional(&[
    "demand", "load", "quantity", "qty", "amount", "order size", "bedarf", "menge", "nachfrage",
    "demande", "quantite", "demanda", "cantidad", "weight", "gewicht", "poids", "peso", "pallets",
    "paletten", "palettes", "parcels", "packages", "boxes", "cases", "crates", "colis", "volume",
    "volumen", "=units", "=kg", "=size",
]);
pub(super) const READY: Field = Field::optional(&[
    "ready", "ready time", "earliest", "earliest time", "earliest arrival", "earliest start", "open",
    "opens", "open time", "opening", "opening time", "open from", "window start", "window from",
    "time window start", "time window from", "tw start", "tw early", "tw begin", "tw open", "start",
    "start time", "shift start", "available from", "deliver from", "not before", "time from",
    "from time", "=from", "=von", "=ab", "fruhestens", "beginn", "zeitfenster von", "debut",
    "ouverture", "au plus tot", "desde", "apertura", "inicio", "hora inicio",
]).exact();
pub(super) const DUE: Field = Field::optional(&[
    "due", "due time", "due date", "latest", "latest time", "latest arrival", "latest start", "close",
    "closes", "close time", "closing", "closing time", "open until", "deadline", "window end",
    "window to", "time window end", "time window to", "tw end", "tw late", "tw close", "end", "end time",
    "shift end", "available until", "deliver by", "not after", "time to", "to time", "until", "=to",
    "=bis", "spatestens", "ende", "zeitfenster bis", "fin", "fermeture", "au plus tard", "hasta",
    "cierre", "hora fin",
]).exact();
pub(super) const WINDOW: Field = Field::optional(&[
    "window", "time window", "delivery window", "opening hours", "working hours", "time slot", "slot",
    "zeitfenster", "offnungszeiten", "creneau", "horaires", "ventana horaria", "horario",
]).exact();
pub(super) const SERVICE: Field = Field::optional(&[
    "service", "service time", "service duration", "service minutes", "stop time", "stop duration",
    "time at stop", "time on site", "unloading", "unloading time", "unload time", "unload", "dwell",
    "dwell time", "duration", "visit duration", "servicezeit", "standzeit", "entladezeit", "dauer",
    "temps de service", "duree", "tiempo de servicio", "servicio", "duracion",
]).exact();
pub(super) const ROLE: Field = Field::optional(&["depot", "is depot", "role"]).exact();
const PLACE: &[&Field] = &[
    &STOP, &DEMAND, &READY, &DUE, &WINDOW, &SERVICE, &ROLE, &Position::X, &Position::Y,
    &Position::LATITUDE, &Position::LONGITUDE,
];
pub(super) const STOPS: Schema = Schema::new(
    &[
        "stops", "customers", "orders", "deliveries", "locations", "places", "jobs", "clients", "kunden",
        "stopps", "auftrage", "arrets", "livraisons", "clientes", "paradas", "entregas",
    ],
    PLACE,
).when(has_no_values);
const DEPOT: Field = Field::required(&["stop", "depot", "name", "warehouse", "lager", "nom", "nombre", "id", "location", "site", "address"]);
pub(super) const DEPOTS: Schema = Schema::new(
    &["depots", "warehouses", "lager", "entrepots", "depositos", "almacenes"],
    &[&DEPOT, &READY, &DUE, &WINDOW, &SERVICE, &Position::X, &Position::Y, &Position::LATITUDE, &Position::LONGITUDE],
).only_named().when(has_no_values);
/// What a depot is called.
pub(super) const DEPOT_WORDS: &str = "depot warehouse hub dc base lager zentrallager entrepot deposito almacen";
/// What any other place is called in a column of roles.
pub(super) const CUSTOMER_WORDS: &str = "customer client delivery dropoff drop stop shop store kunde lieferung \
    livraison cliente entrega";

const VEHICLE_NAMES: &[&str] = &[
    "vehicle", "vehicle type", "vehicle name", "vehicle id", "truck", "=van", "lorry", "driver", "fahrzeug",
    "fahrzeugtyp", "fahrer", "vehicule", "camion", "vehiculo",
];
pub(super) const VEHICLE: Field = Field::optional(VEHICLE_NAMES)
    .or_else(&["name", "type", "kind", "id", "model", "typ", "nom", "nombre", "tipo"]);
const CAPACITY_NAMES: &[&str] = &[
    "capacity", "vehicle capacity", "truck capacity", "van capacity", "payload", "max load", "max weight",
    "load limit", "kapazitat", "nutzlast", "ladekapazitat", "capacite", "charge utile", "capacidad",
];
pub(super) const CAPACITY: Field = Field::optional(CAPACITY_NAMES);
pub(super) const COUNT: Field = Field::optional(&[
    "count", "available", "number available", "num available", "number of vehicles", "quantity", "qty",
    "number", "how many", "max vehicles", "anzahl", "verfugbar", "quantite", "disponibles", "cantidad",
]).exact().counts();
pub(super) const FIXED: Field = Field::optional(&[
    "fixed cost", "fixed", "cost per day", "daily cost", "day rate", "cost per vehicle", "vehicle cost",
    "fixkosten", "fixe kosten", "cout fixe", "coste fijo", "costo fijo",
]).exact();
pub(super) const RATE: Field = Field::optional(&[
    "cost per distance", "cost per km", "cost per kilometre", "cost per kilometer", "cost per mile",
    "cost km", "cost mile", "rate per km", "rate per mile", "per km", "per mile", "distance cost",
    "unit distance cost", "variable cost", "km cost", "kosten pro km", "kosten je km", "cout par km",
    "cout au km", "coste por km", "costo por km",
]).exact();
pub(super) const SHIFT: Field = Field::optional(&[
    "shift", "max shift", "longest shift", "maximum shift", "shift length", "shift duration", "shift limit",
    "max duration", "maximum duration", "max route duration", "max route time", "max time", "max hours",
    "max working time", "schicht", "schichtdauer", "max dauer", "arbeitszeit", "duree max", "duracion maxima",
    "jornada", "turno",
]).exact();
pub(super) const SPEED: Field = Field::optional(&[
    "speed", "average speed", "avg speed", "speed kmh", "speed km h", "speed kph", "speed mph",
    "geschwindigkeit", "vitesse", "velocidad",
]);
pub(super) const VEHICLES: Schema = Schema::new(
    &["vehicles", "fleet", "trucks", "vans", "fahrzeuge", "fuhrpark", "vehicules", "flotte", "vehiculos", "flota"],
    &[&VEHICLE, &Field::required(CAPACITY_NAMES), &COUNT, &FIXED, &RATE, &SHIFT, &READY, &DUE, &WINDOW, &SPEED],
).when(has_no_values);
/// Vehicles that have no capacity.
pub(super) const DRIVERS: Schema = Schema::new(
    &["drivers", "fahrer", "chauffeurs", "conductores"],
    &[&Field::required(VEHICLE_NAMES).exact(), &COUNT, &FIXED, &RATE, &SHIFT, &READY, &DUE, &WINDOW, &SPEED],
).when(has_no_values);

pub(super) const FROM: Field = Field::required(&[
    "from", "origin", "source", "from id", "origin id", "from stop", "from node", "von", "=de", "origine",
    "depart", "origen", "desde",
]);
pub(super) const TO: Field = Field::required(&[
    "to", "destination", "target", "to id", "destination id", "to stop", "to node", "nach", "ziel",
    "vers", "arrivee", "destino", "hasta",
]);
pub(super) const DISTANCE: Field = Field::optional(&[
    "distance", "km", "kilometres", "kilometers", "miles", "metres", "meters", "dist", "length",
    "entfernung", "distanz", "strecke", "distancia",
]);
pub(super) const TRAVEL: Field = Field::optional(&[
    "time", "travel time", "drive time", "driving time", "duration", "minutes", "=min", "seconds", "hours",
    "fahrzeit", "zeit", "dauer", "temps", "duree", "tiempo", "duracion",
]);
pub(super) const LEGS: Schema = Schema::new(
    &["legs", "distances", "times", "roads", "entfernungen", "fahrzeiten", "trajets", "distancias"],
    &[&FROM, &TO, &DISTANCE, &TRAVEL],
).repeated().when(has_no_values);

pub(super) const FLEET: Field = Field::optional(&[
    "vehicles", "max vehicles", "number of vehicles", "fleet", "fleet size", "trucks", "vans", "drivers",
    "fahrzeuge", "vehicules", "vehiculos",
]);
pub(super) const SETTINGS: &[&Field] = &[&CAPACITY, &FLEET, &FIXED, &RATE, &SHIFT, &SPEED, &SERVICE, &READY, &DUE];

/// Columns with these words are printed for the driver.
pub(super) const DETAILS: &str = "address street city town postcode postal zip phone contact note remark \
    comment instruction adresse strasse ort plz telefon bemerkung hinweis rue ville direccion calle ciudad \
    observaciones";
/// Unread columns with these words would change how a stop is served.
pub(super) const STOP_MATTERS: &str = "pickup pick collect return backhaul priority penalty prize optional skill \
    vehicle truck driver window time earliest latest open close start end due ready deadline until service \
    duration minutes hours day frequency before after capaci abhol zeit heure hora";
/// And these, if vehicles have a capacity, would be a second load.
pub(super) const LOAD_MATTERS: &str = "demand load quantity qty weight volume pallet parcel gewicht menge poids peso";
/// Unread columns with these words would change what a vehicle costs or may do.
pub(super) const VEHICLE_MATTERS: &str = "cost rate price wage overtime capaci volume weight pallet payload max maximum \
    min minimum limit range break rest skill reload trips speed time hour shift start end depot lat lon \
    kosten kapazit pause cout";
/// Unread columns with these words matter even if they hold words, unless all rows are alike.
pub(super) const STOP_WORDS: &str = "skill vehicle day days weekday deliverydate priority lunch refrigerat chilled";
pub(super) const VEHICLE_WORDS: &str = "skill depot status refrigerat chilled";
/// Headings of columns that tell single vehicles apart.
pub(super) const PLATES: &str = "id plate registration kennzeichen immatriculation matricula";
/// Unread columns with these words would change what a leg costs.
pub(super) const LEG_MATTERS: &str = "cost toll price rate distan time duration allowed kosten maut cout peage peaje";

/// A row such as `capacity,1200 kg` or `Main store,08:00` is no header.
fn has_no_values(headings: &[&str]) -> bool {
    let is_number = |word: &str| word.starts_with(char::is_numeric) && !word.ends_with("nd");
    !headings.iter().any(|heading| heading.split(' ').next().is_some_and(is_number))
}
