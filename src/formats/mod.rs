//! Reads files as people save them. Every reader of the project starts here.

pub(crate) mod columns;
mod decimals;
mod decode;
mod draft;
pub(crate) mod foreign;
pub(crate) mod formula;
mod grid;
mod ids;
mod json;
pub(crate) mod lists;
mod markup;
pub(crate) mod matrix;
pub(crate) mod orlib;
pub(crate) mod outputs;
pub(crate) mod places;
pub(crate) mod printed;
mod records;
mod sheet;
pub(crate) mod solutions;
mod steiner;
mod text;
pub(crate) mod tsplib;
pub(crate) mod workbook;

pub(crate) use decode::read_bytes;
pub(crate) use draft::replace;
pub use ids::{Id, Ids};
pub(crate) use json::{MAX_JSON_BYTES, parse_json};
pub use sheet::{Sheet, SheetRow};
pub use text::Text;

use crate::text::number;
pub(crate) use crate::text::{
    excerpt,
    number::{not_a_number, parse_number},
};
