//! The public instances that can be fetched by name, and where they are published.

use crate::{Error, Result, formats::excerpt, suggest};

/// File names, each with the fingerprint of its content if we have seen a copy.
const CATALOGUE: &str = include_str!("catalogue.csv");

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Tsp,
    Atsp,
    Tour,
    Covering,
    Routing,
}

const EXTENSIONS: [(&str, Kind); 5] = [
    (".tsp", Kind::Tsp),
    (".atsp", Kind::Atsp),
    (".opt.tour", Kind::Tour),
    (".txt", Kind::Covering),
    (".vrp", Kind::Routing),
];

/// A file in one of the libraries.
#[derive(Debug, Clone)]
pub struct Entry {
    pub file: String,
    /// The file's name without its extension.
    pub stem: String,
    pub kind: Kind,
    pub fingerprint: Option<&'static str>,
}

/// Where a file is to be had.
#[derive(Debug, Clone)]
pub enum Address {
    /// At the first of these URLs that exists.
    Files(Vec<String>),
    /// Behind the link that bears its name on this page.
    Listing(String),
}

impl Entry {
    fn new(file: &str, fingerprint: &'static str) -> Option<Self> {
        let (stem, kind) =
            EXTENSIONS.iter().find_map(|&(end, kind)| Some((file.strip_suffix(end)?, kind)))?;
        // The name becomes part of a path and of a URL.
        let is_plain =
            !stem.is_empty() && stem.chars().all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
        let fingerprint = Some(fingerprint).filter(|fingerprint| !fingerprint.is_empty());
        is_plain.then(|| Self { file: file.into(), stem: stem.into(), kind, fingerprint })
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let rows = CATALOGUE.lines().skip(1).filter_map(|line| line.split_once(','));
        rows.filter_map(|(file, fingerprint)| Self::new(file, fingerprint))
    }

    /// A catalogued file, with or without its extension, or a name of CVRPLIB's form, such as `X-n101-k25`.
    pub fn known(name: &str) -> Option<Self> {
        let listed = Self::all()
            .find(|entry| [entry.name(), &entry.file].iter().any(|own| own.eq_ignore_ascii_case(name)));
        listed.or_else(|| {
            let (nodes, vehicles) = name.split_once("-n")?.1.split_once("-k")?;
            nodes.parse::<u32>().and(vehicles.parse::<u32>()).ok()?;
            Self::new(&format!("{name}.vrp"), "")
        })
    }

    /// A known name, or any file name whose extension tells the library.
    pub fn find(name: &str) -> Result<Self> {
        Self::known(name).or_else(|| Self::new(name, "")).ok_or_else(|| {
            let entries: Vec<Self> = Self::all().collect();
            let names: Vec<&str> = entries.iter().map(Self::name).collect();
            let guess = suggest::nearest(name, &names).map(|nearest| format!(" did you mean `{nearest}`?"));
            Error::input(format!(
                "unknown instance `{}`;{} `repro fetch --list` shows the known ones, and any other needs its \
                 extension (.tsp, .atsp, .opt.tour, .txt or .vrp)",
                excerpt(name),
                guess.unwrap_or_default(),
            ))
        })
    }

    /// What users call it.
    pub fn name(&self) -> &str {
        if self.kind == Kind::Tour { &self.file } else { &self.stem }
    }

    /// Its folder in the cache and on a mirror.
    pub fn library(&self) -> &'static str {
        match self.kind {
            Kind::Tsp | Kind::Atsp | Kind::Tour => "tsplib",
            Kind::Covering => "orlib",
            Kind::Routing => "cvrplib",
        }
    }

    pub fn address(&self, mirror: Option<&str>) -> Address {
        const TSPLIB: &str = "https://comopt.ifi.uni-heidelberg.de/software/TSPLIB95";
        const ORLIB: &str = "https://people.brunel.ac.uk/~mastjjb/jeb/orlib/files";
        const CVRPLIB: &str = "https://galgos.inf.puc-rio.br/cvrplib/en/instances/1";
        let file = &self.file;
        let folders = match (mirror.map(|mirror| mirror.trim_end_matches('/')), self.kind) {
            (Some(mirror), _) => vec![format!("{mirror}/{}", self.library()), mirror.into()],
            (None, Kind::Tsp | Kind::Tour) => vec![format!("{TSPLIB}/tsp")],
            (None, Kind::Atsp) => vec![format!("{TSPLIB}/atsp")],
            (None, Kind::Covering) => vec![ORLIB.into()],
            (None, Kind::Routing) => return Address::Listing(CVRPLIB.into()),
        };
        let endings = if mirror.is_none() && self.kind != Kind::Covering { [".gz", ""] } else { ["", ".gz"] };
        let urls = folders.iter().flat_map(|folder| endings.map(|ending| format!("{folder}/{file}{ending}")));
        Address::Files(urls.collect())
    }
}

impl Address {
    /// The URL that is asked first.
    pub fn url(&self) -> &str {
        match self {
            Self::Files(urls) => &urls[0],
            Self::Listing(url) => url,
        }
    }
}
