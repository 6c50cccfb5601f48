//! The files in `grammars/` accept the samples, and what the solver writes.
//!
//! They are interpreted over a file's words. The rules for what is within a word are built in.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::iter::Peekable;
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::common::extended::random_extended;
use crate::common::walks::random_walk;
use crate::common::{certificate, check, text};

const LINE_END: &str = "\n";

enum Rule {
    Literal(String),
    Named(String),
    /// Prose between question marks, which matches nothing here.
    Special,
    Sequence(Vec<Rule>),
    Choice(Vec<Rule>),
    Optional(Box<Rule>),
    Repeated(Box<Rule>),
}

fn root() -> PathBuf {
    env!("CARGO_MANIFEST_DIR").into()
}

fn symbols(mut rest: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            _ if rest.starts_with("(*") => rest.find("*)").unwrap() + 2,
            '"' | '?' => rest[1..].find(first).unwrap() + 2,
            'a'..='z' => rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap(),
            _ => 1,
        };
        found.extend((!first.is_whitespace() && !rest.starts_with("(*")).then(|| &rest[..length]));
        rest = &rest[length..];
    }
    found
}

/// Reads alternatives, and the symbol that closes them.
fn alternatives<'a>(symbols: &mut Peekable<impl Iterator<Item = &'a str>>, closing: &str) -> Rule {
    let mut choices = vec![Vec::new()];
    loop {
        let item = match symbols.next().unwrap() {
            "(" => alternatives(symbols, ")"),
            "[" => Rule::Optional(alternatives(symbols, "]").into()),
            "{" => Rule::Repeated(alternatives(symbols, "}").into()),
            literal if literal.starts_with('"') => Rule::Literal(literal.trim_matches('"').into()),
            special if special.starts_with('?') => Rule::Special,
            name => Rule::Named(name.into()),
        };
        choices.last_mut().unwrap().push(item);
        match symbols.next().unwrap() {
            "," => {}
            "|" => choices.push(Vec::new()),
            other => {
                assert_eq!(other, closing);
                return Rule::Choice(choices.into_iter().map(Rule::Sequence).collect());
            }
        }
    }
}

/// Whether a word fits a built-in rule, if the rule is one.
fn fits(rule: &str, word: &str) -> Option<bool> {
    let at_most = |word: &str, most: u128| {
        !word.starts_with('+') && word.parse().is_ok_and(|it: u128| it <= most)
    };
    let signed = |most| at_most(word.strip_prefix('-').unwrap_or(word), most) && word != "-0";
    let is_degree = |word| at_most(word, u64::MAX.into()) || word == "in" || word == "out";
    Some(match rule {
        "line_end" => word == LINE_END,
        "word" => word != LINE_END,
        "number" => at_most(word, u64::MAX.into()),
        "small" => at_most(word, u32::MAX.into()),
        "dual" => at_most(word, 1 << 90),
        "signed" | "move" | "literal" => signed(u64::MAX.into()),
        "signed_dual" => signed(1 << 90),
        "decimal" => word.parse::<f64>().is_ok(),
        "choice" => word.split(':').all(is_degree),
        "item" => word.strip_prefix(['v', 'e']).is_some_and(|it| at_most(it, u64::MAX.into())),
        _ => return None,
    })
}

struct Grammar {
    start: String,
    rules: HashMap<String, Rule>,
}

impl Grammar {
    /// Rules that a grammar lacks come from those that it refers to.
    fn read(name: &str) -> Self {
        let (mut start, mut rules) = (None, HashMap::new());
        for name in [name, "mrcf", "gr"] {
            let text = fs::read_to_string(root().join(format!("grammars/{name}.ebnf"))).unwrap();
            let mut symbols = symbols(&text).into_iter().peekable();
            while let Some(name) = symbols.next() {
                assert_eq!(symbols.next(), Some("="), "after {name}");
                let rule = alternatives(&mut symbols, ";");
                rules.entry(name.to_owned()).or_insert(rule);
                start.get_or_insert(name.to_owned());
            }
        }
        Self { start: start.unwrap(), rules }
    }

