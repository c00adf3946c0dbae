"""Seeded random queries, against rdflib and against the algebra as the standard defines it."""

import os
import random
from urllib.parse import urlencode

import rdflib
from support import algebra, solutions
from support.programs import Case
from support.servers import fetch, serving

SEEDS = range(int(os.environ.get("SHEAF_SEEDS", 3)))


def ask(url, query):
    reply = fetch(f"{url}/sparql?{urlencode({'query': query})}")
    assert reply.status == 200, (query, reply.body)
    return solutions.from_json(reply.body)


def catalogue(rng):
    graph = rdflib.Graph()
    words = "tide Tables river Éire delta salt marsh".split()
    for number in range(40):
        values = {
            "title": lambda: rdflib.Literal(
                " ".join(rng.sample(words, 2)), rng.choice([None, "en", "ga"])
            ),
            "pages": lambda: rdflib.Literal(rng.randint(-3, 12)),
            "part": lambda: rdflib.URIRef(f"urn:x:{rng.randrange(40)}"),
            "kind": lambda: rdflib.Literal(rng.choice(words[:3])),
        }
        for name, value in values.items():
            for _ in range(rng.randint(0, 2)):
                graph.add(
                    (rdflib.URIRef(f"urn:x:{number}"), rdflib.URIRef(f"urn:x:{name}"), value())
                )
    return graph


def everyday_query(rng):
    """rdflib 6 lets values leak into nested groups, so these have none that it could show in."""
    n, word = rng.randint(0, 9), rng.choice(["tide", "Tab", "ire", "salt"])
    tests = [
        f"?n > {n}",
        f"?n * 2 - 3 <= {n} && ?n != 1",
        f"ABS(?n) IN (1, 2, {n})",
        f'CONTAINS(?t, "{word}")',
        f'REGEX(?t, "^{word}", "i")',
        f"STRLEN(?t) > {n} + 6",
        'LANG(?t) = ""',
        'LANGMATCHES(LANG(?t), "en")',
        f'STRENDS(STR(?s), "{n}") || ?n < 0',
        f'STR(?t) < "{word}"',
    ]
    values = [
        f"?n + {n}",
        "UCASE(?t)",
        f"SUBSTR(?t, 2, {n})",
        f'STRAFTER(STR(?t), "{word}")',
        "MD5(STR(?t))",
        'CONCAT(STR(?n), "-", STR(?t))',
        f"IF(?n > {n}, ?s, ?t)",
        'REPLACE(STR(?t), "[aei]+", "_")',
        "ENCODE_FOR_URI(?t)",
        "DATATYPE(?n)",
    ]
    extras = [
        "OPTIONAL { ?s :kind ?k }",
        "MINUS { ?s :part ?o }",
        "FILTER NOT EXISTS { ?p :part ?s }",
        "FILTER EXISTS { ?s :part/:kind ?e }",
        "?s :part+ ?o .",
        "?s ^:part|:kind ?o .",
        "",
        "{ ?s :part ?o } UNION { ?o :part ?s }",
        "OPTIONAL { ?s :part ?o . ?o :pages ?m FILTER(?m > 2) }",
    ]
    where = f"""{{ ?s :title ?t ; :pages ?n . {rng.choice(extras)}
        FILTER({rng.choice(tests)}) BIND({rng.choice(values)} AS ?v) }}"""
    fold = rng.choice(["COUNT(*)", "COUNT(DISTINCT ?t)", "SUM(?n)", "MIN(?n)", "MAX(?n)"])
    return "PREFIX : <urn:x:> " + rng.choice(
        [
            f"SELECT * {where}",
            f"SELECT DISTINCT ?v {where}",
            f"SELECT ?v ({fold} AS ?f) {where} GROUP BY ?v HAVING (COUNT(*) > {n % 2})",
            f"SELECT ?n ?s {where} ORDER BY DESC(?n) ?s LIMIT 7 OFFSET {n}",
        ]
    )


class Random(Case):
    def store_of(self, graphs):
        store = self.new_store()
        for name, triples in graphs.items():
            text = "".join(f"{s.n3()} {p.n3()} {o.n3()} .\n" for s, p, o in triples)
            store.load(text, "--graph", name, name="graph.nt")
        store.run("index")
        return store

    def test_against_rdflib(self):
        answered = 0
        for seed in SEEDS:
            rng = random.Random(seed)
            graph = catalogue(rng)
            with serving(self.store_of({"urn:x:all": graph})) as url:
                for query in (everyday_query(rng) for _ in range(50)):
                    theirs = [
                        {str(k): v for k, v in row.items()}
                        for row in graph.query(query).bindings
                        if row
                    ]
                    ours = ask(url, query)
                    self.assertTrue(
                        solutions.are_same(ours, theirs, "ORDER" in query), (seed, query)
                    )
                    answered += bool(ours)
        self.assertGreater(answered, 35 * len(SEEDS))

    def test_against_the_definitions(self):
        answered = 0
        for seed in SEEDS:
            rng = random.Random(seed)
            dataset = algebra.random_dataset(rng)
            with serving(self.store_of(dataset)) as url:
                for _ in range(300):
                    text, solve = algebra.Patterns(rng, dataset).group(3)
                    merged = rng.choice([[], [], algebra.GRAPHS[:1], algebra.GRAPHS[1:]])
                    clauses = [f"FROM <{name}>" for name in merged]
                    clauses += [f"FROM NAMED <{name}>" for name in dataset if merged]
                    try:
                        expected = solve(
                            set().union(*(dataset[name] for name in merged or dataset)), {}
                        )
                    except OverflowError:
                        continue
                    query = f"SELECT * {' '.join(clauses)} {text}"
                    self.assertTrue(solutions.are_same(ask(url, query), expected), (seed, query))
                    answered += bool(expected)
        self.assertGreater(answered, 120 * len(SEEDS))
