//! The JSON Schema of a spec, for editors.

use std::ops::Bound;

use serde_json::{Map, Value as Json, json};

use super::{
    keys::{Holds, Key, RUNS, SPEC, STEP, STEP_OPTIONS},
    outputs::RESERVED,
    rules::{self, Rule},
};
use crate::Limits;

pub fn json_schema() -> Json {
    let heading = json!({"$schema": "http://json-schema.org/draft-07/schema#", "title": "repro spec"});
    let definitions = json!({"definitions": {"step": fields(&[STEP, STEP_OPTIONS], rules::STEP)}});
    merge(merge(heading, fields(&[SPEC, RUNS], &[])), definitions)
}

fn describe(holds: Holds) -> Json {
    match holds {
        Holds::Scalar => json!({"type": ["string", "number", "boolean"]}),
        Holds::Pattern(pattern) => json!({"type": ["string"], "pattern": pattern}),
        Holds::Number(limits) => number("number", limits),
        Holds::Whole(limits) => number("integer", limits),
        Holds::Flag => json!({"type": ["boolean"]}),
        Holds::Word(words) => json!({"enum": words}),
        Holds::List(item) => json!({"type": ["array"], "items": describe(*item)}),
        Holds::Many(item) => json!({"anyOf": [describe(Holds::List(item)), describe(*item)]}),
        Holds::Named(value) => json!({"type": ["object"], "additionalProperties": describe(*value)}),
        Holds::Outputs(value) => {
            let mut schema = json!({
                "type": ["object"],
                "propertyNames": output_name(),
                "additionalProperties": nullable(describe(*value)),
            });
            if let Holds::Fields(groups, _) = *value
                && groups.iter().any(|group| group[0].name == "kind")
            {
                let either =
                    json!({"anyOf": [describe(*value), fields(groups, super::rules::CHANGED_FIGURE)]});
                let pattern = format!("^({})$", super::changes::FIGURES.join("|"));
                schema["patternProperties"] = json!({pattern: nullable(either)});
            }
            schema
        }
        Holds::Fields(groups, rules) => fields(groups, rules),
        Holds::Either(a, b) => json!({"anyOf": [describe(*a), describe(*b)]}),
        Holds::Nullable(inner) => nullable(describe(*inner)),
        Holds::AtLeast(count, inner) => merge(describe(*inner), size(*inner, "min", count)),
        Holds::Exactly(count, inner) => {
            merge(describe(Holds::AtLeast(count, inner)), size(*inner, "max", count))
        }
        Holds::Distinct(inner) => merge(describe(*inner), json!({"uniqueItems": true})),
        Holds::Step => json!({"$ref": "#/definitions/step"}),
        Holds::Anything => json!({}),
    }
}

fn merge(mut schema: Json, more: Json) -> Json {
    if let (Some(schema), Json::Object(more)) = (schema.as_object_mut(), more) {
        schema.extend(more);
    }
    schema
}

fn nullable(mut schema: Json) -> Json {
    for (keyword, null) in [("type", json!("null")), ("enum", Json::Null), ("anyOf", json!({"type": "null"}))]
    {
        if let Some(Json::Array(choices)) = schema.get_mut(keyword) {
            choices.push(null);
        }
    }
    schema
}

fn size(holds: Holds, end: &str, count: usize) -> Json {
    let entries = if matches!(holds, Holds::Named(_)) { "Properties" } else { "Items" };
    json!({format!("{end}{entries}"): count})
}

fn number(kind: &str, limits: Limits) -> Json {
    let (low, high) = limits.bounds();
    let mut schema = json!({"type": [kind]});
    for (bound, included, excluded) in
        [(low, "minimum", "exclusiveMinimum"), (high, "maximum", "exclusiveMaximum")]
    {
        match bound {
            Bound::Included(limit) => schema[included] = limit.into(),
            Bound::Excluded(limit) => schema[excluded] = limit.into(),
            Bound::Unbounded => {}
        }
    }
    schema
}

/// Validators share no pattern for a Unicode letter, so everything outside ASCII passes.
fn output_name() -> Json {
    json!({
        "pattern": r"^(?!-|journal)([-\w]|[^\x00-\x7f])+$",
        "maxLength": 100,
        "not": {"enum": RESERVED},
    })
}

/// Every key may be `null`, which removes what an extended spec gave.
fn fields(groups: &[&[Key]], rules: &[Rule]) -> Json {
    let property = |key: &Key| {
        (key.name.to_string(), merge(nullable(describe(key.holds)), json!({"description": key.about})))
    };
    let properties: Map<_, _> = groups.iter().copied().flatten().map(property).collect();
    let schema = json!({"type": ["object"], "properties": properties, "additionalProperties": false});
    if rules.is_empty() {
        return schema;
    }
    merge(schema, json!({"if": {"type": "object"}, "then": all_of(rules)}))
}

fn all_of(rules: &[Rule]) -> Json {
    match rules {
        [] => json!({}),
        [only] => rule(only),
        _ => json!({"allOf": rules.iter().map(rule).collect::<Json>()}),
    }
}

fn rule(rule: &Rule) -> Json {
    let each = |keys: &[&str]| keys.iter().map(|key| present(&[key])).collect::<Json>();
    let branch =
        |test: Json, then, otherwise| json!({"if": test, "then": all_of(then), "else": all_of(otherwise)});
    match *rule {
        Rule::Needs(keys) => present(keys),
        Rule::NeedsAny(keys, _) => json!({"anyOf": each(keys)}),
        Rule::NeedsExactlyOne(keys, _) => json!({"oneOf": each(keys)}),
        Rule::Forbids(keys, _) => absent(keys),
        Rule::ForbidsGroup(group, _) => absent(&rules::names(group, &[])),
        Rule::OneVerb(verbs, options) => {
            let own = verbs.iter().map(
                |(verb, own)| json!({"if": present(&[verb]), "then": absent(&rules::names(options, own))}),
            );
            json!({"oneOf": verbs.iter().map(|(verb, _)| present(&[verb])).collect::<Json>(), "allOf": own.collect::<Json>()})
        }
        Rule::IfAny(keys, then, otherwise) => branch(json!({"anyOf": each(keys)}), then, otherwise),
        Rule::IfValue(key, value, then, otherwise) => {
            branch(json!({"required": [key], "properties": {key: {"const": value}}}), then, otherwise)
        }
    }
}

fn present(keys: &[&str]) -> Json {
    json!({"required": keys, "properties": all_are(keys, &json!({"not": {"type": "null"}}))})
}

fn absent(keys: &[&str]) -> Json {
    json!({"properties": all_are(keys, &json!({"type": "null"}))})
}

fn all_are(keys: &[&str], schema: &Json) -> Map<String, Json> {
    keys.iter().map(|key| (key.to_string(), schema.clone())).collect()
}
