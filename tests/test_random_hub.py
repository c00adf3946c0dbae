"""Random commands on a hub, which is compared with its replicas and with new indexes.

A command is a function in COMMANDS, and an invariant is one in support/random_checks.py.
SHEAF_RANDOM chooses the seeds and the number of steps: "7" is one seed, and "100-120:80" is 21
seeds of 80 steps. A failure prints its seed and its commands.
"""

import contextlib
import json
import os

from support import oai
from support import random_records as records
from support.programs import Case
from support.random_checks import CHECKS, secrets_are_kept
from support.random_hub import FORMATS, Hub, contents, exported, json_rows
from support.servers import fetch

SEEDS, STEPS = "1-4", 50
STEPS_BETWEEN_CHECKS = 5
LISTS = "list1z", "list2z"


def some_keys(hub, letter, count=6):
    return hub.random.sample([f"{letter}{n}z" for n in range(count)], hub.random.randint(1, count))


def take_in(hub, *command):
    """Import or harvest. What fails as it first comes must not even leave a tombstone."""
    known = exported(hub.store, "oai_dc", "--original")
    hub.run(*command)
    public = exported(hub.store, "oai_dc")
    for identifier, line in exported(hub.store, "oai_dc", "--original").items():
        if identifier not in known and identifier in public:
            hub.case.assertEqual(public[identifier]["deleted"], line["deleted"], identifier)


def import_file(hub, name, text, *options):
    options += ("--sync",) * hub.chance(0.2)
    take_in(hub, "import", hub.write(name, text), "--source", name[:-4], "--keep-going", *options)


def import_rows(hub):
    source, prefix = hub.pick([("rows", ""), ("rows", ""), ("rival", ""), ("apart", "x")])
    relations = [column for column in ("set", "parent", "file") if hub.chance(0.8)]
    keys = some_keys(hub, "r")
    lines = []
    for key in keys:
        row = {"id": key, **records.fields(hub.random, prefix + key)}
        related = {
            "set": records.some_sets(hub.random),
            "parent": [other for other in keys if other < key and hub.chance(0.4)],
            "file": [f"https://example.org/{n}" for n in range(3) if hub.chance(0.2)],
        }
        row.update({column: "||".join(related[column]) for column in relations})
        lines.append(",".join(row.values()))
    options = ["--id-prefix", prefix] * bool(prefix)
    import_file(hub, f"{source}.csv", "\n".join([",".join(row), *lines]), *options)


def import_mods(hub):
    keys = some_keys(hub, hub.pick("mmr"), 3)
    body = "\n".join(records.mods(hub.random, key) for key in keys)
    text = f'<modsCollection xmlns="http://www.loc.gov/mods/v3">{body}</modsCollection>'
    import_file(hub, "library.xml", text)


def import_response(hub):
    found = [
        oai.record(key, records.dc(hub.random, key), records.some_sets(hub.random), hub.chance(0.1))
        for key in some_keys(hub, "s", 3)
    ]
    import_file(hub, "saved.xml", oai.page(*found))


def import_own_export(hub):
    syntax, prefix = hub.pick([("csv", "oai_dc"), *(("jsonl", other) for other in FORMATS)])
    name = f"export.{syntax}"
    options = ["--original"] * hub.chance(0.3)
    hub.run("export", "--format", prefix, "-o", name, *options, may_fail=True)
    if (hub.folder / name).exists() and len((hub.folder / name).read_text().splitlines()) > 1:
        before = contents(hub.store)
        hub.run("import", name)
        hub.assert_same(contents(hub.store), before, "after importing the export, and before")
    (hub.folder / name).unlink(missing_ok=True)


def harvest(hub):
    for key in some_keys(hub, "p", 4):
        hub.partner.change(hub.random, key)
        hub.log.append(f"# the partner has {key}: {hub.partner.entries[key]}")
    options = ["--format", hub.pick(["oai_dc", "mods"])]
    if hub.chance(0.2):
        key = hub.pick(hub.partner.entries)
        hub.log.append(f"# the partner loses {key}")
        del hub.partner.entries[key]
        options += "--full", "--force"
    take_in(hub, "harvest", hub.partner_url, "--source", "partner", *options)


def delete(hub):
    hub.run("delete", hub.any_item(), may_fail=True)


def edit_list(hub):
    name = hub.pick(LISTS)
    hub.run("list", "create", name, "--title", "Reading", "--owner", "Reed; Marsh", may_fail=True)
    members = [hub.any_item(), hub.any_item(), "https://example.org/1"]
    edits = [["add", name, *members, "--contributor", "ben"]] * 4 + [
        ["remove", name, hub.random.randint(1, 3)],
        ["move", name, 1, hub.random.randint(2, 3)],
        ["sort", name, "--by", "title"],
        ["describe", name, "--title", records.title(hub.random, name)],
        ["copy", hub.any_item(), hub.pick(LISTS)],
        ["delete", name],
    ]
    hub.run("list", *hub.pick(edits), may_fail=True, is_repeatable=False)


