//! Stands in for the worker where there are no Unix processes to enforce limits with.

use super::{Program, deadline::Deadline, output::Printed};
use crate::{Error, Result, model::algorithm::Usage};

pub enum Worker {}

impl Worker {
    pub fn supports(program: &Program) -> Result<()> {
        Self::start(program, &[]).map(drop)
    }

    pub fn start(_: &Program, _: &[String]) -> Result<Self> {
        Err(Error::input("external programs need Linux or another Unix; on Windows, use WSL"))
    }

    pub fn dismiss(_: Vec<Self>) {}

    pub fn begin_run(&mut self, _: Option<Deadline>) {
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

    pub fn check_memory(&self) -> Result<()> {
        match *self {}
    }

    pub fn collect(&mut self, _: impl Fn(&[u8]) -> bool, _: impl FnMut()) -> (Printed, Result<()>) {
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

    pub fn report(&mut self, _: &Program) {
        match *self {}
    }

    pub fn end(&mut self) {
        match *self {}
    }

    pub fn stderr(&mut self) -> String {
        match *self {}
    }
}
