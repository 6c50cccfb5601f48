//! What `mrcf` tells the user to do works, and what it says of an impossible instance is true.

use super::Folder;

/// The options that a message suggests, with `stand_in` for a value that it leaves to the user.
fn suggestions(message: &str, stand_in: &[(&str, &str)]) -> Vec<String> {
    let mut found: Vec<String> = Vec::new();
    let mut words = message.split_whitespace().peekable();
    let mut goes_on = false;
    while let Some(word) = words.next() {
        let option = word.trim_end_matches([',', ';']);
        if !option.starts_with("--") {
            goes_on = false;
            continue;
        }
        let is_value = |next: &&str| {
            next.starts_with(|first: char| first.is_ascii_digit())
                || ["yes", "no", "adjacency", "matrix"].contains(&next.trim_end_matches(','))
        };
        let stated = words.next_if(|next| option == word && is_value(next));
        let open = stand_in.iter().find(|(known, _)| *known == option).map(|(_, value)| *value);
        let phrase =
            format!("{option} {} ", stated.or(open).unwrap_or("").trim_end_matches([',', ';']));
        match found.last_mut().filter(|_| goes_on) {
            Some(last) => *last += &phrase,
            None => found.push(phrase),
        }
        goes_on = !stated.unwrap_or(word).ends_with([',', ';']);
    }
    found
}

#[test]
fn every_option_that_an_error_suggests_works() {
    let weights =
        |first: &str, second: &str| format!("from,to,line,weight\na,b,x,{first}\nb,c,x,{second}\n");
    let graphml = |value: &str| {
        format!(
            r#"<graphml><key id="weight"/><graph><node id="a"/><node id="b"/><edge source="a" target="b"><data key="weight">{value}</data></edge></graph></graphml>"#
        )
    };
    let stand_in = [
        ("--missing-colour", "none"),
        ("--decimal-mark", "point"),
        ("--colour-column", "3"),
        ("--weight-column", "3"),
    ];
    for (text, options, count) in [
        (weights("0.5", "0.125"), "", 2),
        (weights("0.5", "1"), "--change-cost 0.25", 2),
        (weights("1", "1"), "--scale 3 --degrees 0:0.05", 2),
        (weights("0.30000000000000004", "12345.678"), "", 1),
        (weights("3.3333333333333335e-09", "1e-300"), "", 1),
        (weights("0.5", "4000000000000000000"), "", 1),
        (weights("0.1234567890123456789012345678901234567890123", "1"), "", 1),
        (weights("1", "-2"), "", 1),
        (weights("1", ""), "--weight-column weight", 1),
        (graphml("1,234"), "", 1),
        (graphml("1e-7"), "", 2),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 -0.5\n".into(), "", 1),
        ("from,to,line\na,b,\nb,c,x\n".into(), "", 1),
        ("from,to,km,built\na,b,1,2\n".into(), "", 3),
        ("from,to,owner,kind\na,b,x,y\n".into(), "", 2),
        ("from,to,line,mode\na,b,x,y\n".into(), "", 1),
        ("0,1,1\n1,0,1\n1,1,0\n".into(), "", 3),
    ] {
        let command = format!("convert - --to mrcf {options}");
        let refused = Folder::new().feed(&command, &text).refuses(2, "--");
        let advice = refused.err.rsplit_once(": ").unwrap().1;
        let suggested = suggestions(advice, &stand_in);
        assert_eq!(suggested.len(), count, "{advice}");
        for suggestion in suggested {
            // A suggested scale replaces the one that was given.
            let command = if suggestion.contains("--scale") {
                command.replace("--scale 3", "")
            } else {
                command.clone()
            };
            let ended = Folder::new().feed(&format!("{command} {suggestion}"), &text);
            assert_eq!(ended.status, Some(0), "{advice} {suggestion}: {}", ended.err);
        }
    }
}

