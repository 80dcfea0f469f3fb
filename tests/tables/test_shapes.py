"""Long tables, event logs, series that take turns, Prometheus' replies and instruments' files."""

import numpy as np
import orjson
import pandas as pd
import pytest

from tests.tables.records import assert_holds, gauges, model_of
from tests.tables.support import NAN, assert_table, from_json, read, refusal
from unripple.errors import LimitError
from unripple.tables import ReadLimits

WIDE = gauges(250)
LONG = WIDE.melt(var_name="tag", ignore_index=False).reset_index()
TIMES = [str(time) for time in WIDE.index]
GENES = "sample,group,gene,count,tpm\nx,wt,a,1,2.5\nx,wt,b,3,4.5\ny,ko,b,7,8.5\ny,ko,a,5,6.5"


@pytest.mark.parametrize(
    "long",
    [
        pytest.param(LONG, id="by tag"),
        pytest.param(LONG.sort_values(["time", "tag"], ascending=[False, True]), id="newest first"),
        pytest.param(LONG[["tag", "value", "time"]], id="time last"),
        pytest.param(LONG.assign(quality=["Good", "Good", "Uncertain"] * 250, min=0, max=99.5), id="qualified"),
        pytest.param(LONG.assign(unit=LONG.tag.map({"a": "bar", "b": "K", "c": "K"}), site="north"), id="described"),
        pytest.param(LONG.set_axis(["Zeit", "Messstelle", "Messwert"], axis=1), id="other headings"),
        pytest.param(pd.concat([LONG, LONG[:5]]), id="overlapping exports"),
    ],
)
def test_a_long_record_is_pivoted(long):
    for content in (long.to_csv(index=False), long.to_csv(), long.to_parquet(index=False)):
        table = read(content)
        assert_holds(table, WIDE)
        assert (table.samples, table.over_time) == (TIMES, True)
    now = long[long.select_dtypes("datetime").iloc[:, 0] == WIDE.index[9]]
    assert_holds(read(now.to_csv(index=False), model_of(table)), WIDE[9:10])


@pytest.mark.parametrize("written", [{"sep": ";", "decimal": ","}, {"date_format": "%d %b %Y %H:%M"}])
def test_a_long_record_has_too_few_numbers_to_show_its_separator_alone(written):
    content = LONG.to_csv(index=False, **written)
    assert_holds(read(content + written.get("sep", ",").join(["Total", "", "7"])), WIDE)


def test_influx_with_several_tables():
    notes = "#group,false,false,false,false,true,true,true\n#datatype,string,long,dateTime,double,tag,tag,tag\n"
    header = ",result,table,_time,_value,_field,_measurement,host\n"
    tables = [
        notes + header + "".join(f",_result,{n},2025-03-03T00:0{t}:00Z,{n}.{t},{field},app,{host}\n" for t in range(3))
        for n, (host, field) in enumerate([("web", "cpu"), ("web", "mem"), ("db", "cpu")])
    ]
    table = read("\n".join(tables))
    assert table.units == ["cpu|web", "mem|web", "cpu|db"]
    assert table.values[2].tolist() == [0.2, 1.2, 2.2]
    assert read("\n".join(tables[:2]), model_of(table)).units == ["cpu|web", "mem|web"]


def test_a_long_experiment():
    assert "only='tpm'" in str(refusal(GENES))
    table = read(GENES, only=("tpm",))
    assert_table(table, ["a", "b"], ["x", "y"], [[2.5, 4.5], [6.5, 8.5]])
    assert (table.annotations, table.over_time) == ({"group": ["wt", "ko"]}, False)
    assert read(GENES, model_of(table)).values.tolist() == table.values.tolist()
    by_gene = "gene,replicate,genotype,value\n" + "".join(
        f"{g},{r},{k},{r}.5\n" for g in "ab" for k in "xy" for r in (1, 2)
    )
    assert read(by_gene).values.shape == (4, 2)


