//! The columns and tables of plant location, in English, German, French and Spanish.

use crate::table::{Field, Position, Schema};

pub(super) const PLANT: Field = Field::required(&[
    "plant", "site", "facility", "warehouse", "depot", "factory", "dc", "hub", "candidate", "werk",
    "standort", "lager", "usine", "entrepot", "planta", "almacen", "fabrica", "sitio", "name",
    "location", "nom", "nombre", "id", "=city",
]);
pub(super) const FIXED: Field = Field::optional(&[
    "fixed cost", "opening cost", "setup cost", "fixed", "fixed charge", "annual fixed cost",
    "monthly fixed cost", "fixed operating cost", "fixkosten", "fixe kosten", "cout fixe",
    "couts fixes", "cout ouverture", "coste fijo", "costo fijo", "costes fijos", "costos fijos",
]);
pub(super) const CAPACITY: Field = Field::optional(&[
    "capacity", "max capacity", "supply", "limit", "max throughput", "throughput capacity",
    "kapazitat", "capacite", "capacidad",
]);
pub(super) const HANDLING: Field = Field::optional(&[
    "handling cost", "variable cost", "production cost", "variable kosten", "umschlagkosten",
    "cout variable", "coste variable", "costo variable",
]).exact();
pub(super) const MIN_THROUGHPUT: Field = Field::optional(&[
    "min throughput", "minimum throughput", "least throughput", "min volume", "minimum volume",
    "min load", "minimum load", "min output", "minimum output", "min capacity", "minimum capacity",
    "mindestdurchsatz", "mindestmenge", "debit minimal", "volume minimum", "volumen minimo",
]).exact();
pub(super) const MAX_DISTANCE: Field = Field::optional(&[
    "max distance", "maximum distance", "greatest distance", "service radius", "max radius",
    "delivery radius", "max range", "max entfernung", "maximale entfernung",
    "distance max", "distance maximale", "distancia maxima",
]).exact();
pub(super) const STATUS: Field = Field::optional(&["status", "forced", "force", "statut", "estado"]);
pub(super) const PLANTS: Schema = Schema::new(
    &[
        "plants", "sites", "facilities", "warehouses", "depots", "candidates", "werke", "standorte",
        "lager", "usines", "entrepots", "plantas", "almacenes",
    ],
    &[
        &PLANT, &FIXED, &CAPACITY, &HANDLING, &STATUS, &Position::X, &Position::Y,
        &Position::LATITUDE, &Position::LONGITUDE, &MIN_THROUGHPUT, &MAX_DISTANCE,
    ],
);

pub(super) const CUSTOMER: Field = Field::required(&[
    "customer", "client", "market", "store", "destination", "account", "ship to", "kunde", "filiale",
    "magasin", "cliente", "tienda", "name", "company", "firma", "nom", "nombre", "city", "town",
    "ort", "stadt", "ville", "ciudad", "id",
]);
pub(super) const DEMAND: Field = Field::required(&[
    "demand", "quantity", "requirement", "volume", "amount", "qty", "bedarf", "nachfrage", "menge",
    "jahresbedarf", "demande", "demande annuelle", "quantite", "besoin", "demanda", "demanda anual",
    "cantidad",
]);
pub(super) const CUSTOMERS: Schema = Schema::new(
    &[
        "customers", "clients", "markets", "stores", "demands", "accounts", "kunden", "filialen",
        "magasins", "clientes", "tiendas",
    ],
    &[&CUSTOMER, &DEMAND, &Position::X, &Position::Y, &Position::LATITUDE, &Position::LONGITUDE, &MAX_DISTANCE],
);

