//! Finds the keywords of JSON Schema that llguidance does not implement.

use rustc_hash::FxHashSet;
use serde_json::Value;

const UNIMPLEMENTED: [&str; 15] = [
    "$dynamicRef",
    "contains",
    "dependencies",
    "dependentRequired",
    "dependentSchemas",
    "else",
    "if",
    "maxContains",
    "minContains",
    "not",
    "propertyNames",
    "then",
    "unevaluatedItems",
    "unevaluatedProperties",
    "uniqueItems",
];

/// One that llguidance is sure to meet in `root`.
pub(super) fn unimplemented_keyword(root: &Value) -> Option<&'static str> {
    // Other drafts have other keywords.
    let is_other_draft = root["$schema"].as_str().is_some_and(|draft| !draft.contains("2020-12"));
    if is_other_draft || root["x-guidance"]["lenient"] == true {
        return None;
    }
    let mut followed = FxHashSet::default();
    let mut pending = vec![root];
    while let Some(schema) = pending.pop() {
        if let Some(keyword) = UNIMPLEMENTED.into_iter().find(|&it| schema.get(it).is_some()) {
            return Some(keyword);
        }
        let may_be = |kind: &str| schema["type"].is_null() || schema["type"] == kind;
        let list = |keyword| schema[keyword].as_array().into_iter().flatten();
        pending.extend(["allOf", "anyOf", "oneOf"].into_iter().flat_map(list));
        if may_be("array") {
            pending.extend(list("prefixItems").chain(schema.get("items")));
        }
        if may_be("object") {
            let properties =
                schema["properties"].as_object().into_iter().flat_map(|it| it.values());
            pending.extend(properties.chain(schema.get("additionalProperties")));
        }
        let pointer = schema["$ref"].as_str().and_then(|target| target.strip_prefix('#'));
        pending.extend(pointer.filter(|&it| followed.insert(it)).and_then(|it| root.pointer(it)));
    }
    None
}
