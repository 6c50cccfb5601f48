//! The verifier's reader and the solver's accept the same files, with the same meaning.

use std::io::Write;

use fastrand::Rng;
use itertools::Itertools;

use crate::common::edits::edit;
use crate::common::extended::random_extended;
use crate::common::{self, Failure, Verdict, each_solution, verify};

/// Whether both readers accept the file. Panics if they differ on that, or on which of a sample of
/// edge sets are solutions, or on what those cost.
fn agree(bytes: &[u8], rng: &mut Rng) -> bool {
    let shown = String::from_utf8_lossy(bytes);
    let witness = |answer: &str| verify(bytes, answer.as_bytes(), true);
    let is_refused = matches!(witness(""), Err(Failure::BadInstance { .. }));
    let read = mrcf::io::read_mrcf("file", bytes);
    assert_eq!(read.is_err(), is_refused, "{read:?} but {:?}\n{shown}", witness(""));
    let Ok(instance) = read else { return false };
    let mut sets = vec![(0..instance.edge_count()).filter(|_| rng.bool()).collect_vec()];
    each_solution(&instance, |edges, _| sets.push(edges.to_vec()));
    for edges in [sets[0].clone(), rng.choice(sets).unwrap()] {
        let lines = edges.iter().map(|&number| {
            let edge = instance.edges()[number as usize];
            format!("e {} {} {} {}\n", number + 1, edge.u + 1, edge.v + 1, edge.colour + 1)
        });
        let lines: String = lines.collect();
        match mrcf::Solution::new(&instance, edges).map(|solution| solution.cost()) {
            Ok(cost) => {
                let claim = |status| witness(&format!("s {status}\no {cost}\n{lines}"));
                assert_eq!(claim("FEASIBLE"), Ok(Verdict::Feasible(cost)), "{shown}");
                assert_eq!(claim("YES").is_ok(), instance.budget() >= Some(cost), "{shown}");
            }
            Err(_) => {
                let result = witness(&format!("s FEASIBLE\no 0\n{lines}"));
                let reasons = ["may not have degree", "forbidden pair", "pieces, not one"];
                assert!(
                    reasons.iter().any(|reason| format!("{result:?}").contains(reason)),
                    "{shown}"
                );
            }
        }
    }
    true
}

#[test]
fn on_damaged_instances() {
    let mut rng = Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..6000 {
        let make = if rng.bool() { common::random_instance_within } else { random_extended };
        let mut text = common::text(&make(&mut rng, 6, 8));
        text += rng
            .choice([
                "",
                "v 1 a b\nx 1 a\nv 1 a b\n",
                "l 1 -2.5 1e3\nl 1 -2.50 1000\n",
                "d 0 1\nk 3\nf 1 0 2:1\nt 1 1 0\n",
            ])
            .unwrap();
        for _ in 0..rng.u8(..3) {
            text = edit(&text, &mut rng);
        }
        if let Some(at) =
            rng.choice(0..text.len()).filter(|&at| text.is_char_boundary(at) && rng.u8(..4) == 0)
        {
            text.insert(
                at,
                rng.choice(" \t\r\n\0\x0b\x0c\x1a\u{85}\u{a0}\u{feff}:c0".chars().collect_vec())
                    .unwrap(),
            );
        }
        accepted += usize::from(agree(text.as_bytes(), &mut rng));
    }
    assert!((1500..4500).contains(&accepted), "{accepted}");
}