    /// All places at which the rule can end, if it starts at one of these.
    fn ends(&self, rule: &Rule, words: &[&str], from: &BTreeSet<usize>) -> BTreeSet<usize> {
        let step = |fits: &dyn Fn(&str) -> bool| {
            from.iter()
                .filter(|&&at| words.get(at).is_some_and(|word| fits(word)))
                .map(|at| at + 1)
                .collect()
        };
        match rule {
            _ if from.is_empty() => BTreeSet::new(),
            Rule::Special => BTreeSet::new(),
            Rule::Literal(literal) => step(&|word| word.eq_ignore_ascii_case(literal)),
            Rule::Named(name) if name == "text" => {
                let end = |&at: &usize| {
                    Some(
                        at + words[at..]
                            .iter()
                            .position(|&it| it == LINE_END)
                            .filter(|&n| n > 0)?,
                    )
                };
                from.iter().filter_map(end).collect()
            }
            Rule::Named(name) if fits(name, "").is_some() => {
                step(&|word| fits(name, word).unwrap())
            }
            Rule::Named(name) => self.ends(self.rules.get(name).expect(name), words, from),
            Rule::Sequence(items) => {
                items.iter().fold(from.clone(), |at, it| self.ends(it, words, &at))
            }
            Rule::Choice(items) => items.iter().flat_map(|it| self.ends(it, words, from)).collect(),
            Rule::Optional(item) => from | &self.ends(item, words, from),
            Rule::Repeated(item) => {
                let (mut all, mut new) = (from.clone(), from.clone());
                while !new.is_empty() {
                    new = self
                        .ends(item, words, &new)
                        .into_iter()
                        .filter(|&at| all.insert(at))
                        .collect();
                }
                all
            }
        }
    }

    /// Comments are left out, as most grammars allow them before any line.
    fn accepts(&self, text: &str) -> bool {
        let lines = text
            .lines()
            .filter(|line| line.split(' ').next().is_some_and(|it| !["", "c"].contains(&it)));
        let words: Vec<_> =
            lines.flat_map(|line| line.split_whitespace().chain([LINE_END])).collect();
        self.ends(&self.rules[&self.start], &words, &[0].into()).contains(&words.len())
    }
}

#[test]
fn every_sample_follows_its_grammar() {
    let folders = ["formats/examples", "tests/certificates/version-1"].map(|it| root().join(it));
    let samples: Vec<PathBuf> = folders
        .iter()
        .flat_map(|it| fs::read_dir(it).unwrap())
        .map(|it| it.unwrap().path())
        .collect();
    for (name, extension) in [
        ("certificate", "cert"),
        ("mrcf", "mrcf"),
        ("gr", "gr"),
        ("dimacs", "col"),
        ("matrix-market", "mtx"),
        ("tsplib", "tsp"),
    ] {
        let is_of_kind = |path: &&Path| path.extension().is_some_and(|it| it == extension);
        let (grammar, mut count) = (Grammar::read(name), 0);
        for path in samples.iter().map(PathBuf::as_path).filter(is_of_kind) {
            let text = fs::read_to_string(path).unwrap();
            let text = if name == "tsplib" { text.replace(':', " : ") } else { text };
            assert!(grammar.accepts(&text), "{}", path.display());
            assert!(!grammar.accepts(&format!("{text}\nnonsense 1")), "{}", path.display());
            count += 1;
        }
        assert!(count > 0, "{name}");
    }
}

#[test]
fn what_the_solver_writes_follows_the_grammars() {
    let [instances, answers, certificates] = ["mrcf", "answer", "certificate"].map(Grammar::read);
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let instance =
            if seed % 4 == 0 { random_walk(rng, 6, 9, 5) } else { random_extended(rng, 8, 16) };
        let written = certificate(&instance, &mrcf::solve(&instance, &Default::default()).unwrap());
        assert!(instances.accepts(&text(&instance)), "{}", text(&instance));
        assert!(answers.accepts(written.split("proof 1").next().unwrap()), "{written}");
        assert!(certificates.accepts(&written), "{written}");
    }
}

#[test]
fn the_grammar_and_the_verifier_agree_on_the_size_of_numbers() {
    let grammar = Grammar::read("certificate");
    let duals = |size: u128| format!("matching\ntake 1\ny 1 {size}\ny 2 -{}", size - 6);
    let leaf = "prices 1\nm 0 0\nempty";
    let degree = |least: u64| format!("tree 3 1\ndegree 1 {least} 1\n{leaf}\n{leaf}");
    let most = u64::from(u32::MAX);
    for (proof, is_valid) in [
        (duals(1 << 90), true),
        (duals((1 << 90) + 1), false),
        (degree(most), true),
        (degree(most + 1), false),
    ] {
        let written = format!("s UNKNOWN\nb 3\nproof 1\npart 1\n{proof}\nend\n");
        let verdict = check("p mrcf 2 2 1 1\ne 1 2 1 3\ne 1 2 1 3\n", &written);
        assert_eq!(
            (grammar.accepts(&written), verdict.is_ok()),
            (is_valid, is_valid),
            "{proof} {verdict:?}"
        );
    }
}
