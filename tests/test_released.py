"""A program written against the last release keeps working.

The day in support/day.py is run with the released program and with this one. Outputs, exit
statuses, responses and stores must be the same, but for what DIFFERENCES lists.
"""

import difflib
import re
import shutil
import tempfile
import unittest
from collections import namedtuple
from pathlib import Path

from support import released
from support.day import SCENES
from support.programs import SHEAF
from support.servers import free_port, scripted
from support.transcript import Places, Transcript, frozen_environment

# In the steps whose names match `steps`, what matches `old` in the released program's result is
# now `new`. The first two are regular expressions, and `new` may refer to the groups of `old`,
# or be a function of the match.
Difference = namedtuple("Difference", "reason steps old new")

GROUPS = {
    "Bring records in": "import harvest crawl validate",
    "Look after sources": "status source",
    "Improve records": "map enrich",
    "Publish": "serve config token",
    "Search and export": "search query export convert",
    "Keep lists": "list",
    "Review, undo and delete": "log diff revert delete purge prune",
    "Maintain the store": "index backup restore check",
    "Spread work over machines": "queue collector worker",
    "Pass changes on": "feed follow",
}


def grouped(commands):
    """Put the released help's lines for the commands under today's headings."""
    lines, text = commands[0].splitlines(keepends=True), ""
    for heading, words in GROUPS.items():
        text += f"\n{heading}\n"
        text += "".join(line for word in words.split() for line in lines if line.split()[0] == word)
    assert all(line in text for line in lines)
    return text


