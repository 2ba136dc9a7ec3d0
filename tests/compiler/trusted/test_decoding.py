import codecs
import gzip

import pytest

from chcc.ir.diagnostics import CompileError
from chcc.trusted import decoding
from chcc.trusted.decoding import decode, read_source

TEXT = "% Größe – café\np(é).\n"
FORMS = {
    "utf-8": TEXT.encode(),
    "utf-8 marked": TEXT.encode("utf-8-sig"),
    "code page": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "ctrl-z": TEXT.encode() + b"\x1a",
    "joined": TEXT.replace("\np", "\n\ufeffp").encode("utf-8-sig"),
    "gzip": gzip.compress(TEXT.encode("utf-16")),
    **{
        f"{encoding}{' marked' * len(mark)}": (mark + TEXT).encode(encoding)
        for encoding in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
        for mark in ("", "\ufeff")
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_text(form, tmp_path):
    (tmp_path / "f").write_bytes(FORMS[form])
    assert read_source(tmp_path / "f") == TEXT


def test_any_code_page_keeps_names_apart():
    assert len(set(decode(bytes(range(128, 256)), "f"))) == 128


@pytest.mark.parametrize(
    ("data", "code", "place"),
    [
        (b"p.\nq\x01\x02", "binary-file", ("f", 2, 2)),
        (codecs.BOM_UTF8 + b"p.\n\xff", "bad-encoding", ("f", 2, 1)),
        ("p.\nq".encode("utf-16")[:-1], "bad-encoding", ("f", 2, 1)),
        (gzip.compress(b"p." * 99, mtime=0)[:-9], "unreadable-file", None),
    ],
)
def test_damaged_files_are_refused(data, code, place):
    with pytest.raises(CompileError) as caught:
        decode(data, "f")
    assert (caught.value.code, caught.value.span) == (code, place)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_size_limit_holds_after_unpacking_too(pack, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_BYTES", 100)
    assert decode(pack(b"a" * 100), "f") == "a" * 100
    with pytest.raises(CompileError, match="larger than the limit"):
        decode(pack(b"a" * 101), "f")


@pytest.mark.parametrize("name", ["missing.pl", "."])
def test_unreadable_paths(name, tmp_path):
    with pytest.raises(CompileError, match="cannot read"):
        read_source(tmp_path / name)
