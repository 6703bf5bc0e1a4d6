"""dBase tables and Access databases."""

import struct

import pytest

from reportkit.problems import InputError
from reportkit.records.locate import places_in, sheet_named

FIELDS = (
    ("SITE", "C", 12),
    ("SPECIES", "C", 9),
    ("DATE", "D", 8),
    ("COUNT", "N", 7),
    ("VISIBLE", "L", 1),
)
REDDS = (
    " Rivière     steelhead20240304  2.000T",
    "*Deleted     steelhead20240305  9.000T",
    " Rivière     steelhead20240411  3.000T",
)


def dbase(records=REDDS, language=3):
    head = struct.pack("<4BIHH", 3, 124, 1, 1, len(records), 33 + 32 * len(FIELDS), 38)
    head = head.ljust(29, b"\0") + bytes([language, 0, 0])
    for name, kind, width in FIELDS:
        head += struct.pack("<11sc4xB15x", name.encode(), kind.encode(), width)
    return head + b"\r" + "".join(records).encode("cp1252") + b"\x1a"


def test_a_dbase_table_is_read_without_its_deleted_records(records):
    data = records({"redds.dbf": dbase()})
    redds = data.table("redds")
    assert redds[["site", "count", "visible", "source_row"]].to_numpy().tolist() == [
        ["Rivière", 2, True, 2],
        ["Rivière", 3, True, 4],
    ]
    assert redds["date"].dt.strftime("%m-%d").tolist() == ["03-04", "04-11"]
    assert data.warnings == []


def test_a_shapefile_states_its_code_page(records):
    data = records({"redds.dbf": dbase(language=0), "redds.cpg": "ANSI 1250"})
    assert data.table("redds")["site"][0] == "Rivičre"


@pytest.mark.parametrize("length", [0, 10, 100, -20])
def test_a_dbase_table_cut_short_is_refused(refusal, length):
    (problem,) = refusal("redds", {"redds.dbf": dbase()[:length]})
    assert "incomplete" in problem.message


def test_a_binary_file_is_not_taken_for_utf16(refusal):
    (problem,) = refusal("redds", {"redds.csv": dbase()})
    assert "not a text file" in problem.message


def test_a_table_of_an_access_database(records):
    from pyopenvba import AccessDatabase

    data = records({}, tables={"catch": {"file": "data/trap.accdb", "sheet": "Fish"}})
    with AccessDatabase.create_new(data.folder / "data" / "trap.accdb") as database:
        database.execute(
            "CREATE TABLE Fish (site TEXT(20), [date] DATETIME, [time] DATETIME, "
            "species TEXT(20), [count] LONG, fork_length_mm SINGLE)"
        )
        database.execute(
            "INSERT INTO Fish VALUES ('A', #2024-03-04#, #1899-12-30 08:30:00#, 'coho', 3, 95.1)"
        )
        database.save()
    row = data.table("catch").iloc[0]
    assert (str(row["time"]), row["count"], row["fork_length_mm"]) == (
        "2024-03-04 08:30:00",
        3,
        95.1,
    )


def test_a_damaged_database_says_how_to_export(refusal):
    (problem,) = refusal("catch", {"catch.mdb": b"\0\1\0\0Standard Jet DB" + bytes(5000)})
    assert "External Data" in problem.message


def test_databases_written_by_access(field_data):
    folder = field_data / "access-jackcess"

    def rows(name, table):
        return sorted(
            sheet_named(places_in(folder / name, folder), table).read(None).cells[1:].tolist()
        )

    assert rows("testV2010.accdb", "Table1")[1] == [
        *("abcdefg", "hijklmnop", "2", "222", "333333333", "444.555"),
        *("1974-09-21 00:00:00", "3.5", "TRUE"),
    ]
    assert rows("delTestV2010.accdb", "Table") == [["v", "u"], ["z", "y"]]
    assert [row[-1] for row in rows("delColTestV2003.mdb", "Table1")] == ["foo2", "bar2"]
    assert rows("fixedNumericTestV2003.mdb", "test")[0][1:] == ["1", "0", "0", "4", "-1", "1"]
    assert len(rows("overflowTestV2003.mdb", "Table1")) == 7
    assert {"ääkkösiä", "Мир"} <= {text for _, text in rows("testUnicodeCompV2003.mdb", "Table")}
    with pytest.raises(InputError, match="Access 97"):
        rows("testV1997.mdb", "Table1")
