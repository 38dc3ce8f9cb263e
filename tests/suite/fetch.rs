//! `repro fetch`, against servers on loopback only.

use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    process::Command,
    sync::Arc,
};

use rustls::pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject};

use crate::support::{Output, Sandbox, project};

const TINY: &str =
    "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\n";

/// Answers each path with its raw response, and any other with 404. Returns the address.
fn serve(responses: Vec<(&'static str, Vec<u8>)>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map_while(Result::ok);
            let request: Vec<String> = lines.take_while(|line| !line.is_empty()).collect();
            let found = responses.iter().find(|(path, _)| request[0].split(' ').nth(1) == Some(path));
            let missing = b"HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n".as_slice();
            let _ = stream.write_all(found.map_or(missing, |(_, response)| response));
        }
    });
    address
}

fn announcing(length: usize, body: &[u8]) -> Vec<u8> {
    [format!("HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n").as_bytes(), body]
        .concat()
}

fn whole(body: impl AsRef<[u8]>) -> Vec<u8> {
    announcing(body.as_ref().len(), body.as_ref())
}

fn eil51() -> String {
    std::fs::read_to_string(project("data/ptsp/eil51.tsp")).unwrap()
}

#[test]
fn a_fetched_instance_is_found_by_name_and_not_fetched_twice() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(TINY.as_bytes()).unwrap();
    let mirror = serve(vec![("/gr17.tsp.gz", whole(packed.finish().unwrap()))]);
    let sandbox = Sandbox::new();
    sandbox.refuses("solve ptsp gr17", &["repro fetch gr17"]);

    assert!(sandbox.ok(&format!("fetch gr17 --mirror {mirror}")).stdout.contains("no fingerprint to check"));
    assert_eq!(sandbox.ok("solve ptsp gr17 -a radial-sort --set p=1 --json").json()["objective"], 12);
    assert!(sandbox.ok(&format!("fetch gr17 --mirror {}", serve(vec![]))).stdout.contains("already in"));

    sandbox.write(".cache/tsplib/gr17.tsp", &TINY[..60]);
    sandbox.ok(&format!("fetch gr17 --mirror {mirror}"));
    assert_eq!(sandbox.read(".cache/tsplib/gr17.tsp"), TINY);
}

#[test]
fn a_known_instance_may_differ_in_white_space_but_not_in_a_digit() {
    let respaced =
        serve(vec![("/tsplib/eil51.tsp", whole(eil51().replace(' ', "  ").replace('\n', "\r\n")))]);
    let changed = serve(vec![("/tsplib/eil51.tsp", whole(eil51().replace("37 52", "37 53")))]);
    let sandbox = Sandbox::new();
    assert!(sandbox.ok(&format!("fetch eil51 --mirror {respaced}/")).stdout.contains("fingerprint matches"));
    let saved = sandbox.read(".cache/tsplib/eil51.tsp");

    let output = sandbox.repro(&format!("fetch eil51 --force --mirror {changed}"));
    assert_eq!(output.status, 1);
    assert!(output.stderr.contains("not the eil51 that we know"), "{}", output.stderr);
    assert_eq!(sandbox.read(".cache/tsplib/eil51.tsp"), saved);
}

#[test]
fn a_bad_download_leaves_nothing_behind_and_spares_the_others() {
    let endless =
        [b"HTTP/1.1 200 OK\r\nConnection: close\r\n\r\n".as_slice(), &vec![b' '; 65 << 20]].concat();
    let mirror = serve(vec![
        ("/cut.tsp", announcing(TINY.len() + 5, TINY.as_bytes())),
        ("/huge.tsp", announcing(1 << 30, b"")),
        ("/endless.tsp", endless),
        ("/page.tsp", whole("<html>Please log in</html>")),
        ("/good.tsp", whole(TINY)),
    ]);
    let sandbox = Sandbox::new();
    let output = sandbox
        .repro(&format!("fetch cut.tsp huge.tsp endless.tsp page.tsp no.tsp good.tsp --mirror {mirror}"));
    assert_eq!(output.status, 1);
    for cause in
        ["cut.tsp: ", "huge.tsp: it is larger", "endless.tsp: it is larger", "a web page", "no such file"]
    {
        assert!(output.stderr.contains(cause), "no `{cause}` in {}", output.stderr);
    }
    let saved: Vec<_> =
        sandbox.path(".cache/tsplib").read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(saved, ["good.tsp"]);
}

