"""An attachment is judged by its bytes, and served so that it cannot run."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from rollcall.announcements.attachments import LARGEST_ATTACHMENT, UnfitFileError, inspect_upload

PDF = b"%PDF-1.7\n\x00\xff"
PNG = b"\x89PNG\r\n\x1a\n\x00"
PATH = "announcements/1/attachment/"


def post_with(poster, name, data, **fields):
    form = {"title": "Detour", "attachment": SimpleUploadedFile(name, data, "image/png"), **fields}
    return poster.api.client.post(f"{poster.api.root}announcements/", form)


@pytest.mark.parametrize(
    ("name", "data", "kept_name", "content_type"),
    [
        ("map.html", PDF, "map.pdf", "application/pdf"),
        ("map.svg", PNG + b"<script>", "map.png", "image/png"),
        ("Ramp.JPEG", b"\xff\xd8\xff\xe0", "Ramp.jpeg", "image/jpeg"),
        ("", b"RIFF\n\x00\x00\x00WEBP", "attachment.webp", "image/webp"),
        ("..\\run.exe.bat", b"if a < b", "run_exe.txt", "text/plain; charset=utf-8"),
        ('a"\r\n\u202eb.txt', b"caf\xe9", "a_b.txt", "text/plain; charset=windows-1252"),
        ("notes.txt", "Ramp".encode("utf-16"), "notes.txt", "text/plain; charset=utf-16"),
    ],
)
def test_the_bytes_decide_the_type_and_the_names_ending(name, data, kept_name, content_type):
    assert inspect_upload(name, data) == (kept_name, content_type, data)


@pytest.mark.parametrize(
    "data",
    [
        b"<svg xmlns='http://www.w3.org/2000/svg'/>",
        b"\xef\xbb\xbf \n<?xml version='1.0'?><x/>",
        b"Hello <SCRIPT>alert(1)</script>",
        "<html>".encode("utf-16"),
        b"MZ\x90\x00\x03",
        b"PK\x03\x04\x14\x00",
    ],
)
def test_markup_and_programs_are_refused_whatever_their_names(data):
    with pytest.raises(UnfitFileError):
        inspect_upload("map.png", data)


def test_a_form_posts_with_its_file_which_only_the_regions_people_get(cast, poster):
    fields = {"facilities": ["ash", "elm"], "drill": "true", "end": ""}
    assert post_with(poster, "map.html", PDF, **fields).status_code == 200
    [shown] = poster.running()
    assert (shown["recipients"], shown["drill"]) == (["ash", "elm"], True)
    url = shown["attachment"]["url"]
    answer = poster.stage.signed_in("crew").get(url)
    assert (answer.content, answer["Content-Type"]) == (PDF, "application/pdf")
    assert answer["Content-Disposition"] == 'attachment; filename="map.pdf"'
    assert answer["X-Content-Type-Options"] == "nosniff"
    assert answer["Content-Security-Policy"].startswith("sandbox; default-src 'none'")
    assert Client().get(url).status_code == 401
    assert cast.region(slug="other").signed_in("admin").get(url).status_code == 403


def test_a_file_of_five_megabytes_is_taken_and_an_unfit_one_posts_nothing(poster):
    largest = PDF.ljust(LARGEST_ATTACHMENT)
    for data, status in ((largest + b" ", 413), (b"", 400), (b"<html>", 400)):
        answer = post_with(poster, "map.pdf", data)
        assert (answer.status_code, list(answer.json()["errors"])) == (status, ["attachment"])
    assert poster.running() == []
    assert post_with(poster, "map.pdf", largest).status_code == 200
    assert poster.api.call("GET", PATH).content == largest


def test_an_attachment_can_be_replaced_and_even_after_the_end_deleted(poster):
    post_with(poster, "map.pdf", PDF)
    form = encode_multipart(BOUNDARY, {"attachment": SimpleUploadedFile("ramp.png", PNG)})
    poster.api.client.put(poster.api.root + PATH, form, MULTIPART_CONTENT)
    assert poster.running()[0]["attachment"]["name"] == "ramp.png"
    poster.do("1/end/")
    poster.do("1/attachment/", "DELETE")
    assert poster.api.call("GET", PATH).status_code == 404
