"""How many reserves? Compare numbers of captains and first officers on call, on days when six pilots call in sick.

python benchmarks/reserve_study.py [--shared DIR] [--levels 0,3,6] [--runs 6] [--max-runs 12] [--out DIR]

Prints the comparisons and the use of reserves as Markdown tables, and the verdict.
"""

from study_tools import show, simulate, study_arguments, work_folder

from recrew.scenarios.studies.wording import comparison_table, reserve_table, runs_note, verdict

SCENARIO = "[sick_calls]\ncount = 6\nreserve_share = 0.04\n"


def main() -> None:
    parser = study_arguments(__doc__)
    parser.add_argument("--airline", default="virgin-2015", help="one of the crewed airlines")
    parser.add_argument("--levels", default="0,3,6", help="people of each rank on call at each base each day")
    parser.add_argument("--runs", type=int, default=6)
    parser.add_argument("--max-runs", type=int, default=12)
    options = parser.parse_args()
    airline = options.shared / "crewed" / options.airline
    start = ["--plan", airline / "plan.json", "--roster", airline / "roster.csv"]
    design = ["--set", f"reserves_per_day={options.levels}", "--runs", options.runs, "--max-runs", options.max_runs]
    with work_folder(options.out) as out:
        out.mkdir(parents=True, exist_ok=True)
        (scenario := out / "six-sick.toml").write_text(SCENARIO)
        results, seconds = simulate(airline, scenario, *start, *design, "--out", out)
    for table in (comparison_table(results), reserve_table(results)):
        print(f"{table.note}\n")
        show(table.headers, table.rows)
        print()
    print(runs_note(results), verdict(results), f"The study took {seconds:.0f} s.")


if __name__ == "__main__":
    main()
