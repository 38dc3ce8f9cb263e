//! Reads files as people save them. Every reader of the project starts here.

mod decimals;
mod decode;
mod ids;
mod json;
pub(crate) mod lists;
pub(crate) mod orlib;
mod records;
mod sheet;
mod text;
pub(crate) mod tsplib;

pub(crate) use decode::read_bytes;
pub use ids::{Id, Ids};
pub(crate) use json::{LARGEST_JSON, parse_json};
pub use sheet::{Sheet, SheetRow};
pub use text::Text;

use crate::text::number;
pub(crate) use crate::text::{
    excerpt,
    number::{not_a_number, parse_number},
};
