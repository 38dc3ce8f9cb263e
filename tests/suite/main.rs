//! Drives the real binary and the public API. One test program, so that it is linked once.

mod compare;
mod documents;
mod examples;
mod external;
mod fetch;
mod fqmclam;
mod harness;
mod layers;
mod ptsp;
mod report;
mod setcover;
mod smclp;
mod starters;
mod support;
mod tune;
mod vrpsd;
