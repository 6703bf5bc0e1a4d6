"""Made-up programs, each with its own headings, codes and layout. Every number is simulated."""
# ruff: noqa: E501

from dataclasses import dataclass, field
from datetime import date, timedelta

RUN = [0, 1, 4, 12, 30, 44, 31, 14, 5, 2, 0, 0]  # 143 fish
SMALL = [0, 0, 1, 2, 3, 5, 2, 1, 1, 0, 0, 0]  # 15 fish


@dataclass
class Program:
    """`totals` are sums of a table's column, by the values of others. `asks` are words that the
    open questions must have, one for each, and `answers` go on the lines that propose nothing."""

    files: dict
    totals: dict
    chapters: list
    asks: list = field(default_factory=list)
    answers: list = field(default_factory=list)


def daily(header, row, start=date(2023, 5, 8)):
    rows = [
        row.format(
            d=start + timedelta(i),
            p=start + timedelta(i - 1),
            n=n,
            s=s,
            t=n + s,
            c=sum(RUN[: i + 1]),
        )
        for i, (n, s) in enumerate(zip(RUN, SMALL, strict=True))
    ]
    return "\n".join([header, *rows]) + "\n"


FALL = date(2023, 10, 9)
TRAP = ["smolt_production", "trap_summary"]
PROGRAMS = {
    "a column for each species, effort on the same sheet, and a row of totals": Program(
        {
            "Otter Creek RST.csv": daily(
                "Day,Trap Status,RPM,COH,STHD,Total", "{d:%m/%d/%Y},Running,4,{n},{s},{t}"
            )
            + "TOTAL,,,143,15,158\n",
            "mr.csv": "Rel Date,Spp,# Mkd,# Recov\n5/11/2023,COH,50,10\n5/14/2023,COH,40,9\n",
        },
        {
            "catch count species": {"coho": 143, "steelhead": 15},
            "trials marks site": {"Otter Creek": 90},
        },
        TRAP,
    ),
    "marks and recaptures beside the daily catch": Program(
        {
            "Heron River chum fry 2023.csv": daily(
                "Check Date,Unmarked,Marks Released,Recaps,Morts,H2O Temp",
                "{d:%d-%b-%y},{n},{n},{s},0,8",
            )
        },
        {"catch count species": {"chum": 143}, "catch recaptures site": {"Heron River": 15}},
        TRAP,
    ),
    "a row for each fish, with recaptures among them": Program(
        {
            "smolts.csv": daily(
                "Stream,SampleDt,Taxon,FLen,Type,Rear",
                "Vole,{d},O. kisutch,101,New,W\nVole,{d},O. kisutch,99,Recap,W\nVole,{d},ONMY,160,New,H",
            ),
            "effort.csv": daily("Stream,Deployed,Retrieved", "Vole,{p} 08:00,{d} 08:00"),
            "tests.csv": "Stream,Date,Taxon,Released,Recaptured\nVole,2023-05-09,O. kisutch,60,12\n",
        },
        {"catch count origin": {"natural": 12, "hatchery": 12}},
        TRAP,
    ),
    "sexes across, with a total and a running total": Program(
        {
            "Mink Creek coho fence.csv": daily(
                "Date,Bucks,Hens,Daily Total,Cum. Total", "{d},{n},{s},{t},{c}", FALL
            )
        },
        {"weir_adults count sex": {"male": 143, "female": 15}},
        ["weir_runs"],
    ),
    "two rows of headings under a title": Program(
        {
            "counts.csv": "Teal River fishway,,,,\n"
            + daily("Date,Chinook,,Sockeye,\n,Adults,Jacks,Adults,Jacks", "{d},{n},{s},{s},0", FALL)
        },
        {
            "weir_adults count species": {"chinook": 158, "sockeye": 15},
            "weir_adults count site": {"Teal River": 173},
        },
        ["weir_runs", "weir_runs"],
    ),
    "a total that includes jacks, and no species": Program(
        {"Loon Creek weir.csv": daily("Date,Total,Jacks", "{d},{t},{s}", FALL)},
        {"weir_adults count sex": {"": 143, "jack": 15}},
        ["weir_runs"],
        ["include Jacks", "Which species"],
        ["sockeye"],
    ),
    "adults handled, with codes of their own": Program(
        {
            "rack.csv": daily(
                "Facility,Trap Date,Spp Code,Gender,Ad Clip?,FL (mm),Dispo,Qty",
                "Wren,{d},CHK,M,Y,760,Passed,{n}\nWren,{d},CHK,F,N,810,XQ,{s}",
                FALL,
            )
        },
        {
            "weir_adults count adipose": {"clipped": 143, "intact": 15},
            "weir_adults count disposition": {"released upstream": 143, "removed": 15},
        },
        ["weir_runs"],
        ["'XQ'"],
        ["removed"],
    ),
    "a counter with the agency's estimates, and dates in parts": Program(
        {
            "tower.csv": "Yr,Mo,Day,River,Species,Passage,Source\n"
            + "".join(
                f"2023,7,{i + 1},Tern,Reds,{n},{'Interpolated' if i == 4 else 'Observed'}\n"
                for i, n in enumerate(RUN)
            )
        },
        {"weir_adults count estimated": {False: 113, True: 30}},
        ["weir_runs"],
    ),
    "years across the top": Program(
        {
            "Grebe Lake sockeye weir.csv": daily(
                "Day,2022,2023", "{d:%b %d},{s},{n}", date(2023, 7, 1)
            )
        },
        {"weir_adults count species": {"sockeye": 158}},
        ["weir_runs"],
    ),
    "up and down, in a European file": Program(
        {
            "Elv River atlantic salmon ladder.csv": daily(
                "Dato;Up;Down", "{d:%d.%m.%Y};{n};{s}", FALL
            )
        },
        {"weir_adults count direction": {"upstream": 143, "downstream": 15}},
        ["weir_runs"],
    ),
    "live, dead and redds of two species": Program(
        {
            "sgs.csv": daily(
                "Trib,Section,Survey Date,Chum Live,Chum Dead,Coho Live,Coho New Redds,Crew",
                "Newt,A,{d},{n},{s},{s},{s},JB",
                FALL,
            )
        },
        {
            "spawner_surveys live species": {"chum": 143, "coho": 15},
            "spawner_surveys redds species": {"chum": 0, "coho": 15},
        },
        ["live_counts", "live_counts", "redds"],
        ["spawning chum", "spawning coho"],
        ["10", "11"],
    ),
    "counts labeled live or dead": Program(
        {
            "walks.csv": daily(
                "Creek,Reach,Date,Species,Condition,Number",
                "Toad,1,{d},Pink,Live,{n}\nToad,1,{d},Pink,Dead,{s}",
                FALL,
            )
        },
        {
            "spawner_surveys live site": {"Toad": 143},
            "spawner_surveys carcasses site": {"Toad": 15},
        },
        ["live_counts"],
        ["spawning pink"],
        ["9"],
    ),
    "a smolt fence, with blanks for none": Program(
        {
            "Pika Creek smolt fence.csv": daily(
                "Date,Coho smolts,Cutthroat smolts", "{d},{t},{s}"
            ).replace(",0\n", ",\n")
        },
        {"weir_catch count species": {"coho": 158, "cutthroat": 15}},
        ["weir_smolts", "weir_smolts"],
        ["blank"],
    ),
    "a file for each year, and a copy of one": Program(
        {
            "Elk Creek coho weir 2022.csv": daily("Date,Count", "{d},{s}", date(2022, 10, 9)),
            "Elk Creek coho weir 2023.csv": daily("Date,Count", "{d},{n}", FALL),
            "Elk Creek coho weir 2023 copy.csv": daily("Date,Count", "{d},{n}", FALL),
        },
        {"weir_adults count site": {"Elk Creek": 158}},
        ["weir_runs"],
        ["same days"],
    ),
    "a column that may be another species, and a code that may be either": Program(
        {"Lynx Creek weir.csv": daily("Date,Coho,CH", "{d},{n},{s}", FALL)},
        {"weir_adults count species": {"coho": 143}},
        ["weir_runs"],
        ["may hold fish"],
    ),
    "fish divided two ways": Program(
        {
            "Hare Creek steelhead weir.csv": daily(
                "Date,Males,Females,Clipped,Unclipped", "{d},{n},{s},{s},{n}", FALL
            )
        },
        {"weir_adults count species": {"steelhead": 158}},
        ["weir_runs"],
    ),
    "species, origin and stage in one cell, and a plus count": Program(
        {
            "Crane Creek screw trap.csv": daily(
                "Date,Fish,Measured,Plus Count",
                "{d},Wild coho smolt,{s},{n}\n{d},Hatchery coho smolt,{s},0",
            )
        },
        {"catch count origin": {"natural": 158, "hatchery": 15}},
        ["trap_summary"],
        ["added", "no trap log"],
    ),
    "a row for each redd, with no year in its dates": Program(
        {
            "Stoat Creek steelhead redds 2023.csv": daily(
                "Date,Redd #,Lat,Long", "{d:%b %d},R{d:%j},47.1,-122.9"
            )
        },
        {"redds latitude species": {"steelhead": 12 * 47.1}},
        ["redds"],
    ),
    "zeros on days when the weir was out, and marked fish": Program(
        {
            "Mole Creek coho weir.csv": daily(
                "Date,Weir Status,Unmarked,Marked", "{d},OK,{n},{s}", FALL
            ).replace("OK,30,3", "Blown out,0,0")
        },
        {"weir_adults count adipose": {"intact": 113, "clipped": 12}},
        ["weir_runs"],
        ["Blown out", "clipped fish"],
    ),
    "ages across, and a file for each stream": Program(
        {
            f"{name} Creek fyke.csv": daily("Date,Fishing,Coho 0+,Coho 1+", "{d},Y,{n},{s}")
            for name in ("Ant", "Bee")
        },
        {
            "catch count site": {"Ant Creek": 158, "Bee Creek": 158},
            "catch count age": {"0": 286, "1": 30},
        },
        ["trap_summary"],
    ),
    "a database whose fish are dated by their visit": Program(
        {
            "tblVisit.csv": daily(
                "VisitID,Loc,VisitDate,VisitTime,Trap Fishing (Y/N)", "{d:%j},RM4,{d},0930,Y"
            ),
            "tblFish.csv": daily(
                "FishID,VisitID,SpeciesCode,Stage,Len,Trap Count", "9{d:%j},{d:%j},CHN,P,60,{n}"
            ),
        },
        {"catch count life_stage": {"parr": 143}, "trap_checks fished site": {"RM4": 12}},
        ["trap_summary"],
    ),
    "a trap set at dusk, with one date": Program(
        {
            "Owl Creek coho RST.csv": daily(
                "Date,Time Set,Time Checked,Catch", "{d},19:00,07:00,{n}"
            )
        },
        {"catch count site": {"Owl Creek": 143}},
        ["trap_summary"],
        ["Time Set in"],
    ),
    "a sheet that could be anything": Program(
        {"book1.csv": daily("Date,Species,Number", "{d},coho,{n}")},
        {"weir_adults count site": {"Shrew Creek": 143}},
        ["weir_runs"],
        ["is taken as weir_adults", "Which site"],
        ["Shrew Creek"],
    ),
    "the tables of reportkit itself, and flows from USGS": Program(
        {
            "strata.csv": "site,species,stratum,start,end,catch,marks,recaptures\nA,coho,1,2023-05-01,2023-05-30,50,20,9\n",
            "dv.txt": "# USGS\nagency_cd\tsite_no\tdatetime\t1_00060_00003\n5s\t15s\t20d\t14n\nUSGS\t01\t2023-05-01\t70\n",
        },
        {"strata catch site": {"A": 50}},
        ["smolt_production"],
    ),
}