DIFFERENCES = [
    # Additions, which a program that does not know them can ignore.
    Difference("This is a later release.", "--version", r"sheaf 0\.1\.0", "sheaf 0.2.0"),
    Difference(
        "`source set` is new. It turns private notes on, and keeps partners' ids apart.",
        "usage: --help",
        r"^(?=  source set-url )",
        "  source set      show or change a source's settings\n",
    ),
    Difference(
        "The help groups the commands by job.",
        "usage: --help",
        r"(?<=^Commands:\n)(  .*\n)+",
        grouped,
    ),
    Difference(
        "--reason is a second spelling of --message.",
        "usage: .* --help",
        r"^  -m, --message .*\n",
        r"\g<0>  --reason TEXT         the same as --message\n",
    ),
    Difference(
        "--set-aside is a second spelling of --rejected.",
        "status --help",
        r"^  --rejected .*\n",
        r"\g<0>  --set-aside           the same as --rejected\n",
    ),
    Difference(
        "The help says that a withheld item gives the status 3.",
        "usage: (--help|list)$",
        "some input was set aside",
        r"\g<0> or withheld",
    ),
    Difference(
        "`import` can keep partners' ids apart, or be told to replace their items.",
        "import --help",
        r"^(?=  --encoding )",
        "  --id-prefix TEXT      put this before each id, now and in the source's later imports\n"
        "  --replace             change other sources' items that have these ids,"
        " without a warning\n",
    ),
    Difference(
        "`status` shows what is withheld, and what is invalid.",
        "status --help",
        r"or enriched\.(\n(?:.*\n)*?)(?=  --quality )",
        r"or enriched,\nso they are withheld until that succeeds.\1"
        "  --withheld            show each item that is kept but not public, and why\n"
        "  --invalid             show each record that cannot be served as it came\n",
    ),
    Difference(
        "The help of `source set-url` says which sources it refuses.",
        "source set-url --help",
        r"updates the same items\.",
        r"\g<0> Of the sources of\n"
        "files, only one of saved OAI-PMH responses can be given an address.",
    ),
    Difference(
        "Summaries count withheld items.",
        "(import|harvest|crawl) .*--json",
        r'("repaired":\d+,"set_aside":\d+)}',
        r'\1,"withheld":0}',
    ),
    Difference(
        "Sources count withheld items.",
        "(status|source ls) .*--json",
        r'"graphs":\d+',
        r'\g<0>,"withheld":0',
    ),
    Difference(
        "A list's owner is a fact of its own, which no enriched creator changes.",
        "export .*jsonl",
        r'("creator":\[("\w+")\].*"list":true)}',
        r'\1,"owner":\2}',
    ),
    # Format 2 of the store.
    Difference("The format has a new number.", "tables of", "^version 1$", "version 2"),
    Difference("An item can be withheld.", "tables of", "^item: .*", r"\g<0> withheld=0"),
    Difference(
        "A record can be marked as invalid, so a column holds several flags.",
        "tables of",
        r"^((?:past_)?record: .*?) stated=",
        r"\1 flags=",
    ),
    Difference(
        "A mistyped set is no longer harvested for ever, so a refusal is noted.",
        "tables of",
        "^harvest_list: .*",
        r"\g<0> refused=0",
    ),
    # Corrected results.
    Difference(
        "The history page names actors only to the keeper.",
        r"pages: GET .*/history",
        r"(UTC · )[^·]+ · ",
        r"\1",
    ),
    Difference(
        "A cache must not give the keeper's history page to others.",
        "GET .*/history",
        "^Vary: ",
        "Vary: Authorization, ",
    ),
    Difference(
        "The public history does not show values that a mapping may have taken out.",
        "GET /items/sextant/history",
        r'<ul class="diff">.*\n(?:<li>.*\n)*?</ul>\n',
        "",
    ),
    Difference(
        "Who stored an original is shown only to the keeper.",
        r"GET /ldp/\w+/description$",
        r' ;\n +<urn:sheaf:storedBy> "root"',
        "",
    ),
    Difference(
        "LDP shows more to the keeper, so its answers depend on the token.",
        r"ldp: \w+ /ldp/(?!constraints)",
        r"^(Vary: (?:Accept, )?(?:Prefer, )?)Accept-Encoding",
        r"\1Authorization, Accept-Encoding",
    ),
    Difference(
        "So do its writes and its refusals.",
        r"ldp: \w+ /ldp/",
        r"\AHTTP (201|204|4..)\n((?!.*constrainedBy).+\n)*",
        r"\g<0>Vary: Authorization\n",
    ),
    Difference(
        "No shared cache may keep what the keeper is shown.",
        r"(/ldp/|/history).* as root",
        r"\A((?:(?!Cache-Control|.*constrainedBy).+\n)+)(?:Cache-Control: no-cache\n)?",
        r"\1Cache-Control: private, no-cache\n",
    ),
    Difference(
        "The LDP container is paged only for a client that asks.",
        "HEAD /ldp",
        r"HTTP 303\nContent-Type: text/plain((?:.*\n)*)Location: .*\nVary: Prefer",
        r"HTTP 200\nContent-Type: text/turtle\1Vary: Accept, Prefer, Authorization, Accept-Encoding"
        '\nETag: "6.(store-id)-ttl"\nCache-Control: no-cache',
    ),
    Difference(
        "Pages of the container differ by their size, and name the container's own tag.",
        r"GET /ldp/\?after",
        r'^ETag: "(.*)"(\n(?:.*\n)*?.*rel="canonical")',
        r'ETag: "\1&members=25"\2; etag="\1"',
    ),
    Difference(
        "An item whose mapping fails is withheld, which the command tells.",
        "import bad.xml",
        r"exit 0(\n(?:.*\n)*.*a/bad)(: cannot map.*\n.* set aside)",
        r"exit 3\1 is withheld\2, 1 withheld",
    ),
    Difference("A withheld item is not exported.", "corrections: export", r"^a/bad,.*\n", ""),
    Difference(
        "What a mapping takes out of a record no longer reaches its Dublin Core.",
        "corrections: export",
        'a/m3,Lights,"Reed, Ann"',
        "a/m3,Lights,",
    ),
    Difference(
        "XSLT 2.0 is refused, and not run as 1.0.",
        "map two.xsl",
        r"exit 0\nstdout:\nstderr:\n(.*\n)*",
        "exit 1\nstdout:\nstderr:\nsheaf: FOLDER/two.xsl:2: this is XSLT 2.0, but sheaf runs only"
        ' XSLT 1.0; if it uses nothing later, write version="1.0"\n',
    ),
    Difference("Private notes are not searched.", "search attic", r"^.*\tSalt works\n", ""),
    Difference(
        "Replacing another source's item is counted, and the way round it is told.",
        "import theirs.csv",
        r", as it may others(\n.* set aside)",
        "; if that is meant, give --replace; if not, revert this and give --id-prefix"
        r"\1, 1 taken from another source",
    ),
    Difference("A file named .gz is compressed.", "rows.csv.gz", r"^file:\n", "file:\n(gzip)\n"),
    Difference(
        "A pattern that holds the word SELECT is still a pattern.",
        "SELECT verse",
        r"exit 1(\n(?:.*\n)*)sheaf: --where: .*",
        r"exit 0\1sheaf: 0 changed, 1 unchanged, 0 failed",
    ),
    Difference(
        "A fault in a pattern is placed by the lines that were given.",
        "--where nonsense",
        "line 2, column 1",
        "line 1, column 1",
    ),
    Difference(
        "A source of spreadsheets cannot be turned into one of OAI-PMH.",
        "source set-url ours",
        r"exit 0(\nstdout:\nstderr:\n)",
        r'exit 1\1sheaf: the source ours is of the kind "file", which has no address;'
        " to gather from one, run `sheaf harvest URL` or `sheaf crawl URL`\n",
    ),
    Difference(
        "An ill-formed IRI is percent-encoded, with a warning.",
        "convert odd.nt",
        r"a\[1\](.*\nstderr:\n)",
        r"a%5B1%5D\1sheaf: warning: odd.nt: ill-formed IRIs are percent-encoded, here and further"
        ' on: "http://example.org/a[1]" is written as "http://example.org/a%5B1%5D"\n',
    ),
    Difference("The set in a pasted URL is honoured.", "--source pasted", ": 2 new", ": 1 new"),
]


