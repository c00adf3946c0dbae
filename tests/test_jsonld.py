"""JSON-LD, through `sheaf convert`."""

import json

import rdflib

from support import rdf
from support.programs import Case, shared
from support.servers import scripted

BASE = "http://example.org/"
VOCAB = {"@vocab": "urn:v:"}
ORE_CONTEXT = "https://w3id.org/ore/context"


def node(context=None, **keys):
    """The node <s>. A key that starts with "_" starts with "@"."""
    keys = {"@" + key[1:] if key[0] == "_" else key: value for key, value in keys.items()}
    return {"@id": "s", **keys, "@context": {**VOCAB, **(context or {})}}


class JsonLd(Case):
    def convert(self, document, *options, status=0):
        text = document if isinstance(document, str) else json.dumps(document)
        (self.folder / "in.jsonld").write_text(text, encoding="utf-8")
        return self.store.run("convert", "in.jsonld", "--base", BASE, *options, status=status)

    def check(self, document, expected, *options, warning=""):
        done = self.convert(document, *options)
        expected = rdf.turtle(f"@base <{BASE}> . @prefix : <urn:v:> . {expected}")
        rdf.assert_same(rdf.serdi(done.stdout), expected)
        self.assertRegex(done.stderr, warning or "^$")

    def refuses(self, document, message, *options):
        with self.subTest(message):
            self.assertIn(message, self.convert(document, *options, status=1).stderr)

    def context(self, url, context, name):
        (self.folder / name).write_text(json.dumps({"@context": context}))
        return f"--context={url}={name}"

    def test_names_are_expanded(self):
        self.check(
            node(
                {"title": "dc:title", "dc": str(rdf.DC), "kind": "@type", "@base": "hub/"},
                title="T",
                kind=["Map", "dc:Kind"],
                **{"dc:a b": {"@id": "../x y"}, "urn:p": [{"@id": "_:b-1", "q": {"@id": "_:b-1"}}]},
            ),
            f"""<hub/s> a :Map, dc:Kind; dc:title "T"; <{rdf.DC}a%20b> <x%20y>; <urn:p> _:b .
                _:b :q _:b .""",
        )

    def test_contexts_stack_and_reset(self):
        self.check(
            node(p={"@context": [None, {"q": "urn:old"}, {"q": "urn:new"}], "q": 1, "r": 2}, r=3),
            "<s> :p [<urn:new> 1]; :r 3 .",
            warning='left out: "r"\n$',
        )

    def test_coercion_and_languages(self):
        self.check(
            node(
                {
                    "@language": "cy",
                    "link": {"@type": "@id"},
                    "word": {"@type": "@vocab"},
                    "day": {"@type": f"{rdflib.XSD}date"},
                    "plain": {"@language": None},
                },
                link=["a", {"@value": "b"}],
                word="W",
                day="2026-01-01",
                plain="x\0y",
                p=["un", {"@value": "one", "@language": "en_GB"}, {"@value": "1", "@type": "T"}],
                q=[None, {"@value": None}, {"@value": "odd", "@language": "not one"}],
            ),
            r"""<s> :link <a>, "b"; :word :W; :day "2026-01-01"^^xsd:date; :plain "x\u0000y";
                  :p "un"@cy, "one"@en-GB, "1"^^:T; :q "odd" .""",
            warning='no language tags.*"not one"',
        )

    def test_numbers_and_booleans(self):
        self.check(
            node(
                {"real": {"@type": f"{rdflib.XSD}double"}},
                p=[True, -7, 2.0, -0.0, 2**63 - 1, 5.3, 1e21, 1.5e-7, 0.1 + 0.2],
                real=10,
            ),
            """<s> :real 1.0E1; :p true, -7, 2, 0, 9223372036854775807,
                 5.3E0, 1.0E21, 1.5E-7, 3.0000000000000004E-1 .""",
        )

    def test_lists_and_sets(self):
        self.check(
            node(
                {"l": {"@container": "@list"}, "m": {"@container": "@list"}},
                l=[1, [2, []], {"p": 3}, None],
                m={"@list": [4]},
                p=[{"@list": []}, {"@set": [5, [6]]}],
            ),
            "<s> :l (1 (2 ()) [:p 3]); :m (4); :p (), 5, 6 .",
        )

    def test_maps(self):
        self.check(
            node(
                {key: {"@container": "@" + key} for key in ("language", "index", "id", "type")},
                language={"cy": ["un", "dau"], "@none": "3"},
                index={"first": 1, "rest": [{"@id": "a"}]},
                id={"b": {"p": 2}},
                type={"T": ["c", {"p": 3}]},
            ),
            """<s> :language "un"@cy, "dau"@cy, "3"; :index 1, <a>; :id <b>;
                 :type <c>, [a :T; :p 3] . <b> :p 2 . <c> a :T .""",
        )

    def test_reverse_nested_and_included(self):
        self.check(
            node(
                {"parent": {"@reverse": "child", "@type": "@id"}, "about": "@nest"},
                parent="a",
                about={"p": 1},
                _reverse={"q": {"@id": "b"}, "parent": "c"},
                _included=[{"@id": "d", "p": 2}],
            ),
            "<a> :child <s> . <b> :q <s> . <s> :child <c>; :p 1 . <d> :p 2 .",
        )

    def test_scoped_contexts(self):
        self.check(
            node(
                {
                    "@version": 1.1,
                    "T": {"@context": {"p": "urn:typed"}},
                    "in": {"@context": {"p": "urn:inside"}},
                },
                _type="T",
                p={"p": 1},
                **{"in": {"q": {"p": 2}}},
            ),
            "<s> a :T; <urn:typed> [:p 1]; :in [:q [<urn:inside> 2]] .",
        )

    def test_named_graphs(self):
        inner = {"@id": "urn:h", "@graph": {"@id": "urn:b", "urn:p": {"@id": "urn:c"}}}
        quads = self.convert({"@graph": [inner, {"@id": "urn:a", "urn:p": "x"}]}, "--as", "nq")
        self.assertEqual(quads.stdout, '<urn:b> <urn:p> <urn:c> <urn:h> .\n<urn:a> <urn:p> "x" .\n')
        quads = self.convert(
            {"@graph": [{"@id": "urn:a", "urn:p": "x"}], "@id": "urn:g"}, "--as=nq"
        )
        self.assertEqual(quads.stdout, '<urn:a> <urn:p> "x" <urn:g> .\n')

    def test_document_order_is_kept(self):
        done = self.convert("\ufeff" + json.dumps([node(z=["3", "1"], a='],\\"{'), node(m="2")]))
        values = [line.split()[2] for line in done.stdout.splitlines()]
        self.assertEqual(values, ['"3"', '"1"', r'"],\\\"{"', '"2"'])
        self.assertEqual(self.convert('{"@graph": [ ]}').stdout, "")

    def test_a_graph_may_be_larger_than_one_object(self):
        nodes = [{"@id": "s", "p": "x", "@index": "x" * 2**20}] * 65
        done = self.convert({"@graph": nodes, "@context": VOCAB})
        self.assertEqual(done.stdout.count("\n"), 65)
        self.refuses(node(p=nodes), "in.jsonld:1: one JSON object is past the limit of 64 MiB")

    def test_what_is_left_out_is_named_once(self):
        self.check(
            [{"@context": {"quiet": None}, "a": {"urn:p": 1}, "b": 2, "quiet": 3}, {"a": 4}],
            "",
            warning='^[^\n]*no context defines these keys, so they are left out: "a", "b"\n$',
        )
        self.check(
            node(p={"@value": "x", "@direction": "rtl"}) | {"_:p": 1},
            '<s> :p "x" .',
            warning='no place for these.*"@direction", "_:p"',
        )
        self.check('{"@id": "s",\n"urn:p": 1, "urn:p": 2}', "<s> <urn:p> 2 .", warning=":2: dupl")

    def test_the_ore_context_is_known(self):
        terms = json.loads(shared("vocab/ore-context.jsonld").read_text())["@context"]
        document = {key: {"@id": "o"} for key in terms} | {"@id": "s", "@type": list(terms)}
        document |= {"urn:p": {key: "o" for key in terms if key != "proxies"}}
        expected = self.convert(document | {"@context": terms}).stdout
        for url in ORE_CONTEXT, "http://www.openarchives.org/ore/0.9/context.json":
            self.assertEqual(self.convert(document | {"@context": url}).stdout, expected)

    def test_other_contexts_come_from_files(self):
        self.check(
            {"@context": [ORE_CONTEXT, "c?v=1"], "@id": "s", "aggregates": "a", "p": 1, "q": 2},
            "<s> ore:aggregates <a>; :p 1; <urn:q> 2 .",
            self.context(BASE + "c?v=1", ["d", {"q": "urn:q", "@base": "urn:no"}], "a=b.json"),
            self.context(BASE + "d", VOCAB, "d.json"),
        )
        self.assertIn("URL=FILE", self.convert({}, "--context", "d.json", status=2).stderr)
        self.refuses({}, "absent.json: cannot read", "--context=urn:c=absent.json")
        (self.folder / "bad.json").write_text("{\n,}")
        self.refuses({"@context": "urn:c"}, "urn:c: bad.json:2: ", "--context=urn:c=bad.json")

    def test_contexts_are_never_fetched(self):
        with scripted(lambda request: request.reply('{"@context": {}}')) as server:
            self.refuses({"@context": server.url + "/c"}, f"--context {server.url}/c=FILE")
            self.assertEqual(server.requests, [])

    def test_cycles_and_limits(self):
        self.refuses(node({"a": "b:x", "b": "a:y"}), '"a" is defined by way of itself')
        self.refuses(
            {"@context": "urn:a"},
            "urn:a includes itself",
            self.context("urn:a", "urn:b", "a.json"),
            self.context("urn:b", ["urn:a"], "b.json"),
        )
        self.refuses(node({f"t{n}": f"t{n + 1}" for n in range(300)}), "limit of 256")
        self.refuses({"@context": [{}, None] * 600}, "limit of 1024")
        long = {"p": "urn:" + "x" * 2**20 + ":"} | {f"t{n}": "p:x" for n in range(99)}
        self.refuses(node(long), "contexts expand past the limit of 64 MiB")
        self.convert('{"urn:p":' * 256 + "1" + "}" * 256)
        self.refuses("[" * 257 + "]" * 257, "in.jsonld:1: JSON nests deeper than the limit of 256")

    def test_unsupported_features_are_refused_by_name(self):
        for document, feature in (
            (node({"@import": "urn:c"}), "@import"),
            (node({"@version": 2}), "@version"),
            (node({"p": {"@type": "@json"}}, p={}), "@json"),
            (node(p={"@value": {}, "@type": "@json"}), "@json"),
            (node({"p": {"@container": "@graph"}}, p={}), "@container @graph"),
            (node({"p": {"@container": "@index", "@index": "q"}}, p={}), "@index"),
        ):
            self.refuses(document, f"does not support JSON-LD's {feature}")
        self.check(node({"unused": {"@type": "@json"}}, p=1), "<s> :p 1 .")

    def test_errors_name_the_place(self):
        self.refuses(
            '{"@graph": [{},\n{},\n{"a" 1}]}', "sheaf: in.jsonld:3: cannot be read as JSON"
        )
        self.refuses('{"@graph": [\n{}\n],\n"a" 1}', "in.jsonld:4: ")
        self.refuses('{"@graph": [{},\n]}', "in.jsonld:2: ")
        self.refuses('{"@graph": [{},\n{', "ends inside the array that starts on line 1")
        self.refuses("", "in.jsonld:1: ")
        self.refuses(
            {"@graph": [{}, node(p=[1, {"@id": 5}])]},
            'in.jsonld: at $["@graph"][1]["p"][1]: not JSON-LD: an IRI must be a string',
        )
        self.refuses(node(p={"@value": 1, "q": 2}), "@value can have no")
        self.refuses(node(_reverse={"p": 1}), "reverse property must be a node")
        self.refuses(
            node({"@protected": True, "p": "urn:a"}, q={"@context": {"p": "urn:b"}}),
            'at $["q"]["@context"]: not JSON-LD: the protected term "p" is redefined',
        )

    def test_published_maps(self):
        bundle = (
            f"--context=https://w3id.org/bundle/context={shared('vocab/bundle-context.jsonld')}"
        )
        for name, count in {
            "spec-complete": 35,
            "dataverse-cars": 87,
            "ro-bundle-manifest": 40,
        }.items():
            done = self.store.run("convert", shared(f"maps/{name}.jsonld"), bundle)
            self.assertEqual(len(rdf.serdi(done.stdout)), count)
        message = self.store.fails("convert", shared("maps/dpla-map3-item.jsonld"))
        self.assertIn("--context http://dp.la/api/items/context=FILE", message)
