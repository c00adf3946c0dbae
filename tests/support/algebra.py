"""Random patterns, as SPARQL text and with their solutions by the definitions of SPARQL 1.1, 18.

A pattern is a pair of its text and a function from the active graph, and the values that an EXISTS
puts in, to a list of solutions. Nothing here is clever: that is what makes it a check.
"""

from rdflib import Literal, URIRef

NODES = [URIRef(f"urn:n:{i}") for i in range(5)]
VALUES = NODES + [Literal(1), Literal(2), Literal("x")]
PREDICATES = [URIRef(f"urn:p:{i}") for i in range(3)]
GRAPHS = [URIRef(f"urn:g:{i}") for i in range(3)]


def random_dataset(rng):
    triples = [(rng.choice(NODES), rng.choice(PREDICATES), rng.choice(VALUES)) for _ in range(26)]
    return {name: set(rng.sample(triples, 12)) for name in GRAPHS}


def agree(a, b):
    return all(b[name] == value for name, value in a.items() if name in b)


def join(left, right):
    return [a | b for a in left for b in right if agree(a, b)]


def unify(nodes, values):
    row = {}
    for node, value in zip(nodes, values):
        if (node if isinstance(node, (URIRef, Literal)) else row.setdefault(node, value)) != value:
            return []
    return [row]


def written(node):
    return node.n3() if isinstance(node, (URIRef, Literal)) else f"?{node}"


def closure(pairs):
    pairs = set(pairs)
    while more := {(a, d) for a, b in pairs for c, d in pairs if b == c} - pairs:
        pairs |= more
    return pairs