def test_two_values_for_one_cell_are_refused_or_averaged():
    content = "sample,gene,value\nx,a,1\nx,b,2\ny,a,3\ny,b,4\ny,b,6"
    assert "several values of 'b' for 'y'" in str(refusal(content))
    assert read(content, duplicates="mean").values.tolist() == [[1, 2], [3, 5]]


def test_options_name_the_series_of_a_long_table():
    assert_holds(read(LONG.to_csv(index=False), only=("a", "c")), WIDE[["a", "c"]])
    assert_holds(read(LONG.to_csv(index=False), ignore=("b",)), WIDE[["a", "c"]])


def test_a_pivot_keeps_to_the_limits():
    rows = "".join(f"2025-03-03 00:{n // 2:02}:00,tag{n % 50},1\n" for n in range(100))
    assert isinstance(refusal("time,tag,value\n" + rows, limits=ReadLimits(max_cells=1000)), LimitError)


@pytest.mark.parametrize(
    ("key", "levels", "offset"), [("host", ["web", "db"], 0), ("CPU", [0, 1], 0), ("pod", ["x", "y"], 7)]
)
def test_a_row_for_each_machine(key, levels, offset):
    parts = [gauges(20, seed=seed).shift(seed * offset, freq="s") for seed in (0, 1)]
    stacked = pd.concat([part.assign(**{key: level}) for part, level in zip(parts, levels, strict=True)]).sort_index(
        kind="stable"
    )
    table = read(stacked.to_csv())
    assert table.units == [f"{level}|{name}" for level in levels for name in "abc"]
    np.testing.assert_array_equal(table.values, np.hstack(parts))


@pytest.mark.parametrize(
    "frame",
    [
        pytest.param(WIDE.assign(mode=["auto"] * 200 + ["manual"] * 50), id="a mode"),
        pytest.param(WIDE.assign(host=["old"] * 200 + ["new"] * 50), id="a machine is replaced"),
        pytest.param(WIDE.set_axis(WIDE.index.floor("2min")).assign(treatment=["wt", "ko"] * 125), id="two arms"),
        pytest.param(WIDE.mask(np.random.default_rng(0).random(WIDE.shape) < 0.6), id="many gaps"),
        pytest.param(WIDE.assign(c=WIDE.c[::5], b=WIDE.b[::5]), id="slow analysers"),
    ],
)
def test_a_wide_record_keeps_its_rows(frame):
    assert_holds(read(frame.to_csv()), frame[["a", "b", "c"]])


def test_an_event_log_holds_its_last_value():
    log = "0,door,True 0.4,speed,10 3.1,speed,12 3.2,door,False 9,speed,Bad 20,door,True 21,speed,3"
    table = read("time_s,node,value\n" + log.replace(" ", "\n"))
    assert table.samples == ["0", "0.4", "3.1", "3.2", "9", "20", "21"]
    np.testing.assert_array_equal(table.values.T, [[1, 1, 1, 0, 0, 1, 1], [NAN, 10, 12, 12, NAN, NAN, 3]])


def test_a_polled_series_that_stops_is_not_held():
    table = read(LONG[(LONG.tag == "a") | (LONG.time < WIDE.index[100])].to_csv(index=False))
    assert np.isnan(table.values[100:, 1:]).all()