#[test]
fn on_repeats_and_limits() {
    let mut rng = Rng::with_seed(2);
    // Lines are separated by `;`, and MOST is 2^62.
    let mut accepts = |text: &str| {
        agree(text.replace(';', "\n").replace("MOST", "4611686018427387904").as_bytes(), &mut rng)
    };
    let triangle = "p mrcf 3 3 2 2;e 1 2 1;e 2 3 1;e 3 1 2;";
    let good = "t 1 2 5;t 2 1 5|d 1 2;D 1 2|k 1;K 01|f 1 2 0:3;F 1 0:3 2:0 2|f * 2;f * 2:0|v 1 a  b;V 1 \ta  b |\
        v 1 a;x 1 b;v 2 a|C|k 18446744073709551615|f 1 200000000:MOST|f * 1;d MOST MOST|\
        t 1 1 0;t 2 2 0;t 1 2 1;d MOST MOST|d 0 0;f 1 2:MOST";
    let bad = "t 1 2 5;t 2 1 6|d 1 2;d 1 3|k 1;k 2|f 1 2;f 1 2 0|f * 2;f * 2:1|f 1 2 2:1|f 1|f 0 2|f 4 2|f 1 2:|\
        f 1 2 :1|f 1 2:1:1|v 1 a;v 1 A|x 1 a;x 1 b|v 1 |x 3 a|p mrcf 3 3 2 2|e 1 2 1|c---|# note|k 1 2|k -0|\
        f 1 200000001|f 1 9:4611686018427387905|t 1 1 0;t 1 2 1;d MOST MOST|f 1 2:MOST";
    for (lines, expected) in [(good, true), (bad, false)] {
        for lines in lines.split('|') {
            assert_eq!(accepts(&format!("{triangle}{lines}")), expected, "{lines}");
        }
    }
    let arcs = "p mrcf 3 4 2 2;a 1 2 1;A 2 3 1;a 3 1 2;a 2 1 2;";
    for (start, lines, expected) in [
        (
            triangle,
            "q 2 1 2 7;Q 2 2 1 7|t 1 2 INF;t 2 1 inf|d inf inf|g connected;G Connected|l 1 0 +.5;l 1 -0 5e-1",
            true,
        ),
        (
            triangle,
            "q 2 1 2 7;q 2 2 1 8|q 1 1 2 0|q 2 1 1 0|q 2 1 4 0|q 2 1 2|q 2 1 2 MOST|t 1 2 inf;t 2 1 0|k inf|\
            f 1 in|f 1 2:inf|a 1 2 1|g|g other|g connected 1|l 1 0|l 1 0 inf|l 1 nan 0|l 1 1e999 0|l 1 0 0;l 1 0 1",
            false,
        ),
        (
            arcs,
            "t 1 2 5;t 2 1 6|q 2 1 2 7;q 2 1 4 inf|f 1 IN:3 out 0 2|f * in;f * in:0|q 1 4 1 3;q 2 1 4 4",
            true,
        ),
        (
            arcs,
            "q 2 2 1 7|q 2 2 4 0|f 1 1|f 1 3|f * 1;f 1 2;f 2 2;f 3 2|f 1 in in:1|e 1 2 1|f 1 in:MOST;f 2 out:1",
            false,
        ),
        ("p mrcf 2 1 1 1;a 1 2 1;", "f 1 out;f 2 in|f * 0", true),
        ("p mrcf 2 1 1 1;a 1 2 1;", "f 1 out|c", false),
        ("p mrcf 2 0 2 0;t 1 2 5;", "f 1 0 in;t 2 1 6|f 1 1 0", true),
        ("p mrcf 2 0 2 0;t 1 2 5;", "t 2 1 6|f 1 in;f 2 1", false),
    ] {
        for lines in lines.split('|') {
            assert_eq!(accepts(&format!("{start}{lines}")), expected, "{lines}");
        }
    }
    for text in ["P MRCF 0 0 0 0", "p mrcf 1 0 200000000 200000000", "p mrcf 2 1 1 1;e 1 2 1 MOST"]
    {
        assert!(accepts(text), "{text}");
    }
    let bad = "|c|e 1 2 1|p mrcf 50000001 0 0 0|p mrcf 1000000000000000000 0 0 0|p mrcf 50000000 200000000 1 1|\
        p mrcf 0 0 200000001 0|p mrcf 0 0 0 200000001|p mrcf 2 1 1 1;e 1 1 1|p mrcf 2 2 1 1;e 1 2 1 MOST;e 1 2 1 1";
    for text in bad.split('|') {
        assert!(!accepts(text), "{text}");
    }
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let options = lzma_rust2::XzOptions::with_preset(0);
    let mut packer = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn on_every_way_of_saving_a_file() {
    let mut rng = Rng::with_seed(3);
    let clean = "c Tromsø\np mrcf 3 3 2 2\nv 1 Bodø\nt 1 2 5\ne 1 2 1\ne 2 3 1\ne 3 1 2 7\n";
    let texts = [
        clean.to_owned(),
        clean.replace('\n', "\r\n") + "\x1a",
        clean.replace('\n', "\r").replace(' ', " \t"),
        format!("\u{feff}{}", clean.replace('\n', " \n\n ").to_uppercase()),
        format!("\u{feff}\u{feff}{}", clean.trim_end()),
    ];
    for text in texts {
        let encodings: [Vec<u8>; 4] = [
            text.clone().into_bytes(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().filter_map(|c| u8::try_from(c).ok()).collect(),
        ];
        for bytes in encodings {
            let (head, tail) = bytes.split_at(9);
            let joined = [[gzip(head), gzip(tail)].concat(), [xz(head), xz(tail)].concat()];
            for bytes in joined.into_iter().chain([gzip(&bytes), xz(&bytes), bytes.clone()]) {
                assert!(agree(&bytes, &mut rng));
                let answer = b"s OPTIMAL\no 17\ne 1 1 2 1\ne 2 2 3 1\ne 3 3 1 2\nproof 1\nend\n";
                let result = verify(&bytes, &gzip(answer), false);
                assert_eq!(result, Ok(Verdict::Optimal(17)));
                agree(&bytes[..bytes.len() - 1], &mut rng);
                assert!(!agree(&gzip(&gzip(&bytes)), &mut rng));
            }
        }
    }
    let utf32: Vec<u8> =
        "\u{feff}p mrcf 0 0 0 0".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert!(!agree(&utf32, &mut rng));
    assert!(!agree(b"\xef\xbb\xbfp mrcf 0 0 0 0\nc \xf8", &mut rng));
}

#[test]
fn wherever_a_chunk_of_the_stream_ends() {
    let rest =
        "\r\np mrcf 2 1 1 1\r\nv 1 a  b \r\ne 1 2 1 0000000000000000000012345\r\nv 1 a  b\r\n";
    let answer = b"s OPTIMAL\no 12345\ne 1 1 2 1\nproof 1\nend";
    for length in (1 << 16) - rest.len() - 4..=1 << 16 {
        let text = format!("c {}{rest}", "x".repeat(length));
        assert_eq!(
            verify(format!("{text}\x1a").as_bytes(), answer, false),
            Ok(Verdict::Optimal(12345))
        );
        let result = verify(format!("{text}k -1").as_bytes(), answer, false);
        assert!(matches!(result, Err(Failure::BadInstance { line: 6, .. })), "{result:?}");
    }
}