class Patterns:
    def __init__(self, rng, dataset):
        self.rng, self.dataset, self.made = rng, dataset, 0

    def variable(self):
        return self.rng.choice("abcd")

    def node(self, terms):
        return self.variable() if self.rng.random() < 0.8 else self.rng.choice(terms)

    def triple(self, _):
        predicate = self.rng.choice(PREDICATES) if self.rng.random() < 0.85 else self.variable()
        nodes = self.node(NODES), predicate, self.node(VALUES)
        return " ".join(map(written, nodes)) + " .", lambda graph, given: [
            row for triple in graph for row in unify(nodes, triple) if agree(row, given)
        ]

    def steps(self, depth):
        """A path's text, and a function from a graph and its nodes to a list of pairs."""
        kind = self.rng.choice("p^/|+*?!" if depth else "p")
        if kind in "p!":
            p = self.rng.choice(PREDICATES)
            return "!" * (kind == "!") + p.n3(), lambda g, _: [
                (s, o) for s, q, o in g if (q == p) == (kind == "p")
            ]
        (a, first), (b, second) = self.steps(depth - 1), self.steps(depth - 1)
        return {
            "^": (f"^({a})", lambda *g: [(o, s) for s, o in first(*g)]),
            "/": (
                f"({a}/{b})",
                lambda *g: [(s, o) for s, m in first(*g) for n, o in second(*g) if m == n],
            ),
            "|": (f"({a}|{b})", lambda *g: first(*g) + second(*g)),
            "+": (f"({a})+", lambda *g: list(closure(first(*g)))),
            "*": (f"({a})*", lambda *g: list(closure(first(*g)) | {(n, n) for n in g[1]})),
            "?": (f"({a})?", lambda *g: list(set(first(*g)) | {(n, n) for n in g[1]})),
        }[kind]

    def path(self, _):
        ends, (text, pairs) = (self.variable(), self.variable()), self.steps(2)

        def solve(graph, given):
            nodes = {node for s, _, o in graph for node in (s, o)}
            return [
                row
                for pair in pairs(graph, nodes)
                for row in unify(ends, pair)
                if agree(row, given)
            ]

        return f"?{ends[0]} {text} ?{ends[1]} .", solve

    def values(self, _):
        names = self.rng.sample("abcd", 2)
        rows = [
            {n: self.rng.choice(VALUES) for n in names if self.rng.random() < 0.6} for _ in range(4)
        ]
        cells = "".join(
            "(%s)" % " ".join(row[n].n3() if n in row else "UNDEF" for n in names) for row in rows
        )
        return f"VALUES (?{names[0]} ?{names[1]}) {{{cells}}}", lambda *_: rows

    def union(self, depth):
        (a, first), (b, second) = self.group(depth), self.group(depth)
        return f"{a} UNION {b}", lambda *place: first(*place) + second(*place)

    def graph(self, depth):
        name, (text, inner) = self.rng.choice(GRAPHS + ["g", "g", "a"]), self.group(depth)
        return f"GRAPH {written(name)} {text}", lambda _, given: [
            row
            for iri, graph in self.dataset.items()
            for row in join(unify([name], [iri]), inner(graph, given))
        ]

    def subquery(self, depth):
        kept, is_distinct, (text, inner) = (
            self.rng.sample("abcd", 2),
            self.rng.random() < 0.5,
            self.group(depth),
        )

        def solve(graph, _):
            rows = [tuple((n, row[n]) for n in kept if n in row) for row in inner(graph, {})]
            return [dict(row) for row in (set(rows) if is_distinct else rows)]

        return f"{{ SELECT {'DISTINCT' * is_distinct} ?{kept[0]} ?{kept[1]} {text} }}", solve

    def condition(self):
        """Its function takes a graph and a solution."""
        a, b, iri = self.variable(), self.variable(), self.rng.choice(NODES)
        (c, first), (d, second) = self.triple(0), self.triple(0)
        return self.rng.choice(
            [
                (f"BOUND(?{a})", lambda _, row: a in row),
                (f"!BOUND(?{a})", lambda _, row: a not in row),
                (f"?{a} = {iri.n3()}", lambda _, row: row.get(a) == iri),
                (f"?{a} != {iri.n3()}", lambda _, row: row.get(a, iri) != iri),
                (f"!sameTerm(?{a}, ?{b})", lambda _, row: {a, b} <= set(row) and row[a] != row[b]),
                (
                    f"isIRI(?{a}) || ?{b} > 1",
                    lambda _, row: isinstance(row.get(a), URIRef) or row.get(b) == Literal(2),
                ),
                (f"EXISTS {{{c} {d}}}", lambda *place: join(first(*place), second(*place))),
                (
                    f"NOT EXISTS {{{{{c}}} UNION {{{d}}}}}",
                    lambda *place: not first(*place) + second(*place),
                ),
            ]
        )

    def parts(self, depth):
        """The text of a group, a function for all but its filters, and one for those."""
        texts, steps, filters = [], [], []
        simple = [self.triple] * 5 + [self.path, self.values, "FILTER", "FILTER", "BIND"]
        nested = [self.group, self.union, self.graph, self.subquery, "MINUS"] + ["OPTIONAL"] * 3
        for _ in range(self.rng.randint(1, 3)):
            kind = self.rng.choice(simple + nested * (depth > 0))
            if kind == "FILTER":
                text, test = self.condition()
                texts.append(f"FILTER({text})")
                filters.append(test)
            else:
                text, step = self.step(kind, depth - 1)
                texts.append(text)
                steps.append(step)

        def solve(graph, given):
            rows = [{}]
            for step in steps:
                rows = step(rows, graph, given)
                if len(rows) > 2000:
                    raise OverflowError
            return rows

        return (
            f"{{ {' '.join(texts)} }}",
            solve,
            lambda graph, row: all(test(graph, row) for test in filters),
        )

    def step(self, kind, depth):
        if kind == "BIND":
            self.made += 1
            source, name = self.variable(), f"m{self.made}"
            return f"BIND(COALESCE(?{source}) AS ?{name})", lambda rows, *_: [
                row | {name: row[source]} if source in row else row for row in rows
            ]
        if kind == "OPTIONAL":
            text, inner, test = self.parts(depth)

            def left_join(rows, graph, given):
                right = inner(graph, given)
                return [
                    r
                    for row in rows
                    for r in [m for m in join([row], right) if test(graph, m)] or [row]
                ]

            return f"OPTIONAL {text}", left_join
        text, inner = (self.group if kind == "MINUS" else kind)(depth)

        def minus(rows, *place):
            right = inner(*place)
            return [a for a in rows if not any(set(a) & set(b) and agree(a, b) for b in right)]

        if kind == "MINUS":
            return f"MINUS {text}", minus
        return text, lambda rows, *place: join(rows, inner(*place))

    def group(self, depth):
        text, solve, test = self.parts(depth)
        return text, lambda graph, given: [row for row in solve(graph, given) if test(graph, row)]
