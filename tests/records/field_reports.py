"""The report.yaml settings that read other programs' files where they lie."""


def knights_landing(field_data):
    return {
        "title": "Knights Landing, 2026",
        "season": 2026,
        "source": {"format": "camp", "folder": str(field_data / "trap-knights-landing-2026")},
    }


def battle_clear(field_data):
    folder = field_data / "trap-battle-clear-2024"
    stations = {"UBC": "Upper Battle Creek", "UCC": "Upper Clear Creek", "LCC": "Lower Clear Creek"}
    trials = {
        "columns": {
            "trial": "release_id",
            "released": ["date_released", "time_released"],
            "marks": "number_released",
            "recaptures": "number_recaptured",
        },
        "constants": {"species": "chinook"},
    }

    def recaptures(name):
        return {"file": str(folder / name), "by": "release_id", "sum": "number_recaptured"}

    return {
        "title": "Battle Creek and Clear Creek, 2024",
        "season": 2024,
        "overlapping_periods": "trim",
        "catch_when_out": "exclude",
        "tables": {
            "trap_checks": {
                "file": str(folder / "trap_2024.csv"),
                "columns": {
                    "site": "station_code",
                    "start": ["trap_start_date", "trap_start_time"],
                    "end": ["sample_date", "sample_time"],
                    "effort": "cone",
                },
                "values": {"site": stations},
                "exclude": [
                    {"where": {"trap_fishing": "0"}, "reason": "The trap was not fishing."},
                    {"where": {"trap_start_date": "NA"}, "reason": "No start or cone recorded."},
                ],
                "corrections": [
                    {
                        "where": {"station_code": "UBC", "sample_id": "274_23"},
                        "set": {"sample_date": "2023-10-01"},
                        "reason": "The sample's id is day 274 of 2023.",
                    },
                    {
                        "where": {
                            "station_code": "UBC",
                            "sample_id": "258_24",
                            "trap_start_date": "2024-09-19",
                        },
                        "set": {"trap_start_date": "2024-09-14"},
                        "reason": "It started after it ended; the previous check was on the 14th.",
                    },
                ],
            },
            "catch": {
                "file": str(folder / "catch_2024.csv"),
                "columns": {
                    "site": "station_code",
                    "time": "sample_date",
                    "species": "common_name",
                },
                "values": {"site": stations},
                "missing": "not provided",
                "exclude": [
                    {"where": {"interp": "TRUE"}, "reason": "The agency's infill, not catch."},
                    {"where": {"station_code": "NA"}, "reason": "No station or date."},
                ],
            },
            "trials": [
                {
                    **trials,
                    "file": str(folder / "battle_release.csv"),
                    "join": recaptures("battle_recapture.csv"),
                },
                {
                    **trials,
                    "file": str(folder / "clear_release.csv"),
                    "join": recaptures("clear_recapture.csv"),
                    "columns": {**trials["columns"], "site": "release_site"},
                    # The files name no trap; this pairing is our assumption.
                    "values": {"site": {"VB": "Lower Clear Creek", "CCRB": "Upper Clear Creek"}},
                    "exclude": [{"where": {"number_released": "NA"}, "reason": "None released."}],
                },
            ],
        },
    }


def butte(field_data, one_site=True):
    merged = {"Parrot-Phelan RST": "Butte Creek", "Parrott-Phelan canal trap box": "Butte Creek"}
    return {
        "title": "Butte Creek",
        "season": 2022,
        "source": {"format": "camp", "folder": str(field_data / "trap-butte-2015-2023")},
        "tables": {"trap_checks": {"values": {"site": merged}}} if one_site else {},
    }


def north_fork_salmon(field_data):
    stem = field_data / "trap-nf-salmon-idfg" / "NFSTRP"
    return {
        "title": "North Fork Salmon River",
        "season": 2019,
        "catch_when_out": "exclude",
        "tables": {
            "trap_checks": {
                "file": f"{stem}_OPERATIONS.xlsx",
                "columns": {"end": "StartDate", "fished": "Operation", "cone_rpm": "Speed"},
                "constants": {"site": "North Fork Salmon"},
                "values": {"fished": {"0": "no", "*": "yes"}},
            },
            "catch": {
                "file": f"{stem}_CHINOOK.xlsx",
                "columns": {
                    "time": "FishDate",
                    "count": "NumberOfFish",
                    "marks": "CMR",
                    "recaptured": "CMR",
                },
                "constants": {"site": "North Fork Salmon", "species": "chinook"},
                "values": {
                    "marks": {"M": "yes", "*": "no"},
                    "recaptured": {"RC": "yes", "*": "no"},
                    "fork_length_mm": {"-1": ""},
                },
            },
        },
    }


def chiwawa(field_data):
    folder, about = field_data / "trap-chiwawa-wdfw", {"site": "Chiwawa", "species": "chinook"}
    return {
        "title": "Chiwawa River",
        "season": 2014,
        "catch_when_out": "exclude",
        "tables": {
            "trap_checks": {
                "file": str(folder / "Chiw.trap.ops.csv"),
                "columns": {"end": "EndDate", "fished": "Status"},
                "constants": {"site": "Chiwawa"},
                "values": {"fished": {"R": "yes", "": "no", "*": "no"}},
            },
            "catch": [
                {"file": str(folder / name), "constants": {**about, "age": age}}
                for name, age in (("ChiwSubCatch.csv", 0), ("ChiwYrlngCnt.csv", 1))
            ],
            "trials": {
                "file": str(folder / "Chiw_Efficiency_Trials.csv"),
                "keep": {"Model Yr": 2015},
                "columns": {
                    "released": "Date",
                    "marks": "# Released",
                    "recaptures": "# Recaptured",
                    "age": "Species",
                },
                "values": {"age": {"YCW": 1, "SBC": 0}},
                "constants": about,
            },
        },
    }


def lemhi(field_data):
    return {
        "title": "Upper Lemhi River, 2021-22",
        "season": 2022,
        "source": {"format": "ptagis", "folder": str(field_data / "ptagis-lemhi-trap")},
    }


def trinity(field_data):
    return {
        "title": "Trinity River at Junction City, 2003",
        "season": 2003,
        "tables": {
            "strata": {
                "file": str(field_data / "mr-btspas" / "trinity_junction_city_2003.csv"),
                "columns": {"stratum": "jweek", "marks": "n1", "recaptures": "m2", "catch": "u2"},
                "constants": {"site": "Junction City", "species": "chinook"},
                "weeks": {"column": "jweek", "numbering": "julian"},
            }
        },
    }
