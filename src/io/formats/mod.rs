//! One file or folder for each format. None knows another, or how a format is chosen.

pub(super) mod answer;
pub(super) mod cnf;
pub(super) mod csv;
pub(super) mod dimacs;
pub(super) mod dot;
pub(super) mod gml;
pub(super) mod gr;
pub(super) mod graphml;
pub(super) mod gtfs;
pub(super) mod json;
pub(super) mod matrix_market;
pub(super) mod mrcf;
pub(super) mod td;
pub(super) mod tsplib;
