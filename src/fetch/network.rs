//! What the machine's settings say about the network: whom to trust, and which proxy to use.

use std::net::IpAddr;

use ureq::{
    Proxy,
    http::Uri,
    tls::{Certificate, RootCerts},
};

/// The certificates in `SSL_CERT_FILE` and `SSL_CERT_DIR`, or else the system's, or else Mozilla's;
/// and why some could not be read.
pub fn roots() -> (RootCerts, Option<String>) {
    let found = rustls_native_certs::load_native_certs();
    let certificates = found.certs.iter().map(|der| Certificate::from_der(der).to_owned());
    let roots = if found.certs.is_empty() { RootCerts::WebPki } else { certificates.into() };
    (roots, found.errors.first().map(ToString::to_string))
}

/// The proxy for `uri`, by the environment's `variable`s. As in curl, the one for its scheme goes before `ALL_PROXY`.
pub fn proxy(uri: &Uri, variable: impl Fn(&str) -> Option<String>) -> Result<Option<Proxy>, String> {
    let host = uri.host().unwrap_or_default().trim_matches(['[', ']']);
    if host == "localhost" || host.parse().is_ok_and(|address: IpAddr| address.is_loopback()) {
        return Ok(None);
    }
    let read = |name: &'static str| {
        let value = |name: &str| variable(name).filter(|value| !value.is_empty());
        Some((name, value(name).or_else(|| value(&name.to_lowercase()))?))
    };
    let mut names = ["HTTPS_PROXY", "ALL_PROXY", "HTTP_PROXY"];
    if uri.scheme_str() == Some("http") {
        names.reverse();
    }
    let Some((name, address)) = names.into_iter().find_map(read) else { return Ok(None) };
    // The address may hold a password, so it is not shown.
    let invalid = |_| format!("{name} is not the address of a proxy");
    let proxy = Proxy::new(&address).map_err(invalid)?;
    // Only the builder takes exceptions.
    let exceptions = read("NO_PROXY").map(|(_, list)| list).unwrap_or_default();
    let builder = Proxy::builder(proxy.protocol());
    let matcher = exceptions.split(',').fold(builder, |builder, entry| builder.no_proxy(entry.trim()));
    Ok((!matcher.build().map_err(invalid)?.is_no_proxy(uri)).then_some(proxy))
}

#[cfg(test)]
mod tests {
    use std::{
        io::{BufRead, BufReader, Read, Write},
        net::TcpListener,
    };

    use super::*;

    /// Only chooses: nothing is contacted.
    fn chosen(url: &str, variables: &[(&str, &str)]) -> Result<Option<Proxy>, String> {
        let variable = |name: &str| variables.iter().find(|pair| pair.0 == name).map(|pair| pair.1.into());
        proxy(&url.parse().unwrap(), variable)
    }

    #[test]
    fn the_proxy_for_the_scheme_goes_before_all_proxy() {
        let (all, https) = (("ALL_PROXY", "socks5://127.0.0.1:1"), ("https_proxy", "http://127.0.0.1:2"));
        let port = |url, variables: &[_]| chosen(url, variables).unwrap().map(|proxy| proxy.port());
        assert_eq!(port("https://a.invalid/", &[all, https]), Some(2));
        assert_eq!(port("http://a.invalid/", &[all, https]), Some(1));
        assert_eq!(port("https://a.invalid/", &[all, ("HTTPS_PROXY", "")]), Some(1));
        assert_eq!(port("https://a.invalid/", &[https, ("no_proxy", "b.test, .invalid")]), None);
        assert_eq!(port("https://127.0.0.1/", &[all, https]), None);
        assert!(chosen("https://a.invalid/", &[("HTTPS_PROXY", "a b")]).unwrap_err().contains("HTTPS_PROXY"));
    }

    #[test]
    fn a_socks_proxy_is_used() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let server = std::thread::spawn(move || {
            let mut stream = listener.accept().unwrap().0;
            // The greeting and the request of SOCKS 5, each with its reply.
            for reply in [&[5, 0][..], &[5, 0, 0, 1, 127, 0, 0, 1, 0, 0]] {
                assert!(stream.read(&mut [0; 64]).unwrap() > 0);
                stream.write_all(reply).unwrap();
            }
            BufReader::new(&stream).lines().map_while(Result::ok).find(String::is_empty);
            write!(stream, "HTTP/1.1 204 No Content\r\n\r\n").unwrap();
        });
        let proxy = chosen("http://a.invalid/", &[("ALL_PROXY", &format!("socks5://{address}"))]).unwrap();
        let response = ureq::get(format!("http://{address}/")).config().proxy(proxy).build().call();
        assert_eq!(response.unwrap().status(), 204);
        server.join().unwrap();
    }
}