def run_day(program, places, environment):
    places.folder.mkdir()
    places.remote.requests.clear()
    day = Transcript(program, places, environment)
    for scene in SCENES:
        day.scene = scene.__name__
        scene(day)
    shutil.rmtree(places.folder)
    return day.steps


def transcripts():
    """Give the day's steps with the released program, and with this one."""
    programs = released.program(), SHEAF
    with tempfile.TemporaryDirectory() as name, scripted(None) as remote:
        folder = Path(name).resolve()
        places = Places(folder / "day", remote, free_port())
        environment = frozen_environment(folder)
        return [run_day(program, places, environment) for program in programs]


def amended(step, text):
    """Apply DIFFERENCES to a result of the released program, and also give those that applied."""
    applied = set()
    for difference in DIFFERENCES:
        if re.search(difference.steps, step):
            before, text = text, re.sub(difference.old, difference.new, text, flags=re.M)
            if text != before:
                applied.add(difference)
    return text, applied


def report(step, expected, actual):
    lines = difflib.unified_diff(expected.split("\n"), actual.split("\n"), n=1, lineterm="")
    return "\n".join([f"== {step}", *list(lines)[2:30]])


class Released(unittest.TestCase):
    maxDiff = None

    @classmethod
    def setUpClass(cls):
        cls.then, cls.now = transcripts()

    def test_both_programs_take_the_same_steps(self):
        self.assertEqual(list(self.now), list(self.then))

    def test_every_difference_is_listed(self):
        reports = []
        for step, text in self.then.items():
            expected, actual = amended(step, text)[0], self.now.get(step, "")
            if actual != expected:
                reports.append(report(step, expected, actual))
        if reports:
            self.fail(f"{len(reports)} steps differ (- expected, + now):\n" + "\n".join(reports))

    def test_every_listed_difference_occurs(self):
        occurring = set()
        for step, text in self.then.items():
            if self.now.get(step) != text:
                occurring |= amended(step, text)[1]
        self.assertEqual([each for each in DIFFERENCES if each not in occurring], [])