#[test]
fn rounding_reports_its_largest_error() {
    let text = "from,to,line,weight\na,b,x,1.26\nb,c,x,0.25\nc,a,x,2.0000000000000004\n";
    let ended = Folder::new().feed("solve - --scale 10 --round", text);
    assert!(
        ended
            .says(0, "3 amount(s) are rounded; the largest error is 0.500")
            .out
            .starts_with("s OPTIMAL\no 36\n")
    );
}

#[test]
fn a_simple_cause_of_infeasibility_is_named() {
    let two_triangles = "a,b\nb,c\nc,a\nx,y\ny,z\nz,x\n";
    let leave_out = |rule| {
        format!("c --degrees '0:PRICE {rule}' lets vertices be left out, each at that price\n")
    };
    for (text, options, cause, advice) in [
        (
            "a,b\nb,c\nc,a\nc,d\nc,e\n",
            "",
            "`d` has 1 edge(s), but needs 2; 1 other vertex has too few as well",
            leave_out("2"),
        ),
        (
            "a,b\nb,c\nc,a\n",
            "-r 1",
            "the degrees have an odd sum, but each edge has two ends",
            leave_out("1"),
        ),
        (
            two_triangles,
            "-r 1",
            "the degrees in the component of `a` have an odd sum, but each edge has two ends",
            leave_out("1"),
        ),
        (two_triangles, "--trip a z", "no path joins `a` and `z`", String::new()),
        (
            two_triangles,
            "--connected",
            "no path joins `a` and `x`, but both must be in the one connected piece",
            leave_out("2"),
        ),
        (
            "a,b\nb,c\na,c\n",
            "--directed",
            "`a` has no arc in, but needs one; 1 other vertex has too few as well",
            leave_out("2"),
        ),
    ] {
        let out = Folder::new().feed(&format!("solve - -q {options}"), text).quietly();
        assert_eq!(out, format!("s INFEASIBLE\nc {cause}\n{advice}"));
    }
    let bow_tie = "p mrcf 5 6 1 2\ne 1 2 1\ne 2 3 1\ne 3 1 1\ne 3 4 1\ne 4 5 1\ne 5 3 1\n";
    assert_eq!(Folder::new().feed("solve -", bow_tie).quietly(), "s INFEASIBLE\n");
    Folder::new()
        .feed("solve - --json -r 3", bow_tie)
        .says(0, "vertex 1 has 2 edge(s), but needs 3");
}

#[test]
fn an_imported_file_is_certified_against_the_saved_instance() {
    let folder = Folder::new();
    folder.write("net.csv", "from,to,line\na,b,red\nb,c,blue\nc,a,red\n");
    let solve = |options: &str| folder.run(&format!("solve net.csv --change-cost 4 {options}"));
    solve("--certificate net.cert").refuses(2, "add --save-instance FILE");
    solve("--save-instance net.csv").refuses(2, "would overwrite net.csv");
    solve("--save-instance both --certificate both").refuses(2, "a file each");
    solve("--save-instance net.mrcf --certificate net.cert").says(0, "net.csv: read as CSV");
    assert_eq!(folder.verify("net.mrcf net.cert", "").quietly(), "s VERIFIED OPTIMAL 8\n");
}

#[test]
fn verbose_runs_log_each_improvement_with_its_time() {
    let folder = Folder::new();
    folder.run("generate regular 40 5 --weights 1..9 -o net.mrcf").quietly();
    let ended = folder.run("solve net.mrcf -v --tables sparse");
    let cost = &ended.out.lines().nth(1).unwrap()[2..];
    let lines: Vec<_> = ended
        .err
        .lines()
        .map(|line| line.strip_prefix("mrcf: ").unwrap().split_once(" s: ").unwrap())
        .collect();
    assert!(lines.iter().map(|(time, _)| time.parse::<f64>().unwrap()).is_sorted());
    assert!(lines.len() > 1 && lines.windows(2).all(|pair| pair[0].1 != pair[1].1), "{lines:?}");
    assert_eq!(lines[lines.len() - 1].1, format!("best {cost}, bound {cost}, gap 0.00%"));
}
