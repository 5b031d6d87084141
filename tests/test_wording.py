"""The words that people read are US English, in the language of US EMS."""

import ast
import re

import pytest
import yaml
from drf_spectacular.generators import SchemaGenerator

from diversion.policy.planfile.schema import plan_schema
from tests.support.installation import ROOT

PACKAGES = ("statusboard", "regions", "diversion", "rollcall")
MONTH = "(?:Jan|Feb|Mar|Apr|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*"
BRITISH_SPELLINGS = (
    r"(?:behavi|col|fav|harb|hon|lab|neighb)our\w*",
    r"(?:cent|(?:kilo)?met|theat)re[sd]?",
    r"(?:un)?(?:apolog|author|categor|custom|final|initial|maxim|minim|normal|optim|organ"
    r"|priorit|real|recogn|serial|special|stabil|standard|summar|synchron|util)is(?:e[drs]?|ers"
    r"|ing|ations?)",
    r"(?:cance|dia|labe|mode|signa|tota|trave)ll(?:ed|ing)",
    r"afterwards|amongst|analyse[d]?|catalogue|defence|fortnight|grey\w*|judgement|learnt",
    r"licence|(?:mis)?spelt|paediatric|programme|whilst",
)
BANNED_PHRASES = (
    r"alarm the hospitals|how do you stand|you have been opened|silent for|having no position",
    r"gravest|went on closed|laps(?:e[sd]|ing)|barred|(?:ran|runs?) out|in force",
    r"on the way|sets? out|call(?:ed)? it off|(?:takes?|taken|took)(?: it)? back",
    r"handovers?|past belief|paperwork|who is told|my alerts|the desk",
    r"(?:un)?tick(?:ed|ing)|untick|to tick|tick (?:a|the|every|each)|phon(?:ed|ing)",
)
BANNED_WORDS = re.compile(
    rf"(?<![\w/-])(?:{'|'.join(BRITISH_SPELLINGS + BANNED_PHRASES)})(?![\w/-])", re.IGNORECASE
)
DAY_FIRST = re.compile(rf"(?<![\w:.-])\d\d? {MONTH}\b|\b[jd] [MF]\b|%-?d %[bB]")
# OpenAPI lists each value of a choice as "`value` - value".
CODE_SPAN = re.compile(r"`([^`]*)`(?: - \1)?")


def is_prose(text):
    """Whether a string is for people: it has several words, or it is one capitalized word."""
    return " " in text or text.istitle()


def python_words(source):
    """List the string literals, but not docstrings, exported names or what is marked released."""
    tree = ast.parse(source)
    skipped = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr):
            skipped.add(node.value)
        elif isinstance(node, ast.Assign):
            name = ast.unparse(node.targets[0])
            if name == "__all__" or name.startswith("RELEASED_"):
                skipped.update(ast.walk(node))
    literals = [node for node in ast.walk(tree) if isinstance(node, ast.Constant)]
    strings = [node.value for node in literals if node not in skipped]
    return [text for text in strings if isinstance(text, str) and is_prose(text)]


def template_words(source):
    """List the text, the attributes that people read or hear, and the strings in Django's tags."""
    source = re.sub(r"\{#.*?#\}|\{% comment.*?endcomment %\}|<!--.*?-->", "", source, flags=re.S)
    django_tag = re.compile(r"\{[%{].*?[%}]\}", re.S)
    quoted = re.findall(r'"([^"]*)"', " ".join(django_tag.findall(source)))
    markup = django_tag.sub(" ", source)
    attributes = re.findall(r'\b(?:alt|aria-label|placeholder|title)="([^"]*)"', markup)
    return [*filter(is_prose, quoted), *attributes, *re.split(r"<[^>]*>", markup)]


def script_words(source):
    """List the string literals, without what is interpolated into them."""
    tokens = re.findall(r'//[^\n]*|/\*.*?\*/|"((?:\\.|[^"\\\n])*)"|`([^`]*)`', source, re.S)
    strings = [re.sub(r"\$\{[^}]*\}", "", plain or template).strip() for plain, template in tokens]
    return list(filter(is_prose, strings))


def plan_words(source):
    """List the comments and the values that are prose."""
    scalars = [token.value for token in yaml.scan(source) if isinstance(token, yaml.ScalarToken)]
    return [*filter(is_prose, scalars), *re.findall(r"# .*", source)]


def manual_words(source):
    """List the text outside blocks of code and the targets of links."""
    return [re.sub(r"^```.*?^```|\]\([^)]*\)", "", source, flags=re.M | re.S)]


def descriptions(schema):
    """List the help in a JSON Schema or an OpenAPI file."""
    if isinstance(schema, list):
        return [text for item in schema for text in descriptions(item)]
    if not isinstance(schema, dict):
        return []
    own = [schema.get("description"), schema.get("summary")]
    return [text for text in own if isinstance(text, str)] + descriptions(list(schema.values()))


def faults_in(texts):
    faults = []
    for text in texts:
        words = " ".join(CODE_SPAN.sub("_", text).split())
        faults += BANNED_WORDS.findall(words) + DAY_FIRST.findall(words)
    return faults


READERS = {
    **{f"{package}/**/*.py": python_words for package in PACKAGES},
    "templates/**/*.html": template_words,
    "static/app/**/*.js": script_words,
    "fixtures/**/*.yaml": plan_words,
    "docs/**/*.md": manual_words,
    "README.md": manual_words,
}


def test_no_file_gives_people_a_british_spelling_or_a_banned_phrase():
    faults = {}
    for pattern, read_words in READERS.items():
        for path in ROOT.glob(pattern):
            name = path.relative_to(ROOT).as_posix()
            if path.parent.name != "migrations":
                faults[name] = faults_in(read_words(path.read_text(encoding="utf-8")))
    assert len(faults) > 300
    assert {name: found for name, found in faults.items() if found} == {}


def test_the_help_of_the_editor_and_the_api_has_none_either():
    texts = descriptions([plan_schema(), SchemaGenerator().get_schema(public=True)])
    assert len(texts) > 500
    assert {text for text in texts if faults_in([text])} == set()


@pytest.mark.parametrize(
    ("read_words", "source"),
    [
        (python_words, '"""A grey box."""\nrow["colour"] = f"The {name} centre"  # honoured'),
        (template_words, '<p data-colour="{{ row.colour }}" class="grey box">The centre</p>'),
        (template_words, '<a href="{% url \'paperwork\' %}" aria-label="The centre">Go</a>'),
        (script_words, '// A "grey box"\nshow("colour", `The ${row.colour} centre`);'),
        (plan_words, "- {slug: trauma-centre, colour: grey, name: The centre}"),
        (manual_words, "The centre has a `colour`. See [Forms](paperwork.md)."),
    ],
)
def test_the_check_reads_prose_and_leaves_released_names_alone(read_words, source):
    assert faults_in(read_words(source)) == ["centre"]


def test_the_check_finds_a_date_that_puts_the_day_first():
    assert faults_in(["Due 18 Dec", "Due Dec 18"]) == ["18 Dec"]
    assert faults_in(template_words('{{ due|date:"j M" }} {{ due|date:"M j" }}')) == ["j M"]
