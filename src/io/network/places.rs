//! Where vertices are: coordinates gathered from attributes or columns, and distances and angles.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::columns::{plain, words};

/// The earth's mean radius, in metres.
pub(crate) const EARTH_RADIUS: f64 = 6_371_008.8;

/// Across and up, or longitude and latitude.
pub(crate) type Place = (f64, f64);

#[derive(Default)]
pub(crate) struct Positions {
    pub(crate) points: BTreeMap<u32, Place>,
    /// Whether they are degrees of longitude and latitude.
    pub(crate) is_geographic: bool,
}

impl Positions {
    pub(crate) fn in_the_plane(points: impl IntoIterator<Item = (u32, Place)>) -> Self {
        Self { points: points.into_iter().collect(), is_geographic: false }
    }

    /// On the globe, in metres along a great circle.
    pub(crate) fn distance(&self, from: Place, to: Place) -> f64 {
        let (across, up) = (to.0 - from.0, to.1 - from.1);
        if !self.is_geographic {
            return (across * across + up * up).sqrt();
        }
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = from.1.to_radians().cos() * to.1.to_radians().cos();
        2.0 * EARTH_RADIUS * (haversine(up) + narrowing * haversine(across)).sqrt().min(1.0).asin()
    }

    /// The direction in which one sets out, in radians, unless the two places are one.
    pub(crate) fn heading(&self, from: Place, to: Place) -> Option<f64> {
        let (mut across, mut up) = (to.0 - from.0, to.1 - from.1);
        if self.is_geographic {
            let [east, start, end] = [across, from.1, to.1].map(f64::to_radians);
            across = east.sin() * end.cos();
            up = start.cos() * end.sin() - start.sin() * end.cos() * east.cos();
        }
        (from != to).then(|| up.atan2(across))
    }
}

/// One of the two coordinates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Axis {
    pub(crate) is_geographic: bool,
    pub(crate) is_up: bool,
}

impl Axis {
    pub(crate) const X: Self = Self { is_geographic: false, is_up: false };
    pub(crate) const Y: Self = Self { is_geographic: false, is_up: true };
    pub(crate) const LONGITUDE: Self = Self { is_geographic: true, is_up: false };
    pub(crate) const LATITUDE: Self = Self { is_geographic: true, is_up: true };
    pub(crate) const NAMES: [(&str, Self); 8] = [
        ("x", Self::X),
        ("y", Self::Y),
        ("longitude", Self::LONGITUDE),
        ("long", Self::LONGITUDE),
        ("lon", Self::LONGITUDE),
        ("lng", Self::LONGITUDE),
        ("latitude", Self::LATITUDE),
        ("lat", Self::LATITUDE),
    ];

    /// The axis that an attribute or column stands for, such as `X`, `x_coord` or `stop_lon`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let words = words(name);
        let known = |word: &str| Self::NAMES.iter().find(|known| known.0 == word).map(|it| it.1);
        let glued = |word: &str| {
            let mut marks = ["coordinate", "coord", "cor", "position", "pos", "loc"].into_iter();
            marks.find_map(|mark| known(word.strip_prefix(mark).or(word.strip_suffix(mark))?))
        };
        let axis = |word: &String| match word.as_str() {
            "easting" => Some(Self::X),
            "northing" => Some(Self::Y),
            word => known(word).or_else(|| glued(word)),
        };
        // A data frame that is joined to itself has `id_x` and `id_y`.
        let is_label = words.iter().any(|word| ["id", "name", "key"].contains(&word.as_str()));
        words.iter().filter_map(axis).max_by_key(|axis| axis.is_geographic).filter(|_| !is_label)
    }

    /// Whether an attribute of vertices is a coordinate. `size_x` and `label_y` are none.
    fn of_attribute(name: &str) -> Option<Self> {
        let is_place = |word: &String| {
            Self::named(word).is_some() || ["coord", "pos", "position"].contains(&word.as_str())
        };
        Self::named(name).filter(|axis| axis.is_geographic || words(name).iter().all(is_place))
    }
}

/// A coordinate as a spreadsheet in any country writes it.
pub(crate) fn coordinate(text: &str) -> Option<f64> {
    let plain = text.replace(',', ".").replace('\u{2212}', "-");
    plain.parse().ok().filter(|value: &f64| value.is_finite())
}

/// Coordinates as they turn up. A vertex has a position once it has both.
#[derive(Default)]
pub(crate) struct Coordinates {
    /// In the plane, then on the globe.
    found: [BTreeMap<u32, [Option<f64>; 2]>; 2],
    /// Whether a vertex was given two values on one axis. The first counts.
    pub(crate) has_conflict: bool,
    /// What the file's `crs` says of x and y, if it has one.
    pub(super) are_degrees: Option<bool>,
}

impl Coordinates {
    /// Takes in a coordinate reference system, as an EPSG code, a PROJ string or well-known text.
    pub(crate) fn set_system(&mut self, crs: &str) {
        let crs = plain(crs);
        let code = crs.split_once("epsg").and_then(|(_, rest)| {
            rest.split(|next: char| !next.is_ascii_digit()).next()?.parse::<u32>().ok()
        });
        let words = ["geogcs", "geogcrs", "longlat", "latlong", "crs84"];
        let is_geographic = words.iter().any(|word| crs.contains(word))
            || crs == "wgs84"
            || matches!(code.or(crs.parse().ok()), Some(4000..5000 | 6318 | 6668 | 7844));
        let is_projected = crs.starts_with("projcs") || crs.starts_with("projcrs");
        self.are_degrees = Some(is_geographic && !is_projected);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.found.iter().all(BTreeMap::is_empty)
    }

    /// Whether [`describe`](Self::describe) has a use for this attribute of a vertex.
    pub(crate) fn wants(attribute: &str) -> bool {
        attribute == "pos" || Axis::of_attribute(attribute).is_some()
    }

    /// Takes in any attribute of a vertex. `pos` holds both coordinates, as `1,2` or `[1, 2]`.
    pub(crate) fn describe(&mut self, vertex: u32, attribute: &str, value: &str) {
        if let Some(axis) = Axis::of_attribute(attribute) {
            self.set(vertex, axis, coordinate(value));
        } else if attribute == "pos" {
            let words =
                value.split([',', ' ', '[', ']', '(', ')', '!']).filter(|word| !word.is_empty());
            if let Some((x, y)) = words.collect_tuple() {
                self.set(vertex, Axis::X, coordinate(x));
                self.set(vertex, Axis::Y, coordinate(y));
            }
        }
    }

    pub(crate) fn set(&mut self, vertex: u32, axis: Axis, value: Option<f64>) {
        let Some(value) = value else { return };
        let both = self.found[usize::from(axis.is_geographic)].entry(vertex).or_default();
        self.has_conflict |= *both[usize::from(axis.is_up)].get_or_insert(value) != value;
    }

    /// The kind that the `crs` is about, or else that more vertices have, under the numbers that `number` gives them.
    pub(crate) fn finish(self, number: impl Fn(u32) -> u32) -> Positions {
        let [plane, globe] = self.found.map(|found| {
            let whole =
                found.into_iter().filter_map(|(vertex, [x, y])| Some((number(vertex), (x?, y?))));
            whole.collect::<BTreeMap<_, _>>()
        });
        let is_plane = plane.len() > globe.len() || self.are_degrees.is_some() && !plane.is_empty();
        let points = if is_plane { plane } else { globe };
        let is_geographic = (!is_plane || self.are_degrees == Some(true))
            && points.values().all(|&(_, latitude)| latitude.abs() <= 90.0);
        Positions { points, is_geographic }
    }
}
