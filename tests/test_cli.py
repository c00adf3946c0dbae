"""Help, usage and output, across the commands."""

import json
import os
import re
import subprocess

from support.programs import EXAMPLE, SHEAF, Case


class Usage(Case):
    def test_every_command_has_help_with_examples(self):
        commands = re.findall(r"^  ([a-z]+(?: [a-z-]+)?)  ", self.store.out("--help"), re.M)
        self.assertLessEqual(
            {
                "config",
                "import",
                "delete",
                "export",
                "source ls",
                "serve",
                "harvest",
                "crawl",
                "convert",
                "list ls",
                "list show",
            },
            set(commands),
        )
        for command in commands + ["source", "list"]:
            text = self.store.out(*command.split(), "--help")
            self.assertRegex(text, rf"(?s)^Usage: sheaf .*Examples:\n  sheaf {command}")

    def test_wrong_usage_is_status_2_and_touches_nothing(self):
        for words, message in [
            ("", "Commands:"),
            ("list", "list show"),
            ("frob", 'no command "frob"\n'),
            ("list frob", 'no command "list frob"'),
            ("havrest", "did you mean sheaf harvest?"),
            ("lst ls", "did you mean sheaf list?"),
            ("list remov", "did you mean sheaf list remove?"),
            ("show", "did you mean sheaf list show?"),
            ("export --fromat=x", "did you mean --format?"),
            ("export --orig", "did you mean --original?"),
            ("import x -mirror", "did you mean --mirror?"),
            ("import", "import needs FILE"),
            ("export --frob", "no option --frob"),
            ("export --as", "--as needs a value"),
            ("export --as pdf", "--as takes one of"),
            ("export -o a.pdf", "names no syntax"),
            ("export x", "one argument too many"),
            ("import x --mirror=1", "takes no value"),
            ("import x --source a/b", "the name of a source"),
            ("harvest example.org", "is no URL"),
            ("harvest http://127.0.0.1:1 --from yesterday", "--from takes a date"),
            ("harvest http://127.0.0.1:1 --info --from yesterday", "--from takes a date"),
            ("harvest --source a/b", "the name of a source"),
            ("crawl http://127.0.0.1:1 --delay -1", "--delay takes seconds"),
            ("crawl http://127.0.0.1:1 --max-pages 0", "--max-pages takes a whole number"),
            ("convert x --as csv", "convert writes RDF"),
        ]:
            done = self.store.run(*words.split(), status=2)
            self.assertIn(message, done.stderr)
            self.assertEqual((done.stdout, list(self.folder.iterdir())), ("", []))

    def test_the_store_is_named_by_option_then_variable_then_default(self):
        for options, variables in (
            ([], {}),
            ([], {"SHEAF_DB": "b"}),
            (["--db=c"], {"SHEAF_DB": "x"}),
        ):
            subprocess.run(
                [SHEAF, "config", "name", "n", *options],
                cwd=self.folder,
                check=True,
                env={**os.environ, **variables},
            )
        stores = {name.split("-")[0] for name in os.listdir(self.folder)}
        self.assertEqual(stores, {"b", "c", "sheaf.db"})


class Output(Case):
    def test_lists_in_a_pipe_and_as_json(self):
        self.store.load('id,title,parent\np,List,\na,"One\ttwo\n\x9b2J",p\n')
        item = "http://127.0.0.1:8080/items/"
        self.assertEqual(self.store.rows("list", "ls"), [["oai:sheaf.invalid:p", "1", "List"]])
        self.assertEqual(
            self.store.rows("list", "show", item + "p#aggregation"),
            [["1", item + "a#aggregation", item + "p/proxies/1", "One two  2J"]],
        )
        shown = json.loads(self.store.out("list", "show", "p", "--json"))
        self.assertEqual(
            (shown["count"], shown["members"][0]["proxyIn"]), (1, item + "p#aggregation")
        )
        self.assertEqual(json.loads(self.store.out("list", "show", "a", "--json"))["members"], [])

    def test_a_terminal_gets_aligned_columns(self):
        self.store.run("import", EXAMPLE)
        self.assertEqual(
            self.store.on_terminal("source", "ls"),
            ["NAME  KIND  ITEMS  DELETED  URL", "hub   file  60     0        "],
        )


class NothingIsIgnored(Case):
    def setUp(self):
        super().setUp()
        self.store.load("id,title\na,One\n")

    def test_options_that_would_have_no_effect(self):
        for command, said in {
            "log --source hub": "IDENTIFIER",
            "diff --source hub": "--item",
            "query ASK{} --json --as csv": "not both",
            "config name x -o out.txt": "prints nothing",
            "status -o out.csv": ".json or .tsv",
            "harvest --as jsonl --json": "give -o FILE",
        }.items():
            self.assertIn(said, self.store.run(*command.split(), status=2).stderr)

    def test_an_option_that_is_given_twice(self):
        done = self.store.run("export", "--as", "nt", "--as", "csv")
        self.assertIn("--as takes one value", done.stderr)
        self.assertTrue(done.stdout.startswith("id,"))
        twice = self.store.run("search", "one", "--facet", "set", "--facet", "type")
        self.assertNotIn("warning", twice.stderr)

    def test_an_ending_chooses_json(self):
        self.store.run("status", "-o", "out.json")
        self.assertEqual(json.loads((self.folder / "out.json").read_text())[0]["items"], 1)

    def test_second_spellings_mean_what_the_first_do(self):
        self.store.load("id,title\n,None\nb,B\n", "--keep-going", "--reason", "Why", status=3)
        self.assertEqual(self.store.rows("log")[0][-1], "Why")
        self.assertEqual(len(self.store.rows("status", "--set-aside")), 1)
        self.assertEqual(
            self.store.out("status", "--set-aside"), self.store.out("status", "--rejected")
        )

    def test_synonyms_are_suggested(self):
        for command, meant in {
            "source list": "sheaf source ls",
            "token delete 1": "sheaf token revoke",
            "list rm a 1": "sheaf list remove",
            "status --setaside": "--set-aside",
            "convert a --format ttl": "--as",
        }.items():
            self.assertIn(f"mean {meant}?", self.store.run(*command.split(), status=2).stderr)
        self.assertIn(
            "mean --as ttl?", self.store.run("export", "--format", "ttl", status=1).stderr
        )

    def test_files_of_one_name(self):
        for folder in "ab":
            (self.folder / folder).mkdir()
            (self.folder / folder / "x.csv").write_text(f"id,title\n1,{folder}\n")
        said = self.store.run("import", "a/x.csv", "b/x.csv").stderr
        self.assertIn("b/x.csv: the source x has had items from another file", said)
        self.assertNotIn("warning", self.store.run("import", "b/x.csv", "--source", "x").stderr)

    def test_originals_in_another_format(self):
        self.store.load('{"id": "bell"}\n', "--format", "json", name="museum.jsonl")
        said = self.store.run("export", "--original", "--as", "jsonl").stderr
        self.assertRegex(said, "1 item did not come in oai_dc.*--format json")

    def test_a_table_is_no_rdf(self):
        self.assertIn("this is a table", self.store.run("validate", EXAMPLE, status=1).stderr)

    def test_what_is_said_after_a_failed_write_is_true(self):
        def to_full_disk(*command):
            with open("/dev/full", "w") as full:
                words = [SHEAF, "--db", self.store.path, *command]
                return subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True).stderr

        self.assertNotIn("nothing", to_full_disk("import", EXAMPLE, "--json"))
        self.assertIn("No space", to_full_disk("token", "create", "ann"))
        self.assertTrue(json.loads(self.store.out("token", "ls", "--json"))[0]["revoked"])