pub(super) const FROM: Field = Field::required(&[
    "plant", "from", "site", "facility", "warehouse", "depot", "factory", "origin", "source", "dc",
    "origin id", "from id", "input id", "plant id", "site id", "von", "werk", "standort", "lager",
    "=de", "origine", "depart", "usine", "entrepot", "origen", "desde", "planta", "almacen",
]);
pub(super) const TO: Field = Field::required(&[
    "customer", "to", "client", "market", "store", "destination", "target", "destination id",
    "to id", "target id", "customer id", "nach", "kunde", "ziel", "=a", "vers", "arrivee", "destino",
    "hasta", "cliente",
]);
pub(super) const COST: Field = Field::required(&[
    "unit cost", "cost per unit", "cost", "rate", "price", "freight", "stuckkosten", "kosten",
    "transportkosten", "frachtsatz", "preis", "cout unitaire", "cout", "tarif", "coste unitario",
    "costo unitario", "coste", "costo", "tarifa",
]);
const DISTANCE_NAMES: &[&str] = &[
    "distance", "km", "kilometres", "kilometers", "miles", "mileage", "dist", "total kilometers",
    "total miles", "entfernung", "distanz", "strecke", "distancia",
];
pub(super) const DISTANCE: Field = Field::optional(DISTANCE_NAMES);
pub(super) const ROUTES: Schema = Schema::new(
    &["routes", "costs", "lanes", "kosten", "relationen", "couts", "trajets", "costes", "costos", "rutas"],
    &[&FROM, &TO, &COST, &DISTANCE],
);
pub(super) const DISTANCES: Schema = Schema::new(
    &["distances", "entfernungen", "distanzen", "distancias"],
    &[&FROM, &TO, &Field::required(DISTANCE_NAMES)],
);

pub(super) const RATE: Field = Field::optional(&[
    "cost per distance", "cost per km", "cost per kilometre", "cost per kilometer", "cost per mile",
    "rate per km", "rate per mile", "cost per unit per km", "cost per unit per mile",
    "cost per tonne km", "cost per ton mile", "cost per tkm", "kosten pro km", "kosten je km",
    "cout par km", "cout au km", "coste por km", "costo por km",
]);
/// A rate under a name that does not say what it is for, which its unit must then say.
pub(super) const FREIGHT: Field = Field::optional(&[
    "transport cost", "freight rate", "freight cost", "transport rate", "shipping cost",
    "transportation cost", "cost", "rate", "transportkosten", "frachtsatz", "kosten",
    "cout transport", "cout", "coste transporte", "costo transporte", "coste", "costo",
]);
pub(super) const MOST_OPEN: Field = Field::optional(&[
    "max open", "most open", "max plants", "maximum plants", "max sites", "max facilities",
    "max warehouses", "max depots", "max standorte", "max werke", "sites max", "max plantas",
]);
pub(super) const EXACTLY_OPEN: Field = Field::optional(&[
    "exactly open", "open exactly", "plants to open", "sites to open", "facilities to open",
    "warehouses to open", "depots to open",
]).exact();
pub(super) const SINGLE_SOURCE: Field =
    Field::optional(&["single source", "single sourcing", "single sourced"]).exact();
pub(super) const SETTINGS: &[&Field] =
    &[&RATE, &FREIGHT, &MOST_OPEN, &EXACTLY_OPEN, &SINGLE_SOURCE, &MAX_DISTANCE, &MIN_THROUGHPUT];

/// Unread columns with these words would change what a plant costs or may do.
pub(super) const PLANT_MATTERS: &str = "cost rent lease capex opex invest capaci throughput min minimum max \
    maximum radius must mandatory existing open closed kosten miete kapazit mindest cout loyer alquiler";
/// Unread columns with these words would change how a customer is served.
pub(super) const CUSTOMER_MATTERS: &str = "demand max maximum radius single penalty cost frequency deliveries \
    trips bedarf kosten cout";
/// Unread columns with these words, if they name plants, would tie customers to them.
pub(super) const ASSIGNMENTS: &str = "served serving supplied sourced shipsfrom shipfrom shippedfrom \
    delivered assign allocat must fixed forced required only beliefert lieferwerk zugeordnet zuordnung \
    desservi livrepar affecte asignad atendido servido";
/// Words that make such a column a record of how things are.
pub(super) const RECORDS: &str = "current today now previous former last old aktuell bisher actuel actual";
/// Unread columns with these words would change what a route costs or carries.
pub(super) const ROUTE_MATTERS: &str = "cost rate price toll surcharge fixed capaci minimum minqty minload max maximum \
    limit allowed kosten maut kapazit cout peage peaje";
