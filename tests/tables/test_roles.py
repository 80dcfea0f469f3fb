"""Columns that are no measurement, and measurements that only look so."""

import numpy as np
import pandas as pd
import pytest

from tests.tables.records import assert_holds, gauges, model_of
from tests.tables.support import assert_table, read, refusal

FRAME = gauges()
ROWS = np.arange(len(FRAME))
UNIX = 1_740_960_000 + 60 * ROWS
NOISE = np.random.default_rng(1).normal(size=len(FRAME))
TIMES = [str(time) for time in FRAME.index]


def with_column(name, values):
    frame = FRAME.copy()
    frame.insert(2, name, values)
    return frame


@pytest.mark.parametrize(
    ("name", "values", "role"),
    [
        ("time.1", UNIX, "time"),
        ("received", UNIX * 1000 + (300 * NOISE).round(), "time"),
        ("uptime_s", 5000 + 60 * ROWS + (NOISE > 0), "time"),
        ("hours", (ROWS / 60).round(4), "time"),
        ("Excel date", (45719 + ROWS / 1440).round(6), "time"),
        ("minute", (ROWS + 30) % 60, "time"),
        ("period", 202501 + ROWS // 20, "time"),
        ("RECORD", 7001 + ROWS, "key"),
        ("n", 1 + ROWS, "key"),
        ("event_id", np.cumsum(1 + (NOISE > 0) * 3), "key"),
        ("interval", 60 + (NOISE > 1), "key"),
        ("CPU", -1, "key"),
        ("site_id", 12, "key"),
        ("batch", ROWS % 3, "key"),
    ],
)
@pytest.mark.parametrize("direction", [1, -1], ids=["oldest first", "newest first"])
def test_a_clock_or_key_is_no_unit(name, values, role, direction):
    frame = with_column(name, values)[::direction]
    table = read(frame.to_csv())
    assert_holds(table, FRAME[::direction])
    assert (table.roles, table.samples) == ({"time": "time", name: role}, TIMES[::direction])
    one_row = read(frame[:1].to_csv(), model_of(table))
    assert (one_row.units, one_row.warnings) == (list("abc"), [])
    assert name in read(frame.to_csv(), roles={name: "measurement"}).units


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("setpoint", 75),
        ("cpu", 0),
        ("mem_total", 16_000_000_000),
        ("pump", (NOISE > 0) * 1),
        ("run", (ROWS > 30) * 1),
        ("drifting", 20 + ROWS / 10 + NOISE),
        ("steep", (20 + ROWS + NOISE / 10).round(3)),
        ("ramp", 20 + ROWS / 4),
        ("quantised", (20 + ROWS / 30).round(1)),
        ("heap_bytes", np.cumsum(5 + NOISE)),
        ("disk", 1.5e9 + np.cumsum(NOISE > 1) * 4096),
        ("response_time", 5 + NOISE),
        ("pod_count", 3 + ROWS // 20),
        ("sawtooth_bytes", ROWS % 10 * 100 + NOISE + 5),
        ("connections_total", (100 + 5 * NOISE).round()),
        ("I_d", 5 + NOISE),
    ],
)
def test_a_measurement_stays_as_it_is(name, values):
    table = read(with_column(name, values).to_csv())
    assert_holds(table, with_column(name, values))
    assert ["only ever rise" in warning for warning in table.warnings] == [True] * (name in ("steep", "ramp"))


@pytest.mark.parametrize(
    "before",
    [{}, {"host": "web1"}, {"id": ROWS + 100}, {"uuid": [f"k{row:x}z" for row in ROWS]}, {"host": "a", "pid": 7}],
)
@pytest.mark.parametrize("times", [TIMES, UNIX.astype(str).tolist()], ids=["dates", "unix"])
@pytest.mark.parametrize("n_units", [3, 70])
def test_times_label_the_rows_wherever_they_stand(before, times, n_units):
    values = gauges(names=[f"m{number}" for number in range(n_units)])
    frame = pd.concat([pd.DataFrame(before, values.index), values], axis=1).assign(timestamp=times)
    for content in (frame.to_csv(index=False), frame.to_parquet(index=False)):
        table = read(content)
        assert_holds(table, values)
        assert (table.samples, table.over_time) == (times, True)


def test_dates_and_times_of_day_are_joined():
    frame = gauges(step="1h")
    table = read(frame.assign(Date=frame.index.date, Time=frame.index.time).to_csv(index=False))
    assert (table.samples, table.warnings) == ([str(time) for time in frame.index], [])


