//! Scripts as editors save them, and mathematics as people paste it.

use crate::command::{printed, walkform};

const SCRIPT: &str = "# Petkovšek’s café\nwalk w {\n  states 0 < x < 4\n  step 1 with 1/3\n  step -1 with rest\n  boundary É: otherwise\n}\nprint “é”, w.at(2).duration, 2 × 3\n";

#[test]
fn every_encoding_and_line_end_gives_the_same() {
    let units =
        |text: &str, order: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(order));
    let windows = |c: char| match c {
        'š' => 0x9a,
        '’' => 0x92,
        '“' => 0x93,
        '”' => 0x94,
        _ => c as u8,
    };
    let layouts = [
        SCRIPT.to_owned(),
        SCRIPT.replace('\n', "\r\n"),
        SCRIPT.replace('\n', "\r"),
        SCRIPT.replace(' ', "\t"),
        SCRIPT.trim_end().to_owned(),
    ];
    for text in layouts {
        let marked = format!("\u{feff}{text}");
        let wide = [&text, &marked]
            .map(|text| [units(text, u16::to_le_bytes), units(text, u16::to_be_bytes)]);
        for bytes in wide.concat().into_iter().chain([
            text.chars().map(windows).collect(),
            text.into(),
            marked.into(),
        ]) {
            let run = walkform(&["-"], &bytes);
            assert_eq!((&*run.out, &*run.err), ("é\t18/5\t6\n", ""), "{bytes:?}");
        }
    }
}

#[test]
fn pasted_mathematics_means_what_it_says() {
    for (pasted, plain) in [
        ("print\u{a0}1\u{202f}+\u{2009}2", "3"),
        ("3 − 5, −1, 1e−2", "-2\t-1\t1/100"),
        ("2 × 3, 2 · 3", "6\t6"),
        ("symbol p, q; p·q", "p*q"),
        ("1 ≤ 1, 1 ≥ 2, 1 ≠ 2", "true\tfalse\ttrue"),
        ("“a”, ‘b’, 'c'", "a\tb\tc"),
        ("let λ = 2; symbol α; λ*α", "2*α"),
        (".5, 2.", "1/2\t2"),
        ("2**3**2, -2**2", "512\t-4"),
        ("N := 4; let M := 5; f(n) := n^2; f(N + M)", "81"),
        ("[1, 2,], max(1, 2,), line(3, [[1, 1,],],).at(1,).duration,", "[1, 2]\t2\t2"),
    ] {
        assert_eq!(printed(&[], pasted).trim_end(), plain);
    }
}

#[test]
fn a_script_comes_from_anywhere() {
    let script = "let N = 3\nlet N = N + 1\nline(N).at(1).duration";
    assert_eq!(walkform(&[], script).out, "3\n");
    assert_eq!(walkform(&["-e", script, "--set", "N=2^3"], "").out, "8\n");
    assert_eq!(printed(&[], ""), "");
}
