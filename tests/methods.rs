//! The three methods against the oracle, on the walks of the paper.

use proptest::prelude::*;
use walkform::Method;

use crate::random_walks::{self, Case, listed};
use crate::session::Asker;

fn check(Case { script, chain }: Case) {
    let (inside, moments, wins) = (chain.inside(), chain.moments(2), chain.probability(&["R"]));
    let duration = |i: usize| moments[i].as_ref().map_or("inf".to_owned(), |m| m[1].to_string());
    let variance = |i: usize| {
        moments[i].as_ref().map_or("inf".to_owned(), |m| (&m[2] - &m[1] * &m[1]).to_string())
    };
    let columns: [(&str, &dyn Fn(usize) -> String); 3] = [
        ("duration", &duration),
        ("variance", &variance),
        ("probability(R)", &|i| wins[i].to_string()),
    ];
    let middle = inside[inside.len() / 2];
    for method in [Method::Auto, Method::Seeds, Method::Direct] {
        // One start takes another route than a table, and would otherwise be read from it.
        let [mut one, mut all] = [(); 2].map(|()| Asker::new(method, &script));
        for (query, value) in columns {
            one.expect(&format!("w.at({}).{query}", listed(&chain.states[middle])), value(middle));
            all.expect(&format!("w.{query}"), chain.table(&inside, value));
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn agree_on_a_line(case in random_walks::line()) {
        check(case);
    }

    #[test]
    fn agree_with_a_mirror(case in random_walks::mirror()) {
        check(case);
    }

    #[test]
    fn agree_on_a_rectangle(case in random_walks::rectangle()) {
        check(case);
    }
}

/// These are large enough for lumping, matrix powers and threads, and too large for the oracle.
#[test]
fn agree_on_larger_walks() {
    for query in [
        "rectangle(14, 14).at(7, 7).variance",
        "rectangle(13, 9, [1/10, 1/5, 3/10, 2/5]).exit",
        "rectangle(17, 14, [1/10, 1/5, 3/10, 2/5]).at(5, 9).duration",
        "line(1500, [[-1, 1/3], [1, 1/3], [2, 1/3]]).at(700).duration",
        "line(900, [[-3, 1/2], [2, 1/2]]).at(400).exit",
        "mirror(120, [1/2, 1/5, 3/10]).at(7).given(R).duration",
        "box(5, 6, 5).at(2, 2, 2).visits",
        "line(6, [[-1, 1/3^20000], [2, 1 - 1/3^20000]]).at(2).variance",
    ] {
        let expected = Asker::new(Method::Direct, "").ask(query);
        Asker::new(Method::Auto, "").expect(query, expected);
    }
}

#[test]
fn threads_change_no_answer() {
    let script = "rectangle(80, 83, [1/10, 1/5, 3/10, 2/5]).at(31, 47).duration";
    let [one, two, five] =
        ["1", "2", "5"].map(|count| crate::command::printed(&["--threads", count], script));
    assert!(one.len() > 10_000 && one == two && one == five);
}
