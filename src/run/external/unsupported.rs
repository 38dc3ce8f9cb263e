//! Stands in for the worker where there are no Unix processes to enforce limits with.

use std::{sync::Arc, time::Duration};

use super::{
    Program,
    deadline::{Deadline, Phase},
    output::Printed,
};
use crate::{Error, Result, model::algorithm::Usage, process::clock::Stopwatch};

pub enum Worker {}

impl Worker {
    pub fn supports(program: &Arc<Program>) -> Result<()> {
        Self::start(program, &[]).map(drop)
    }

    pub fn start(_: &Arc<Program>, _: &[String]) -> Result<Self> {
        Err(Error::input("external programs need Linux or another Unix; on Windows, use WSL"))
    }

    pub fn dismiss(_: Vec<Self>) {}

    pub fn begin_run(&mut self, _: Option<Deadline>) {
        match *self {}
    }

    pub fn await_reading(&mut self) -> Result<Stopwatch> {
        match *self {}
    }

    pub fn discount(&mut self, _: Duration) -> Option<Stopwatch> {
        match *self {}
    }

    pub fn phase(&self) -> Phase {
        match *self {}
    }

    pub fn printed_before_signal(&self) -> usize {
        match *self {}
    }

    pub fn is_of(&self, _: &Arc<Program>) -> bool {
        match *self {}
    }

    pub fn is_waiting(&mut self) -> bool {
        match *self {}
    }

    pub fn send(&mut self, _: &str) -> Result<()> {
        match *self {}
    }

    pub fn receive(&mut self, _: bool) -> Result<Option<String>> {
        match *self {}
    }

    pub fn check_memory(&mut self) -> Result<()> {
        match *self {}
    }

    pub fn collect(&mut self, _: impl Fn(&[u8]) -> bool, _: impl Fn(Phase)) -> (Printed, Result<()>) {
        match *self {}
    }

    pub fn was_stopped(&self) -> bool {
        match *self {}
    }

    pub fn has_succeeded(&self) -> bool {
        match *self {}
    }

    pub fn usage(&mut self) -> Usage {
        match *self {}
    }

    pub fn report(&mut self) {
        match *self {}
    }

    pub fn end(&mut self) {
        match *self {}
    }

    pub fn stderr(&mut self) -> String {
        match *self {}
    }
}
