//! Reads a crisp instance: a benchmark file (`n radius`, then `x y population` for each node) or
//! one CSV table. Its queue comes from the settings.

use super::fuzzy::{self, AMOUNT, COORDINATE, POPULATION};
use crate::{
    Error, Id, Ids, Limits, Result, Sheet, Source, Text, Value,
    formats::{columns::NODE, not_a_number, parse_number, places::Places},
    problems::fqmclam::{
        Fqmclam, Rule, Settings,
        instance::{InstanceData, ServiceData, queue},
    },
};

const MINUTES_PER_DAY: f64 = 1440.0;
const DEFAULT_RATE: f64 = 0.01;
const DEFAULT_MU: f64 = 96.0;
const DEFAULT_ALPHA: f64 = 0.85;

pub(super) fn read(file: &Source, settings: &Settings) -> Result<InstanceData> {
    let text = file.read()?;
    let is_benchmark = text.words().next().is_none_or(|(_, word)| parse_number(word).is_some());
    let (mut raw, radius) = if is_benchmark { benchmark(&text)? } else { (table(&text, settings)?, None) };
    raw.services.push(definition(&raw.population, radius, settings)?);
    Ok(raw)
}

/// What the model uses for the settings that were left out.
pub fn implied_settings(problem: &Fqmclam) -> Vec<(&'static str, Value)> {
    let service = &problem.services[0].definition;
    match service.queue {
        Some(queue) => vec![("queue_bound", queue.reading.name().into())],
        None => vec![
            ("rule", Rule::QueueLength.name().into()),
            ("limit", 0.into()),
            ("alpha", DEFAULT_ALPHA.into()),
            ("mu", DEFAULT_MU.into()),
            ("rate", DEFAULT_RATE.into()),
            ("radius", service.s.into()),
        ],
    }
}

fn table(text: &Text, settings: &Settings) -> Result<InstanceData> {
    let nodes = Sheet::with_places(text, &[NODE, POPULATION], true)?;
    InstanceData::check_size(nodes.rows().len(), 1)?;
    for (name, given, default) in [
        ("rate", settings.rate, DEFAULT_RATE),
        ("mu", settings.mu, DEFAULT_MU),
        ("alpha", settings.alpha, DEFAULT_ALPHA),
    ] {
        let could_supply =
            |column: &str| column.split('_').any(|word| word == name) || (name, column) == ("rate", "f1_m");
        let instead = format!("`{name}` is {default}; change it with `--set {name}=...`");
        nodes.warn_of_unread(&instead, |column| given.is_none() && could_supply(column));
    }
    Ok(InstanceData {
        ids: nodes.ids("node")?,
        population: fuzzy::amounts(&nodes, "population")?,
        places: Places::read(&nodes, COORDINATE)?,
        distances: None,
        services: Vec::new(),
    })
}

fn benchmark(text: &Text) -> Result<(InstanceData, Option<f64>)> {
    let mut lines = (1..).zip(text.as_str().lines()).filter(|(_, line)| !line.trim().is_empty());
    let header = lines.next().ok_or_else(|| text.error(1, "the file is empty"))?;
    let [count, radius] = numbers(text, header, [("n", Limits::at_least(1.0)), ("radius", AMOUNT)])?;
    if count.fract() != 0.0 {
        return Err(text.error(header.0, format!("{count} is not a whole number of nodes")));
    }
    let count = count as usize;
    InstanceData::check_size(count, 1).map_err(|error| text.error(header.0, error.to_string()))?;
    let (mut points, mut population) = (Vec::new(), Vec::new());
    for line in lines {
        if points.len() == count {
            return Err(text.error(line.0, format!("more nodes than the {count} that the first line states")));
        }
        let [x, y, people] =
            numbers(text, line, [("x", COORDINATE), ("y", COORDINATE), ("population", AMOUNT)])?;
        points.push((x, y));
        population.push(people);
    }
    if points.len() < count {
        return Err(text.error(header.0, format!("{count} nodes are stated, but {} follow", points.len())));
    }
    let ids = Ids::numbered(1, count);
    Ok((
        InstanceData {
            ids,
            population,
            places: Some(Places { points, is_geographic: false }),
            distances: None,
            services: Vec::new(),
        },
        Some(radius),
    ))
}

fn numbers<const N: usize>(
    text: &Text,
    (number, line): (usize, &str),
    fields: [(&str, Limits); N],
) -> Result<[f64; N]> {
    let words: Vec<&str> = line.split_whitespace().take(N + 1).collect();
    if words.len() != N {
        let names = fields.map(|(name, _)| name).join(" ");
        return Err(text.error(number, format!("expected {N} numbers: `{names}`")));
    }
    let mut values = [0.0; N];
    for ((value, word), (name, limits)) in values.iter_mut().zip(words).zip(fields) {
        let parsed = parse_number(word).ok_or_else(|| Error::input(not_a_number(word)));
        let checked = parsed.and_then(|parsed| limits.check(parsed));
        *value = checked.map_err(|error| text.error(number, format!("{name}: {error}")))?;
    }
    Ok(values)
}

fn definition(population: &[f64], radius: Option<f64>, settings: &Settings) -> Result<ServiceData> {
    if settings.queue_bound.is_some() {
        return Err(Error::input(
            "`queue_bound` is a setting of the fuzzy model; a crisp instance has `rule`",
        ));
    }
    let needs = |name: &str, example: &str| {
        Error::input(format!(
            "a single file is a crisp instance, which needs the setting `{name}`, as in `--set {name}={example}`"
        ))
    };
    let servers = settings.servers.ok_or_else(|| needs("servers", "3"))?;
    if servers > population.len() {
        return Err(Error::input(format!("{servers} servers, but only {} nodes", population.len())));
    }
    let radius = settings.radius.or(radius).ok_or_else(|| needs("radius", "1.5"))?;
    let rate = settings.rate.unwrap_or(DEFAULT_RATE);
    Ok(ServiceData {
        id: Id::from(1),
        servers,
        rates: population.iter().map(|people| rate * people).collect(),
        capacity: capacity(settings)?,
        queue: None,
        s: radius,
        u: radius,
    })
}

fn capacity(settings: &Settings) -> Result<f64> {
    let (mu, alpha) = (settings.mu.unwrap_or(DEFAULT_MU), settings.alpha.unwrap_or(DEFAULT_ALPHA));
    match (settings.rule.unwrap_or(Rule::QueueLength), settings.limit.unwrap_or(0.0)) {
        (Rule::QueueLength, people) if people.fract() == 0.0 => {
            Ok(queue::queue_length_capacity(mu, alpha, people))
        }
        (Rule::QueueLength, people) => Err(Error::input(format!(
            "`limit` is {people}, but under `rule=queue_length` it is a whole number of people"
        ))),
        (Rule::SojournMinutes, 0.0) => Err(Error::input("`rule=sojourn_minutes` needs a `limit` above 0")),
        (Rule::SojournMinutes, minutes) => {
            match queue::sojourn_capacity(mu, alpha, minutes / MINUTES_PER_DAY) {
                capacity if capacity > 0.0 => Ok(capacity),
                _ => Err(Error::input(format!(
                    "even an idle server takes more than {minutes} minutes with a probability above {}: raise \
                 `limit` or `mu`, or lower `alpha`",
                    Value::from(((1.0 - alpha) * 1e9).round() / 1e9)
                ))),
            }
        }
    }
}