#[test]
fn a_server_that_does_not_answer_gives_the_url_and_the_place_for_the_file() {
    let mirror = serve(vec![("/orlib/scp41.txt", Vec::new())]);
    let sandbox = Sandbox::new();
    let output = sandbox.repro(&format!("fetch scp41 --mirror {mirror}"));
    assert_eq!(output.status, 1);
    assert!(
        output.stderr.contains(&format!("cannot download {mirror}/orlib/scp41.txt")),
        "{}",
        output.stderr
    );
    assert!(output.stderr.contains(sandbox.path(".cache/orlib/scp41.txt").to_str().unwrap()));
}

#[test]
fn a_name_is_checked_before_any_download_and_cannot_leave_the_cache() {
    let (sandbox, mirror) = (Sandbox::new(), serve(vec![("/gr17.tsp", whole(TINY))]));
    sandbox.refuses(&format!("fetch gr17 berlin25 --mirror {mirror}"), &["did you mean `berlin52`"]);
    sandbox.refuses(&format!("fetch ../gr17.tsp --mirror {mirror}"), &["unknown instance"]);
    let shown = sandbox.ok(&format!("fetch GR17 X-n101-k25 --dry-run --mirror {mirror}")).stdout;
    assert!(shown.contains(&format!("{mirror}/tsplib/gr17.tsp")) && shown.contains("cvrplib/X-n101-k25.vrp"));
    assert!(!sandbox.path(".cache").exists());
    assert!(sandbox.ok("fetch --list").stdout.contains("scp41*"));
}

#[test]
fn a_spec_gets_just_the_instances_that_it_lacks() {
    let (sandbox, mirror) = (Sandbox::new(), serve(vec![("/gr17.tsp", whole(TINY))]));
    sandbox.write(
        "my/spec.yaml",
        "problem: ptsp\ninstances: [eil51, gr17, gr21.tsp]\nalgorithms: [radial-sort]",
    );
    sandbox.write("my/gr21.tsp", TINY);
    sandbox.refuses("check my/spec.yaml", &["repro fetch gr17"]);
    assert_eq!(sandbox.ok(&format!("fetch --spec my/spec.yaml --mirror {mirror}")).stdout.lines().count(), 1);
    sandbox.ok("check my/spec.yaml");
}

/// Serves `TINY` over HTTPS, with a certificate that a new authority, `authority.pem`, has signed.
fn serve_with_a_private_authority(sandbox: &Sandbox) -> String {
    sandbox.write("extensions", "subjectAltName=IP:127.0.0.1");
    let key = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes";
    for arguments in [
        format!("req -x509 {key} -subj /CN=authority -keyout authority.key -out authority.pem"),
        format!("req {key} -subj /CN=server -keyout server.key -out request"),
        "x509 -req -in request -CA authority.pem -CAkey authority.key -set_serial 1 -extfile extensions -out server.pem".into(),
    ] {
        let output = Output::of(Command::new("openssl").args(arguments.split(' ')).current_dir(sandbox.path("")));
        assert_eq!(output.status, 0, "{output:?}");
    }
    let certificate = CertificateDer::from_pem_file(sandbox.path("server.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(sandbox.path("server.key")).unwrap();
    #[allow(deprecated, reason = "the provider that `repro` is built with")]
    let config =
        rustls::ServerConfig::builder_with_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = config.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
    let config = Arc::new(config.with_single_cert(vec![certificate], key).unwrap());
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("https://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let connection = rustls::ServerConnection::new(Arc::clone(&config)).unwrap();
            let mut stream = rustls::StreamOwned::new(connection, stream);
            BufReader::new(&mut stream).lines().map_while(Result::ok).find(String::is_empty);
            let _ = stream.write_all(&whole(TINY));
        }
    });
    address
}

#[test]
#[ignore = "needs openssl"]
fn a_private_authority_is_trusted_only_if_ssl_cert_file_names_it() {
    let sandbox = Sandbox::new();
    let fetch = format!("fetch gr17 --mirror {}", serve_with_a_private_authority(&sandbox));
    let trusting = |file: &str| Output::of(sandbox.command(&fetch).env("SSL_CERT_FILE", file));
    let refused = trusting("absent.pem");
    assert_eq!(refused.status, 1);
    assert!(refused.stderr.contains("SSL_CERT_FILE") && refused.stderr.contains("absent.pem"), "{refused:?}");
    assert_eq!(trusting("authority.pem").status, 0);
    assert_eq!(sandbox.read(".cache/tsplib/gr17.tsp"), TINY);
}
