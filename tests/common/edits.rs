//! Random damage to the lines and words of a file.

use fastrand::Rng;

/// Words at the edges of what the formats allow. No number here is a large but allowed count.
const ODD_WORDS: [&str; 24] = [
    "0",
    "-1",
    "-0",
    "+1",
    "007",
    "1.0",
    "2:0",
    "0:1",
    ":",
    "*",
    "c",
    "end",
    "part",
    "parity",
    "é",
    "200000001",
    "4294967296",
    "4294967297",
    "4611686018427387904",
    "4611686018427387905",
    "9223372036854775807",
    "-9223372036854775808",
    "18446744073709551615",
    "18446744073709551616",
];

/// Drops, repeats, swaps or alters one line or word, or cuts the text short.
pub fn edit(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<Vec<String>> =
        text.lines().map(|line| line.split(' ').map(String::from).collect()).collect();
    if lines.is_empty() {
        return String::new();
    }
    let (line, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    let borrowed = rng.choice(&lines[other]).unwrap().clone();
    let (word, last) = (rng.usize(..lines[line].len()), lines[line].len() - 1);
    // Altering a first word is nearly always a plain syntax error.
    let value = rng.usize(last.min(1)..=last);
    match rng.u8(..16) {
        0 | 1 => _ = lines.remove(line),
        2 => lines.insert(other, lines[line].clone()),
        3 => lines.insert(line, lines[line].clone()),
        4 => lines.swap(line, other),
        5 => return text.chars().take(rng.usize(..text.len())).collect(),
        6 if last > 0 => _ = lines[line].remove(word),
        7 => lines[line].insert(word + 1, borrowed),
        8 => lines[line].swap(value, last),
        9 => lines[line][word] = borrowed,
        10 => lines[line][value] = rng.choice(ODD_WORDS).unwrap().to_owned(),
        _ => lines[line][value] = nearby(&lines[line][value], rng),
    }
    lines.iter().map(|words| words.join(" ") + "\n").collect()
}

fn nearby(word: &str, rng: &mut Rng) -> String {
    let Ok(number) = word.parse::<i128>() else {
        let statuses = ["OPTIMAL", "INFEASIBLE", "YES", "NO", "FEASIBLE", "UNKNOWN", "1", "2:3"];
        return rng.choice(statuses).unwrap().to_owned();
    };
    let near =
        [number + 1, number - 1, number + 2, number * 2, number / 2, -number, rng.i128(0..6)];
    rng.choice(near).unwrap().to_string()
}
