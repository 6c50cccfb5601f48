//! Answers, as we write them and as other solvers do.

use fastrand::Rng;
use mrcf::io::{
    Model, ModelFormat, read_answer, read_solver_solution, write_answer, write_answer_json,
};
use mrcf::{Answer, Instance, Solution, Status};

use super::{assert_refused, import};
use crate::common;

/// A path through a, b and c, beside a cycle of two parallel edges.
const NAMED: &str = "p mrcf 5 5 2 2\nf * 1 2\nv 1 a\nv 2 b\x1b\nv 3 c\nx 1 red\n\
                     e 3 2 1\ne 1 2 2\ne 4 5 1\ne 5 4 1\ne 1 3 1\n";

fn lines_and_json(instance: &Instance, answer: &Answer) -> [String; 2] {
    let (mut lines, mut json) = (Vec::new(), Vec::new());
    write_answer(instance, answer, &mut lines).unwrap();
    write_answer_json(instance, answer, &mut json).unwrap();
    [lines, json].map(|bytes| String::from_utf8(bytes).unwrap())
}

fn feasible(instance: &Instance, edges: &[u32]) -> Answer {
    Answer::new(Status::Feasible, Some(Solution::new(instance, edges.to_vec()).unwrap()), Some(0))
}

#[test]
fn paths_and_cycles_are_shown_by_name() {
    let instance = import(NAMED).instance;
    let [lines, json] = lines_and_json(&instance, &feasible(&instance, &[0, 1, 2, 3]));
    let expected = "s FEASIBLE\no 1\nb 0\ne 1 3 2 1\ne 2 1 2 2\ne 3 4 5 1\ne 4 5 4 1\n\
                    c path: a - b  -[red]- c\nc cycle: 4 -[red]- 5 -[red]- 4\n";
    assert_eq!(lines, expected);
    let json: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_eq!(json["edges"][0]["v_name"], "b\x1b");
    assert_eq!(
        json["routes"][1],
        serde_json::json!({"cycle": true, "vertices": [4, 5, 4], "edges": [3, 4]})
    );
}

#[test]
fn higher_degrees_are_shown_edge_by_edge() {
    let instance = import("p mrcf 2 3 1 3\nv 1 hub\ne 1 2 1\ne 1 2 1\ne 2 1 1\n").instance;
    let [lines, _] = lines_and_json(&instance, &feasible(&instance, &[0, 1, 2]));
    assert!(lines.ends_with("c edge 2: hub - 2\nc edge 3: 2 - hub\n"), "{lines}");
}

#[test]
fn answers_are_read_back_from_lines_and_json() {
    for seed in 0..500 {
        let instance = common::random_instance(&mut Rng::with_seed(seed));
        let mut answer = Answer::new(Status::Infeasible, None, None);
        common::each_solution(&instance, |edges, _| answer = feasible(&instance, edges));
        for text in lines_and_json(&instance, &answer) {
            assert_eq!(read_answer("a", text.as_bytes(), &instance).as_ref(), Ok(&answer));
        }
    }
}

#[test]
fn an_answer_to_another_instance_is_refused() {
    let instance = import(NAMED).instance;
    let [lines, _] = lines_and_json(&instance, &feasible(&instance, &[0, 1, 2, 3]));
    for (old, new, expected) in [
        ("o 1", "o 2", "the edges cost 1, not 2"),
        ("e 2 1 2 2", "e 2 1 3 2", "a:5:3: the instance has no edge 2 with these ends"),
        ("e 2 1 2 2", "", "vertex 1 has degree 0"),
        ("FEASIBLE", "NO", "has no cost and no edges"),
    ] {
        let read = read_answer("a", lines.replace(old, new).as_bytes(), &instance);
        assert_refused(read.map_err(|error| error.to_string()), expected);
    }
}

#[test]
fn each_style_of_solution_file_is_understood() {
    let instance = import(NAMED).instance;
    let read = |text: &str| {
        let answer =
            read_solver_solution("s", text.as_bytes(), &instance).map_err(|e| e.to_string())?;
        Ok((answer.status, answer.solution.unwrap().edges().to_vec()))
    };
    for text in [
        "# Objective value = 1\nx1 1\nx2 0.9999999\nx3 -0\nx4 1\ny6 1\n",
        "objective value: 1\nx1   1 \t(obj:0)\nx2 1 (obj:0)\nx4 1 (obj:0)\n",
        "# Columns 3\nx1 1\nx2 1\nx4 1\n# Rows 1\nr1 1\n# Dual solution values\nx1 7\n",
        "o 1\ns OPTIMUM FOUND\nv x1 x2 -x3\nv x4 -x5 x6\n",
        "v 1 2 -3 4 -5\nv 10\nv 0\n",
        "Optimal - objective value 1.0\n      0 x1   1   0\n** 1 x2 1 0\n      3 x4   1   0\n",
        "Status:     INTEGER OPTIMAL\n  1 x1  *  1  0  1\n  2 x2  *  1  0  1\n  3 x3  *  0  0  1\n  4 x4  *  1  0  1\n",
        "Columns\n Index Status Lower Upper Primal Dual Type Name\n 0  0 1 1 Integer x1\n 1 BS 0 1 1 0 x2\n\
         2  0 1 -0 Integer x3\n 3  0 1 1 Integer x4\nRows\n 0  1 1 1 r1\n",
        "v 1111111\no 1\nv 1101001\n",
        "1 1 1 1 1 0\n1 1 0 1 0 12 3\n",
    ] {
        assert_eq!(read(text), Ok((Status::Feasible, vec![0, 1, 3])), "{text}");
    }
    assert_refused(read("x1 0.5\n"), "s:1:4: expected 0 or 1, found `0.5`");
    for unsolved in [
        "s UNSATISFIABLE",
        "Infeasible - objective value 2\n0 x1 1 0",
        "Model status: Infeasible",
        "c Status:  INTEGER EMPTY",
        "",
    ] {
        assert_refused(read(unsolved), "the file holds no solution");
    }
    assert_refused(read("<variable name=\"x1\" value=\"1\"/>"), "style is unknown");
    assert_refused(read("v 110\n"), "3 values are too few for 5 edges");
    assert_refused(read("x1 1\n"), "vertex 1 has degree 0");
}

