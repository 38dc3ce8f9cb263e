//! Drives the real binary and the public API. One test program, so that it is linked once.

mod archive;
mod author;
mod browser;
mod compare;
mod documents;
mod examples;
mod export;
mod external;
mod fetch;
mod fqmclam;
mod harness;
mod import;
mod input;
mod layers;
mod notebooks;
mod plain;
mod ptsp;
#[path = "../data/release-0.1.0/doc_examples.rs"]
mod released_doc_examples;
#[path = "../data/release-0.2.0/doc_examples.rs"]
mod released_doc_examples_0_2;
mod report;
mod setcover;
mod smclp;
mod speed;
mod starters;
mod study;
mod support;
mod terminal;
mod tune;
mod verdicts;
mod verify;
mod vrpsd;
