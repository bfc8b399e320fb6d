//! Places given by coordinates, and the distances between them.

use super::{Field, Row};
use crate::ReadError;

/// The Earth's mean radius in kilometres.
const EARTH_RADIUS: f64 = 6371.0088;

/// A place on a plane or on the globe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Position {
    /// Eastward: `x`, or the longitude in degrees.
    pub(crate) x: f64,
    /// Northward: `y`, or the latitude in degrees.
    pub(crate) y: f64,
    pub(crate) is_geographic: bool,
}

impl Position {
    pub(crate) const X: Field = Field::optional(&["x", "x coordinate", "x coord", "easting"]);
    pub(crate) const Y: Field = Field::optional(&["y", "y coordinate", "y coord", "northing"]);
    pub(crate) const LATITUDE: Field = Field::optional(&["latitude", "lat"]);
    pub(crate) const LONGITUDE: Field = Field::optional(&["longitude", "lon", "lng", "long"]);

    /// The place of a row whose schema has the four fields above, if its table has such columns.
    pub(crate) fn read(row: Row<'_>) -> Result<Option<Self>, ReadError> {
        let has = |field| row.column(field).is_some();
        if has(&Self::LATITUDE) || has(&Self::LONGITUDE) {
            let degrees = |field, most: f64| match row.cell(field).float()? {
                value if value.abs() <= most => Ok(value),
                _ => Err(row.cell(field).expected(&format!("degrees from -{most} to {most}"))),
            };
            let (x, y) = (degrees(&Self::LONGITUDE, 180.0)?, degrees(&Self::LATITUDE, 90.0)?);
            Ok(Some(Self { x, y, is_geographic: true }))
        } else if has(&Self::X) || has(&Self::Y) {
            let (x, y) = (row.cell(&Self::X).float()?, row.cell(&Self::Y).float()?);
            Ok(Some(Self { x, y, is_geographic: false }))
        } else {
            Ok(None)
        }
    }

    /// The straight distance, or on the globe the great circle in kilometres, by the haversine
    /// formula. `None` if one place is on the plane and the other on the globe.
    pub(crate) fn distance(self, other: Self) -> Option<f64> {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        match (self.is_geographic, other.is_geographic) {
            (false, false) => Some((self.x - other.x).hypot(self.y - other.y)),
            (true, true) => {
                let narrowing = self.y.to_radians().cos() * other.y.to_radians().cos();
                let sum = haversine(self.y - other.y) + narrowing * haversine(self.x - other.x);
                Some(2.0 * EARTH_RADIUS * sum.sqrt().min(1.0).asin())
            }
            _ => None,
        }
    }
}