def edit_list_over_http(hub):
    name = hub.pick(LISTS)
    method, path, body = hub.pick(
        [
            ("POST", "", {"name": name, "title": records.title(hub.random, name)}),
            ("POST", f"/{name}/members", {"members": [hub.any_item()], "at": 1}),
            ("POST", f"/{name}/members", {"members": [hub.any_item()], "contributor": "ben"}),
            ("POST", f"/{name}/move", {"from": 2, "to": 1}),
            ("PATCH", f"/{name}", {"title": records.title(hub.random, name)}),
            ("DELETE", f"/{name}/members/1", None),
        ]
    )
    headers = {"Authorization": f"Bearer {hub.token}", "If-Match": "*"}
    headers["Content-Type"] = "application/json"
    reply = fetch(f"{hub.base}/api/lists{path}", method, body and json.dumps(body), headers)
    hub.log.append(f"# {method} /api/lists{path} {body} gives {reply.status}")
    hub.case.assertLess(reply.status, 500, reply.body)


def any_batch(hub):
    return hub.pick([[], [], ["--source", hub.any_source()], ["--set", "a"]])


def map_records(hub):
    prefix = hub.pick(["oai_dc", "oai_dc", "mods"])
    stylesheet = hub.pick(["failing.xsl", "failing.xsl", "corrected.xsl"])
    hub.run("map", stylesheet, "--format", prefix, "--to", prefix, *any_batch(hub), may_fail=True)


def enrich(hub):
    steps = ["split", "dates", "coast.rq", "failing.rq", "remove=donors.rq"]
    hub.run("enrich", *hub.random.sample(steps, 2), *any_batch(hub), may_fail=True)


def forget(hub):
    command = hub.pick(["map", "enrich"])
    number = hub.pick(recipe["id"] for recipe in json_rows(hub.store, command, "--list"))
    hub.run(command, "--forget", number, may_fail=True)


def revert(hub):
    numbers = [row[0] for row in hub.store.rows("log")[: -hub.set_up_change_sets]]
    hub.run("revert", hub.pick(numbers[: hub.pick([1, 3, 10])]), may_fail=True)


def purge(hub):
    hub.run("purge", hub.any_item(), *["--readmit"] * hub.chance(0.3), may_fail=True)


def prune(hub):
    hub.run("prune", "--older-than", hub.pick([1, 10, 40]))


def remove_source(hub):
    hub.run("source", "remove", hub.any_source(), may_fail=True)


def set_private_notes(hub):
    source = hub.pick(["library", "partner"])
    hub.run("source", "set", source, "private-notes", hub.pick(["on", "off"]), may_fail=True)


def configure(hub):
    hub.run("config", hub.pick(["name", "publisher", "page-size"]), hub.random.randint(2, 9))


def build_index(hub):
    hub.run("index", *["--rebuild"] * hub.chance(0.5))


def back_up_or_restore(hub):
    if (hub.folder / "backup.db").exists() and hub.chance(0.6):
        hub.run("restore", "backup.db")
        hub.was_restored = True
    else:
        hub.run("backup", "backup.db", is_repeatable=False)


# Each command with its weight.
COMMANDS = {
    import_rows: 6,
    import_mods: 3,
    import_response: 2,
    import_own_export: 3,
    harvest: 4,
    delete: 2,
    edit_list: 4,
    edit_list_over_http: 3,
    map_records: 5,
    enrich: 3,
    forget: 2,
    revert: 4,
    purge: 1,
    prune: 1,
    remove_source: 1,
    set_private_notes: 2,
    configure: 1,
    build_index: 1,
    back_up_or_restore: 1,
}


def take_steps(hub, count):
    for step in range(1, count + 1):
        hub.pass_time()
        hub.after_kill = secrets_are_kept if hub.chance(0.15) else None
        hub.random.choices(list(COMMANDS), COMMANDS.values())[0](hub)
        if step % STEPS_BETWEEN_CHECKS == 0 or step == count:
            hub.pass_time()
            hub.log.append("# checks")
            for check in CHECKS:
                check(hub)


class RandomHub(Case):
    def test_random_commands_keep_every_invariant(self):
        seeds, _, steps = os.environ.get("SHEAF_RANDOM", SEEDS).partition(":")
        first, _, last = seeds.partition("-")
        for seed in range(int(first), int(last or first) + 1):
            with self.subTest(seed=seed), contextlib.ExitStack() as stack:
                hub = Hub(self, seed, stack)
                try:
                    take_steps(hub, int(steps or STEPS))
                except Exception as error:
                    again = f"To repeat this, set SHEAF_RANDOM={seed}:{steps or STEPS}"
                    error.add_note("\n".join([*hub.log, again]))
                    raise
