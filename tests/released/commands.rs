//! Flags, JSON keys, spec keys, stored files, ports and design hashes.

use std::mem::discriminant;

use serde_json::Value;

use crate::{RELEASES, recorded, scratch, words};

/// The commands that run outside tools.
const WITH_TOOLS: [&str; 2] = ["synth", "run"];

const SYNTHESIS: &str = "circuit --clifford-t";

/// These gained the fallback model and the SelectSwap with clean ancillas, after the entries that they had.
const GROWING_LISTS: [&str; 2] = [".t_models", ".baselines"];

/// Keys that keep their type but not their value: words for people, times, and what a tool or a stimulus sets.
fn may_change(command: &str, key: &str) -> bool {
    let keys: &[&str] = match command {
        "info" | "generate" => &["source", "version"],
        "verify" | "golden" => &["cycles"],
        "study" => &["verdict"],
        "synth" => &["luts", "flip_flops", "fmax_mhz", "queries_per_second_at_fmax"],
        "run" => &["seconds"],
        _ => &[],
    };
    keys.contains(&key)
}

/// Whether these are one of the usual look-ups, which now costs less or ties with another. 65dce8f overcounted
/// them on a table with runs of equal entries, where Qualtran's walk skips those.
fn is_recounted(path: &str, then: &Value, now: &Value) -> bool {
    let [before, after] = [then, now].map(|it| (it["t_count"].as_u64(), it["qubits"].as_u64()));
    let is_cheaper = path.starts_with(".baselines[") && then["name"] == now["name"] && after < before;
    let ties =
        path == ".cheapest" && then["is_baseline"] == true && now["is_baseline"] == true && after == before;
    let has_key = |(key, then): (&String, &Value)| discriminant(then) == discriminant(&now[key]);
    (is_cheaper || ties) && then.as_object().is_some_and(|then| then.iter().all(has_key))
}

/// Any sequence within the tolerance is right, so an export in Clifford+T may get shorter, but never longer.
fn is_shortened(command: &str, path: &str, then: &Value, now: &Value) -> bool {
    let is_length = command == SYNTHESIS && [".gates", ".depth", ".t_count"].contains(&path);
    is_length && then.as_u64().zip(now.as_u64()).is_some_and(|(then, now)| now <= then)
}

/// Where `now` does not hold all that `then` did. An object can gain keys, and a list of files can grow.
fn losses(command: &str, path: &str, then: &Value, now: &Value) -> Vec<String> {
    let is_kept = match (then, now) {
        _ if may_change(command, path.rsplit('.').next().unwrap()) => discriminant(then) == discriminant(now),
        _ if is_recounted(path, then, now) || is_shortened(command, path, then, now) => true,
        (Value::Object(then), Value::Object(now)) => {
            let of_key = |(key, then): (&String, &Value)| match now.get(key) {
                Some(now) => losses(command, &format!("{path}.{key}"), then, now),
                None => vec![format!("{path}.{key} is gone")],
            };
            return then.iter().flat_map(of_key).collect();
        }
        (Value::Array(then), Value::Array(now)) if path == ".files" => {
            then.iter().all(|file| now.contains(file))
        }
        (Value::Array(then), Value::Array(now))
            if then.len() == now.len() || GROWING_LISTS.contains(&path) && then.len() < now.len() =>
        {
            let of_item = |(place, (then, now))| losses(command, &format!("{path}[{place}]"), then, now);
            return then.iter().zip(now).enumerate().flat_map(of_item).collect();
        }
        // The last digits of a probability depend on the machine's mathematical library.
        (Value::Number(then), Value::Number(now)) if then.is_f64() => {
            (then.as_f64().unwrap() - now.as_f64().unwrap()).abs()
                <= 1e-9 * then.as_f64().unwrap().abs().max(1e-3)
        }
        _ => then == now,
    };
    if is_kept { Vec::new() } else { vec![format!("{path} was {then}, and is {now}")] }
}