@pytest.mark.parametrize(("name", "times"), [("Time (s)", ROWS / 2), ("clock", UNIX), ("at", UNIX)])
def test_times_in_plain_numbers_label_the_rows_too(name, times):
    content = with_column(name, times).to_csv(index=False)
    table = read(content)
    assert (table.units, table.samples, table.over_time) == (list("abc"), list(map(str, times)), True)
    assert read("\n".join(content.splitlines()[:3]), model_of(table)).samples == table.samples[:2]


def test_a_switch_and_a_gene_may_be_named_like_keys():
    assert read(FRAME.assign(run=ROWS // 30)[["run", "a"]].to_csv()).units == ["run", "a"]
    assert read("gene,w,x,y,z\nrep,1,2,1,2\nid,0,0,0,0").units == ["rep", "id"]


def test_the_strands_of_star_are_one_sample():
    content = "N_unmapped\t5\t5\t5\nENSG00000000001\t90\t1\t89\n" + "".join(
        f"ENSG0000000000{n}\t7\t0\t7\n" for n in range(2, 9)
    )
    assert read(content).samples == ["unstranded"]


def test_a_date_only_describes_named_samples():
    table = read("sample,date,a,b\nx,2025-01-01,1,2\ny,2025-01-02,3,4")
    assert (table.samples, table.over_time) == (["x", "y"], False)
    assert table.annotations == {"date": ["2025-01-01", "2025-01-02"]}


def test_the_caller_may_give_roles():
    table = read(
        "a,depth,b,dose\n1.5,0.7,2,10\n3.5,0.2,4,20", roles={"depth": "time", "d*e": "annotation"}, units_in="columns"
    )
    assert_table(table, ["a", "b"], ["0.7", "0.2"], [[1.5, 2], [3.5, 4]])
    assert table.annotations == {"dose": ["10", "20"]}
    assert "`roles` names 'z'" in str(refusal("a,b\n1,2", roles={"z": "key"}))


def test_rows_that_are_only_numbered_are_moments_if_they_persist():
    assert read(FRAME.cumsum().sub(50 * ROWS, axis=0).to_csv(index=False)).over_time
    assert not read(FRAME.to_csv(index=False)).over_time


@pytest.mark.parametrize(
    "content",
    [
        "sample,a,b\nx,1,20\ny,3,40\nTotal,4,60",
        "sample,a,b\nAverage:,2,30\nx,1,20\ny,3,40",
        "sample,a,b,Sum\nx,1,20,21\ny,3,40,43\nSum,4,60,64",
        "gene,x,y,Total\na,1,3,4\nb,20,40,60\nTotal,900,900,1800",
        "gene,x,y\na,1,3\nb,20,40\n__no_feature,9,9\n__some_new_tally,9,9",
    ],
)
def test_summaries_are_left_out(content):
    table = read(content)
    assert_table(table, ["a", "b"], ["x", "y"], [[1, 20], [3, 40]])
    assert "summary" in table.roles.values()


def test_a_summary_among_times_needs_no_proof_but_the_gene_max_does():
    assert read(FRAME.to_csv() + "Count,9,9,9\nTotal,1,2,3\n").samples == TIMES
    assert (
        read(
            FRAME.reset_index().assign(host="h")[["host", "time", *"abc"]].to_csv(index=False) + "Total,,1,2,3"
        ).samples
        == TIMES
    )
    assert read("gene,x,y\na,1,3\nb,20,40\nMAX,7,9").units == ["a", "b", "MAX"]


@pytest.mark.parametrize(
    ("header", "tpm", "counts"),
    [
        ("Name Length EffectiveLength TPM NumReads", "TPM", "NumReads"),
        ("target_id length eff_length tpm est_counts", "tpm", "est_counts"),
        ("gene_id length effective_length TPM expected_count", "TPM", "expected_count"),
    ],
)
def test_of_one_samples_quantities_that_of_training_is_read(header, tpm, counts):
    random = np.random.default_rng(0)
    length, level = random.integers(300, 9000, 80), random.lognormal(3, 1, 80)
    genes = pd.Index([f"ENST{number:011}" for number in range(80)], name="gene")
    sample = pd.DataFrame(np.c_[length, length - 100, level, level * length / 100], genes, header.split()[1:])
    content = sample.to_csv(sep="\t", index_label=header.split()[0])
    for quantity, depth in ((tpm, 1), (counts, 0.05)):
        training = pd.DataFrame({f"wt_{n}": sample[quantity] * depth * random.uniform(0.9, 1.1, 80) for n in range(5)})
        table = read(content, model_of(read(training.to_csv())))
        assert table.samples == [quantity]
        assert "quantities of one sample" in table.warnings[-1]
