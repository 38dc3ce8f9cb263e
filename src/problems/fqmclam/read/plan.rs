//! A plan as a table: a row for each service, site and node that the site serves.

use crate::{
    Id, Result, Sheet, Table, Text, Value,
    formats::{columns::Column, solutions},
    problems::fqmclam::{Fqmclam, Plan, Server},
};

const COLUMNS: [&str; 3] = ["service", "site", "node"];

/// A site that serves nobody has one row, with no node.
pub fn to_table(problem: &Fqmclam, plan: &Plan) -> Table {
    let mut table = Table::new(COLUMNS);
    for (service, servers) in problem.services.iter().zip(&plan.services) {
        for server in servers {
            let nodes = server.nodes.iter().map(|&node| Value::from(&problem.ids[node]));
            for node in nodes.chain(server.nodes.is_empty().then_some(Value::Missing)) {
                table.push([(&service.definition.id).into(), (&problem.ids[server.site]).into(), node]);
            }
        }
    }
    table
}

pub fn read(problem: &Fqmclam, text: &Text) -> Option<Result<Plan>> {
    let sheet = solutions::table(text, &COLUMNS.map(|name| Column::required(name, &[])))?;
    Some(sheet.and_then(|sheet| from_sheet(problem, &sheet)))
}

fn from_sheet(problem: &Fqmclam, sheet: &Sheet) -> Result<Plan> {
    let position = |id: Id, what| problem.ids.decode_one(&id.to_json(), what);
    let mut services: Vec<Vec<Server>> = vec![Vec::new(); problem.services.len()];
    for row in sheet.rows() {
        let id = row.id("service")?;
        let service = problem.services.iter().position(|service| service.definition.id == id);
        let servers =
            &mut services[service.ok_or_else(|| row.error("service", "there is no such service"))?];
        let site = position(row.id("site")?, "site")?;
        let server = servers.iter().position(|server| server.site == site).unwrap_or_else(|| {
            servers.push(Server::new(site, Vec::new()));
            servers.len() - 1
        });
        if !row.text("node").is_empty() {
            servers[server].nodes.push(position(row.id("node")?, "node")?);
        }
    }
    Ok(Plan::new(services))
}