fn records(release: &str, file: &str) -> Vec<Value> {
    recorded(release, file).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn assert_reports_are_kept(with_tools: bool) {
    for release in RELEASES {
        let (scratch, mut lost, mut compared) = (scratch(release), Vec::new(), 0);
        for record in records(release, "reports.jsonl") {
            let line = format!("{} --json", record["command"].as_str().unwrap());
            let words = words(&line);
            if WITH_TOOLS.contains(&words[0]) == with_tools {
                let now = scratch.whqram(&words).exits(record["exit"].as_i64().unwrap() as i32).json();
                let command = if words.contains(&"--clifford-t") { SYNTHESIS } else { words[0] };
                let losses = losses(command, "", &record["json"], &now);
                lost.extend(losses.iter().map(|loss| format!("{line}: {loss}")));
                compared += 1;
            }
        }
        assert!(lost.is_empty() && compared > 0, "{release}:\n{}", lost.join("\n"));
    }
}

#[test]
fn stored_specs_and_traces_give_the_reports_that_they_gave() {
    assert_reports_are_kept(false);
}

#[test]
#[ignore = "needs Yosys, nextpnr and Verilator"]
fn synth_and_run_give_the_reports_that_they_gave() {
    assert_reports_are_kept(true);
}

#[test]
fn a_lost_key_a_changed_value_and_a_changed_type_are_noticed() {
    let then = serde_json::json!({"terms": 3, "source": "a table", "range": ["0", "1"], "share": 0.5});
    let count = |now: Value| losses("info", "", &then, &now).len();
    assert_eq!(
        count(serde_json::json!({"terms": 3, "source": "", "range": ["0", "1"], "share": 0.5, "new": 1})),
        0
    );
    assert_eq!(count(serde_json::json!({"source": null, "range": ["0", "2"], "share": 0.501})), 4);
}

#[test]
fn only_a_synthesised_export_may_have_fewer_t_gates_and_none_may_have_more() {
    let [few, many] = [7, 8].map(|count| serde_json::json!({"t_count": count}));
    let counts = [(SYNTHESIS, &many, &few), (SYNTHESIS, &few, &many), ("circuit", &many, &few)]
        .map(|(command, then, now)| losses(command, "", then, now).len());
    assert_eq!(counts, [0, 1, 1]);
}

#[test]
fn every_flag_is_still_there() {
    for release in RELEASES {
        let scratch = scratch(release);
        for line in recorded(release, "flags.txt").lines() {
            let words = words(line);
            let help = scratch.whqram(&[words[0], "-h"]).exits(0).stdout;
            let flags: Vec<&str> = (help.lines().filter(|line| line.trim_start().starts_with('-')))
                .flat_map(|line| line.trim_start().split([' ', ',', '[', '=']).take(3))
                .collect();
            for flag in &words[1..] {
                assert!(flags.contains(flag), "{} has lost {flag}", words[0]);
            }
        }
    }
}

#[test]
fn each_design_keeps_its_hash_and_its_ports() {
    for release in RELEASES {
        let scratch = scratch(release);
        for record in records(release, "designs.jsonl") {
            let line =
                format!("generate {} --name core --board hx8k -o design", record["design"].as_str().unwrap());
            scratch.whqram(&words(&line)).exits(0);
            let hash = format!("64'h{}", record["hash"].as_str().unwrap());
            assert!(scratch.read("design/hdl/core_top.v").contains(&hash), "{line}");
            let core = scratch.read("design/hdl/core.v");
            let heading = core.split("\nmodule core ").nth(1).unwrap().split(");").next().unwrap();
            // Their order counts too, since an instance can connect them by position.
            let ports: Vec<String> = (heading.lines().filter(|line| line.starts_with("  ")))
                .map(|line| words(line.trim_end_matches(',')).join(" "))
                .collect();
            assert_eq!(Value::from(ports), record["ports"], "{line}");
        }
    }
}

#[test]
fn a_stored_manifest_is_known_as_ours_and_keeps_its_keys() {
    for release in RELEASES {
        let (scratch, stored) = (scratch(release), recorded(release, "manifest.json"));
        scratch.write("core/manifest.json", &stored).whqram(&words("generate lut.yaml -o core")).exits(0);
        let [then, now] =
            [stored, scratch.read("core/manifest.json")].map(|text| serde_json::from_str(&text).unwrap());
        assert_eq!(losses("generate", "", &then, &now), [""; 0]);
    }
}

#[test]
fn a_stored_board_file_gives_the_constraints_that_it_gave() {
    for release in RELEASES {
        let scratch = scratch(release);
        scratch.whqram(&words("generate lut.yaml --board board.yaml -o project")).exits(0);
        let now = scratch.read("project/constraints/lut.lpf");
        for constraint in recorded(release, "lut.lpf").lines().filter(|line| !line.starts_with('#')) {
            assert!(now.lines().any(|line| line == constraint), "{constraint} is not in\n{now}");
        }
    }
}
