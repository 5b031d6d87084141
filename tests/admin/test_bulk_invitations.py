import csv
import io
from base64 import b64decode
from html import escape

import pytest
from aiosmtpd.controller import Controller
from django.test import Client

from regions.models import Invitation, User
from tests.support.forms import text_of
from tests.support.plans import SMALL
from tests.support.processes import free_port

PAGE = "people/invite/list/"
TWO = "Pat Lowry, pat@example.org, nurse, Cedar\nSam Ortiz, sam@example.org, dispatcher"


def send(admin, people, **more):
    return admin.post(PAGE, **{"people": people, "role": "hospital"} | more)


def create(admin, people, **more):
    return send(admin, people, create=send(admin, people, **more).context["nonce"], **more)


def links_on(response):
    return [link for *_, link in response.context["invited"]]


def invited():
    return [
        (row.name, row.email, row.role, [facility.slug for facility in row.facilities.all()])
        for row in Invitation.objects.order_by("pk")
    ]


@pytest.mark.parametrize(
    "people",
    [
        TWO,
        "Pat Lowry\tpat@example.org\tHospital\tcedar\r\n\t\t\r\n"
        "Sam Ortiz\tsam@example.org\tDispatch\t",
        "\nRole,Unit,E-mail,Facility,Full name\n,4,pat@example.org,CEDAR,Pat Lowry\n"
        "dispatcher,,sam@example.org,,Sam Ortiz",
        "Last name\tFirst name\tEmail\tRole\tHospital\nLowry\tPat\tpat@example.org\t\tCedar\n"
        "Ortiz\tSam\tsam@example.org\tdispatcher",
    ],
)
def test_typed_lines_and_pasted_rows_invite_the_same_people(admin_of, people):
    create(admin_of(), people)
    assert invited() == [
        ("Pat Lowry", "pat@example.org", "hospital", ["cedar"]),
        ("Sam Ortiz", "sam@example.org", "dispatcher", []),
    ]


def test_a_hospital_is_found_by_any_of_its_names_or_else_is_the_default(admin_of):
    ash, *others = SMALL["facilities"]
    admin = admin_of(facilities=[ash | {"aliases": ["Old Mill"], "short_name": "AGH"}, *others])
    elm = admin.stage.region.facilities.get(slug="elm").pk
    create(admin, 'A,,,old mill\nB,,,AGH; Birch; ash\n"C, RN"\nD,,viewer', facility=elm)
    assert [(name, slugs) for name, _, _, slugs in invited()] == [
        ("A", ["ash"]),
        ("B", ["ash", "birch"]),
        ("C, RN", ["elm"]),
        ("D", []),
    ]


@pytest.mark.parametrize("blank", ["N/A", "n/a", "-", "\u2014", "None"])
def test_a_spreadsheets_word_for_nothing_is_an_empty_cell(admin_of, blank):
    admin = admin_of()
    assert "hospital is missing" in text_of(send(admin, f"Pat,,nurse,{blank}"))
    create(admin, f"Sam,{blank},dispatcher,{blank}")
    assert invited() == [("Sam", "", "dispatcher", [])]


def test_the_preview_names_the_columns_that_it_ignores(admin_of):
    admin = admin_of()
    page = send(admin, "Name,Title,Role,Unit,\nPat,RN,viewer,4,")
    assert 'The columns "Title" and "Unit" are ignored.' in text_of(page)
    assert "Create 1 invitation" in text_of(page)
    assert "ignored" not in text_of(send(admin, "Name,Role\nPat,viewer"))


def test_saint_and_center_may_be_written_short_or_in_full(admin_of):
    ash, *others = SMALL["facilities"]
    admin = admin_of(facilities=[ash | {"name": "St. Ann Medical Center"}, *others])
    create(admin, "A,,,Saint Ann Medical Ctr")
    assert invited() == [("A", "", "hospital", ["ash"])]


def test_each_problem_is_given_by_line_and_nothing_is_created_or_lost(admin_of):
    admin = admin_of()
    User.objects.update(email="boss@example.org")
    admin.post("people/invite/", name="Lee Park", role="viewer")
    lines = {
        "Pat, pat@example.org, viewer": None,
        ", a@example.org, viewer": "name is missing",
        "b@example.org,, viewer": "name first",
        f"{'x' * 121},, viewer": "longer than 120",
        "Lowry, Kim, viewer": "not an email address",
        "C,, display": 'no role "display"',
        "D,, nurse": "hospital is missing",
        "D2,, nurse, ;": "hospital is missing",
        "E,, nurse, Ceder": 'Did you mean "Cedar"',
        "E2,, nurse, Mercy General": "Default hospital list",
        "F,, admin, Cedar": "Only hospital staff",
        "G,, nurse, Cedar, nights": "more than 4 columns",
        '"H <b>,, viewer': "quotation mark",
        "I, PAT@example.org, viewer": "already on line 2",
        "J, boss@example.org, viewer": "already has a role",
        "lee park,, viewer": "pending invitation",
        "Pat, other@example.org, viewer": None,
    }
    typed = "\n" + "\n".join(lines)
    page = create(admin, typed)
    rows = page.context["rows"]
    assert [row.line for row in rows] == list(range(2, len(lines) + 2))
    for row, problem in zip(rows, lines.values(), strict=True):
        assert len(row.problems) == bool(problem), row
        assert problem is None or problem in row.problems[0]
    assert "15 lines have a problem" in text_of(page)
    assert 'name="create"' not in page.content.decode()
    assert escape(typed) in page.content.decode()
    assert Invitation.objects.count() == 1


