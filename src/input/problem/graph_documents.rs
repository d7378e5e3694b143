//! Graphs that declare their nodes: GML, and NetworkX's node-link JSON.

use super::attributes::Weigher;
use super::names::Names;
use super::pairs::Gatherer;
use super::quadratic::{Quadratic, Storage};
use crate::input::json::Json;
use crate::input::probe::Probe;
use crate::input::request::Request;
use crate::input::structured::Structured;
use crate::input::text::LineCounter;
use crate::support::lists::Collect;
use crate::support::wording::quoted;
use crate::{Error, Result};

/// A node or an edge.
struct Record {
    line: u64,
    attributes: Vec<(String, String)>,
}

impl Record {
    fn find(&self, key: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == key).map(|attribute| attribute.1.as_str())
    }

    fn get(&self, key: &str) -> Result<&str> {
        self.find(key).ok_or_else(|| Error::input(format!("this node or edge has no {key}")))
    }
}

/// A node is shown by its attribute `shown`, or else by its id.
fn function_of(nodes: &[Record], edges: &[Record], shown: &str, request: &mut Request) -> Result<Structured> {
    let (mut ids, mut names) = (Names::default(), Vec::new());
    for node in nodes {
        let id = node
            .get("id")
            .and_then(|id| ids.declare(id).map(|_| id))
            .map_err(|error| error.at_line(node.line))?;
        names.push(node.find(shown).unwrap_or(id).to_owned());
    }
    let (mut pairs, mut weigher) = (Gatherer::new(), Weigher::new(request.options)?);
    for edge in edges {
        let mut read_edge = || {
            let ends = [ids.declared(edge.get("source")?)?, ids.declared(edge.get("target")?)?];
            let attributes = edge.attributes.iter().map(|(key, value)| (key.as_str(), value.as_str()));
            let weight = weigher
                .weigh(attributes.filter(|(key, _)| !matches!(*key, "source" | "target")), edge.line)?;
            pairs.push(edge.line, ends, &weight)
        };
        read_edge().map_err(|error| error.at_line(edge.line))?;
    }
    weigher.finish(request)?;
    if nodes.is_empty() {
        return Err(Error::input("the graph has no nodes"));
    }
    let graph = Quadratic::new(
        pairs.finish(0, names)?,
        Storage::Terms,
        "nodes take bits in the order in which they are declared",
    );
    graph.into_function(request.kind_of_pairs()?, request)
}

pub(in crate::input) fn is_node_link(probe: &Probe) -> bool {
    // With sorted keys, the nodes follow all the edges.
    (probe.has_member(&["nodes"], &["[{", "[]"]) && probe.has_json_key(&["multigraph", "source"]))
        || (probe.has_json_key(&["directed"]) && probe.has_member(&["links", "edges"], &["[{"]))
}

pub(in crate::input) fn read_node_link(text: &str, request: &mut Request) -> Result<Structured> {
    let (graph, mut lines) = (Json::parse(text)?.object()?, LineCounter::new(text));
    let mut records = |list: Json| -> Result<Vec<Record>> {
        let record = |item: Json| {
            let attributes =
                item.object()?.members.into_iter().map(|(key, value)| (key, value.label())).collect();
            Ok(Record { line: lines.line_of(item.text), attributes })
        };
        list.items()?.into_iter().map(record).collect()
    };
    let nodes = records(graph.get("nodes")?)?;
    let edges = records(graph.find("links").map_or_else(|| graph.get("edges"), Ok)?)?;
    function_of(&nodes, &edges, "id", request)
}

pub(in crate::input) fn is_gml(probe: &Probe) -> bool {
    let tokens: Vec<&str> = gml_tokens(&probe.text).take(16).collect_vec();
    tokens.iter().position(|token| *token == "[").is_some_and(|at| at % 2 == 1 && tokens[at - 1] == "graph")
}

/// Brackets, strings in their quotes, and words.
fn gml_tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        while text.starts_with('#') {
            text = text.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
        }
        let length = match text.chars().next()? {
            '[' | ']' => 1,
            '"' => text[1..].find('"').map_or(text.len(), |end| end + 2),
            _ => text.find(|c: char| c.is_whitespace() || "[]".contains(c)).unwrap_or(text.len()),
        };
        let token;
        (token, text) = text.split_at(length);
        Some(token)
    })
}

pub(in crate::input) fn read_gml(text: &str, request: &mut Request) -> Result<Structured> {
    let (mut tokens, mut lines) = (gml_tokens(text), LineCounter::new(text));
    let (mut nodes, mut edges, mut path, mut graphs) = (Vec::new(), Vec::new(), Vec::new(), 0);
    while let Some(key) = tokens.next() {
        if key == "]" && path.pop().is_some() {
            continue;
        }
        let line = lines.line_of(key);
        let is_key = key.starts_with(|first: char| first.is_alphabetic() || first == '_');
        let value = tokens.next().filter(|value| is_key && *value != "]");
        let value = value.ok_or_else(|| {
            Error::input(format!("{} is not a key with a value", quoted(key))).at_line(line)
        })?;
        if value == "[" {
            path.push(key);
        }
        let records: &mut Vec<Record> = match path[..] {
            ["graph", "node"] => &mut nodes,
            ["graph", "edge"] => &mut edges,
            ["graph"] if value == "[" && std::mem::replace(&mut graphs, 1) > 0 => {
                return Err(Error::input("a second graph starts here; save one to a file").at_line(line));
            }
            _ => continue,
        };
        match records.last_mut().filter(|_| value != "[") {
            Some(record) => record.attributes.push((key.to_owned(), value.trim_matches('"').to_owned())),
            None => records.push(Record { line, attributes: Vec::new() }),
        }
    }
    if !path.is_empty() {
        return Err(Error::input("a bracket is never closed; the file may have been cut off"));
    }
    function_of(&nodes, &edges, "label", request)
}