#[test]
fn a_hub_is_grouped_by_colour_unless_even_that_is_too_large() {
    let star = |colours: u32| {
        let edges: String =
            (0..300).map(|leaf| format!("e 1 {} {}\n", leaf + 2, leaf % colours + 1)).collect();
        import(format!("p mrcf 301 300 {colours} 1\nf * 0 1\nf 1 40\n{edges}")).instance
    };
    let mut opb = Vec::new();
    Model::new(&star(3), ModelFormat::Opb).unwrap().write(&mut opb).unwrap();
    // The edges, two choices at each leaf, the 861 ways to split 40 among three colours, and those colours.
    assert!(opb.starts_with(b"* #variable= 1764 "));
    let refusal =
        Model::new(&star(150), ModelFormat::Lp).map_err(|error| error.to_string()).map(drop);
    assert_refused(refusal, "at vertex 1, which has 300 edges");
}

#[test]
fn values_without_names_must_satisfy_the_model() {
    let instance = import("p mrcf 2 2 1 1\nf * 0 1\ne 1 2 1\ne 1 2 1 5\n").instance;
    let read = |text: &str| {
        let answer =
            read_solver_solution("s", text.as_bytes(), &instance).map_err(|e| e.to_string())?;
        Ok(answer.solution.unwrap().cost())
    };
    // Two edges, and at each vertex no edge, the first or the second.
    let values = "0 1 0 0 1 0 0 1";
    let columns: String = (1..)
        .zip(values.split(' '))
        .map(|(column, value)| format!("j {column} {value}\n"))
        .collect();
    assert_eq!(
        (read(values), read(&format!("s mip 6 8 o 5\ni 1 1\n{columns}e o f\n"))),
        (Ok(5), Ok(5))
    );
    assert_refused(read("1 0 0 0 1 0 0 1"), "satisfy the model in no order");
    assert_refused(read("s mip 1 2 o 5\nj 1 0\nj 2 1\n"), "2 values do not fit the model");
}

#[test]
fn a_model_declares_its_edges_first_and_says_where_solvers_fail() {
    let pair = |weight: u64| {
        import(format!("p mrcf 2 3 1 1\ne 1 2 1\ne 1 2 1\ne 1 2 1 {weight}\n")).instance
    };
    let mut opb = Vec::new();
    Model::new(&pair(5), ModelFormat::Opb).unwrap().write(&mut opb).unwrap();
    let opb = String::from_utf8(opb).unwrap();
    assert!(opb.starts_with("* #variable= 9 #constraint= 8 * #equal= 8 intsize= 3\n"), "{opb}");
    assert!(opb.contains("min: +0 x1 +0 x2 +5 x3 ;"), "{opb}");
    let caveats = |weight, format| Model::new(&pair(weight), format).unwrap().caveats().concat();
    assert_eq!(caveats((1 << 31) - 1, ModelFormat::Opb) + &caveats(1 << 31, ModelFormat::Lp), "");
    assert!(caveats(1 << 31, ModelFormat::Opb).contains("clasp"));
    assert!(
        caveats(1 << 56, ModelFormat::Wcsp)
            .contains("toulbar2 may report that there is no solution")
    );
}

#[test]
fn only_a_linear_program_states_connectivity() {
    let instance = import("p mrcf 2 1 1 1\ng connected\ne 1 2 1\n").instance;
    assert!(Model::new(&instance, ModelFormat::Lp).is_ok());
    for format in [ModelFormat::Opb, ModelFormat::Wcnf, ModelFormat::Wcsp] {
        let refusal = Model::new(&instance, format).map_err(|error| error.to_string());
        assert_refused(refusal, "asks for one connected piece");
    }
}

#[test]
fn a_hub_of_degree_2_gives_a_linear_program_of_linear_size() {
    let size = |leaves: u32| {
        let edges: String =
            (0..leaves).map(|leaf| format!("e 1 {} {}\n", leaf + 2, leaf / 2 + 1)).collect();
        let star =
            import(format!("p mrcf {} {leaves} {leaves} 2\nf * 0 1\nf 1 2\n{edges}", leaves + 1))
                .instance;
        let mut text = Vec::new();
        Model::new(&star, ModelFormat::Lp).unwrap().write(&mut text).unwrap();
        text.iter().filter(|byte| b"xy".contains(byte)).count()
    };
    assert!(size(2000) <= 10 * size(200));
}
