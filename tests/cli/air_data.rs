//! Scenarios on flights and case counts as they are published.

use serde_json::Value;

use crate::support::Sandbox;

const FLIGHTS: &str = "\
YEAR,MONTH,ORIGIN,DEST,Flown by,PASSENGERS
2026,2,CDG,JFK,AF,1000
2026,2,ORY,JFK,BF,1000
2026,2,GRU,MIA,LA,500
2026,2,LHR,JFK,BA,1500
2026,2,JFK,LHR,BA,9000
";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("flights.csv", FLIGHTS);
    sandbox.write(
        "cases.csv",
        "country,prevalence\nFrance,2%\nBRA,4%\nuk,1%\n",
    );
    sandbox
}

fn campaign(keys: &str) -> String {
    format!(
        "runs = 1\nbudget = {{ iterations = 30 }}\nalgorithms = [{{ name = 'auto' }}]\n\
         [[scenarios]]\nname = 's'\nflights = 'flights.csv'\ncases = 'cases.csv'\n\
         columns = {{ airline = 'flown by' }}\nranking = ['passengers']\nrisk_reduction_percent = 40\n{keys}\n"
    )
}

#[test]
fn monthly_totals_and_a_table_of_prevalence_give_a_plan() {
    let sandbox = sandbox();
    let ended = sandbox
        .run(&campaign("keep_open = [{ cities = ['paris'] }]"), "out")
        .success();
    assert!(
        ended.stderr.contains("1 row bound elsewhere"),
        "{}",
        ended.stderr
    );
    let plan = sandbox.read("out/plans/s.csv");
    assert_eq!(
        plan,
        "date,origin,destination,open\n2026-02-01,CDG,JFK,1\n2026-02-01,GRU,MIA,0\n\
         2026-02-01,LHR,JFK,0\n2026-02-01,ORY,JFK,1\n"
    );

    sandbox.write("icao.csv", plan.replace("CDG", "LFPG"));
    let scored = sandbox.volery(&[
        "air",
        "evaluate",
        "campaign.toml",
        "--scenario",
        "s",
        "icao.csv",
        "--json",
    ]);
    let scored: Value = serde_json::from_str(&scored.success().stdout).unwrap();
    assert!(
        (scored["risk"].as_f64().unwrap() - 40.0 / 75.0).abs() < 1e-9,
        "{scored}"
    );
}

#[test]
fn a_fault_in_a_key_is_shown_on_its_line() {
    for (keys, cause) in [
        ("into = 'Untied States'", "did you mean `United States`"),
        ("load_factor = 80", "write 80% as 0.8"),
        ("unknown_prevalence = 0", "above 0"),
        ("infectious_days = 0", "365"),
        ("populations = 'none.csv'", "none.csv"),
        ("from = 2026-02-10", "cuts through a month"),
        (
            "keep_open = [{ country = 'FR', to = 2026-02-10 }]",
            "write 2026-02-28",
        ),
        (
            "keep_open = [{ origins = ['Brazil'] }]",
            "`countries = [\"Brazil\"]`",
        ),
    ] {
        sandbox()
            .run(&campaign(keys), "out")
            .refused(&["campaign.toml, line 11", cause]);
    }
}
