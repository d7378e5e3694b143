//! Files that must be refused, at the right line.

use super::{Probe, Reals, Sampling, padded, read};

const HEADER: &str = "$var wire 1 ! a $end\n$var wire 4 ab d $end\n$enddefinitions $end\n#10\n1!\n";

#[track_caller]
fn assert_refused(text: &str, line: u64, cause: &str) {
    let error = read(text).expect_err(cause);
    assert!(error.to_string().starts_with(&format!("t.vcd:{line}: ")), "{error}");
    assert!(error.message().contains(cause), "{error}");
}

#[test]
fn a_bad_record_is_refused_with_its_line() {
    let faults = [
        ("1?", "the id \"?\" is undeclared"),
        ("b1 a", "the id \"a\" is undeclared"),
        ("1!\0", "is undeclared"),
        ("b00001 ab", "is 5 bits wide, wider than the 4 declared"),
        ("b10 !", "wider than the 1 declared"),
        ("b12 ab", "has a digit that is not"),
        ("b ab", "has no digits"),
        ("#9", "time runs backwards, from #10 to #9"),
        ("#9.5", "time runs backwards, from #10 to #9.5"),
        ("#10.0000000000000000001", "of at most 18 places"),
        ("b0b ab", "has no digits"),
        ("#18446744073709551616", "not a number below 2^64"),
        ("#1x", "not a number"),
        ("#", "not a number"),
        ("r1..2 ab", "not a real number"),
        ("$dump", "expected a time or a value change"),
        ("$var wire 1 ? late $end", "expected a time or a value change"),
        ("\0\0\0", "expected a time or a value change"),
    ];
    for (record, cause) in faults {
        assert_refused(&format!("{HEADER}{record}"), 6, cause);
        assert_refused(&padded(&format!("{HEADER}{record}")), 6, cause);
    }
}

#[test]
fn a_tail_cut_in_mid_record_is_refused() {
    for tail in ["b", "b10", "b10 ", "b10\n", "1", "r1.5", "sID", "$comment the"] {
        assert_refused(&format!("{HEADER}{tail}"), 6, "cut off in the middle of");
    }
}

#[test]
fn lines_are_counted_across_buffers() {
    let body = "b1010 ab\r\n\n0!\n".repeat(50_000);
    assert_refused(&format!("{HEADER}{body}1?\n{body}"), 150_006, "undeclared");
    assert_refused(&format!("{HEADER}b1{}", "\n".repeat(400_000)), 6, "cut off");
}

#[test]
fn a_bad_header_is_refused_with_its_line() {
    let faults = [
        ("$var wire 1 ! a", "cut off in the middle of $var"),
        ("$var wire 1 ! a $var wire 1 ? b $end", "a $var has no $end"),
        ("$var wire 1 ! $end", "needs a type, a width, an id and a name"),
        ("$var wire -1 ! a $end", "\"-1\" is not a width"),
        ("$var wire 1 ! a $end $var wire 2 ! b $end", "was declared 1 bit wide before"),
        ("$var wire 1 ! a $end", "ends among its declarations"),
        ("$var port 1 <0 a $end", "extended VCD"),
        ("$timescale 1 day $end", "not a timescale"),
        ("$timescale\u{a0}1 ns $end", "expected a declaration"),
        ("$timescale\0 1 ns $end", "expected a declaration"),
        ("$var\u{a0}wire 1 ! a $end", "expected a declaration"),
        ("$scope\u{3000}module top $end", "expected a declaration"),
        ("time,value", "no VCD or FST file"),
    ];
    for (declaration, cause) in faults {
        assert_refused(&format!("$date today $end\n{declaration}\n"), 2, cause);
    }
    assert_refused("", 1, "the file is empty");
}

#[test]
fn a_huge_width_is_refused_before_its_memory_is_taken() {
    let trace = super::open("$var wire 4000000000 ! a $end #0").unwrap();
    let probes = [Probe::Whole(trace.header.signals[0].clone())];
    let error = trace.sample(&probes, &Sampling::Changes, Reals::Exact).err().unwrap();
    assert_eq!(error.kind(), crate::ErrorKind::Limit);
}
