//! HTTP, with a size cap and short patience.

use std::{env, fmt::Display, io::Read, sync::Arc, time::Duration};

use ureq::{Agent, http::Uri, tls::TlsConfig};

use super::network;
use crate::{Error, Result, model::source::catalogue::Address};

const MAX_DOWNLOAD_BYTES: u64 = 64 << 20;
/// For finding the host, and again for connecting to it.
const REACH: Duration = Duration::from_secs(4);
const SILENCE: Duration = Duration::from_secs(15);
const WHOLE_DOWNLOAD: Duration = Duration::from_secs(600);

/// Told the bytes received so far, and how many are to come in all if the server says.
pub type Progress<'a> = &'a dyn Fn(u64, Option<u64>);

pub struct Client {
    agent: Agent,
    /// Why some certificates could not be read.
    unread_roots: Option<String>,
    /// Hosts that could not be reached, and why: one wait is enough for each.
    unreachable: Vec<(String, String)>,
    /// The last listing page, by URL.
    listing: Option<(String, String)>,
}

impl Client {
    pub fn new() -> Self {
        #[allow(
            deprecated,
            reason = "ring lacks post-quantum key exchange, which public files can do without"
        )]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let (roots, unread_roots) = network::roots();
        let tls = TlsConfig::builder().unversioned_rustls_crypto_provider(provider).root_certs(roots);
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .user_agent(concat!("repro/", env!("CARGO_PKG_VERSION")))
            .timeout_resolve(Some(REACH))
            .timeout_connect(Some(REACH))
            .timeout_per_read(Some(SILENCE))
            .timeout_global(Some(WHOLE_DOWNLOAD));
        Self { agent: config.build().new_agent(), unread_roots, unreachable: Vec::new(), listing: None }
    }

    /// The URL at which `name` was found, and its bytes.
    pub fn download(
        &mut self,
        address: &Address,
        name: &str,
        progress: Progress,
    ) -> Result<(String, Vec<u8>)> {
        let urls = match address {
            Address::Files(urls) => urls.clone(),
            Address::Listing(page) => vec![self.look_up(page, name, progress)?],
        };
        for url in &urls {
            if let Some(bytes) = self.get(url, progress)? {
                return Ok((url.clone(), bytes));
            }
        }
        Err(Error::failure(format!("there is no such file at {}", urls.join(" or "))))
    }

    fn look_up(&mut self, page: &str, name: &str, progress: Progress) -> Result<String> {
        if self.listing.as_ref().is_none_or(|(url, _)| url != page) {
            let html = self.get(page, progress)?.unwrap_or_default();
            self.listing = Some((page.into(), String::from_utf8_lossy(&html).into_owned()));
        }
        let path = self.listing.as_ref().and_then(|(_, html)| link_named(html, name));
        let path = path.ok_or_else(|| Error::failure(format!("{page} has no link named {name}")))?;
        let origin: Vec<&str> = page.splitn(4, '/').take(3).collect();
        Ok(origin.join("/") + path)
    }

    /// `None` if the server has no such file.
    fn get(&mut self, url: &str, progress: Progress) -> Result<Option<Vec<u8>>> {
        let failure = |cause: &dyn Display| Error::failure(format!("cannot download {url}: {cause}"));
        let uri: Uri = url.parse().map_err(|cause| failure(&cause))?;
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']).to_string();
        if let Some((_, cause)) = self.unreachable.iter().find(|(known, _)| *known == host) {
            return Err(failure(cause));
        }
        let proxy = network::proxy(&uri, |name| env::var(name).ok()).map_err(|cause| failure(&cause))?;
        let body = match self.agent.get(uri).config().proxy(proxy).build().call() {
            Ok(response) => response.into_body(),
            Err(ureq::Error::StatusCode(404 | 410)) => return Ok(None),
            Err(cause @ ureq::Error::StatusCode(_)) => return Err(failure(&cause)),
            Err(cause) => {
                let mut cause = cause.to_string().trim_start_matches("io: ").to_string();
                if cause.contains("UnknownIssuer") {
                    cause += "; if a proxy signs with its own certificate, name that file in SSL_CERT_FILE";
                    cause.extend(self.unread_roots.iter().map(|why| format!(" ({why})")));
                }
                self.unreachable.push((host, cause.clone()));
                return Err(failure(&cause));
            }
        };
        let (total, mut reader) = (body.content_length(), body.into_reader());
        let mut bytes = Vec::new();
        loop {
            if total.unwrap_or(0).max(bytes.len() as u64) > MAX_DOWNLOAD_BYTES {
                let megabytes = MAX_DOWNLOAD_BYTES >> 20;
                return Err(failure(&format!("it is larger than the limit of {megabytes} MB")));
            }
            progress(bytes.len() as u64, total);
            if reader.by_ref().take(1 << 14).read_to_end(&mut bytes).map_err(|cause| failure(&cause))? == 0 {
                return Ok(Some(bytes));
            }
        }
    }
}

/// The path of the instance link whose text is `name`: CVRPLIB serves its files by number.
fn link_named<'a>(html: &'a str, name: &str) -> Option<&'a str> {
    html.split("href=\"").skip(1).find_map(|link| {
        let (target, rest) = link.split_once('"')?;
        let text = rest.split_once('>')?.1.split_once('<')?.0;
        let path =
            target.split_once("://").map_or(Some(target), |(_, rest)| Some(&rest[rest.find('/')?..]))?;
        let is_instance = path.starts_with('/') && path.contains("/download/instance/");
        (is_instance && text.trim().eq_ignore_ascii_case(name)).then_some(path)
    })
}

#[cfg(test)]
mod tests {
    use std::{
        io::{BufRead, BufReader, Write},
        net::TcpListener,
    };

    use super::*;

    #[test]
    fn a_listing_page_leads_from_a_name_to_its_numbered_file() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let page = r#"<a href="/lib/download/instance/40">A-n3-k10</a> <a href="/lib/plot/4">A-n3-k1</a>
            <a href="/lib/download/instance/4" title="Instance File">
              A-n3-k1 </a>"#;
        std::thread::spawn(move || {
            for (stream, body) in listener.incoming().flatten().zip([page, "the file"]) {
                BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
                write!(&stream, "HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n{body}").unwrap();
            }
        });
        let (mut client, address) = (Client::new(), Address::Listing(format!("{origin}/lib/instances")));
        let found = client.download(&address, "A-n3-k1", &|_, _| ()).unwrap();
        assert_eq!(found, (format!("{origin}/lib/download/instance/4"), b"the file".into()));
        let missing = client.download(&address, "A-n3-k2", &|_, _| ()).unwrap_err();
        assert!(missing.to_string().contains("no link named A-n3-k2"));
    }
}
