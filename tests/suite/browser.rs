//! The report as Chromium shows it.

use std::{fs, path::Path, process::Command};

use serde_json::Value as Json;

use crate::{
    report::SPEC,
    support::{Output, Sandbox, project},
};

/// Opens a page whose script leaves JSON in its body, and returns that.
fn measure(html: &str) -> Json {
    let sandbox = Sandbox::new();
    sandbox.write("probe.html", html);
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --allow-file-access-from-files --virtual-time-budget=600000 --dump-dom";
    let mut chromium = Command::new("chromium");
    chromium.args(flags.split(' ')).arg(format!("--user-data-dir={}", sandbox.path("profile").display()));
    // Chromium refuses to start its sandbox as root.
    if Output::of(Command::new("id").arg("-u")).stdout.trim() == "0" {
        chromium.arg("--no-sandbox");
    }
    let output = Output::of(chromium.arg(sandbox.path("probe.html")));
    let body = output.stdout.split_once("<body>").and_then(|(_, rest)| rest.split_once("</body>"));
    body.and_then(|(json, _)| serde_json::from_str(json).ok()).unwrap_or_else(|| panic!("{output:?}"))
}

fn pages(folder: &Path) -> Vec<String> {
    let files =
        fs::read_dir(folder).unwrap().map(|entry| format!("file://{}", entry.unwrap().path().display()));
    files.filter(|page| page.ends_with(".html")).collect()
}

const LAYOUT: &str = r##"<body>FRAMES
<script>
onload = () => {
  const frames = [...document.querySelectorAll("iframe")];
  const pages = Object.fromEntries(frames.map(frame => [frame.src, frame.contentDocument]));
  const arrives = link => {
    const page = pages[link.href.split(/[#?]/)[0]];
    return page && (!link.hash || page.getElementById(link.hash.slice(1)));
  };
  document.body.textContent = JSON.stringify(frames.map(frame => {
    const page = frame.contentDocument, root = page.documentElement;
    page.querySelectorAll("details").forEach(details => details.open = true);
    return {
      page: `${frame.src} at ${frame.width}`,
      overflow: root.scrollWidth - root.clientWidth,
      broken: [...page.images].filter(image => image.complete && !image.naturalWidth).map(image => image.src),
      dangling: [...page.links].filter(link => link.pathname.endsWith(".html")).filter(link => !arrives(link)).map(String),
    };
  }));
};
</script>"##;

#[test]
#[ignore = "needs chromium"]
fn every_page_fits_a_desktop_and_a_phone_and_its_images_and_links_work() {
    let sandbox = Sandbox::new();
    let spec = SPEC.replace("twin", &"long".repeat(15)) + "\nfigures: {progress: {kind: anytime}}";
    sandbox.write("mine.yaml", spec).ok("run mine.yaml --robustness");
    sandbox.ok("report");
    for folder in [sandbox.path("results"), project("results")] {
        let frame =
            |page: String| [1280, 360].map(|width| format!("<iframe src='{page}' width='{width}'></iframe>"));
        let frames = Vec::from_iter(pages(&folder).into_iter().flat_map(frame));
        let measured = measure(&LAYOUT.replace("FRAMES", &frames.concat()));
        assert!(!frames.is_empty() && measured.as_array().unwrap().len() == frames.len());
        for frame in measured.as_array().unwrap() {
            let is_empty = |list: &str| frame[list].as_array().is_some_and(Vec::is_empty);
            assert!(frame["overflow"] == 0 && is_empty("broken") && is_empty("dangling"), "{frame}");
        }
    }
}

/// Follows each link to a claim in a frame of each size, and then uses the filter.
const CLAIMS: &str = r##"<body><script>
const open = (address, width, height) => new Promise(done => {
  document.querySelectorAll("iframe").forEach(old => old.remove());
  const frame = Object.assign(document.createElement("iframe"), {width, height, src: address});
  frame.onload = () => setTimeout(() => done(frame.contentDocument), 50);
  document.body.append(frame);
});
(async () => {
  const links = new Set(), cards = new Set(), hidden = [], pages = PAGES;
  for (const address of pages) {
    const page = await open(address, 1366, 650);
    [...page.links].forEach(link => links.add(link.href));
    page.querySelectorAll(".claim[id]").forEach(card => cards.add(`${address}#${card.id}`));
  }
  const followed = [...links].filter(link => cards.has(link));
  for (const link of followed) for (const [width, height] of [[1366, 650], [390, 700]]) {
    const page = await open(link, width, height), card = page.getElementById(link.split("#")[1]);
    const box = card.getBoundingClientRect();
    const isInView = box.top >= 0 && box.top < height - 60 && card.contains(page.elementFromPoint(box.left + 30, box.top + 15));
    if (!isInView) hidden.push(`${link} at ${width}: ${box.top}`);
  }
  const page = await open(pages.find(address => address.endsWith("/claims.html")), 1366, 650);
  const shown = () => [...page.querySelectorAll(".claim")].filter(card => card.offsetParent).length;
  const choose = (name, value) => {
    const field = page.querySelector(`[name=${name}]`);
    field.value = value;
    field.dispatchEvent(new Event("input", {bubbles: true}));
    return shown();
  };
  const counts = [shown(), choose("kind", "central"), choose("search", "no claim has these words")];
  document.body.textContent = JSON.stringify({followed: followed.length, hidden, counts});
})();
</script>"##;

#[test]
#[ignore = "needs chromium"]
fn every_link_to_a_claim_shows_its_card_and_the_filter_narrows_the_list() {
    let measured = measure(&CLAIMS.replace("PAGES", &Json::from(pages(&project("results"))).to_string()));
    let all = measured["counts"][0].as_u64().unwrap();
    assert!(all > 55 && measured["followed"].as_u64().unwrap() >= all, "{measured}");
    assert_eq!(measured["hidden"], Json::Array(Vec::new()));
    assert!(measured["counts"][1] == 5 && measured["counts"][2] == 0, "{measured}");
}
