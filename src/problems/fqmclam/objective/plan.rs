//! A solution: where each service's servers stand, and whom they serve.

use serde_json::{Map, Value as Json, json};

use crate::{Error, Ids, Result};

/// For each service, its servers.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// In the order of [`Fqmclam::services`](crate::problems::fqmclam::Fqmclam::services).
    pub services: Vec<Vec<Server>>,
}

/// One server of one service.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Server {
    /// The node at which it stands.
    pub site: usize,
    /// The nodes that it serves.
    pub nodes: Vec<usize>,
}

impl Server {
    /// A server at `site` that serves `nodes`.
    pub fn new(site: usize, nodes: Vec<usize>) -> Self {
        Self { site, nodes }
    }

    /// A server at each of `sites`, which ascend, with the nodes that `site_of` sends there.
    pub(in crate::problems::fqmclam) fn gather(
        sites: impl IntoIterator<Item = usize>,
        site_of: impl IntoIterator<Item = Option<usize>>,
    ) -> Vec<Self> {
        let mut servers: Vec<Self> = sites.into_iter().map(|site| Self::new(site, Vec::new())).collect();
        for (node, site) in site_of.into_iter().enumerate() {
            if let Ok(server) = servers.binary_search_by_key(&site, |server| Some(server.site)) {
                servers[server].nodes.push(node);
            }
        }
        servers
    }
}

impl Plan {
    /// A plan with these servers for each service.
    pub fn new(services: Vec<Vec<Server>>) -> Self {
        Self { services }
    }

    pub(in crate::problems::fqmclam) fn encode(&self, ids: &Ids) -> Json {
        let entry =
            |server: &Server| (ids[server.site].to_string(), ids.encode(server.nodes.iter().copied()));
        let services: Vec<Map<_, _>> =
            self.services.iter().map(|servers| servers.iter().map(entry).collect()).collect();
        json!({ "services": services })
    }

    pub(in crate::problems::fqmclam) fn decode(json: &Json, ids: &Ids) -> Result<Self> {
        let malformed = || {
            Error::input(
                r#"a solution has the form {"services": [{"5": [1, 5, 9]}]}: for each service, site to nodes"#,
            )
        };
        let server = |(site, nodes): (&String, &Json)| {
            let nodes =
                nodes.as_array().ok_or_else(malformed)?.iter().map(|node| ids.decode_one(node, "node"));
            Ok(Server::new(ids.decode_one(&json!(site), "site")?, nodes.collect::<Result<_>>()?))
        };
        let servers =
            |service: &Json| service.as_object().ok_or_else(malformed)?.iter().map(server).collect();
        let services = json.get("services").and_then(Json::as_array).ok_or_else(malformed)?;
        Ok(Self::new(services.iter().map(servers).collect::<Result<_>>()?))
    }
}
