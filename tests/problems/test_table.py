import pytest

from seqdfo._cli import main
from seqdfo._problems.table import read_table

CLEAN = "name,dimensions\nTRIDIA,10 50 100\nBDEXP,100\n"
EXPECTED = "name,n\nTRIDIA,10\nTRIDIA,50\nTRIDIA,100\nBDEXP,100\n"
FORMS = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "semicolons": b"name;dimensions\nTRIDIA;10, 50, 100\nBDEXP;100\n",
    "case and spaces": " Name , DIMENSIONS \n tridia ,  10  50\u00a0100 \nbdexp,100".encode(),
    "blank rows": b"\n\nname,dimensions,\n,,\nTRIDIA,10 50 100,\n\n# a note\nBDEXP,100.0,\n",
    "title": ("Problèmes, table 1\n\n" + CLEAN).encode("cp1252"),
    "quoted list": b'name,dimensions\nTRIDIA, "10, 50, 100"\n"BDEXP","100"\n',
    "unquoted list": b"name,dimensions\nTRIDIA,10,50,100\nBDEXP,100\n",
    "one row each": b"name,n\nTRIDIA,10\nTRIDIA,50\nTRIDIA,100\nBDEXP,100\n",
    "duplicates": (CLEAN + "tridia,50 10\nBDEXP,\n").encode(),
    "other columns": b"note,dimensions,name\nfirst,10 50 100,TRIDIA\n,100,BDEXP\n",
    "synonyms": b"Problem,Dim,Note\nTRIDIA,10 50 100,M=2n\nBDEXP,100,slow, and odd\n",
    "long synonyms": b"#;Problem name;Dimension(s);f0\n1;TRIDIA;10 50 100;54\n2;BDEXP;100;26,5\n",
    "a title that is a heading": ("Problems\n" + CLEAN).encode(),
    "sizes twice": b"name,n,dim\nTRIDIA,10 50 100,\nBDEXP,100,100\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_result(form, tmp_path, capsys):
    (tmp_path / "table.csv").write_bytes(FORMS[form])
    assert main(["problems", str(tmp_path / "table.csv")]) == 0
    assert capsys.readouterr().out == EXPECTED


def test_names_and_notes_alone_give_default_sizes(tmp_path):
    (tmp_path / "table.csv").write_text("Problem,Note\nROSENBR,from 1960\n")
    assert [(i.name, i.n) for i in read_table(tmp_path / "table.csv")] == [("ROSENBR", 2)]


def test_default_sizes_and_parameters(tmp_path):
    (tmp_path / "table.csv").write_text("name,dimensions,parameters\nROSENBR,,\nARGLINA,5,M=7\n")
    found = [(i.name, i.n, i.parameters) for i in read_table(tmp_path / "table.csv")]
    assert found == [("ROSENBR", 2, {}), ("ARGLINA", 5, {"M": 7})]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "lists no problems"),
        ("name,dimensions\n", "lists no problems"),
        ("TRIDIA,10\n", "no header"),
        ("name,dimensons\nTRIDIA,10\n", "'dimensons' is not understood"),
        ("name\nTRIDIA,10\n", "no column of sizes"),
        ("name,Größe,parameters\nTRIDIA,10,\n", "'Größe' is not understood"),
        ("name,n,M\nARGLINA,5,7\n", "'M' is not understood"),
        ("name,n,extra\nARGLINA,5,M=7\n", "'extra' is not understood"),
        ("name,n,paramters\nARGLINA,5,7\n", "'paramters' is not understood"),
        ("name,n,dims\nARGLINA,5,7\n", "'dims' is a second column of sizes"),
        ("name,n,note\nTRIDIA,10,50,100\n", "row 2: there are more cells than headings"),
        (
            "name,dimensions\n\nTRIDA,10\n",
            "row 3: There is no problem 'TRIDA'. Did you mean TRIDIA?",
        ),
        ("name,dimensions\nTRIDIA,ten\n", "row 2: 'ten' is not a number"),
        ("name,dimensions\nTRIDIA,0\n", "from 1 to 10000"),
        ("name,dimensions\nTRIDIA,99999\n", "from 1 to 10000"),
        ("name,dimensions\nTRIDIA,nan\n", "from 1 to 10000"),
        ('name,dimensions\nTRIDIA,"1,500"\n', "one size or several"),
        ("name,dimensions\nTRIDIA,1 000\n", "one size or several"),
        ("name,dimensions\nTRIDIA,1.000\n", "one size or several"),
        ("name,dimensions\nROSENBR,3\n", "row 2: ROSENBR cannot have n = 3"),
        ("name,n,parameters\nARGLINA,5,M=7\nARGLINA,5,M=8\n", "row 3: ARGLINA (n = 5) is listed"),
        ("name,n,parameters\nARGLINA,5,7\n", "should look like"),
    ],
)
def test_refusals_name_their_cause(text, message, tmp_path, capsys):
    (tmp_path / "table.csv").write_text(text)
    assert main(["problems", str(tmp_path / "table.csv")]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and printed.err.count("\n") == 1 and not printed.out