@pytest.mark.parametrize(
    ("people", "cause"),
    [
        ("Name, Email\n,,\n", "at least one person"),
        ("Pat\0", "Null characters"),
        ("\n".join(f"Person {n},,viewer" for n in range(201)), "up to 200 lines"),
    ],
    ids=["empty", "binary", "long"],
)
def test_a_list_that_cannot_be_read_comes_back_whole(admin_of, people, cause):
    page = send(admin_of(), people)
    assert cause in text_of(page)
    assert people in page.content.decode()


def test_only_what_was_previewed_is_created(admin_of):
    admin = admin_of()
    nonce = send(admin, "Pat", role="viewer").context["nonce"]
    assert "Create 1 invitation" in text_of(send(admin, "Pat", role="admin", create=nonce))
    assert invited() == []


def test_the_links_work_are_mailed_and_audited_and_a_reload_repeats_nothing(
    admin_of, settings, mailoutbox
):
    settings.SENDS_MAIL = True
    admin = admin_of()
    nonce = send(admin, TWO).context["nonce"]
    assert invited() == []
    links = links_on(send(admin, TWO, create=nonce))
    again = send(admin, TWO, create=nonce)
    assert links_on(again) == links
    assert "Nothing was created or emailed again" in text_of(again)
    assert len(invited()) == 2
    assert [mail.to for mail in mailoutbox] == [["pat@example.org"], ["sam@example.org"]]
    for link, mail, name in zip(links, mailoutbox, ("Pat Lowry", "Sam Ortiz"), strict=True):
        assert link in mail.body
        assert name in Client().get(link).content.decode()
    assert admin.audit[1:] == [
        "Invited Pat Lowry as hospital staff at Cedar.",
        "Invited Sam Ortiz as dispatcher.",
        "Invited 2 people from a list.",
    ]


def test_a_reload_does_not_bring_back_a_withdrawn_link(admin_of):
    admin = admin_of()
    nonce = send(admin, "Pat,,viewer").context["nonce"]
    (link,) = links_on(send(admin, "Pat,,viewer", create=nonce))
    admin.post("people/", withdraw=Invitation.objects.get().pk)
    send(admin, "Pat,,viewer", create=nonce)
    assert Client().get(link).status_code == 403
    assert links_on(create(admin, "Pat,,viewer")) != [link]


def test_an_expired_invitation_is_no_duplicate(cast, admin_of):
    admin = admin_of()
    create(admin, TWO)
    cast.at("2026-01-12T09:00")
    assert "Expired" in text_of(admin.get("people/"))
    assert len(links_on(create(admin, TWO))) == 2


def test_the_spreadsheet_holds_the_links_and_no_formula(admin_of):
    page = create(admin_of(), "=1+1,,viewer\nZoë,,viewer")
    text = b64decode(page.context["spreadsheet"]).decode("utf-8-sig")
    first, second = links_on(page)
    assert list(csv.reader(io.StringIO(text))) == [
        ["name", "email", "role", "link"],
        ["'=1+1", "", "viewer", first],
        ["Zoë", "", "viewer", second],
    ]


class RefusesPat:
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address == "pat@example.org":
            return "550 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"


def test_mail_that_fails_is_marked_and_stops_neither_the_rest_nor_the_links(admin_of, settings):
    admin = admin_of()
    settings.SENDS_MAIL = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST = "127.0.0.1"
    settings.EMAIL_PORT = free_port()
    server = Controller(RefusesPat(), hostname="127.0.0.1", port=settings.EMAIL_PORT)
    server.start()
    try:
        text = text_of(create(admin, TWO))
    finally:
        server.stop()
    assert "Could not email pat@example.org" in text
    assert "Emailed to sam@example.org" in text
    page = create(admin, "Lee, lee@example.org, viewer")
    assert "Could not email lee@example.org" in text_of(page)
    assert len(links_on(page)) == 1