@pytest.mark.parametrize("offsets", [(0, 15, 30), (0, 1, 2), (3, 31, 59)])
@pytest.mark.parametrize("jitter", [0, 0.4])
def test_series_that_take_turns_share_a_step(offsets, jitter):
    random, wide = np.random.default_rng(0), WIDE.copy()
    wide.iloc[100, 0] = NAN
    late = {
        name: pd.to_timedelta(offset + random.uniform(0, jitter, 250), "s").round("ms")
        for name, offset in zip("abc", offsets, strict=True)
    }
    staggered = pd.concat([wide[name].set_axis(wide.index + late[name]) for name in "abc"], axis=1, sort=True).dropna(
        how="all"
    )
    table = read(staggered.to_csv())
    assert_holds(table, wide)
    assert_holds(read(staggered[::-1].to_csv()), wide[::-1])
    assert_holds(read(staggered.rename_axis("time").melt(var_name="tag", ignore_index=False).dropna().to_csv()), wide)
    assert_holds(read(staggered[:3].to_csv(), model_of(table)), wide[:1])
    assert read(staggered[:-1].to_csv()).excused[-1].tolist() == [False, False, True]


def test_a_saved_reply_of_prometheus():
    result = [
        {"metric": {"__name__": "cpu", "job": "web"}, "values": [[1700000000, "1.5"], [1700000060, "NaN"]]},
        {"metric": {"job": "db", "__name__": "cpu"}, "values": [[1700000060, "2"]]},
    ]
    data = {"resultType": "matrix", "result": result}
    for table in (read(orjson.dumps({"status": "success", "data": data})), from_json(data)):
        assert_table(table, ["web|cpu", "db|cpu"], ["1700000000", "1700000060"], [[1.5, NAN], [NAN, 2]])
    assert "no series" in str(refusal(orjson.dumps({"data": data | {"result": []}})))
    assert "not a whole reply" in str(refusal(orjson.dumps({"data": data | {"result": [{"metric": 1}]}})))


ROWS = "0.0,1.5,2.5\n0.5,3.5,4.5\n1.0,5.5,6.5\n"


@pytest.mark.parametrize(
    "content",
    [
        pytest.param(
            "LabVIEW Measurement,\nWriter_Version,2\n***End_of_Header***,\n\nChannels,2,\nSamples,3,3\nX0,0.0,0.0\n"
            "Delta_X,0.5,0.5\n***End_of_Header***,,\ntime,a,b,Comment\n" + ROWS.replace("4.5", "4.5,valve shut"),
            id="LabVIEW",
        ),
        pytest.param("".join(f"Setting {n}:,{n}\n" for n in range(150)) + "\ntime,a,b\n" + ROWS, id="many settings"),
        pytest.param("".join(f"Gain {n} = {n}\n" for n in range(300)) + "time,a,b\n" + ROWS, id="very many"),
        pytest.param("Channel,CH1,CH2\nRange,10,10\nOffset,0,0.5\n\ntime,a,b\n" + ROWS, id="settings by channel"),
        pytest.param("Model: X 100\nRate: 2 Hz\nDate: 3 3 2025\n[Data]\ntime,a,b\n" + ROWS, id="other separators"),
        pytest.param("time,a,b,Notes\n" + ROWS.replace("\n", ",\n"), id="an empty last column"),
        pytest.param("time,a,b\n" + ROWS.replace("0.5,3", "time,a,b\n0.5,3"), id="a repeated header"),
    ],
)
def test_an_instruments_file(content):
    assert_table(read(content), ["a", "b"], ["0.0", "0.5", "1.0"], [[1.5, 2.5], [3.5, 4.5], [5.5, 6.5]])


def test_a_preamble_above_named_samples():
    content = "Instrument,Q5,\nWells,96,96\nCycles,40,40\n\n[Results]\nSample,a,b\nx,1,2\ny,3,4\nz,5,6"
    assert_table(read(content), ["a", "b"], list("xyz"), [[1, 2], [3, 4], [5, 6]])


def test_a_comma_in_a_name_does_not_shift_the_names():
    assert "has 3 cells" in str(refusal("time,flow, m3/h,b\n" + ROWS))


def test_one_sample_with_grouped_genes_is_not_long():
    content = "gene,group,ko\na,x,1\nb,x,2\nc,y,3\nc,y,5\nd,y,6"
    assert_table(read(content, duplicates="mean"), list("abcd"), ["ko"], [[1, 2, 4, 6]])
