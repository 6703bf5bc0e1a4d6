"""The same fish, in each form in which a lab might deliver them."""

import pytest

from reportkit.problems import InputError
from reportkit.records.sources import DataSettings
from reportkit.records.store import Records

MICROSATELLITES = ["Oki1=100/96 Ots3=120/120", "Oki1= Ots3=120/124"]
SNPS = ["Oke_1=A/G Oke_2=C/C", "Oke_1= Oke_2=-/C"]


def read(tmp_path, name, text, encoding="utf-8", **settings):
    (tmp_path / "data").mkdir(exist_ok=True)
    (tmp_path / "data" / name).write_bytes(text.encode(encoding))
    table = name.partition(".")[0]
    return Records(tmp_path, DataSettings(tables={table: settings}), 2024).table(table)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("indiv,Year,Oki1,Oki1.1,Ots3,Ots3.1\na,2010,100,96,120,120\nb,2010,NA,NA,124,120", None),
        ("Oki1,Oki1_1,Ots3,Ots3_1,fish\n96,100,120,120,a\n0,104,120.0,124.0,b", None),
        ("indiv;Oki1;;Ots3;\na;96;100;120;120\nb;;;120;124", None),
        ("indiv,Oki1,Oki1,Ots3,Ots3\na,96,100,120,120\nb,-9,-9,120,124", None),
        ("indiv,Oki1a,Oki1b,Ots3_1,Ots3_2\na,96,100,120,120\nb,*,*,120,124", None),
        ("indiv,genotype\na,Oki1=100/96 Ots3=120/120\nb,Oki1= Ots3=120/124", None),
        ("indiv,Oki1,Ots3\na,96/100,120:120\nb,0/0,120 124", None),
        ("indiv,Year,Raw reads,Oki1,Ots3\na,2010,367689,96100,120120\nb,2010,12345,0,120124", None),
        ("Sample,Raw Reads,IFI,Oke_1,Oke_2,Sex\na,1296,0.4,GA,CC,XX\nb,12,0.1,00,C-,XY", SNPS),
        ("indiv,Oke_1,Oke_1.1,Oke_2,Oke_2.1\na,a,g,C,C\nb,-,-,C,-", SNPS),
    ],
)
def test_each_layout_of_loci(tmp_path, text, expected):
    rows = read(tmp_path, "genotypes.csv", text)
    assert list(rows["genotype"]) == (expected or MICROSATELLITES)
    assert list(rows["indiv"]) == ["a", "b"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_genepop(tmp_path, encoding):
    text = "pop\r\nOki1, Ots3\r\nPOP\r\nUnion_1 , 096100\r\n 120120\r\nUnion_2,000000\t124120\r\n"
    rows = read(tmp_path, "baseline.gen", text + "Pop Dewatto\r\nx, 0909 1010\r\n\r\n", encoding)
    assert list(rows["genotype"]) == [*MICROSATELLITES, "Oki1=9/9 Ots3=10/10"]
    assert list(rows["collection"]) == ["Union", "Union", "Dewatto"]
    assert list(rows["source_row"]) == [4, 6, 8]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("baseline.bse", "1 1 10 7 0 3\n1 2 8 8 0 0\n", ["1=1*7/3*3", "2=1*8"]),
        ("baseline.csv", "stock,locus,allele,count\nfall,Oki1,96,7\n", ["Oki1=96*7"]),
        ("baseline.csv", "stock,Oki1.096,Oki1.100,X.A\nfall,7,,4\n", ["Oki1=96*7/100*0 X=A*4"]),
    ],
)
def test_allele_counts(tmp_path, name, text, expected):
    assert list(read(tmp_path, name, text)["genotype"]) == expected


def test_a_file_of_baseline_and_mixture_serves_both_tables(tmp_path):
    text = "sample_type,repunit,indiv,X,X.1\nreference,fall,a,1,2\nmixture,NA,b,2,2\n"
    assert list(read(tmp_path, "baseline.csv", text)["indiv"]) == ["a"]
    assert list(read(tmp_path, "genotypes.csv", text)["indiv"]) == ["b"]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("genotypes.csv", "indiv,X\na,AG\nb,AA\nc,AZ\n", "row 4, column X: 'AZ' is not a genotype"),
        ("genotypes.csv", "indiv,X,X.1\na,1,2\nb,1,1\nc,1,l2O\n", "row 4, column X: '1/l2O'"),
        ("genotypes.csv", "indiv,X,Y\na,0,2\nb,1,1\n", "No locus was found"),
        ("genotypes.csv", "indiv,X,X.1\na,0,1\nb,1,1\n", "coded 0 and 1"),
        ("genotypes.csv", "indiv,X,Y,x\na,AG,CC,AA\n", "locus x is in the file twice"),
        ("genotypes.csv", "indiv,genotype\na,X=1/2\nb,X=1/2/3\n", "row 3, column genotype"),
        ("genotypes.gen", "T\nX\nY\nPop\na, 0101\n", "row 5: This fish has 1 genotypes"),
        ("baseline.bse", "1 1 10 7 0 2\n", "add up to 9, but the line gives 10"),
        ("baseline.csv", "stock,locus,allele,count\nfall,X,1,0.35\n", "not a count of gene copies"),
        ("baseline.csv", "stock,collection,indiv,X\nfall,A,a,AG\n,B,b,AG\n", "stock is not given"),
        ("baseline.csv", "stock,pop,indiv,X\nfall,A,a,AG\nlate,A,b,AG\n", "in another stock"),
    ],
)
def test_bad_files_say_where_and_what_to_do(tmp_path, name, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, name, text)
